//! The LALR(1) automaton of the deterministic diagrams, with the conflicts that `%prefer` does not settle left in.
//!
//! Right sides are diagrams, so a rule has no fixed length to pop. Each item instead counts the stack's frames above
//! the one at which its rule starts. Precedence selectors make no nodes, so an edge on a selector becomes a step on
//! each of its variants.
//!
//! A gate on a token or at the end of a rule only takes tokens out of an action. A gate before a child rule decides what
//! is predicted, so the next token first narrows such a state to one in which only the gates that it passes are open.

mod alternatives;
mod gates;
mod greedy;
mod openers;
mod ordered;
mod predictions;
mod states;
mod steps;
pub mod yacc;

use crate::analysis::Lookahead;
use crate::diagram::{Diagrams, StateId};
use crate::grammar::{AlternativeId, Grammar, Id, LabelId, RuleId, TokenKind};
use crate::graph;
use crate::sets::Set;
pub use openers::late_label;
use ordered::Ordered;

#[derive(Debug)]
pub struct Automaton {
    /// The first are those of the entry points, in order.
    pub states: Vec<State>,
    /// For each rule, whether `%prefer longest` settles its choices by comparing two readings alone.
    pub settles: Vec<bool>,
    pub ordered: Ordered,
    /// For each rule as written, whether it can derive just itself.
    pub is_cyclic: Vec<bool>,
    /// Whether it lacks readings that `%prefer` could never pick.
    pub is_pruned: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The label that it gives the last child, as long as the state's items disagree on that.
    pub label: LabelId,
    /// How many frames lie above the one at which its rule starts.
    pub depth: u32,
    pub state: StateId,
}

#[derive(Debug, Default)]
pub struct State {
    /// The label of the last child, on which the items agree.
    pub label: Option<LabelId>,
    /// The kernel: the items that have a child, or the first item of an entry point.
    pub items: Vec<Item>,
    /// If a gate has narrowed it: the tokens that it is for.
    pub narrowed_to: Option<Set>,
    /// Whether one of its moves would pass a gate if it were made before another token than its own.
    pub is_gated: bool,
    pub shifts: Vec<(TokenKind, Step)>,
    pub gotos: Vec<(RuleId, Step)>,
    /// Each move has its lookahead set.
    pub moves: Vec<(Move, Set)>,
}

/// A shift or goto: pops this many frames, and goes to the state `target`.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub pops: u32,
    pub target: u32,
}

/// What a state can do without taking a token.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    Reduce {
        rule: RuleId,
        alternative: AlternativeId,
        depth: u32,
    },
    Empty {
        rule: RuleId,
        alternative: AlternativeId,
    },
    /// Goes on with the items that agree on a label, or with the gates that the next token passes.
    Narrow(Step),
}

/// What the parts of the construction share.
#[derive(Clone, Copy)]
struct Rules<'a> {
    diagrams: &'a Diagrams,
    settles: &'a [bool],
    ordered: &'a Ordered,
    /// For each state, the label that a first edge to it need not give.
    late_labels: &'a [LabelId],
    aim: Aim,
}

/// What the states are built for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    Parsing,
    /// To have the very conflicts of the textbook's LALR(1) automaton. Items count no frames, and no lookahead is
    /// widened to save work.
    Conflicts,
}

impl Automaton {
    /// `diagrams` are deterministic, and `sets` are theirs. `None` if it would be too large.
    pub fn new(
        grammar: &Grammar,
        written: &Diagrams,
        diagrams: &Diagrams,
        sets: &mut Lookahead,
    ) -> Option<Self> {
        if diagrams.states.len() > states::MAX_STATES || abounds_in_conflicts(diagrams, sets) {
            return None;
        }
        let is_cyclic = graph::on_cycles(&written.sole_children());
        // With a cycle, which reading of a node wins depends on the nodes above it.
        let can_settle = grammar.rules.iter().any(|rule| rule.is_preferred) && !is_cyclic.contains(&true);
        let settles = settles(grammar, diagrams, can_settle);
        let ordered =
            if can_settle { Ordered::new(grammar, written, diagrams, sets) } else { Ordered::default() };
        let late_labels = &openers::late_labels(grammar, diagrams);
        let rules = Rules { diagrams, settles: &settles, ordered: &ordered, late_labels, aim: Aim::Parsing };
        let (mut states, leans_left) = states::build(rules, sets)?;
        let is_greedy = can_settle && greedy::prune(rules, sets, &mut states);
        let skips_later = can_settle && alternatives::prune(rules, sets, &mut states);
        Some(Self { states, settles, ordered, is_cyclic, is_pruned: leans_left || is_greedy || skips_later })
    }
}

/// For each rule, whether `%prefer longest` settles its choices.
fn settles(grammar: &Grammar, diagrams: &Diagrams, can_settle: bool) -> Vec<bool> {
    diagrams.rules.iter().map(|rule| can_settle && grammar.rule(rule.written).prefers_longest()).collect()
}

/// Whether many states, both in number and as a share of all, can end their rule or go on before the same token. That
/// is typical of a natural language, whose automaton would be huge and would leave most steps to the forks.
fn abounds_in_conflicts(diagrams: &Diagrams, sets: &Lookahead) -> bool {
    const FEW: usize = 400;
    let mut conflicts = 0;
    for (state, &first) in diagrams.states.iter().zip(&sets.first) {
        let has_choice = !state.accepts.is_empty() && first != Set::EMPTY;
        conflicts += usize::from(has_choice && sets.pool.overlap(first, sets.follow[state.rule.index()]));
    }
    conflicts > FEW.max(diagrams.states.len() / 24)
}
