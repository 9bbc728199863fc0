//! Fills the runtime's tables. Their layout is described there.

pub mod lexer;
mod rules;
mod stack;
mod stretches;

use crate::analysis::Lookahead;
use crate::diagram::Diagrams;
use crate::grammar::Grammar;
use earley_runtime::__private::{NameTables, Tables};

/// `diagrams` are deterministic, with precedence spelled out.
pub fn build(grammar: &Grammar, written: &Diagrams, diagrams: &Diagrams, lexer: &lexer::Automaton) -> Tables {
    let mut sets = Lookahead::new(diagrams, grammar.token_count);
    let stack = stack::build(grammar, written, diagrams, &mut sets);
    Tables {
        names: names(grammar),
        lexer: lexer.tables(grammar),
        rules: rules::build(grammar, written, diagrams, sets),
        stretches: stretches::build(grammar, diagrams, lexer, &stack),
        stack,
    }
}

fn names(grammar: &Grammar) -> NameTables {
    let alternatives = || grammar.alternatives.iter();
    NameTables {
        tokens: grammar.tokens.iter().map(|token| token.spelling.clone()).collect(),
        rules: grammar.rules.iter().map(|rule| rule.name.clone()).collect(),
        labels: grammar.labels.iter().cloned().collect(),
        alternatives: alternatives()
            .map(|alternative| alternative.name.clone().unwrap_or_default())
            .collect(),
        alternative_rule: alternatives().map(|alternative| alternative.rule.0).collect(),
        alternative_index: alternatives().map(|alternative| alternative.index).collect(),
        entry_rule: grammar.entries.iter().map(|rule| rule.0).collect(),
    }
}
