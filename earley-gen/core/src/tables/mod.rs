//! Fills the runtime's tables. Their layout is described there.

mod automaton;
mod characters;
mod contests;
mod context;
mod floor;
mod gates;
mod grid;
mod layout;
pub mod lexer;
mod names;
mod order;
mod rules;
mod weights;

use crate::analysis::Lookahead;
use crate::automaton::Automaton;
use crate::context::Context;
use crate::diagram::Diagrams;
use crate::grammar::Grammar;
use earley_runtime::__private::{RuleTables, Shared, Tables};

/// `diagrams` are deterministic, with precedence spelled out, and `sets` are theirs. `automaton` makes their
/// automaton, unless that is too large.
pub fn build(
    grammar: &Grammar,
    written: &Diagrams,
    diagrams: &Diagrams,
    lexer: &lexer::Automaton,
    context: Option<&Context>,
    mut sets: Lookahead,
    automaton: &dyn Fn(&mut Lookahead) -> Option<Automaton>,
) -> Tables {
    let mut pool = lexer.pool.clone();
    let context_tables = context.map(|it| {
        let after_gaps = it.tokens_after_gaps(grammar, diagrams, &mut sets);
        context::build(grammar, written, lexer, it, &after_gaps, &mut pool)
    });
    let lexer_tables = lexer.tables(grammar, pool);
    Tables {
        automaton: automaton(&mut sets)
            .and_then(|it| automaton::build(it, grammar, written, diagrams, lexer, context, &mut sets))
            .unwrap_or_default(),
        names: names::build(grammar, &lexer_tables),
        lexer: lexer_tables,
        context: context_tables.map(|tables| Shared::Owned(Box::new(tables))),
        rules: rules::build(grammar, written, diagrams, context, sets),
        ..Tables::default()
    }
}

/// The rules once more, for recovery, from the diagrams with mistakes.
pub fn lenient_rules(
    grammar: &Grammar,
    written: &Diagrams,
    diagrams: &Diagrams,
    context: Option<&Context>,
) -> Shared<RuleTables> {
    let sets = Lookahead::new(diagrams, grammar.set_size());
    Shared::Owned(Box::new(rules::build(grammar, written, diagrams, context, sets)))
}

/// The flags that are set, as one word.
fn flag_word(flags: &[(u32, bool)]) -> u32 {
    flags.iter().fold(0, |word, &(flag, is_set)| if is_set { word | flag } else { word })
}
