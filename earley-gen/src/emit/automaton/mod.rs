//! The LR automaton as code: a function for each state, for each way to shift, and for what comes after each rule.
//!
//! They end by calling one another, which an optimised build makes jumps of. Fuel bounds the depth in any other.
//! Conflicts, errors and the end of the text are left to the runtime.

mod plan;

use super::names::Names;
use super::{Input, number, scanner, words};
use crate::grammar::{RuleId, TokenKind};
use crate::sets::distinct;
use earley_runtime::__private::{Action, AutomatonTables, NONE, Tables, rule_flags};
use plan::{Plan, Shift};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeMap;

/// How many states may call one another before the runtime gets control back.
const FUEL: u32 = 128;

struct Emitter<'a> {
    input: &'a Input<'a>,
    names: &'a Names,
    automaton: &'a AutomatonTables,
    plan: Plan,
    /// The sets that tokens are read among, sorted.
    allowed: Vec<u32>,
}

/// The function `resume` and all that it calls, unless that is too much.
pub(super) fn items(input: &Input<'_>, names: &Names) -> Option<TokenStream> {
    let automaton = &input.tables.automaton;
    let allowed = |state| members(input.tables, automaton.state_allowed.at(state));
    let plan = Plan::new(automaton, allowed)?;
    let read_in = plan.shifts.iter().map(|shift| automaton.state_allowed.at(shift.last().operand()));
    let emitter = Emitter { input, names, automaton, allowed: distinct(read_in.collect()), plan };

    let mut is_called: Vec<bool> =
        (0..).zip(&emitter.plan.rows).map(|(id, _)| emitter.is_resumed(id)).collect();
    let steps = emitter.plan.gotos.iter().flat_map(|(_, steps)| steps).map(|&(step, _)| step);
    let narrowed =
        emitter.plan.rows.iter().flatten().map(|arm| arm.0).filter(|it| it.operation() == Action::NARROW);
    for step in steps.chain(narrowed).chain(emitter.plan.shifts.iter().map(Shift::last)) {
        is_called[step.operand() as usize] = true;
    }
    let called = || (0..).zip(&is_called).filter(|(_, is_called)| **is_called).map(|(state, _)| state);
    let states = called().map(|state| emitter.state(state));
    let (resumed, functions): (Vec<_>, Vec<_>) = called()
        .filter(|&state| emitter.is_resumed(state))
        .map(|state| (number(state), state_name(state)))
        .unzip();
    let shifts = emitter.plan.shifts.iter().enumerate().map(|(index, shift)| emitter.shift(index, shift));
    let gotos = emitter.plan.gotos.iter().map(|(&rule, steps)| emitter.goto(rule, steps));
    let (readers, fuel) = (emitter.readers(), number(FUEL));
    Some(quote! {
        /// Goes on from a state whose token has been read.
        fn resume(p: &mut Machine<'_>, state: u32) -> Halt {
            match state {
                #(#resumed => #functions(p, #fuel),)*
                _ => Halt::Act(state),
            }
        }

        #(#states)*
        #(#shifts)*
        #(#gotos)*
        #readers
    })
}

fn members(tables: &Tables, set: u32) -> Vec<TokenKind> {
    let words = &tables.rules.token_sets[set as usize..][..tables.rules.token_width as usize];
    crate::sets::members(words).into_iter().map(TokenKind).collect()
}

fn state_name(state: u32) -> Ident {
    format_ident!("state_{}", state)
}

fn pop(count: u32) -> Option<TokenStream> {
    (count > 0).then(|| number(count)).map(|count| quote!(p.pop(#count);))
}

impl Emitter<'_> {
    /// The others only pass control on, and are best inlined where they are called.
    fn is_resumed(&self, state: u32) -> bool {
        !self.narrows(state) && self.automaton.sure_reduction(state).is_none()
    }

    fn narrows(&self, state: u32) -> bool {
        Action(self.automaton.state_reduction.at(state)).operation() == Action::NARROW
    }

    fn pattern(&self, tokens: &[TokenKind]) -> TokenStream {
        let tokens = tokens.iter().map(|&token| self.names.token(token));
        quote!(#(#tokens)|*)
    }

    fn rule_name(&self, rule: u32) -> &str {
        self.input.tables.names.rules.at(self.input.tables.rules.rule_written.at(rule))
    }

    fn state(&self, state: u32) -> TokenStream {
        let (row, name, id) = (&self.plan.rows[state as usize], state_name(state), number(state));
        // A token that cannot come may as well be refused a few moves later.
        let moves = row
            .iter()
            .filter(|arm| matches!(arm.0.operation(), Action::REDUCE | Action::EMPTY | Action::NARROW));
        let usual = moves.max_by_key(|(_, tokens)| tokens.len()).map(|arm| arm.0);
        let halt = quote!(Halt::Act(#id));
        let mut body = usual.and_then(|action| self.action(state, action)).unwrap_or_else(|| halt.clone());
        let arms = row.iter().filter(|arm| Some(arm.0) != usual).map(|(action, tokens)| {
            let (pattern, code) =
                (self.pattern(tokens), self.action(state, *action).unwrap_or_else(|| halt.clone()));
            quote!(#pattern => { #code })
        });
        let arms: TokenStream = arms.collect();
        if !arms.is_empty() {
            body = quote!(match p.token() { #arms _ => { #body } });
        }
        let burn = (!self.narrows(state))
            .then(|| quote!(let Some(fuel) = fuel.checked_sub(1) else { return #halt };));
        let owner = Some(self.automaton.state_owner.at(state)).filter(|&rule| rule != NONE);
        let doc = owner.map(|rule| format!(" Inside `{}`.", self.rule_name(rule))).into_iter();
        quote! {
            #(#[doc = #doc])*
            fn #name(p: &mut Machine<'_>, fuel: u32) -> Halt {
                #burn
                #body
            }
        }
    }

    /// `None` if it is left to the runtime.
    fn action(&self, state: u32, action: Action) -> Option<TokenStream> {
        let id = number(state);
        match action.operation() {
            Action::STEP => {
                let shift = format_ident!("shift_{}", self.plan.shift_of[&(state, action)]);
                Some(quote!(#shift(p, fuel, #id)))
            }
            Action::REDUCE => {
                let (pop, reduce) = (pop(action.pops()), self.reduce(action.operand()));
                Some(quote!(#pop let (origin, mark) = p.top(); #reduce))
            }
            Action::EMPTY => {
                let reduce = self.reduce(action.operand());
                Some(quote! {
                    if p.is_full() { return Halt::Act(#id); }
                    let (origin, mark) = (#id, p.mark());
                    p.push(origin, mark);
                    #reduce
                })
            }
            Action::NARROW => Some(self.step(action)),
            _ => None,
        }
    }

    fn reduce(&self, reduction: u32) -> TokenStream {
        let (close, after) =
            (self.close(reduction), format_ident!("after_{}", self.automaton.rule(reduction).0));
        quote!(#close #after(p, fuel, origin))
    }

    fn close(&self, reduction: u32) -> Option<TokenStream> {
        let node = number(self.automaton.node(reduction)?.0);
        let is_nullable =
            self.input.tables.rules.rule_flags.at(self.automaton.rule(reduction)) & rule_flags::NULLABLE != 0;
        Some(if is_nullable { quote!(p.close(mark, #node);) } else { quote!(p.wrap(mark, #node);) })
    }

    fn label(&self, step: Action) -> Option<TokenStream> {
        let label = Some(self.automaton.label(step.operand()).0).filter(|&label| label != 0);
        label.map(number).map(|label| quote!(p.label(p.mark(), #label);))
    }

    fn step(&self, step: Action) -> TokenStream {
        let (pop, label, target) = (pop(step.pops()), self.label(step), state_name(step.operand()));
        quote!(#pop #label #target(p, fuel))
    }

    fn goto(&self, rule: RuleId, steps: &[(Action, Vec<u32>)]) -> TokenStream {
        let usual = steps.iter().max_by_key(|(_, origins)| origins.len()).map(|arm| arm.0);
        // No state predicts an entry point, and none gets to its end.
        let mut body = usual.map_or(quote!(::core::unreachable!()), |usual| self.step(usual));
        let arms = steps.iter().filter(|arm| Some(arm.0) != usual).map(|(step, origins)| {
            let (origins, code) = (origins.iter().copied().map(number), self.step(*step));
            quote!(#(#origins)|* => { #code })
        });
        if steps.len() > 1 {
            body = quote!(match origin { #(#arms)* _ => { #body } });
        }
        let (name, doc) =
            (format_ident!("after_{}", rule.0), format!(" After `{}`.", self.rule_name(rule.0)));
        quote! {
            #[doc = #doc]
            fn #name(p: &mut Machine<'_>, fuel: u32, origin: u32) -> Halt { #body }
        }
    }

    fn shift(&self, index: usize, shift: &Shift) -> TokenStream {
        let (name, last) = (format_ident!("shift_{}", index), shift.last());
        let label = number(self.automaton.label(shift.first.operand()).0);
        let mark = (last.pops() == 0 || !shift.wraps.is_empty()).then(|| quote!(let mark = p.mark();));
        let wraps =
            shift.wraps.iter().flat_map(|&(reduction, step)| [self.close(reduction), self.label(step)]);
        let frame = last.pops().checked_sub(1).map_or(Some(quote!(p.push(origin, mark);)), pop);
        let (read, target) = (self.read(last.operand()), state_name(last.operand()));
        // Where the next step depends on the origin, that and the mark are still at hand.
        let sure = self.automaton.sure_reduction(last.operand()).filter(|_| last.pops() == 0);
        let onward = sure.map_or(quote!(#target(p, fuel)), |reduction| self.reduce(reduction.operand()));
        quote! {
            fn #name(p: &mut Machine<'_>, fuel: u32, origin: u32) -> Halt {
                #mark
                p.leaf(#label);
                #(#wraps)*
                #frame
                #read
                #onward
            }
        }
    }

    fn reader_name(&self, allowed: u32) -> Ident {
        let index = self.allowed.partition_point(|&other| other < allowed);
        if self.input.grammar.is_scannerless {
            format_ident!("NEXT_{}", index)
        } else {
            format_ident!("next_{}", index)
        }
    }

    fn read(&self, state: u32) -> TokenStream {
        let (reader, id) = (self.reader_name(self.automaton.state_allowed.at(state)), number(state));
        if self.input.grammar.is_scannerless {
            return quote!(if !p.read_character(&#reader) { return Halt::Read(#id); });
        }
        let contested = members(self.input.tables, self.automaton.state_contested.at(state));
        let pattern = (!contested.is_empty()).then(|| self.pattern(&contested)).into_iter();
        quote! {
            #reader(&mut p.lexer);
            #(if let #pattern = p.token() { return Halt::Verify(#id); })*
        }
    }

    fn readers(&self) -> TokenStream {
        let Tables { rules, lexer, .. } = self.input.tables;
        if !self.input.grammar.is_scannerless {
            let set = |&set: &u32| {
                (self.reader_name(set), &rules.token_sets[set as usize..][..rules.token_width as usize])
            };
            return scanner::readers(self.input, self.names, self.allowed.iter().map(set));
        }
        let mut rows = BTreeMap::new();
        for (&set, &row) in self.automaton.state_allowed.iter().zip(self.automaton.state_characters.iter()) {
            rows.insert(set, row);
        }
        let table = |set: &u32| {
            let tokens: Vec<u32> = lexer
                .ascii_class
                .iter()
                .map(|class| self.automaton.characters.at(rows[set] + class))
                .collect();
            let (name, tokens) = (self.reader_name(*set), words(&tokens));
            quote! {
                /// The one allowed token that each ASCII character is, or `NO_MATCH` if that takes a search.
                static #name: [u32; 128] = #tokens;
            }
        };
        self.allowed.iter().map(table).collect()
    }
}
