//! Top-down parsing with backtracking (Aho and Ullman, The Theory of Parsing, Translation, and Compiling, 1972).
//!
//! The stack holds what is still to be found. A rule on top is expanded by each of its alternatives in turn, and a
//! token on top must match the next one in the text.

use crate::backtrack::{Machine, search};
use crate::input::Input;
use crate::rules::Production;
use crate::run::{Outcome, Run};
use crate::stack::Predicted;
use crate::tree::{Builder, Destination};
use earley_tools::bnf::Symbol;

/// `ll1` and `linked_list` make the same moves, and choose among them in other ways.
#[derive(Clone, Copy)]
pub(super) struct TopDown<'a>(pub Input<'a>);

#[derive(Clone)]
pub(super) struct State<'a> {
    pub predicted: Predicted<'a>,
    pub at: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Move<'a> {
    Expand(&'a Production),
    Match,
}

pub(super) fn parse(input: Input<'_>, run: &mut Run) -> Outcome {
    let start = Symbol::Rule(input.rules.start);
    search(&TopDown(input), State { predicted: Predicted::new(&start), at: 0 }, run)
}

impl<'a> Machine for TopDown<'a> {
    type State = State<'a>;
    type Move = Move<'a>;

    fn moves(&self, State { predicted, at }: &State<'a>) -> Vec<Move<'a>> {
        match predicted.first() {
            Some(Symbol::Rule(rule)) => self.0.rules.of(rule).map(Move::Expand).collect(),
            Some(token) if token == self.0.symbol(*at) => vec![Move::Match],
            _ => Vec::new(),
        }
    }

    fn apply(&self, State { predicted, at }: &State<'a>, choice: Move<'a>) -> State<'a> {
        match choice {
            Move::Expand(production) => State { predicted: predicted.replaced(&production.symbols), at: *at },
            Move::Match => State { predicted: predicted.replaced(&[]), at: at + 1 },
        }
    }

    fn accepts(&self, State { predicted, at }: &State<'a>) -> bool {
        predicted.len() == 0 && *at == self.0.len()
    }

    fn stack_depth(&self, state: &State<'a>) -> usize {
        state.predicted.len()
    }

    fn show(&self, choice: Move<'a>, State { predicted, at }: &State<'a>) -> [String; 3] {
        let Self(input @ Input { rules, .. }) = self;
        let action = match choice {
            Move::Expand(production) => format!("expand {}", rules.show(production)),
            Move::Match => format!("match {}", rules.name(input.symbol(at - 1))),
        };
        [action, rules.show_symbols(predicted.iter()), input.show_rest(*at)]
    }

    fn build(choice: Move<'a>, builder: &mut Builder<'_>) {
        match choice {
            Move::Expand(production) => builder.begin(production, 0, Destination::Attached),
            Move::Match => builder.shift().attach(),
        }
    }
}
