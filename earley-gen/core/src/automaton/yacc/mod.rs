//! The automaton that makes yacc's choices.
//!
//! Those depend on the very states and lookaheads of yacc's tables, whereas the states of our automaton also tell
//! frames, labels and gates apart. So two automata are built. The *guide* is the textbook's, and its conflicts are
//! resolved as Bison resolves them. Ours then runs in step with it, and keeps only the actions that the guide has too.

mod guide;
mod product;
mod resolution;
mod splits;

use super::ordered::Ordered;
use super::{Aim, Automaton, Rules, State, Step, openers, settles, states};
use crate::analysis::Lookahead;
use crate::context::Context;
use crate::diagram::Diagrams;
use crate::grammar::{Grammar, TokenKind};
use crate::graph;
use crate::sets::{Pool, Set};
pub use guide::{Conflict, Guide};

impl Automaton {
    /// `diagrams` are deterministic and have their actions, and `sets` are theirs. `None` if it would be too large.
    pub fn guided(
        guide: &Guide,
        grammar: &Grammar,
        (written, diagrams): (&Diagrams, &Diagrams),
        context: Option<&Context>,
        sets: &mut Lookahead,
    ) -> Option<Self> {
        let own = with_all_conflicts(grammar, diagrams, sets, Aim::Parsing)?;
        let states = product::build(guide, diagrams, &own, context, sets)?;
        let is_cyclic = graph::on_cycles(&written.sole_children());
        // Where readings meet, `%dprec` decides. Bison gives no tree if that ties, so any order will do after it.
        let settles = settles(grammar, diagrams, guide.is_glr && !is_cyclic.contains(&true));
        Some(Self { states, settles, ordered: Ordered::default(), is_cyclic, is_pruned: true })
    }
}

/// The states, of which `%prefer` has dropped nothing.
fn with_all_conflicts(
    grammar: &Grammar,
    diagrams: &Diagrams,
    sets: &mut Lookahead,
    aim: Aim,
) -> Option<Vec<State>> {
    let (settles, ordered) = (&vec![false; diagrams.rules.len()], &Ordered::default());
    let late_labels = &openers::late_labels(grammar, diagrams);
    let rules = Rules { diagrams, settles, ordered, late_labels, aim };
    let (states, _) = states::build(rules, sets)?;
    let is_lr1 = || grammar.productions().any(|production| production.is_lr1);
    if aim == Aim::Conflicts && is_lr1() { splits::split(rules, sets, &states) } else { Some(states) }
}

fn shifted(pool: &mut Pool, shifts: &[(TokenKind, Step)]) -> Set {
    pool.of(shifts.iter().map(|(token, _)| token.0))
}

/// The tokens on which a state has several actions.
fn contested(pool: &mut Pool, state: &State) -> Set {
    if state.moves.is_empty() {
        return Set::EMPTY;
    }
    let (mut taken, mut contested) = (shifted(pool, &state.shifts), Set::EMPTY);
    for &(_, tokens) in &state.moves {
        let both = pool.intersection(taken, tokens);
        (taken, contested) = (pool.union([taken, tokens]), pool.union([contested, both]));
    }
    contested
}
