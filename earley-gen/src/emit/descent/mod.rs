//! Recursive descent: a function for each rule.

mod function;

use super::names::{snake_case, unique};
use super::readers::Readers;
use super::{Emitter, docs, members, number};
use crate::analysis::{Arm, Plan, Step};
use crate::context::Context;
use crate::grammar::{Grammar, Id, LabelId, NO_LABEL, Rule, RuleId};
use crate::graph;
use crate::sets::{Pool, Set, distinct};
use function::Function;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::HashMap;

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
    for rule in graph::bottom_up(calls).into_iter().map(|rule| rule as usize) {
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
