//! Bison's own automaton, with its conflicts resolved.

use super::resolution::token_precedences;
use super::{contested, with_all_conflicts};
use crate::analysis::Lookahead;
use crate::automaton::{Aim, Move, State, Step};
use crate::diagram::{Diagrams, Gate, Purpose};
use crate::fault::Faults;
use crate::grammar::{AlternativeId, Grammar, Id, NO_LABEL, RuleId, TokenKind};
use crate::sets::{Pool, Set};

pub struct Guide {
    /// The first are those of the entry points, in order.
    pub(super) states: Vec<Actions>,
    /// It holds the lookaheads, which are sets of tokens as written.
    pub(super) pool: Pool,
    pub(super) is_glr: bool,
    /// Those that there were, in the order of the states.
    pub conflicts: Vec<Conflict>,
}

/// A reduction that competes with other actions.
pub struct Conflict {
    pub alternative: AlternativeId,
    pub token: TokenKind,
    /// Whether it ends the alternative, and its only rival is a shift.
    pub is_plain: bool,
}

/// What a state does. Each list is sorted.
pub(super) struct Actions {
    pub shifts: Vec<(TokenKind, Step)>,
    pub gotos: Vec<(Nonterminal, u32)>,
    pub reductions: Vec<(Reduction, Set)>,
}

/// A rule by a name that is the same in all versions of the diagrams.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Nonterminal {
    Rule(RuleId),
    Action(Reduction),
}

/// An alternative, or one of its actions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reduction {
    pub alternative: AlternativeId,
    /// The index of the action, or `WHOLE`. Bison numbers the actions before their alternative.
    pub part: u32,
}

pub(super) const WHOLE: u32 = u32::MAX;

impl Nonterminal {
    pub fn of(diagrams: &Diagrams, rule: RuleId) -> Self {
        let diagram = &diagrams.rules[rule.index()];
        let Purpose::Action(part) = diagram.purpose else { return Self::Rule(diagram.written) };
        Self::Action(Reduction { alternative: diagrams.state(diagram.start).accepts[0].alternative, part })
    }
}

impl Reduction {
    pub fn of(diagrams: &Diagrams, action: Move) -> Option<Self> {
        let (Move::Reduce { rule, alternative, .. } | Move::Empty { rule, alternative }) = action else {
            return None;
        };
        let part =
            if let Purpose::Action(part) = diagrams.rules[rule.index()].purpose { part } else { WHOLE };
        Some(Self { alternative, part })
    }
}

impl Guide {
    /// `written` has `%error` as a token, since its alternatives have a part in the lookaheads. `None` if the automaton
    /// would be too large.
    pub fn new(grammar: &Grammar, written: &Diagrams) -> Option<Self> {
        let mut plain = written.clone();
        for state in &mut plain.states {
            state.edges.iter_mut().for_each(|edge| (edge.label, edge.gate) = (NO_LABEL, Gate::OPEN));
            state.accepts.iter_mut().for_each(|accept| accept.gate = Gate::OPEN);
        }
        let diagrams = &plain.with_actions(grammar).deterministic(grammar, &mut Faults::default()).ok()?;
        let mut sets = Lookahead::within_limit(diagrams, grammar.token_count, &mut Faults::default()).ok()?;
        let unresolved = with_all_conflicts(grammar, diagrams, &mut sets, Aim::Conflicts)?;

        let is_glr = grammar.productions().any(|production| production.is_glr);
        let mut guide = Self { states: Vec::new(), pool: sets.pool, is_glr, conflicts: Vec::new() };
        let precedences = token_precedences(grammar);
        for state in unresolved {
            let contested = contested(&mut guide.pool, &state);
            guide.add_resolved(grammar, &precedences, Actions::of(diagrams, state), contested);
        }
        Some(guide)
    }
}

impl Actions {
    fn of(diagrams: &Diagrams, state: State) -> Self {
        let (mut gotos, mut reductions) = (Vec::new(), Vec::new());
        for (rule, step) in state.gotos {
            gotos.push((Nonterminal::of(diagrams, rule), step.target));
        }
        for (action, tokens) in state.moves {
            let Some(reduction) = Reduction::of(diagrams, action) else { continue };
            reductions.push((reduction, tokens));
        }
        gotos.sort_unstable();
        reductions.sort_unstable();
        Self { shifts: state.shifts, gotos, reductions }
    }
}
