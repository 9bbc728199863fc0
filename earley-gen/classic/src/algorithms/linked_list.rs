//! The linked-list recogniser (Bazrafkan and Broumandnia, A New Top-Down Context-Free Parsing for Syntactic Pattern
//! Recognition).
//!
//! It keeps a list of the live predictions, each with the symbols that it still owes. For each token it expands every
//! leading rule, and drops the predictions that miss the token. There is no completer, so predictions that differ
//! anywhere are kept apart, and the list can double at each token.

use super::top_down::{Move, State, TopDown};
use crate::backtrack::{Machine, derivation};
use crate::input::Input;
use crate::run::{Outcome, Run};
use crate::stack::{Predicted, Stack};
use earley_tools::bnf::Symbol;

struct Prediction<'a> {
    state: State<'a>,
    /// The paper only recognises. These two fields are added for the tree and the depth of the stack.
    moves: Stack<Move<'a>>,
    deepest: usize,
}

pub(super) fn parse(input: Input<'_>, run: &mut Run) -> Outcome {
    let (machine, start) = (TopDown(input), Symbol::Rule(input.rules.start));
    let state = State { predicted: Predicted::new(&start), at: 0 };
    let mut list = vec![Prediction { state, moves: Stack::EMPTY, deepest: 1 }];
    while !list.is_empty() {
        run.max_list = run.max_list.max(Some(list.len()));
        let mut unread: Vec<Prediction<'_>> = list.drain(..).rev().collect();
        while let Some(Prediction { state, moves, deepest }) = unread.pop() {
            if machine.accepts(&state) {
                run.max_stack = Some(deepest);
                return Ok(derivation::<TopDown<'_>>(moves.to_vec(), run));
            }
            let (choices, others) = (machine.moves(&state), unread.len());
            if choices.is_empty() {
                let predicted = || input.rules.show_symbols(state.predicted.iter());
                run.step(|| {
                    ["drop".into(), predicted(), input.show_rest(state.at), (others + list.len()).to_string()]
                })?;
            }
            for choice in choices {
                let state = machine.apply(&state, choice);
                run.step(|| {
                    let [action, predicted, rest] = machine.show(choice, &state);
                    [action, predicted, rest, (unread.len() + list.len() + 1).to_string()]
                })?;
                let deepest = deepest.max(state.predicted.len());
                let next = Prediction { state, moves: moves.with(choice), deepest };
                match choice {
                    Move::Expand(_) => unread.push(next),
                    Move::Match => list.push(next),
                }
            }
            // So that the first alternative is read first.
            unread[others..].reverse();
        }
    }
    Ok(None)
}
