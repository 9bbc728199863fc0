//! The LR automaton as code: functions for the states, for each way to shift, and for what comes after each rule.
//!
//! They end by calling one another. An optimised build turns those calls into jumps, and in any other build a count
//! of `fuel` bounds their depth. Conflicts, errors and the end of the text are left to the runtime.

mod gotos;
mod naming;
mod plan;

use super::ids::{constant_case, numbered};
use super::names::unique;
use super::readers::Readers;
use super::{Emitter, docs, grouped, members, number};
use crate::grammar::TokenKind;
use crate::sets::distinct;
use earley_runtime::__private::{AutomatonTables, rule_flags};
use gotos::Jump;
use naming::Items;
use plan::{Move, Plan};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// How many states may call one another before the runtime gets control back.
const FUEL: u32 = 128;

struct Functions<'a> {
    emitter: &'a Emitter<'a>,
    automaton: &'a AutomatonTables,
    plan: &'a Plan,
    items: Items<'a>,
    readers: Readers<'a>,
    /// For each state, its constant.
    states: Vec<Ident>,
    /// The function of each row, each shift and each switch of the plan.
    rows: Vec<Ident>,
    shifts: Vec<Ident>,
    switches: Vec<Ident>,
    /// For each of the plan's gotos, the function that goes on after its rule: its tests, or else its switch.
    gotos: Vec<Ident>,
    /// The sets that the next token is tested for, in order, and the function of each.
    tested_sets: Vec<&'a [TokenKind]>,
    predicates: Vec<Ident>,
}

/// The function `resume` and all that it calls, unless that is too much.
pub(super) fn items(emitter: &Emitter<'_>) -> Option<TokenStream> {
    let plan = Plan::new(emitter.tables)?;
    let functions = Functions::new(emitter, &plan);
    let resumed = (0..plan.rows.len()).filter(|&row| plan.rows[row].is_resumed).map(|row| {
        let (states, name) = (functions.any_of(&plan.rows[row].states), &functions.rows[row]);
        quote!(#states => #name(p, FUEL, state),)
    });
    let (constants, fuel) = (numbered(0, &functions.states), number(FUEL));
    let rows = (0..plan.rows.len()).map(|index| functions.row(index));
    let shifts = (0..plan.shifts.len()).map(|index| functions.shift(index));
    let tests = (0..plan.gotos.of_rules.len()).map(|index| functions.tests(index));
    let switches = (0..plan.gotos.switches.len()).map(|index| functions.switch(index));
    let predicates = (0..functions.predicates.len()).map(|index| functions.predicate(index));
    let readers = functions.readers.items();
    Some(quote! {
        use self::states::*;

        /// How many states may call one another before `resume` returns. That bounds the stack of a debug build.
        const FUEL: u32 = #fuel;

        /// Goes on from a state whose token has been read, until the runtime must step in: at a conflict, an error
        /// or the end of the text.
        pub fn resume(p: &mut Machine<'_>, state: u32) -> Pause {
            match state {
                #(#resumed)*
                _ => Pause::to_act(state),
            }
        }

        #(#rows)*
        #(#shifts)*
        #(#tests)*
        #(#switches)*
        #(#predicates)*
        #readers

        /// The states, as the tables number them. Each is named after an alternative that it is in.
        mod states { #constants }
    })
}

/// Whether the next token is better read after the reductions that `state` makes at once. Its own set is that of all its
/// contexts, in which a token of one mode could read past one of another.
fn reads_later(Emitter { tables, modes, .. }: &Emitter<'_>, state: u32) -> bool {
    let allowed = tables.rules.token_set(tables.automaton.state_allowed.at(state));
    tables.automaton.sure_reduction(state).is_some() && modes.is_mixed(allowed)
}

fn pop(count: u32) -> Option<TokenStream> {
    (count > 0).then(|| number(count)).map(|count| quote!(p.pop(#count);))
}

impl<'a> Functions<'a> {
    fn new(emitter: &'a Emitter<'a>, plan: &'a Plan) -> Self {
        let (tables, items) = (emitter.tables, Items::new(emitter));
        let mut read_sets = Vec::new();
        for state in plan.shifts.iter().map(|shift| shift.last().operand()) {
            if !reads_later(emitter, state) {
                read_sets.push(tables.rules.token_set(tables.automaton.state_allowed.at(state)));
            }
        }
        let switches = plan.gotos.switches.iter().map(|it| format!("after_{}", items.rule_word(it.rule)));
        let switches = unique(switches, "_");
        let (mut gotos, mut with_tests, mut tested_sets) = (Vec::new(), Vec::new(), Vec::new());
        for (index, goto) in plan.gotos.of_rules.iter().enumerate() {
            gotos.push(switches[goto.switch].clone());
            if !goto.tests.is_empty() {
                with_tests.push(index);
                tested_sets.push(&goto.tested[..]);
                goto.tests.iter().for_each(|((_, tokens), _)| tested_sets.push(tokens));
            }
        }
        let test_name = |&at: &usize| format!("look_past_{}", items.rule_word(plan.gotos.of_rules[at].rule));
        for (at, name) in unique(with_tests.iter().map(test_name), "_").into_iter().enumerate() {
            gotos[with_tests[at]] = name;
        }
        let (tested_sets, names) = (distinct(tested_sets), items.state_names());
        let rows = plan.rows.iter().map(|row| &names[row.states[0] as usize]);
        Self {
            emitter,
            automaton: &tables.automaton,
            plan,
            readers: Readers::new(emitter, read_sets),
            states: unique(
                names.iter().map(|(name, count)| format!("{}_S{count}", constant_case(name))),
                "_",
            ),
            rows: unique(rows.map(|(name, count)| format!("at_{name}_s{count}")), "_"),
            shifts: unique(
                plan.shifts.iter().map(|it| format!("shift_{}", emitter.set_word(&it.tokens))),
                "_",
            ),
            switches,
            gotos,
            predicates: unique(tested_sets.iter().map(|set| format!("is_{}", emitter.set_word(set))), "_"),
            tested_sets,
            items,
        }
    }

    /// A pattern that matches any of these states.
    fn any_of(&self, states: &[u32]) -> TokenStream {
        let states = states.iter().map(|&state| &self.states[state as usize]);
        quote!(#(#states)|*)
    }

    fn row(&self, index: usize) -> TokenStream {
        let (row, name) = (&self.plan.rows[index], &self.rows[index]);
        let fuel = if row.burns_fuel { quote!(fuel - 1) } else { quote!(fuel) };
        let mut body = self.code(row.otherwise, &fuel);
        let arms = row.arms.iter().map(|(step, tokens)| {
            let (pattern, code) = (self.emitter.ids.any_of(tokens), self.code(*step, &fuel));
            quote!(#pattern => { #code })
        });
        if !row.arms.is_empty() {
            body = quote!(match p.token() { #(#arms)* _ => { #body } });
        }
        let only_halts = row.arms.is_empty() && row.otherwise == Move::Halt;
        let check = quote! { if fuel == 0 { return Pause::to_act(state); } };
        let check = (row.burns_fuel && !only_halts).then_some(check);
        let heading = self.items.heading(&row.states);
        quote! {
            #heading
            fn #name(p: &mut Machine<'_>, fuel: u32, state: u32) -> Pause {
                #check
                #body
            }
        }
    }

    fn code(&self, step: Move, fuel: &TokenStream) -> TokenStream {
        match step {
            Move::Halt => quote!(Pause::to_act(state)),
            Move::Shift(index) => {
                let shift = &self.shifts[index as usize];
                quote!(#shift(p, #fuel, state))
            }
            Move::Reduce(action) => {
                let (pop, reduce) =
                    (pop(action.pops()), self.reduce(action.operand(), fuel, &quote!(origin)));
                quote!(#pop let (origin, mark) = p.top(); #reduce)
            }
            Move::Empty(action) => {
                let reduce = self.reduce(action.operand(), fuel, &quote!(origin));
                quote! {
                    if p.is_full() { return Pause::to_act(state); }
                    let (origin, mark) = (state, p.mark());
                    p.push(origin, mark);
                    #reduce
                }
            }
            Move::Narrow(action) => self.jump(Jump::of(action), fuel),
        }
    }

    fn reduce(&self, reduction: u32, fuel: &TokenStream, origin: &TokenStream) -> TokenStream {
        let (close, rule) = (self.close(reduction), self.automaton.rule(reduction));
        let after = &self.gotos[self.plan.gotos.of_rules.partition_point(|goto| goto.rule < rule)];
        quote!(#close #after(p, #fuel, #origin))
    }

    fn close(&self, reduction: u32) -> Option<TokenStream> {
        let Some(node) = self.automaton.node(reduction).map(|node| self.emitter.ids.alternative(node)) else {
            let label = self.emitter.ids.label_if_any(self.automaton.first_label(reduction))?;
            return Some(quote!(p.label(mark + 1, #label);));
        };
        let is_nullable = self.emitter.tables.rules.is(self.automaton.rule(reduction), rule_flags::NULLABLE);
        Some(if is_nullable { quote!(p.close(mark, #node);) } else { quote!(p.wrap(mark, #node);) })
    }

    fn label(&self, state: u32) -> Option<TokenStream> {
        let label = self.emitter.ids.label_if_any(self.automaton.label(state))?;
        Some(quote!(p.label_last(#label);))
    }

    fn enter(&self, state: u32, fuel: &TokenStream) -> TokenStream {
        let (function, state) = (&self.rows[self.plan.row_of[state as usize]], &self.states[state as usize]);
        quote!(#function(p, #fuel, #state))
    }

    fn jump(&self, Jump { pops, target }: Jump, fuel: &TokenStream) -> TokenStream {
        let (pop, label, enter) = (pop(pops), self.label(target), self.enter(target, fuel));
        quote!(#pop #label #enter)
    }

    fn tests(&self, index: usize) -> Option<TokenStream> {
        let goto = Some(&self.plan.gotos.of_rules[index]).filter(|goto| !goto.tests.is_empty())?;
        let (name, title) = (&self.gotos[index], docs::code(self.items.rule_title(goto.rule)));
        let arms = goto.tests.iter().map(|((jump, tokens), origins)| {
            let (origins, is_next, code) =
                (self.any_of(origins), self.predicate_name(tokens), self.jump(*jump, &quote!(fuel)));
            quote!(#origins if #is_next(p.token()) => { #code })
        });
        let otherwise = &self.switches[goto.switch];
        // If no test can hold, that saves a jump by the origin.
        let any = (goto.tests.len() > 1).then(|| self.predicate_name(&goto.tested)).into_iter();
        let doc =
            docs::line(&format!("Goes on after {title}, where the next token tells what part it plays."));
        Some(quote! {
            #doc
            fn #name(p: &mut Machine<'_>, fuel: u32, origin: u32) -> Pause {
                #(if !#any(p.token()) { return #otherwise(p, fuel, origin); })*
                match origin {
                    #(#arms)*
                    _ => #otherwise(p, fuel, origin),
                }
            }
        })
    }

    fn predicate_name(&self, tokens: &[TokenKind]) -> &Ident {
        &self.predicates[self.tested_sets.partition_point(|&other| other < tokens)]
    }

    fn predicate(&self, index: usize) -> TokenStream {
        let (name, pattern) = (&self.predicates[index], self.emitter.ids.any_of(self.tested_sets[index]));
        quote!(#[inline] fn #name(token: TokenKind) -> bool { ::core::matches!(token, #pattern) })
    }

    fn switch(&self, index: usize) -> TokenStream {
        let (switch, name, fuel) = (&self.plan.gotos.switches[index], &self.switches[index], quote!(fuel));
        let mut arms = grouped(switch.jumps.iter().map(|&(origin, jump)| (jump, origin)).collect());
        let usual =
            (0..arms.len()).max_by_key(|&index| arms[index].1.len()).map(|index| arms.remove(index).0);
        // Only the wrapper rule of an entry point has no jumps, and that is never reduced.
        let mut body = usual.map_or(quote!(::core::unreachable!()), |usual| self.jump(usual, &fuel));
        if !arms.is_empty() {
            let origins = arms.iter().map(|(_, origins)| self.any_of(origins));
            let jumps = arms.iter().map(|&(jump, _)| self.jump(jump, &fuel));
            body = quote!(match origin { #(#origins => { #jumps })* _ => { #body } });
        }
        let title = docs::code(self.items.rule_title(switch.rule));
        let doc = docs::line(&format!("Goes on after {title}, by the state in which it started."));
        quote! {
            #doc
            fn #name(p: &mut Machine<'_>, fuel: u32, origin: u32) -> Pause { #body }
        }
    }

    fn shift(&self, index: usize) -> TokenStream {
        let (shift, name) = (&self.plan.shifts[index], &self.shifts[index]);
        let (last, fuel) = (shift.last(), quote!(fuel));
        let label = self.emitter.ids.label(self.automaton.label(shift.first.operand()));
        let mark = (last.pops() == 0 || !shift.wraps.is_empty()).then(|| quote!(let mark = p.mark();));
        let closes = shift.wraps.iter().map(|&(reduction, _)| self.close(reduction));
        let labels = shift.wraps.iter().map(|&(_, step)| self.label(step.operand()));
        let frame = last.pops().checked_sub(1).map_or(Some(quote!(p.push(state, mark);)), pop);
        let next = &self.states[last.operand() as usize];
        let tokens = self.emitter.token_list(&self.emitter.written_tokens(&shift.tokens));
        let doc = docs::line(&format!("Takes {tokens}, and goes on to `{next}`."));
        // If the next state only reduces, it would read back the origin and the mark that are still at hand here.
        let onward = match shift.reduction(self.automaton) {
            Some(reduction) => self.reduce(reduction, &fuel, &quote!(state)),
            None => self.enter(last.operand(), &fuel),
        };
        let rest = if reads_later(self.emitter, last.operand()) {
            quote!(Pause::to_read(#next))
        } else {
            let read = self.read(last.operand());
            quote!(#read #onward)
        };
        quote! {
            #doc
            fn #name(p: &mut Machine<'_>, fuel: u32, state: u32) -> Pause {
                #mark
                p.leaf(#label);
                #(#closes #labels)*
                #frame
                #rest
            }
        }
    }

    fn read(&self, state: u32) -> TokenStream {
        let (tables, name) = (self.emitter.tables, &self.states[state as usize]);
        let reader = self.readers.name(tables.rules.token_set(self.automaton.state_allowed.at(state)));
        if self.emitter.grammar.is_scannerless {
            return quote!(if !p.read_character(&#reader) { return Pause::to_read(#name); });
        }
        let contested = members(tables.rules.token_set(self.automaton.state_contested.at(state)));
        let pattern = (!contested.is_empty()).then(|| self.emitter.ids.any_of(&contested)).into_iter();
        quote! {
            #reader(&mut p.lexer);
            #(if let #pattern = p.token() { return Pause::to_verify(#name); })*
        }
    }
}
