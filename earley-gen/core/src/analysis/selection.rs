//! The nullable, FIRST, FOLLOW and selection sets that a user sees, for the grammar as it is written.

use super::Lookahead;
use crate::diagram::{Accept, Diagrams};
use crate::grammar::{Grammar, Id, RuleId};
use crate::sets::Set;

/// The sets of one rule. Tokens are spelled as in the grammar, and `$` is the end of the text.
///
/// What derives no text is left out of them, and FOLLOW counts only what an entry point derives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleSets<'g> {
    /// The rule's name, with the arguments of a template.
    pub rule: &'g str,
    /// Whether it can derive no tokens at all.
    pub nullable: bool,
    /// The tokens that it can start with.
    pub first: Vec<&'g str>,
    /// The tokens that can come after it.
    pub follow: Vec<&'g str>,
    /// For each alternative, the tokens on which a predictive parser would take it.
    pub selection: Vec<Vec<&'g str>>,
}

pub fn rule_sets<'g>(grammar: &'g Grammar, written: &Diagrams, sets: &mut Lookahead) -> Vec<RuleSets<'g>> {
    let mut follows = vec![Vec::new(); grammar.rules.len()];
    for (rule, &follow) in grammar.rules.iter().zip(&sets.follow) {
        follows[rule.original.index()].push(follow);
    }
    let originals = grammar.rule_ids().filter(|&rule| grammar.rule(rule).original == rule);
    let of_rule = |rule: RuleId| {
        let follow = sets.pool.union(follows[rule.index()].iter().copied());
        let selection = selection_sets(grammar, written, sets, rule, follow);
        let spell = |set| grammar.spell(sets.pool.members(set));
        RuleSets {
            rule: &grammar.rule(rule).title,
            nullable: sets.is_nullable(rule),
            first: spell(sets.first_of(rule)),
            follow: spell(follow),
            selection: selection.into_iter().map(spell).collect(),
        }
    };
    originals.map(of_rule).collect()
}

fn selection_sets(
    grammar: &Grammar,
    written: &Diagrams,
    sets: &mut Lookahead,
    rule: RuleId,
    follow: Set,
) -> Vec<Set> {
    let (start, alternatives) = (written.state(written.start(rule)), &grammar.rule(rule).alternatives);
    let mut parts = vec![Vec::new(); alternatives.len()];
    for Accept { alternative, .. } in &start.accepts {
        parts[(alternative.0 - alternatives.start) as usize].push(follow);
    }
    for edge in &start.edges {
        let Some(alternative) = written.alternative_of(edge) else { continue };
        let is_empty = sets.can_end[edge.target.index()]
            && edge.symbol.as_rule().is_some_and(|rule| sets.is_nullable(rule));
        let parts = &mut parts[(alternative.0 - alternatives.start) as usize];
        parts.push(sets.selection(edge));
        parts.extend(is_empty.then_some(follow));
    }
    parts.into_iter().map(|parts| sets.pool.union(parts)).collect()
}

/// Whether one token decides between alternatives, and at each `?`, `*`, `+` and group, with no rewriting.
pub fn is_ll1_as_written(written: &Diagrams, sets: &mut Lookahead) -> bool {
    let reachable = written.reachable();
    written.states.iter().filter(|state| reachable[state.rule.index()]).all(|state| {
        let mut choices: Vec<Set> =
            state.accepts.iter().map(|it| sets.through(it.gate, sets.follow[state.rule.index()])).collect();
        choices.extend(state.edges.iter().map(|edge| sets.selection(edge)));
        sets.overlap(&choices).is_none()
    })
}
