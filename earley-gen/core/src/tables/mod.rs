//! Fills the runtime's tables. Their layout is described there.

mod automaton;
mod characters;
mod grid;
pub mod lexer;
mod names;
mod rules;

use crate::analysis::Lookahead;
use crate::diagram::Diagrams;
use crate::grammar::Grammar;
use earley_runtime::__private::{RuleTables, Tables};

/// `diagrams` are deterministic, with precedence spelled out, and `sets` are theirs.
pub fn build(
    grammar: &Grammar,
    written: &Diagrams,
    diagrams: &Diagrams,
    lexer: &lexer::Automaton,
    mut sets: Lookahead,
) -> Tables {
    Tables {
        automaton: automaton::build(grammar, written, diagrams, lexer, &mut sets).unwrap_or_default(),
        names: names::build(grammar),
        lexer: lexer.tables(grammar),
        rules: rules::build(grammar, written, diagrams, sets),
        lenient: None,
    }
}

/// The rules once more, for recovery, from the diagrams with mistakes.
pub fn lenient_rules(grammar: &Grammar, written: &Diagrams, diagrams: &Diagrams) -> RuleTables {
    rules::build(grammar, written, diagrams, Lookahead::new(diagrams, grammar.token_count))
}
