//! Runs the later stages once more for a yacc grammar, for the tables of the automaton that makes yacc's choices.

use crate::analysis::Lookahead;
use crate::automaton::{Automaton, yacc::Guide};
use crate::fault::{Fault, Faults};
use crate::grammar::RuleId;
use crate::tables::{self, Inputs};
use crate::{context, precedence};
use earley_runtime::__private::{Shared, Tables};

/// `versions` are the strict one, and then the one with mistakes if there is any. Their diagrams have guards, flags and
/// skips compiled into them, but not yet precedence.
pub(crate) fn add(tables: &mut Tables, versions: &[Inputs<'_>], faults: &mut Faults) {
    let grammar = versions[0].grammar;
    // A grammar whose own automaton never has to choose has one reading of each text, which is then yacc's too.
    if tables.automaton.never_chooses() || grammar.productions().next().is_none() {
        return;
    }
    if let Some(guide) = Guide::new(grammar, versions[versions.len() - 1].written) {
        tables.resolved = build(&guide, versions[0]);
        // Only the chart finds the uses of a `%report`.
        let lenient = versions.get(1).filter(|_| grammar.alternatives.iter().all(|it| it.report.is_none()));
        tables.resolved_lenient = lenient.and_then(|&version| build(&guide, version));
    }
    if tables.resolved.is_none() {
        let start = grammar.rule(grammar.entries[0]);
        let message = "the automaton that would make yacc's choices is too large";
        let note = "operators keep their precedence, and the longest match decides all else";
        faults.push(Fault::warning("precedence", start.name_span, message).note(note).in_rule(&start.name));
    }
}

/// `None` if the tables would be too large.
fn build(guide: &Guide, version: Inputs<'_>) -> Option<Shared<Tables>> {
    let (Inputs { grammar, written, diagrams, context, .. }, faults) = (version, &mut Faults::default());
    // The guide knows the precedence of yacc's operators, but not that of rules in our own notation.
    let has_own_levels = |rule: RuleId| {
        !grammar.rule(rule).levels.is_empty()
            && grammar.alternatives_of(rule).any(|(_, it)| it.production.is_none())
    };
    let spelled = match grammar.rule_ids().any(has_own_levels) {
        true => precedence::expand_levels(grammar, diagrams, faults).ok()?,
        false => diagrams.clone(),
    };
    let diagrams =
        &context::with_gap_gates(spelled).with_actions(grammar).deterministic(grammar, faults).ok()?;
    let sets = Lookahead::within_limit(diagrams, grammar.set_size(), faults).ok()?;
    let automaton =
        |sets: &mut Lookahead| Automaton::guided(guide, grammar, (written, diagrams), context, sets);
    let tables = tables::build(Inputs { diagrams, ..version }, sets, &automaton);
    (!tables.automaton.entry_state.is_empty()).then(|| Shared::Owned(Box::new(tables)))
}
