//! Left-corner parsing with backtracking (Rosenkrantz and Lewis, Deterministic Left Corner Parsing, 1970), made eager
//! as by Resnik (Left-Corner Parsing and Psychological Plausibility, 1992).
//!
//! An alternative's first symbol is found bottom-up, and its others are then sought top-down. Only what can begin
//! the goal is tried. An alternative of the goal itself replaces the goal at once, so right-branching text leaves
//! nothing on the stack.

use crate::backtrack::{Machine, search};
use crate::input::Input;
use crate::links::Links;
use crate::rules::{Index, ProductionId, abridged};
use crate::run::{Outcome, Run};
use crate::stack::Stack;
use crate::tree::{Builder, Destination, NodeId};
use earley_tools::bnf::Symbol;

struct LeftCorner<'r, 't> {
    input: Input<'r, 't>,
    by_first: Index,
    links: Links<'r>,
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
enum Move {
    /// The next token becomes `found`.
    Shift,
    /// The next token is the goal.
    Match,
    /// `found` begins this alternative, whose rule is the goal or else a left corner of the goal.
    Project(ProductionId, Destination),
    /// The begun rule on top of the stack is complete, and becomes `found`.
    Finish,
}

pub(super) fn parse(input: Input<'_, '_>, run: &mut Run) -> Outcome {
    let rules = input.rules;
    let machine = LeftCorner {
        input,
        by_first: rules.index_by(|it| it.symbols.first()),
        links: Links::of_left_corners(rules),
    };
    let start =
        State { found: None, stack: Stack::EMPTY.with(Entry::Sought(Symbol::Rule(rules.start))), at: 0 };
    let Some(moves) = search(&machine, start, run)? else { return Ok(None) };

    let (mut builder, mut leaves) = (Builder::new(rules, &mut run.nodes), (0..).map(NodeId::leaf));
    for choice in moves {
        match choice {
            Move::Shift => builder.loose = leaves.next(),
            Move::Match => leaves.by_ref().take(1).for_each(|leaf| builder.attach(leaf)),
            Move::Project(production, destination) => builder.begin(production, destination),
            Move::Finish => {}
        }
    }
    Ok(builder.loose)
}

impl Machine for LeftCorner<'_, '_> {
    type State = State;
    type Move = Move;

    fn moves(&self, State { found, stack, at }: &State) -> Vec<Move> {
        let (rules, next) = (self.input.rules, self.input.symbol(*at));
        let goal = match stack.top() {
            None => return Vec::new(),
            Some(Entry::Begun(_)) => return vec![Move::Finish],
            Some(&Entry::Sought(goal)) if goal == next => return vec![Move::Match],
            Some(&Entry::Sought(goal)) => goal,
        };
        let begins_goal = |symbol| self.links.between(symbol, goal).is_some();
        let shift = (found.is_none() && begins_goal(next)).then_some(Move::Shift);
        // If `found` is `None`, these are the empty alternatives.
        let productions = || self.by_first.get(*found);
        let eager = productions()
            .filter(|&it| rules[it].left() == goal)
            .map(|it| Move::Project(it, Destination::Attached));
        let corners = productions()
            .filter(|&it| begins_goal(rules[it].left()))
            .map(|it| Move::Project(it, Destination::Loose));
        shift.into_iter().chain(eager).chain(corners).collect()
    }

    fn apply(&self, &State { ref stack, at, .. }: &State, choice: Move) -> State {
        match choice {
            Move::Shift => State { found: Some(self.input.symbol(at)), stack: stack.clone(), at: at + 1 },
            Move::Match => State { found: None, stack: stack.below().clone(), at: at + 1 },
            Move::Finish => {
                State { found: stack.top().map(|it| it.symbol()), stack: stack.below().clone(), at }
            }
            Move::Project(production, destination) => {
                let production = &self.input.rules[production];
                let below = match destination {
                    Destination::Attached => stack.below().clone(),
                    Destination::Loose => stack.with(Entry::Begun(production.left())),
                };
                let sought = production.symbols.iter().skip(1).rev();
                State {
                    found: None,
                    stack: sought.fold(below, |stack, &it| stack.with(Entry::Sought(it))),
                    at,
                }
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

    fn show(&self, choice: Move, State { found, stack, at }: &State) -> [String; 3] {
        let rules = self.input.rules;
        let found = found.map(|symbol| rules.name(symbol).to_owned());
        let action = match choice {
            Move::Shift => format!("shift {}", rules.name(self.input.symbol(at - 1))),
            Move::Match => format!("match {}", rules.name(self.input.symbol(at - 1))),
            Move::Project(production, Destination::Attached) => format!("attach {}", rules.show(production)),
            Move::Project(production, Destination::Loose) => format!("project {}", rules.show(production)),
            Move::Finish => format!("finish {}", found.as_deref().unwrap_or_default()),
        };
        let entries = stack.iter().map(|&entry| match entry {
            Entry::Sought(symbol) => format!("{}?", rules.name(symbol)),
            Entry::Begun(symbol) => format!("[{}]", rules.name(symbol)),
        });
        [action, abridged(found.into_iter().chain(entries)).join(" "), self.input.show_rest(*at)]
    }
}

impl Entry {
    fn symbol(self) -> Symbol {
        let (Self::Sought(symbol) | Self::Begun(symbol)) = self;
        symbol
    }
}
