//! The nullable, FIRST, FOLLOW and selection sets that a user sees, for the grammar as it is written.

use super::Lookahead;
use crate::context::Context;
use crate::diagram::{Accept, Diagrams, Purpose, State};
use crate::grammar::{AlternativeId, Grammar, Id};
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
            let start = grammar.rule(diagrams.written(copy)).alternatives.start;
            for (alternative, tokens) in choices(diagrams, &mut sets, diagrams.state(diagrams.start(copy))) {
                let Some(alternative) = alternative else { continue };
                selection[(alternative.0 - start) as usize].push(tokens);
            }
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

/// The ways to go on from `state`, each with its alternative and the tokens on which a predictive parser takes it.
fn choices(diagrams: &Diagrams, sets: &mut Lookahead, state: &State) -> Vec<(Option<AlternativeId>, Set)> {
    let mut choices = Vec::new();
    for &Accept { alternative, gate } in &state.accepts {
        choices.push((Some(alternative), sets.through(gate, sets.follow[state.rule.index()])));
    }
    for edge in &state.edges {
        choices.push((diagrams.alternative_of(edge), sets.selection(edge)));
    }
    choices
}

/// Whether one token decides between alternatives, and at each `?`, `*`, `+` and group, with no rewriting.
pub(crate) fn is_ll1_as_written(written: &Diagrams, sets: &mut Lookahead) -> bool {
    let reachable = written.reachable();
    written.states.iter().filter(|state| reachable[state.rule.index()]).all(|state| {
        let choices: Vec<Set> = choices(written, sets, state).iter().map(|&(_, tokens)| tokens).collect();
        sets.overlap(&choices).is_none()
    })
}
