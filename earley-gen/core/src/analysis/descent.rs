//! Plans recursive descent, or finds why one token of lookahead is not enough.
//!
//! Alternatives are followed together while they have the same children, direct left recursion becomes a
//! loop, and precedence becomes a bound on the operators that the loop takes. A plan under [`Greed::Conflict`] makes no
//! greedy choice: its grammar has one reading for each text, so `%prefer` has nothing to say about it.

use super::planner::Planner;
use super::{Arm, Labelling, Lookahead, Plan, Step};
use crate::diagram::{Diagrams, Gate, Purpose};
use crate::grammar::{AlternativeId, Grammar, Id, NO_LABEL, RuleId, Symbol};
use crate::sets::Set;

/// Two ways to go on that one token of lookahead cannot tell apart.
#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    pub rule: RuleId,
    /// `None` stands for the end of a left-recursive rule. Both are `None` if the rule is only too large.
    pub alternatives: [Option<AlternativeId>; 2],
    /// The tokens on which both can go on. It is empty if the rule only passes a limit of the planner.
    pub tokens: Set,
}

impl Conflict {
    /// Whether `other` has each of its alternatives.
    pub(crate) fn is_within(&self, other: &Self) -> bool {
        self.alternatives.iter().all(|it| other.alternatives.contains(it))
    }
}

/// What a rule does before a token that could both go on with it and follow it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Greed {
    Conflict,
    /// It takes the token. That is right if the LR automaton has no conflict left, since that then takes the token too.
    GoesOn,
}

/// The error lists the first conflict of each rule that has one.
pub fn plan(
    grammar: &Grammar,
    written: &Diagrams,
    sets: &mut Lookahead,
    greed: Greed,
) -> Result<Plan, Vec<Conflict>> {
    let reachable = written.reachable();
    let mut planner = Planner::new(grammar, written, sets, greed, &reachable);
    let (mut routines, mut conflicts) = (Vec::new(), Vec::new());
    for rule in written.rule_ids() {
        let is_called = reachable[rule.index()] && written.rules[rule.index()].purpose != Purpose::Entry;
        if is_called && !planner.is_exhausted() {
            match planner.routine(rule) {
                Ok(routine) => routines.push(routine),
                Err(conflict) => conflicts.push(conflict),
            }
        }
    }
    let (mut entry_tokens, mut entries) = (Vec::new(), Vec::new());
    for &entry in &written.entries {
        entry_tokens.push(sets.first_of(entry));
        entries.push(entry_arms(written, sets, entry).map_err(|conflict| vec![conflict])?);
    }
    let written = written.rules.iter().map(|rule| rule.written).collect();
    if conflicts.is_empty() { Ok(Plan { routines, entry_tokens, entries, written }) } else { Err(conflicts) }
}

/// With a rule's own skips, an entry point has a call for the empty text, and one for any other.
fn entry_arms(written: &Diagrams, sets: &mut Lookahead, entry: RuleId) -> Result<(Vec<Arm>, Set), Conflict> {
    let (mut arms, mut ends) = (Vec::<Arm>::new(), Set::EMPTY);
    for edge in &written.state(written.start(entry)).edges {
        let Symbol::Rule(rule) = edge.symbol else { continue };
        let (step, labelling) =
            (Step::Call { rule, bound: None, forbidden: Set::EMPTY }, Labelling::Known(NO_LABEL));
        let (tokens, is_gated) = (sets.selection(edge), edge.gate != Gate::OPEN);
        if arms.iter().any(|arm| sets.pool.overlap(arm.tokens, tokens)) {
            return Err(Conflict { rule: written.written(entry), alternatives: [None; 2], tokens });
        }
        arms.push(Arm { tokens, is_gated, level: None, released: Vec::new(), step, labelling, target: 0 });
        ends = sets.first[edge.target.index()];
    }
    Ok((arms, ends))
}
