//! Top-down parsing with backtracking (Aho and Ullman, The Theory of Parsing, Translation, and Compiling, 1972).
//!
//! The stack holds what is still to be found. A rule on top is expanded by each of its alternatives in turn, and a
//! token on top must match the next one in the text.

use crate::backtrack::{Machine, search};
use crate::input::Input;
use crate::rules::ProductionId;
use crate::run::{Outcome, Run};
use crate::stack::Predicted;
use crate::tree::{Builder, Destination, NodeId};
use earley_tools::bnf::Symbol;

/// `ll1` and `linked_list` make the same moves, and choose among them in other ways.
#[derive(Clone, Copy)]
pub(super) struct TopDown<'r, 't>(pub Input<'r, 't>);

#[derive(Clone)]
pub(super) struct State<'r> {
    pub predicted: Predicted<'r>,
    pub at: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Move {
    Expand(ProductionId),
    Match,
}

pub(super) fn parse(input: Input<'_, '_>, run: &mut Run) -> Outcome {
    let (machine, start) = (TopDown(input), Symbol::Rule(input.rules.start));
    let moves = search(&machine, State { predicted: Predicted::new(&start), at: 0 }, run)?;
    Ok(moves.and_then(|moves| machine.tree(&moves, run)))
}

impl<'r> Machine for TopDown<'r, '_> {
    type State = State<'r>;
    type Move = Move;

    fn moves(&self, State { predicted, at }: &State<'r>) -> Vec<Move> {
        match predicted.first() {
            Some(Symbol::Rule(rule)) => self.0.rules.of(rule).map(Move::Expand).collect(),
            Some(token) if token == self.0.symbol(*at) => vec![Move::Match],
            _ => Vec::new(),
        }
    }

    fn apply(&self, State { predicted, at }: &State<'r>, choice: Move) -> State<'r> {
        match choice {
            Move::Expand(production) => {
                State { predicted: predicted.replaced(&self.0.rules[production].symbols), at: *at }
            }
            Move::Match => State { predicted: predicted.replaced(&[]), at: at + 1 },
        }
    }

    fn accepts(&self, State { predicted, at }: &State<'r>) -> bool {
        predicted.len() == 0 && *at == self.0.len()
    }

    fn stack_depth(&self, state: &State<'r>) -> usize {
        state.predicted.len()
    }

    fn show(&self, choice: Move, State { predicted, at }: &State<'r>) -> [String; 3] {
        let Self(input @ Input { rules, .. }) = self;
        let action = match choice {
            Move::Expand(production) => format!("expand {}", rules.show(production)),
            Move::Match => format!("match {}", rules.name(input.symbol(at - 1))),
        };
        [action, rules.show_symbols(predicted.iter()), input.show_rest(*at)]
    }
}

impl TopDown<'_, '_> {
    /// The moves are a leftmost derivation.
    pub fn tree(&self, moves: &[Move], run: &mut Run) -> Option<NodeId> {
        let (mut builder, mut leaves) = (Builder::new(self.0.rules, &mut run.nodes), (0..).map(NodeId::leaf));
        for &choice in moves {
            match choice {
                Move::Expand(production) => builder.begin(production, Destination::Attached),
                Move::Match => builder.attach(leaves.next()?),
            }
        }
        builder.loose
    }
}
