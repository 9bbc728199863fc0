//! The table-driven LL(1) parser (Lewis and Stearns, Syntax-Directed Transduction, 1968).
//!
//! It is the top-down parser without guesses: the rule on top of the stack and the next token select one alternative.

use super::top_down::{Move, State, TopDown};
use crate::backtrack::{Machine, derivation};
use crate::input::Input;
use crate::run::{Outcome, Run};
use crate::stack::Predicted;
use earley_tools::bnf::Symbol;
use std::collections::HashMap;

pub(super) fn parse(input: Input<'_>, run: &mut Run) -> Outcome {
    let (machine, rules, start) = (TopDown(input), input.rules, Symbol::Rule(input.rules.start));
    // A cell is filled when it is first read.
    let mut table = HashMap::new();
    let mut state = State { predicted: Predicted::new(&start), at: 0 };
    let (mut moves, mut deepest) = (Vec::new(), 1);
    while !machine.accepts(&state) {
        let next = input.kind(state.at);
        let choice = match state.predicted.first() {
            Some(Symbol::Rule(rule)) => {
                let selected = || rules.of(rule).find(|&production| rules.selects(production, next));
                table.entry((rule, next)).or_insert_with(selected).map(Move::Expand)
            }
            top => (top == Some(Symbol::Token(next))).then_some(Move::Match),
        };
        let Some(choice) = choice else { return Ok(None) };
        state = machine.apply(&state, choice);
        run.step(|| machine.show(choice, &state))?;
        moves.push(choice);
        deepest = deepest.max(state.predicted.len());
    }
    run.max_stack = Some(deepest);
    Ok(derivation::<TopDown<'_>>(moves, run))
}
