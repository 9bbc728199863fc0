//! Left-corner parsing with backtracking (Rosenkrantz and Lewis, Deterministic Left Corner Parsing, 1970), made eager
//! as by Resnik (Left-Corner Parsing and Psychological Plausibility, 1992).
//!
//! An alternative's first symbol is found bottom-up, and its others are then sought top-down. Only what can begin
//! the goal is tried. An alternative of the goal itself replaces the goal at once, so right-branching text leaves
//! nothing on the stack.

use crate::backtrack::{Machine, search};
use crate::input::Input;
use crate::links::Links;
use crate::rules::{Index, Production, abridged};
use crate::run::{Outcome, Run};
use crate::stack::Stack;
use crate::tree::{Builder, Destination};
use earley_tools::bnf::Symbol;
use itertools::chain;

struct LeftCorner<'a> {
    input: Input<'a>,
    by_first: Index<'a>,
    links: Links<'a>,
}

#[derive(Clone, Copy)]
enum Entry {
    Sought(Symbol),
    /// A rule whose left corner is found. It is complete once all the entries above it are found.
    Begun(Symbol),
}

struct State {
    /// The symbol that was just found bottom-up, and is to be a left corner.
    found: Option<Symbol>,
    stack: Stack<Entry>,
    at: usize,
}

#[derive(Clone, Copy)]
enum Move<'a> {
    /// The next token becomes `found`.
    Shift,
    /// The next token is the goal.
    Match,
    /// `found` begins this alternative, whose rule is the goal or else a left corner of the goal.
    Project(&'a Production, Destination),
    /// The begun rule on top of the stack is complete, and becomes `found`.
    Finish(Symbol),
}

pub(super) fn parse(input: Input<'_>, run: &mut Run) -> Outcome {
    let rules = input.rules;
    let by_first = rules.index_by(|it| it.symbols.first());
    let machine = LeftCorner { input, by_first, links: Links::of_left_corners(rules) };
    let stack = Stack::EMPTY.with(Entry::Sought(Symbol::Rule(rules.start)));
    search(&machine, State { found: None, stack, at: 0 }, run)
}

impl<'a> Machine for LeftCorner<'a> {
    type State = State;
    type Move = Move<'a>;

    fn moves(&self, State { found, stack, at }: &State) -> Vec<Move<'a>> {
        let next = self.input.symbol(*at);
        let goal = match stack.top() {
            None => return Vec::new(),
            Some(&Entry::Begun(rule)) => return vec![Move::Finish(rule)],
            Some(&Entry::Sought(goal)) if goal == next => return vec![Move::Match],
            Some(&Entry::Sought(goal)) => goal,
        };
        let begins_goal = |symbol| self.links.between(symbol, goal).is_some();
        let shift = (found.is_none() && begins_goal(next)).then_some(Move::Shift);
        // If `found` is `None`, these are the empty alternatives.
        let eager = self.by_first.get(*found).filter(|it| it.left() == goal);
        let corners = self.by_first.get(*found).filter(|it| begins_goal(it.left()));
        let eager = eager.map(|it| Move::Project(it, Destination::Attached));
        chain!(shift, eager, corners.map(|it| Move::Project(it, Destination::Loose))).collect()
    }

    fn apply(&self, &State { ref stack, at, .. }: &State, choice: Move<'a>) -> State {
        match choice {
            Move::Shift => State { found: Some(self.input.symbol(at)), stack: stack.clone(), at: at + 1 },
            Move::Match => State { found: None, stack: stack.below().clone(), at: at + 1 },
            Move::Finish(rule) => State { found: Some(rule), stack: stack.below().clone(), at },
            Move::Project(production, destination) => {
                let below = match destination {
                    Destination::Attached => stack.below().clone(),
                    Destination::Loose => stack.with(Entry::Begun(production.left())),
                };
                let sought = production.symbols.iter().skip(1).map(|&symbol| Entry::Sought(symbol));
                State { found: None, stack: below.with_all(sought), at }
            }
        }
    }

    fn accepts(&self, state: &State) -> bool {
        state.stack.len() == 0 && state.at == self.input.len()
    }

    fn stack_depth(&self, state: &State) -> usize {
        state.stack.len() + usize::from(state.found.is_some())
    }

    fn lookups(&self) -> usize {
        self.links.asked.get()
    }

    fn show(&self, choice: Move<'a>, State { found, stack, at }: &State) -> [String; 3] {
        let rules = self.input.rules;
        let found = found.map(|symbol| rules.name(symbol).to_owned());
        let action = match choice {
            Move::Shift => format!("shift {}", rules.name(self.input.symbol(at - 1))),
            Move::Match => format!("match {}", rules.name(self.input.symbol(at - 1))),
            Move::Project(production, Destination::Attached) => format!("attach {}", rules.show(production)),
            Move::Project(production, Destination::Loose) => format!("project {}", rules.show(production)),
            Move::Finish(rule) => format!("finish {}", rules.name(rule)),
        };
        let entries = stack.iter().map(|&entry| match entry {
            Entry::Sought(symbol) => format!("{}?", rules.name(symbol)),
            Entry::Begun(symbol) => format!("[{}]", rules.name(symbol)),
        });
        [action, abridged(found.into_iter().chain(entries)).join(" "), self.input.show_rest(*at)]
    }

    fn build(choice: Move<'a>, builder: &mut Builder<'_>) {
        match choice {
            Move::Shift => _ = builder.shift(),
            Move::Match => builder.shift().attach(),
            Move::Project(it, destination) => builder.begin(it, it.symbols.len().min(1), destination),
            Move::Finish(_) => {}
        }
    }
}
