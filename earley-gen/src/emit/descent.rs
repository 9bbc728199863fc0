//! Recursive descent: a function for each rule.

use super::flow::{self, Exit, Graph, Leave};
use super::names::{distinct, snake_case};
use super::readers::Readers;
use super::{Emitter, docs, number};
use crate::analysis::{Arm, Finish, Labelling, Plan, Point, Routine, Step};
use crate::context::Context;
use crate::grammar::{Grammar, Id, LabelId, NO_LABEL, Rule, RuleId};
use crate::graph;
use crate::sets::{Pool, Set};
use earley_runtime::TokenKind;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::HashMap;

/// A function with this many arms takes about as much stack again as a small one.
const ARMS_PER_DEPTH: u32 = 8;

/// What the functions of all rules share.
struct Shared<'a> {
    emitter: &'a Emitter<'a>,
    grammar: &'a Grammar,
    pool: &'a Pool,
    plan: &'a Plan,
    readers: Readers<'a>,
    /// For each set of the plan, the one that the lexer gets.
    readable: HashMap<Set, Set>,
    /// For each rule, its function.
    names: Vec<Ident>,
    /// For each rule, whether its function takes a bound on the levels of its operators.
    is_bounded: Vec<bool>,
    counts_depth: Vec<bool>,
}

/// The names of the entry points' functions, and all the functions.
pub(super) fn items(emitter: &Emitter<'_>, plan: &Plan, pool: &Pool) -> (Vec<Ident>, TokenStream) {
    let grammar = emitter.grammar;
    let (mut calls, mut is_bounded) = (vec![Vec::new(); plan.written.len()], vec![false; plan.written.len()]);
    for routine in &plan.routines {
        for arm in routine.points.iter().flat_map(|point| &point.arms) {
            if let Step::Call { rule, bound, .. } = arm.step {
                calls[routine.rule.index()].push(rule.0);
                is_bounded[rule.index()] |= bound.is_some();
            }
        }
    }
    let (readable, ref pool) = lexer_sets(grammar, emitter.context, plan, pool);
    let readers = Readers::new(emitter, readable.values().map(|&set| pool.get(set)));
    // A rule's copies for flags and skips are numbered, and so are the entry points, which have no such function.
    let names = plan.written.iter().map(|&rule| format!("parse_{}", snake_case(&grammar.rule(rule).title)));
    let (names, counts_depth) = (distinct(names.collect(), "_"), counts_depth(&calls));
    let shared = Shared { emitter, grammar, pool, plan, readers, readable, names, is_bounded, counts_depth };

    let titles = grammar.entries.iter().map(|&rule| snake_case(&grammar.rule(rule).title));
    let names = distinct(titles.map(|title| format!("whole_{title}")).collect(), "_");
    let entries = grammar.entries.iter().zip(&plan.entry_tokens).zip(&plan.entries).zip(&names).map(
        |(((&rule, &first), (arms, ends)), name)| {
            let doc = docs::line(&format!("The whole text as {}.", docs::code(&grammar.rule(rule).name)));
            let (read, call, end) = (shared.reader(first), shared.entry_call(arms), shared.expect(*ends));
            quote! {
                #doc
                pub fn #name(p: &mut Descent<'_>) -> Step {
                    let depth = 0;
                    #read(&mut p.lexer);
                    #call
                    #end
                }
            }
        },
    );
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
    (names, items)
}

/// For each set of the plan that tokens are read among, the one that the lexer gets. It is in the new pool.
pub(super) fn lexer_sets(
    grammar: &Grammar,
    context: Option<&Context>,
    plan: &Plan,
    pool: &Pool,
) -> (HashMap<Set, Set>, Pool) {
    let arms = plan.routines.iter().flat_map(|routine| &routine.points).flat_map(|point| &point.arms);
    let shifts =
        arms.filter_map(|arm| if let Step::Shift { allowed, .. } = arm.step { Some(allowed) } else { None });
    let (sets, mut pool) =
        (crate::sets::distinct(shifts.chain(plan.entry_tokens.iter().copied()).collect()), pool.clone());
    let of_set = |set| (set, context.map_or(set, |context| context.readable(grammar, &mut pool, set)));
    (sets.into_iter().map(of_set).collect(), pool)
}

/// The rules that must count toward the depth: those on a cycle, and every fifth in a chain of calls.
fn counts_depth(calls: &[Vec<u32>]) -> Vec<bool> {
    const SHORT_CHAIN: usize = 4;
    let mut counts = graph::on_cycles(calls);
    let mut uncounted = vec![0; calls.len()];
    for rule in graph::components(calls).into_iter().flatten().map(|rule| rule as usize) {
        let chain = 1 + calls[rule].iter().map(|&callee| uncounted[callee as usize]).max().unwrap_or(0);
        counts[rule] |= chain > SHORT_CHAIN;
        uncounted[rule] = if counts[rule] { 0 } else { chain };
    }
    counts
}

impl Shared<'_> {
    fn reader(&self, allowed: Set) -> &Ident {
        self.readers.name(self.pool.get(self.readable[&allowed]))
    }

    /// The grammar's rule that a function stands for.
    fn written(&self, rule: RuleId) -> &Rule {
        self.grammar.rule(self.plan.written[rule.index()])
    }

    /// A `Step` that tells whether the current token is one of `tokens`.
    fn expect(&self, tokens: Set) -> TokenStream {
        let pattern = self.pattern(tokens);
        match self.pool.members(tokens).len() {
            0 => quote!(None::<()>),
            1 => quote!(p.expect(#pattern)),
            _ => quote!(::core::matches!(p.token(), #pattern).then_some(())),
        }
    }

    fn entry_call(&self, arms: &[Arm]) -> TokenStream {
        let call = |arm: &Arm| {
            if let Step::Call { rule, .. } = arm.step { self.call(rule, None) } else { TokenStream::new() }
        };
        match arms {
            [only] if !only.is_gated => call(only),
            _ => {
                let arms = arms.iter().filter(|arm| arm.tokens != Set::EMPTY);
                let (patterns, calls): (Vec<_>, Vec<_>) =
                    arms.map(|arm| (self.pattern(arm.tokens), call(arm))).unzip();
                quote!(match p.token() { #(#patterns => { #calls })* _ => return None })
            }
        }
    }

    fn pattern(&self, tokens: Set) -> TokenStream {
        self.emitter.ids.any_of(self.pool.members(tokens).into_iter().map(TokenKind))
    }

    /// Gives the held children the labels that they turn out to have.
    fn release(&self, labels: &[LabelId]) -> TokenStream {
        let given = (0..).zip(labels).filter(|(_, label)| **label != NO_LABEL);
        let (slots, labels): (Vec<_>, Vec<_>) =
            given.map(|(slot, &label)| (number(slot), self.emitter.ids.label(label))).unzip();
        quote!(#(p.label(held[#slots], #labels);)*)
    }

    fn call(&self, rule: RuleId, bound: Option<u32>) -> TokenStream {
        let name = &self.names[rule.index()];
        let bound = self.is_bounded[rule.index()]
            .then(|| number(bound.unwrap_or(self.written(rule).levels.len() as u32)))
            .into_iter();
        quote!(#name(p, depth #(, #bound)*)?;)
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
        let simplify = |(index, point): (usize, &'a Point)| {
            let is_part = |other: &Point| {
                let is_small = other.arms.len() < point.arms.len()
                    && other.finish == point.finish
                    && other.exits.is_empty();
                is_small
                    && (other.finish.is_some() || !other.arms.is_empty())
                    && other.arms.iter().all(|arm| point.arms.contains(arm))
            };
            let later =
                point.arms.iter().map(|arm| arm.target).filter(|&target| is_part(&routine.points[target]));
            match later.max_by_key(|&target| routine.points[target].arms.len()) {
                _ if routine.again == Some(index) => (point.arms.iter().collect(), Otherwise::Return),
                Some(later) => (
                    point.arms.iter().filter(|arm| !routine.points[later].arms.contains(arm)).collect(),
                    Otherwise::Goto(later),
                ),
                None => (
                    point.arms.iter().collect(),
                    point.finish.as_ref().map_or(Otherwise::Fail, Otherwise::Finish),
                ),
            }
        };
        Self { shared, routine, points: routine.points.iter().enumerate().map(simplify).collect() }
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
        let room = (first.finish.is_some() || !first.exits.is_empty()).then(|| {
            quote!(if p.is_full() {
                return None;
            })
        });
        let mark = (!shared.written(id).is_inlined).then(|| quote!(let mark = p.mark();));
        let slots = self.routine.points.iter().flat_map(|point| {
            point.arms.iter().map(|arm| &arm.released).chain(
                point
                    .finish
                    .iter()
                    .chain(point.exits.iter().map(|(_, it)| it))
                    .map(|finish| &finish.released),
            )
        });
        let held = slots.map(Vec::len).max().filter(|&slots| slots > 0).map(|slots| {
            let slots = number(slots as u32);
            quote!(let mut held = [0; #slots];)
        });
        let (docs, body) = (
            docs::with_source(&[], &shared.emitter.rule_text(shared.plan.written[id.index()])),
            flow::write(self),
        );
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
                let (release, alternative) = (
                    self.shared.release(&finish.released),
                    self.shared.emitter.ids.alternative(finish.alternative),
                );
                let close = (!self.shared.written(self.routine.rule).is_inlined)
                    .then(|| quote!(p.close(mark, #alternative);));
                let onward = leave(self.routine.again.map_or(Exit::Return(quote!(Some(()))), Exit::To));
                quote!(#release #close #onward)
            }
        }
    }
}

impl Graph for Function<'_> {
    fn successors(&self) -> Vec<Vec<usize>> {
        let of_point = |((arms, otherwise), point): (&(Vec<&Arm>, Otherwise<'_>), &Point)| {
            let last = match otherwise {
                Otherwise::Goto(point) => Some(*point),
                Otherwise::Finish(_) => self.routine.again,
                Otherwise::Fail | Otherwise::Return => None,
            };
            let exits = point.exits.iter().filter_map(|_| self.routine.again);
            arms.iter().map(|arm| arm.target).chain(exits).chain(last).collect()
        };
        self.points.iter().zip(&self.routine.points).map(of_point).collect()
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
                    let level = arm
                        .level
                        .filter(|_| self.shared.is_bounded[self.routine.rule.index()])
                        .map(number)
                        .into_iter();
                    let (pattern, code) = (self.shared.pattern(arm.tokens), self.arm(arm, leave));
                    cases.extend(quote!(#pattern #(if #level < bound)* => { #code }));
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
