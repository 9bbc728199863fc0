//! Head-corner parsing with backtracking (Kay, Head-Driven Parsing, 1989; van Noord, An Efficient Implementation of the
//! Head-Corner Parser, 1997).
//!
//! To find a goal in a span, pick a token that can be its head. Then climb: take an alternative whose head is what
//! has been found, and seek its other symbols, the arguments, from the head outwards.

use crate::WordOrder;
use crate::backtrack::{Machine, search};
use crate::input::Input;
use crate::links::{Corner, Links, Sides};
use crate::rules::{Index, Production, show_top_last};
use crate::run::{Outcome, Run};
use crate::stack::Stack;
use crate::tree::{Builder, Destination, NodeId};
use earley_tools::bnf::Symbol;
use itertools::chain;

const LEFT: Sides = Sides { left: true, right: false };
const RIGHT: Sides = Sides { left: false, right: true };

struct HeadCorner<'a> {
    input: Input<'a>,
    order: WordOrder,
    by_head: Index<'a>,
    links: Links<'a>,
}

/// A symbol, and the tokens that it covers or may cover.
#[derive(Clone, Copy)]
struct Constituent {
    symbol: Symbol,
    start: usize,
    end: usize,
}

struct Goal {
    within: Constituent,
    /// The ends of that span that it must touch.
    touches: Sides,
    /// What it is an argument of.
    parent: Option<Phrase>,
}

/// A head, with the arguments that have been found so far.
#[derive(Clone)]
struct Phrase {
    found: Constituent,
    wanted: Stack<(Symbol, Sides)>,
    /// Arguments on the left are sought first, or each reading would be found in many ways.
    has_gone_right: bool,
}

#[derive(Clone)]
enum Task {
    /// Looks for a head, after passing over this many tokens.
    Look(usize),
    Grow(Phrase),
}

struct State {
    goals: Stack<Goal>,
    task: Task,
}

#[derive(Clone, Copy)]
enum Move<'a> {
    Pick(usize),
    Pass(usize),
    Project(&'a Production),
    /// One of the wanted arguments, on one side.
    Seek(usize, Sides),
    /// What has been found is the goal, which touches these ends of its span.
    Deliver(Sides),
}

pub(super) fn parse(input: Input<'_>, order: WordOrder, run: &mut Run) -> Outcome {
    let rules = input.rules;
    if input.len() == 0 {
        let empty = rules.of(rules.start).find(|&production| production.symbols.is_empty());
        let Some(empty) = empty else { return Ok(None) };
        run.step(|| [format!("take {}", rules.show(empty)), String::new(), String::new()])?;
        run.max_stack = Some(1);
        return Ok(Some(run.nodes.add(empty.node, Vec::new())));
    }
    let corner: Corner = match order {
        WordOrder::Fixed => |Production { symbols, head, .. }| {
            Some((*symbols.get(*head)?, Sides { left: *head > 0, right: head + 1 < symbols.len() }))
        },
        WordOrder::Free => |Production { symbols, head, .. }| {
            Some((*symbols.get(*head)?, Sides { left: symbols.len() > 1, right: symbols.len() > 1 }))
        },
    };
    let by_head = rules.index_by(|it| it.symbols.get(it.head));
    let machine = HeadCorner { input, order, by_head, links: Links::new(rules, corner) };
    let within = Constituent { symbol: Symbol::Rule(rules.start), start: 0, end: input.len() };
    let goals = Stack::EMPTY.with(Goal { within, touches: LEFT | RIGHT, parent: None });
    search(&machine, State { goals, task: Task::Look(0) }, run)
}

impl<'a> Machine for HeadCorner<'a> {
    type State = State;
    type Move = Move<'a>;

    fn moves(&self, State { goals, task }: &State) -> Vec<Move<'a>> {
        let Some(goal @ Goal { within, touches, .. }) = goals.top() else { return Vec::new() };
        match task {
            // The search starts at the end that the goal must touch. It goes further in only if something can stand
            // between that end and the head.
            &Task::Look(passed) => {
                let below = self.links.sides_below(within.symbol);
                let (at, may_pass) = if touches.left {
                    (within.start + passed, below.left)
                } else {
                    (within.end - 1 - passed, below.right)
                };
                let pick = self.can_grow(self.token(at), Sides::default(), goal).then_some(Move::Pick(at));
                let pass = (may_pass && within.start + passed + 1 < within.end).then_some(Move::Pass(at));
                chain!(pick, pass).collect()
            }
            Task::Grow(Phrase { found, wanted, .. }) if wanted.len() == 0 => {
                let is_goal = found.symbol == within.symbol && goal.is_reached(*found, Sides::default());
                let projections = self.by_head.get(found.symbol).filter(|&production| {
                    let parent = Constituent { symbol: production.left(), ..*found };
                    (self.links.corner)(production)
                        .is_some_and(|(_, sides)| self.can_grow(parent, sides, goal))
                });
                chain!(is_goal.then_some(Move::Deliver(*touches)), projections.map(Move::Project)).collect()
            }
            Task::Grow(Phrase { found, wanted, has_gone_right }) => {
                let mut moves = Vec::new();
                let choices = if self.order == WordOrder::Free { wanted.len() } else { 1 };
                for (index, &(_, sides)) in wanted.iter().enumerate().take(choices) {
                    let has_room = !has_gone_right && within.start < found.start;
                    moves.extend((sides.left && has_room).then_some(Move::Seek(index, LEFT)));
                    moves.extend((sides.right && found.end < within.end).then_some(Move::Seek(index, RIGHT)));
                }
                moves
            }
        }
    }

    fn apply(&self, State { goals, task }: &State, choice: Move<'a>) -> State {
        let grow = |found, wanted| Task::Grow(Phrase { found, wanted, has_gone_right: false });
        let (goals, task) = match (choice, task, goals.top()) {
            (Move::Pick(at), ..) => (goals.clone(), grow(self.token(at), Stack::EMPTY)),
            (Move::Pass(_), Task::Look(passed), _) => (goals.clone(), Task::Look(passed + 1)),
            (Move::Project(production), Task::Grow(head), _) => {
                let found = Constituent { symbol: production.left(), ..head.found };
                (goals.clone(), grow(found, self.arguments(production)))
            }
            (Move::Seek(index, side), Task::Grow(phrase), Some(Goal { within, .. })) => {
                let (found, (symbol, wanted)) = (phrase.found, without(&phrase.wanted, index));
                let parent = Phrase { found, wanted, has_gone_right: side == RIGHT };
                let (within, touches) = if side == LEFT {
                    (Constituent { symbol, start: within.start, end: found.start }, RIGHT)
                } else {
                    (Constituent { symbol, start: found.end, end: within.end }, LEFT)
                };
                (goals.with(Goal { within, touches, parent: Some(parent) }), Task::Look(0))
            }
            (Move::Deliver(_), Task::Grow(argument), Some(Goal { parent, .. })) => {
                let mut phrase = parent.as_ref().unwrap_or(argument).clone();
                phrase.found.start = phrase.found.start.min(argument.found.start);
                phrase.found.end = phrase.found.end.max(argument.found.end);
                (goals.below().clone(), Task::Grow(phrase))
            }
            _ => unreachable!("a move is made only in the state that offers it"),
        };
        State { goals, task }
    }

    fn accepts(&self, state: &State) -> bool {
        state.goals.len() == 0
    }

    fn stack_depth(&self, state: &State) -> usize {
        state.goals.len()
    }

    fn lookups(&self) -> usize {
        self.links.asked.get()
    }

    fn show(&self, choice: Move<'a>, State { goals, task }: &State) -> [String; 3] {
        let rules = self.input.rules;
        let show = |Constituent { symbol, start, end }| format!("{}({start}..{end})", rules.name(symbol));
        let action = match choice {
            Move::Pick(at) => format!("pick {}", self.input.show(at..at + 1)),
            Move::Pass(at) => format!("pass over {}", self.input.show(at..at + 1)),
            Move::Project(production) => format!("project {}", rules.show(production)),
            Move::Seek(_, side) => format!("seek on the {}", if side == LEFT { "left" } else { "right" }),
            Move::Deliver(_) => "reach the goal".into(),
        };
        let found = match task {
            Task::Look(_) => String::new(),
            Task::Grow(Phrase { found, wanted, .. }) if wanted.len() == 0 => show(*found),
            Task::Grow(Phrase { found, wanted, .. }) => {
                let wanted = rules.show_symbols(wanted.iter().map(|&(symbol, _)| symbol));
                format!("{} wants {wanted}", show(*found))
            }
        };
        [action, show_top_last(goals.iter().map(|goal| show(goal.within))), found]
    }

    fn build(choice: Move<'a>, builder: &mut Builder<'_>) {
        match choice {
            Move::Pick(at) => builder.finished.push(NodeId::leaf(at)),
            Move::Project(production) => builder.begin(production, 1, Destination::Loose),
            // An argument on the left touches its head with its right end.
            Move::Deliver(RIGHT) => builder.attach_first(),
            Move::Deliver(_) => builder.attach(),
            Move::Pass(_) | Move::Seek(..) => {}
        }
    }
}

impl HeadCorner<'_> {
    fn token(&self, at: usize) -> Constituent {
        Constituent { symbol: self.input.symbol(at), start: at, end: at + 1 }
    }

    /// The arguments on the left of the head and then those on the right, the nearest first.
    fn arguments(&self, Production { symbols, head, .. }: &Production) -> Stack<(Symbol, Sides)> {
        let free = if self.order == WordOrder::Free { LEFT | RIGHT } else { Sides::default() };
        let left = symbols[..*head].iter().rev().map(|&it| (it, LEFT | free));
        Stack::EMPTY.with_all(left.chain(symbols[head + 1..].iter().map(|&it| (it, RIGHT | free))))
    }

    /// The top-down filter: whether `found`, which may yet grow on `sides`, can be the goal or its head.
    fn can_grow(&self, found: Constituent, sides: Sides, goal: &Goal) -> bool {
        let itself = (found.symbol == goal.within.symbol).then(Sides::default);
        let above = self.links.between(found.symbol, goal.within.symbol).or(itself);
        above.is_some_and(|above| goal.is_reached(found, sides | above))
    }
}

/// The argument at `index`, and the others.
fn without(wanted: &Stack<(Symbol, Sides)>, index: usize) -> (Symbol, Stack<(Symbol, Sides)>) {
    let above: Vec<_> = wanted.iter().take(index + 1).copied().collect();
    let below = above.iter().fold(wanted, |stack, _| stack.below());
    (above[index].0, below.with_all(above[..index].iter().copied()))
}

impl Goal {
    /// Whether `found` touches the ends that it must, or can still grow towards them.
    fn is_reached(&self, found: Constituent, grows: Sides) -> bool {
        (!self.touches.left || grows.left || found.start == self.within.start)
            && (!self.touches.right || grows.right || found.end == self.within.end)
    }
}
