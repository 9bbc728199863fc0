//! Recursive descent: a function for each rule.

use super::flow::{self, Exit, Graph, Leave};
use super::names::{snake_case, unique};
use super::readers::Readers;
use super::{Emitter, docs, members, number};
use crate::analysis::{Arm, Finish, Labelling, Plan, Point, Routine, Step};
use crate::context::Context;
use crate::grammar::{Grammar, Id, LabelId, NO_LABEL, Rule, RuleId};
use crate::graph;
use crate::sets::{Pool, Set, distinct};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::HashMap;

/// A function with this many arms takes about as much stack again as a small one.
const ARMS_PER_DEPTH: u32 = 8;

/// A plan of recursive descent, with its sets.
pub(super) struct Descent<'a> {
    plan: &'a Plan,
    pool: Pool,
    /// For each set of the plan that tokens are read among, the one that the lexer gets.
    readable: HashMap<Set, Set>,
}

/// What the functions of all rules share.
struct Shared<'a> {
    emitter: &'a Emitter<'a>,
    descent: &'a Descent<'a>,
    readers: Readers<'a>,
    /// For each rule, its function.
    names: Vec<Ident>,
    /// For each rule, whether its function takes a bound on the levels of its operators.
    is_bounded: Vec<bool>,
    counts_depth: Vec<bool>,
}

impl<'a> Descent<'a> {
    pub fn new(grammar: &Grammar, context: Option<&Context>, plan: &'a Plan, mut pool: Pool) -> Self {
        let (mut sets, mut readable) = (plan.entry_tokens.clone(), HashMap::new());
        for_each_step(plan, &mut |_, step| {
            if let Step::Shift { allowed, .. } = *step {
                sets.push(allowed);
            }
        });
        for set in distinct(sets) {
            readable.insert(set, context.map_or(set, |context| context.readable(grammar, &mut pool, set)));
        }
        Self { plan, pool, readable }
    }

    /// The sets that the lexer gets, in no order.
    pub fn lexer_sets(&self) -> Vec<&[u32]> {
        self.readable.values().map(|&set| self.pool.get(set)).collect()
    }

    /// The names of the entry points' functions, and all the functions.
    pub fn items(&self, emitter: &Emitter<'_>) -> (Vec<Ident>, TokenStream) {
        let (grammar, plan, count) = (emitter.grammar, self.plan, self.plan.written.len());
        let (mut calls, mut is_bounded) = (vec![Vec::new(); count], vec![false; count]);
        for_each_step(plan, &mut |caller, step| {
            if let Step::Call { rule, bound, .. } = *step {
                calls[caller.index()].push(rule.0);
                is_bounded[rule.index()] |= bound.is_some();
            }
        });
        // A rule's copies for flags and skips are numbered, and so are the entry points, which have no such function.
        let names = |prefix: &str, rules: &[RuleId]| {
            unique(rules.iter().map(|&it| format!("{prefix}_{}", snake_case(&grammar.rule(it).title))), "_")
        };
        let (names, entry_names) = (names("parse", &plan.written), names("whole", &grammar.entries));
        let (readers, counts_depth) = (Readers::new(emitter, self.lexer_sets()), counts_depth(&calls));
        let shared = Shared { emitter, descent: self, readers, names, is_bounded, counts_depth };

        let entries = entry_names.iter().enumerate().map(|(index, name)| shared.entry(index, name));
        let routines = plan.routines.iter().map(|routine| Function::new(&shared, routine).item());
        let readers = shared.readers.items();
        let items = quote! {
            #(#entries)*
            #(#routines)*

            /// Adds the current token to the tree, and reads the next one.
            #[inline(always)]
            fn take(p: &mut Descent<'_>, label: u32, read_next: fn(&mut Lexer<'_>)) {
                p.leaf(label);
                read_next(&mut p.lexer);
            }

            #readers
        };
        (entry_names, items)
    }
}

/// Visits each step, with the rule whose routine has it.
fn for_each_step(plan: &Plan, visit: &mut dyn FnMut(RuleId, &Step)) {
    for routine in &plan.routines {
        for point in &routine.points {
            point.arms.iter().for_each(|arm| visit(routine.rule, &arm.step));
        }
    }
}

/// The rules that must count toward the depth: those on a cycle, and every fifth in a chain of calls.
fn counts_depth(calls: &[Vec<u32>]) -> Vec<bool> {
    const SHORT_CHAIN: usize = 4;
    let mut counts = graph::on_cycles(calls);
    let mut uncounted = vec![0; calls.len()];
    for rule in graph::components(calls).concat().into_iter().map(|rule| rule as usize) {
        let chain = 1 + calls[rule].iter().map(|&callee| uncounted[callee as usize]).max().unwrap_or(0);
        counts[rule] |= chain > SHORT_CHAIN;
        uncounted[rule] = if counts[rule] { 0 } else { chain };
    }
    counts
}

impl Shared<'_> {
    fn reader(&self, allowed: Set) -> &Ident {
        self.readers.name(self.descent.pool.get(self.descent.readable[&allowed]))
    }

    /// The grammar's rule that a function stands for.
    fn written(&self, rule: RuleId) -> &Rule {
        self.emitter.grammar.rule(self.descent.plan.written[rule.index()])
    }

    /// A `Step` that tells whether the current token is one of `tokens`.
    fn expect(&self, tokens: Set) -> TokenStream {
        let pattern = self.pattern(tokens);
        match self.descent.pool.members(tokens).len() {
            0 => quote!(None::<()>),
            1 => quote!(p.expect(#pattern)),
            _ => quote!(::core::matches!(p.token(), #pattern).then_some(())),
        }
    }

    /// The function of an entry point.
    fn entry(&self, index: usize, name: &Ident) -> TokenStream {
        let (grammar, plan) = (self.emitter.grammar, self.descent.plan);
        let (rule, (arms, ends)) = (grammar.rule(grammar.entries[index]), &plan.entries[index]);
        let call = |arm: &Arm| {
            if let Step::Call { rule, .. } = arm.step { self.call(rule, None) } else { TokenStream::new() }
        };
        let call = match &arms[..] {
            [only] if !only.is_gated => call(only),
            _ => {
                let arms = arms.iter().filter(|arm| arm.tokens != Set::EMPTY);
                let (patterns, calls) = (arms.clone().map(|arm| self.pattern(arm.tokens)), arms.map(call));
                quote!(match p.token() { #(#patterns => { #calls })* _ => return None })
            }
        };
        let doc = docs::line(&format!("The whole text as {}.", docs::code(&rule.name)));
        let (read, end) = (self.reader(plan.entry_tokens[index]), self.expect(*ends));
        quote! {
            #doc
            pub fn #name(p: &mut Descent<'_>) -> Step {
                let depth = 0;
                #read(&mut p.lexer);
                #call
                #end
            }
        }
    }

    fn pattern(&self, tokens: Set) -> TokenStream {
        self.emitter.ids.any_of(&members(self.descent.pool.get(tokens)))
    }

    /// Gives the held children the labels that they turn out to have.
    fn release(&self, labels: &[LabelId]) -> TokenStream {
        let mut code = TokenStream::new();
        for (slot, &label) in labels.iter().enumerate().filter(|(_, label)| **label != NO_LABEL) {
            let (slot, label) = (number(slot as u32), self.emitter.ids.label(label));
            code.extend(quote!(p.label(held[#slot], #label);));
        }
        code
    }

    fn call(&self, rule: RuleId, bound: Option<u32>) -> TokenStream {
        let name = &self.names[rule.index()];
        let bound = number(bound.unwrap_or(self.written(rule).levels.len() as u32));
        let bound = self.is_bounded[rule.index()].then(|| quote!(, #bound));
        quote!(#name(p, depth #bound)?;)
    }
}

/// What a point of decision does on a token that none of its arms takes.
#[derive(Clone, Copy)]
enum Otherwise<'a> {
    Fail,
    Finish(&'a Finish),
    Return,
    /// A later point has all the other arms, as after an optional item.
    Goto(usize),
}

struct Function<'a> {
    shared: &'a Shared<'a>,
    routine: &'a Routine,
    points: Vec<(Vec<&'a Arm>, Otherwise<'a>)>,
}

impl<'a> Function<'a> {
    fn new(shared: &'a Shared<'a>, routine: &'a Routine) -> Self {
        let mut points = Vec::new();
        for (index, point) in routine.points.iter().enumerate() {
            let is_part = |other: &Point| {
                other.arms.len() < point.arms.len()
                    && other.finish == point.finish
                    && other.exits.is_empty()
                    && (other.finish.is_some() || !other.arms.is_empty())
                    && other.arms.iter().all(|arm| point.arms.contains(arm))
            };
            let later = point.arms.iter().filter(|arm| is_part(&routine.points[arm.target]));
            let mut arms: Vec<&Arm> = point.arms.iter().collect();
            let otherwise = match later.max_by_key(|arm| routine.points[arm.target].arms.len()) {
                _ if routine.again == Some(index) => Otherwise::Return,
                Some(&Arm { target, .. }) => {
                    arms.retain(|arm| !routine.points[target].arms.contains(arm));
                    Otherwise::Goto(target)
                }
                None => point.finish.as_ref().map_or(Otherwise::Fail, Otherwise::Finish),
            };
            points.push((arms, otherwise));
        }
        Self { shared, routine, points }
    }

    /// How many children the routine holds at once.
    fn slots(&self) -> usize {
        let mut slots = 0;
        for Point { arms, exits, finish } in &self.routine.points {
            arms.iter().for_each(|arm| slots = slots.max(arm.released.len()));
            exits.iter().for_each(|(_, finish)| slots = slots.max(finish.released.len()));
            slots = slots.max(finish.as_ref().map_or(0, |finish| finish.released.len()));
        }
        slots
    }

    fn item(&self) -> TokenStream {
        let (shared, id) = (self.shared, self.routine.rule);
        let name = &shared.names[id.index()];
        let bound = shared.is_bounded[id.index()].then(|| quote!(, bound: u32));
        let weight =
            number(1 + self.points.iter().map(|(arms, _)| arms.len() as u32).sum::<u32>() / ARMS_PER_DEPTH);
        let deeper = shared.counts_depth[id.index()].then(|| quote!(let depth = p.deeper(depth, #weight)?;));
        // Rules that take no token can make any number of nodes at one place.
        let first = &self.routine.points[0];
        let can_be_empty = first.finish.is_some() || !first.exits.is_empty();
        let room = can_be_empty.then(|| quote! { if p.is_full() { return None; } });
        let mark = (!shared.written(id).is_inlined).then(|| quote!(let mark = p.mark();));
        let slots = self.slots() as u32;
        let held = (slots > 0).then(|| number(slots)).map(|slots| quote!(let mut held = [0; #slots];));
        let docs = docs::with_source(&[], &shared.emitter.rule_text(shared.descent.plan.written[id.index()]));
        let body = flow::write(self);
        quote! {
            #docs
            fn #name(p: &mut Descent<'_>, depth: u32 #bound) -> Step {
                #deeper
                #room
                #mark
                #held
                #body
            }
        }
    }

    fn arm(&self, arm: &Arm, leave: Leave<'_>) -> TokenStream {
        let known = match arm.labelling {
            Labelling::Known(label) => label,
            Labelling::Held(_) => NO_LABEL,
        };
        let (mut code, label) = (self.shared.release(&arm.released), self.shared.emitter.ids.label(known));
        match arm.step {
            Step::Shift { allowed, .. } => {
                let allowed = self.shared.reader(allowed);
                code.extend(quote!(take(p, #label, #allowed);));
            }
            Step::Call { rule, bound, forbidden } => {
                code.extend(self.shared.call(rule, bound));
                code.extend((known != NO_LABEL).then(|| quote!(p.label_last(#label);)));
                let chained = (forbidden != Set::EMPTY).then(|| self.shared.pattern(forbidden));
                code.extend(chained.map(|operators| quote!(if let #operators = p.token() { return None; })));
            }
        }
        if let Labelling::Held(slot) = arm.labelling {
            let slot = number(slot as u32);
            code.extend(quote!(held[#slot] = p.mark();));
        }
        code.extend(leave(Exit::To(arm.target)));
        code
    }

    fn otherwise(&self, otherwise: Otherwise<'_>, leave: Leave<'_>) -> TokenStream {
        match otherwise {
            Otherwise::Fail => leave(Exit::Return(quote!(None))),
            Otherwise::Return => leave(Exit::Return(quote!(Some(())))),
            Otherwise::Goto(point) => leave(Exit::To(point)),
            Otherwise::Finish(finish) => {
                let release = self.shared.release(&finish.released);
                let alternative = self.shared.emitter.ids.alternative(finish.alternative);
                let close = (!self.shared.written(self.routine.rule).is_inlined)
                    .then(|| quote!(p.close(mark, #alternative);));
                let onward = leave(self.routine.again.map_or(Exit::Return(quote!(Some(()))), Exit::To));
                quote!(#release #close #onward)
            }
        }
    }
}

impl Graph for Function<'_> {
    fn successors(&self) -> Vec<Vec<u32>> {
        let again = self.routine.again.map(|point| point as u32);
        let mut successors = vec![Vec::new(); self.points.len()];
        for (point, (arms, otherwise)) in self.points.iter().enumerate() {
            let targets = &mut successors[point];
            arms.iter().for_each(|arm| targets.push(arm.target as u32));
            self.routine.points[point].exits.iter().for_each(|_| targets.extend(again));
            match *otherwise {
                Otherwise::Goto(target) => targets.push(target as u32),
                Otherwise::Finish(_) => targets.extend(again),
                Otherwise::Fail | Otherwise::Return => {}
            }
        }
        successors
    }

    fn code(&self, point: usize, leave: Leave<'_>) -> TokenStream {
        let ((arms, otherwise), exits) = (&self.points[point], &self.routine.points[point].exits);
        match (&arms[..], otherwise) {
            ([], _) if exits.is_empty() => self.otherwise(*otherwise, leave),
            ([only], Otherwise::Fail) if exits.is_empty() => {
                // A rule checks its own first token.
                let is_checked = only.is_gated || matches!(only.step, Step::Shift { .. });
                let (check, code) =
                    (is_checked.then(|| self.shared.expect(only.tokens)).into_iter(), self.arm(only, leave));
                quote!(#(#check?;)* #code)
            }
            _ => {
                let holds_first = self.routine.again == Some(point) && self.routine.holds_first_child;
                let hold = holds_first.then(|| quote!(held[0] = p.mark();));
                let mut cases = TokenStream::new();
                for arm in arms {
                    let level = arm.level.filter(|_| self.shared.is_bounded[self.routine.rule.index()]);
                    let guard = level.map(number).map(|level| quote!(if #level < bound));
                    let (pattern, code) = (self.shared.pattern(arm.tokens), self.arm(arm, leave));
                    cases.extend(quote!(#pattern #guard => { #code }));
                }
                for (tokens, finish) in exits {
                    let (pattern, code) =
                        (self.shared.pattern(*tokens), self.otherwise(Otherwise::Finish(finish), leave));
                    cases.extend(quote!(#pattern => { #code }));
                }
                let otherwise = self.otherwise(*otherwise, leave);
                quote! {
                    #hold
                    match p.token() {
                        #cases
                        _ => { #otherwise }
                    }
                }
            }
        }
    }
}
