//! Recursive descent: a function for each rule.

use super::flow::{self, Goto, Machine};
use super::names::Names;
use super::{Input, number, scanner};
use crate::analysis::{Arm, Finish, Labelling, Plan, Point, Routine, Step};
use crate::grammar::{Grammar, Id, LabelId, NO_LABEL, RuleId};
use crate::graph;
use crate::sets::{Pool, Set};
use earley_runtime::TokenKind;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A function with this many arms takes about as much stack again as a small one.
const ARMS_PER_DEPTH: u32 = 8;

struct Emitter<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    pool: &'a Pool,
    /// The sets that the scanner is called with, sorted.
    allowed: Vec<Set>,
    /// For each rule, whether its function takes a bound on operators.
    is_bounded: Vec<bool>,
    is_recursive: Vec<bool>,
}

pub(super) fn entry_name(entry: usize) -> Ident {
    format_ident!("start_{}", entry)
}

pub(super) fn items(input: &Input<'_>, names: &Names, plan: &Plan, pool: &Pool) -> TokenStream {
    let grammar = input.grammar;
    let (mut allowed, mut is_bounded) = (plan.entry_tokens.clone(), vec![false; grammar.rules.len()]);
    let mut calls = vec![Vec::new(); grammar.rules.len()];
    for routine in &plan.routines {
        for arm in routine.points.iter().flat_map(|point| &point.arms) {
            match arm.step {
                Step::Shift { allowed: set, .. } => allowed.push(set),
                Step::Call { rule, bound, .. } => {
                    calls[routine.rule.index()].push(rule.0);
                    is_bounded[rule.index()] |= bound.is_some();
                }
            }
        }
    }
    allowed.sort();
    allowed.dedup();
    let emitter = Emitter { grammar, names, pool, allowed, is_bounded, is_recursive: counts_depth(&calls) };

    let entries =
        grammar.entries.iter().zip(&plan.entry_tokens).enumerate().map(|(entry, (&rule, &first))| {
            let (name, first, call) = (entry_name(entry), emitter.allowed(first), emitter.call(rule, None));
            quote! {
                fn #name(p: &mut Descent<'_>) -> Step {
                    let depth = 0;
                    #first(&mut p.lexer);
                    #call
                    p.expect(END)
                }
            }
        });
    let routines = plan.routines.iter().map(|routine| Function::new(&emitter, routine).item());
    let readers = scanner::readers(
        input,
        names,
        emitter.allowed.iter().map(|&set| (emitter.allowed(set), pool.get(set))),
    );
    quote! {
        #(#entries)*
        #(#routines)*

        /// Adds the current token to the tree, and reads the next one.
        #[inline(always)]
        fn take(p: &mut Descent<'_>, label: u32, next: fn(&mut Lexer<'_>)) {
            p.leaf(label);
            next(&mut p.lexer);
        }

        #readers
    }
}

/// The rules that must count toward the depth: those on a cycle, or all where even a chain is too long.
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

impl Emitter<'_> {
    fn allowed(&self, set: Set) -> Ident {
        format_ident!("next_{}", self.allowed.partition_point(|&other| other < set))
    }

    fn pattern(&self, tokens: Set) -> TokenStream {
        let tokens = self.pool.members(tokens).into_iter().map(|token| self.names.token(TokenKind(token)));
        quote!(#(#tokens)|*)
    }

    fn call(&self, rule: RuleId, bound: Option<u32>) -> TokenStream {
        let name = &self.names.routines[rule.index()];
        let bound = self.is_bounded[rule.index()]
            .then(|| number(bound.unwrap_or(self.grammar.rule(rule).levels.len() as u32)))
            .into_iter();
        quote!(#name(p, depth #(, #bound)*)?;)
    }
}

/// What a point does on a token that none of its arms takes.
#[derive(Clone, Copy)]
enum Otherwise<'a> {
    Fail,
    Finish(&'a Finish),
    Return,
    /// A later point has all the other arms, as after an optional item.
    Goto(usize),
}

struct Function<'a> {
    emitter: &'a Emitter<'a>,
    routine: &'a Routine,
    points: Vec<(Vec<&'a Arm>, Otherwise<'a>)>,
}

impl<'a> Function<'a> {
    fn new(emitter: &'a Emitter<'a>, routine: &'a Routine) -> Self {
        let simplify = |(index, point): (usize, &'a Point)| {
            let is_part = |other: &Point| {
                let is_small = other.arms.len() < point.arms.len() && other.finish == point.finish;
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
        Self { emitter, routine, points: routine.points.iter().enumerate().map(simplify).collect() }
    }

    fn item(&self) -> TokenStream {
        let (emitter, id) = (self.emitter, self.routine.rule);
        let name = &emitter.names.routines[id.index()];
        let bound = emitter.is_bounded[id.index()].then(|| quote!(, bound: u32));
        let weight =
            number(1 + self.points.iter().map(|(arms, _)| arms.len() as u32).sum::<u32>() / ARMS_PER_DEPTH);
        let deeper = emitter.is_recursive[id.index()].then(|| quote!(let depth = p.deeper(depth, #weight)?;));
        let mark = (!emitter.grammar.rule(id).is_inlined).then(|| quote!(let mark = p.mark();));
        let slots = self.routine.points.iter().flat_map(|point| {
            point
                .arms
                .iter()
                .map(|arm| &arm.released)
                .chain(point.finish.iter().map(|finish| &finish.released))
        });
        let held = slots.map(Vec::len).max().filter(|&slots| slots > 0).map(|slots| {
            let slots = number(slots as u32);
            quote!(let mut held = [0; #slots];)
        });
        let body = flow::write(self);
        quote! {
            fn #name(p: &mut Descent<'_>, depth: u32 #bound) -> Step {
                #deeper
                #mark
                #held
                #body
            }
        }
    }

    fn arm(&self, arm: &Arm, goto: Goto<'_>) -> TokenStream {
        let known = match arm.labelling {
            Labelling::Known(label) => label,
            Labelling::Held(_) => NO_LABEL,
        };
        let (mut code, label) = (release(&arm.released), number(known.0));
        match arm.step {
            Step::Shift { allowed, .. } => {
                let allowed = self.emitter.allowed(allowed);
                code.extend(quote!(take(p, #label, #allowed);));
            }
            Step::Call { rule, bound, forbidden } => {
                code.extend(self.emitter.call(rule, bound));
                code.extend((known != NO_LABEL).then(|| quote!(p.label(p.mark(), #label);)));
                let chained = (forbidden != Set::EMPTY).then(|| self.emitter.pattern(forbidden));
                code.extend(chained.map(|operators| quote!(if let #operators = p.token() { return None; })));
            }
        }
        if let Labelling::Held(slot) = arm.labelling {
            let slot = number(slot as u32);
            code.extend(quote!(held[#slot] = p.mark();));
        }
        code.extend(goto(arm.target));
        code
    }

    fn otherwise(&self, otherwise: Otherwise<'_>, goto: Goto<'_>) -> TokenStream {
        match otherwise {
            Otherwise::Fail => quote!(return None;),
            Otherwise::Return => quote!(return Some(());),
            Otherwise::Goto(point) => goto(point),
            Otherwise::Finish(finish) => {
                let (release, alternative) = (release(&finish.released), number(finish.alternative.0));
                let close = (!self.emitter.grammar.rule(self.routine.rule).is_inlined)
                    .then(|| quote!(p.close(mark, #alternative);));
                let onward = self.routine.again.map_or_else(|| quote!(return Some(());), goto);
                quote!(#release #close #onward)
            }
        }
    }
}

impl Machine for Function<'_> {
    fn successors(&self) -> Vec<Vec<usize>> {
        let of_point = |(arms, otherwise): &(Vec<&Arm>, Otherwise<'_>)| {
            let last = match otherwise {
                Otherwise::Goto(point) => Some(*point),
                Otherwise::Finish(_) => self.routine.again,
                Otherwise::Fail | Otherwise::Return => None,
            };
            arms.iter().map(|arm| arm.target).chain(last).collect()
        };
        self.points.iter().map(of_point).collect()
    }

    fn code(&self, point: usize, goto: Goto<'_>) -> TokenStream {
        let (arms, otherwise) = &self.points[point];
        match (&arms[..], otherwise) {
            ([], _) => self.otherwise(*otherwise, goto),
            ([only], Otherwise::Fail) => {
                // A rule checks its own first token.
                let check = match only.step {
                    Step::Shift { token, .. } => Some(self.emitter.names.token(token)),
                    Step::Call { .. } => None,
                };
                let (check, code) = (check.into_iter(), self.arm(only, goto));
                quote!(#(p.expect(#check)?;)* #code)
            }
            _ => {
                let holds_first = self.routine.again == Some(point) && self.routine.holds_first_child;
                let hold = holds_first.then(|| quote!(held[0] = p.mark();));
                let mut cases = TokenStream::new();
                for arm in arms {
                    let level = arm
                        .level
                        .filter(|_| self.emitter.is_bounded[self.routine.rule.index()])
                        .map(number)
                        .into_iter();
                    let (pattern, code) = (self.emitter.pattern(arm.tokens), self.arm(arm, goto));
                    cases.extend(quote!(#pattern #(if #level < bound)* => { #code }));
                }
                let otherwise = self.otherwise(*otherwise, goto);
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

fn release(labels: &[LabelId]) -> TokenStream {
    let given = (0..).zip(labels).filter(|(_, label)| **label != NO_LABEL);
    given
        .map(|(slot, label)| (number(slot), number(label.0)))
        .map(|(slot, label)| quote!(p.label(held[#slot], #label);))
        .collect()
}
