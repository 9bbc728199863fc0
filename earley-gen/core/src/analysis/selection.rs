//! The nullable, FIRST, FOLLOW and selection sets that a user sees, for the grammar as it is written.

use super::Lookahead;
use crate::diagram::{Accept, Diagrams, Purpose};
use crate::grammar::{Grammar, Id, RuleId};
use crate::sets::{Set, distinct};

/// The sets of one rule. Tokens are spelled as in the grammar, and `$` is the end of the text.
///
/// What derives no text is left out of them, and FOLLOW counts only what an entry point derives. Guards
/// take out the tokens that they forbid. A rule has the sets of all the flags that it is used with, together.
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

/// The sets of each rule are those of all its copies in `diagrams` together. `base` gives the token that a member of a
/// set stands for.
pub fn rule_sets<'g>(
    grammar: &'g Grammar,
    diagrams: &Diagrams,
    sets: &mut Lookahead,
    base: impl Fn(u32) -> u32,
) -> Vec<RuleSets<'g>> {
    let (mut follows, mut copies) =
        (vec![Vec::new(); grammar.rules.len()], vec![Vec::new(); grammar.rules.len()]);
    for copy in diagrams.rule_ids().filter(|copy| diagrams.rules[copy.index()].purpose != Purpose::Entry) {
        copies[diagrams.written(copy).index()].push(copy);
        follows[grammar.rule(diagrams.written(copy)).original.index()].push(sets.follow[copy.index()]);
    }
    // A copy that labels its children counts as its original.
    for rule in grammar.rule_ids().filter(|&rule| grammar.rule(rule).original != rule) {
        let labelled = std::mem::take(&mut copies[rule.index()]);
        copies[grammar.rule(rule).original.index()].extend(labelled);
    }
    let originals = grammar.rule_ids().filter(|&rule| grammar.rule(rule).original == rule);
    let of_rule = |rule: RuleId| {
        let copies = &copies[rule.index()];
        let mut selection = vec![Vec::new(); grammar.rule(rule).alternatives.len()];
        copies.iter().for_each(|&copy| add_selection_sets(grammar, diagrams, sets, copy, &mut selection));
        let spell = |parts: &[Set]| {
            grammar.spell(distinct(parts.iter().flat_map(|&set| sets.pool.members(set)).map(&base).collect()))
        };
        RuleSets {
            rule: &grammar.rule(rule).title,
            nullable: copies.iter().any(|&copy| sets.is_nullable(copy)),
            first: spell(&copies.iter().map(|&copy| sets.first_of(copy)).collect::<Vec<_>>()),
            follow: spell(&follows[rule.index()]),
            selection: selection.into_iter().map(|parts| spell(&distinct(parts))).collect(),
        }
    };
    originals.map(of_rule).collect()
}

fn add_selection_sets(
    grammar: &Grammar,
    diagrams: &Diagrams,
    sets: &mut Lookahead,
    rule: RuleId,
    parts: &mut [Vec<Set>],
) {
    let (start, first) =
        (diagrams.state(diagrams.start(rule)), grammar.rule(diagrams.written(rule)).alternatives.start);
    for &Accept { alternative, gate } in &start.accepts {
        parts[(alternative.0 - first) as usize].push(sets.through(gate, sets.follow[rule.index()]));
    }
    for edge in &start.edges {
        let Some(alternative) = diagrams.alternative_of(edge) else { continue };
        parts[(alternative.0 - first) as usize].push(sets.selection(edge));
    }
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
