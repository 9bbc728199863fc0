//! Runs the later stages once more for a yacc grammar, for the tables of the automaton that makes yacc's choices.

use crate::analysis::Lookahead;
use crate::automaton::{Automaton, yacc::Guide};
use crate::context::{self, Context};
use crate::diagnostic::{Fault, Faults};
use crate::diagram::Diagrams;
use crate::grammar::{Grammar, RuleId};
use crate::precedence;
use crate::tables::{self, lexer};
use earley_runtime::__private::{Shared, Tables};

/// The diagrams before precedence is spelled out.
pub(crate) struct Versions<'d> {
    pub written: &'d Diagrams,
    pub with_mistakes: &'d Diagrams,
    /// With guards, flags and skips compiled into them.
    pub with_gates: &'d Diagrams,
}

/// A grammar whose own automaton never has to choose has one reading of each text, which is then yacc's too.
pub(crate) fn is_needed(grammar: &Grammar, Tables { automaton, .. }: &Tables) -> bool {
    let never_chooses =
        !automaton.entry_state.is_empty() && automaton.conflicts.is_empty() && automaton.is_pruned == 0;
    !never_chooses && grammar.productions().next().is_some()
}

/// Warns if they would be too large.
pub(crate) fn build(
    grammar: &Grammar,
    versions: Versions<'_>,
    lexer: &lexer::Automaton,
    context: Option<&Context>,
    faults: &mut Faults,
) -> Option<Shared<Tables>> {
    let tables = within_limits(grammar, versions, lexer, context);
    if tables.is_none() {
        let start = grammar.rule(grammar.entries[0]);
        let message = "the automaton that would make yacc's choices is too large";
        let note = "operators keep their precedence, and the longest match decides all else";
        faults.push(Fault::warning("precedence", start.name_span, message).note(note).in_rule(&start.name));
    }
    tables.map(|tables| Shared::Owned(Box::new(tables)))
}

fn within_limits(
    grammar: &Grammar,
    Versions { written, with_mistakes, with_gates }: Versions<'_>,
    lexer: &lexer::Automaton,
    context: Option<&Context>,
) -> Option<Tables> {
    let (guide, faults) = (Guide::new(grammar, with_mistakes)?, &mut Faults::default());
    // The guide knows the precedence of yacc's operators, but not that of rules in our own notation.
    let has_own_levels = |rule: RuleId| {
        !grammar.rule(rule).levels.is_empty()
            && grammar.alternatives_of(rule).any(|(_, it)| it.production.is_none())
    };
    let spelled = match grammar.rule_ids().any(has_own_levels) {
        true => precedence::expand_levels(grammar, with_gates, faults).ok()?,
        false => with_gates.clone(),
    };
    let diagrams =
        &context::with_gap_gates(spelled).with_actions(grammar).deterministic(grammar, faults).ok()?;
    let sets = Lookahead::within_limit(diagrams, grammar.set_size(), faults).ok()?;
    let automaton =
        |sets: &mut Lookahead| Automaton::guided(&guide, grammar, (written, diagrams), context, sets);
    let tables = tables::build(grammar, written, diagrams, lexer, context, sets, automaton);
    (!tables.automaton.entry_state.is_empty()).then_some(tables)
}
