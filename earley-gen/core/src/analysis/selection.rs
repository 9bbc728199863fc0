//! The nullable, FIRST, FOLLOW and selection sets that a user sees, for the grammar as it is written.

use super::Lookahead;
use crate::context::Context;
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

/// The sets of each rule are those of all its copies in `diagrams` together. With a `context`, `sets` hold refined
/// tokens.
pub fn rule_sets<'g>(
    grammar: &'g Grammar,
    diagrams: &Diagrams,
    sets: &Lookahead,
    context: Option<&Context>,
) -> Vec<RuleSets<'g>> {
    let mut copies = vec![Vec::new(); grammar.rules.len()];
    for copy in diagrams.rule_ids() {
        if diagrams.rules[copy.index()].purpose != Purpose::Entry {
            copies[grammar.rule(diagrams.written(copy)).original.index()].push(copy);
        }
    }
    let (mut sets, mut all) = (sets.clone(), Vec::new());
    for id in grammar.rule_ids().filter(|&rule| grammar.rule(rule).original == rule) {
        let (rule, mut nullable) = (grammar.rule(id), false);
        let (mut first, mut follow) = (Vec::new(), Vec::new());
        let mut selection = vec![Vec::new(); rule.alternatives.len()];
        for &copy in &copies[id.index()] {
            nullable |= sets.is_nullable(copy);
            first.push(sets.first_of(copy));
            follow.push(sets.follow[copy.index()]);
            add_selection_sets(grammar, diagrams, &mut sets, copy, &mut selection);
        }
        let mut spell = |parts: Vec<Set>| {
            let union = sets.pool.union(parts);
            let mut tokens = sets.pool.members(union);
            for token in &mut tokens {
                *token = context.map_or(*token, |context| context.base(*token).0);
            }
            grammar.spell(distinct(tokens))
        };
        let (first, follow) = (spell(first), spell(follow));
        let selection = selection.into_iter().map(spell).collect();
        all.push(RuleSets { rule: &rule.title, nullable, first, follow, selection });
    }
    all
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
    written.states.iter().all(|state| {
        let mut choices = Vec::new();
        if reachable[state.rule.index()] {
            for accept in &state.accepts {
                choices.push(sets.through(accept.gate, sets.follow[state.rule.index()]));
            }
            for edge in &state.edges {
                choices.push(sets.selection(edge));
            }
        }
        sets.overlap(&choices).is_none()
    })
}
