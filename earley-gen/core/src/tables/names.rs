//! What trees and errors call things.

use crate::grammar::{Grammar, Token};
use crate::syntax::Terminal;
use earley_runtime::__private::{Id, LexerTables, NameTables, Samples, Strings, rule_flags, token_shapes};
use earley_runtime::TokenKind;

pub(super) fn build(grammar: &Grammar, lexer: &LexerTables) -> NameTables {
    let (mut tokens, mut rules, mut alternatives) = (Vec::new(), Vec::new(), Vec::new());
    let mut tables = NameTables::default();
    let (mut rule_displays, mut token_displays, mut reports) = (Vec::new(), Vec::new(), Vec::new());
    let samples = Samples::preferring(&['a'..='z'], lexer, grammar.tokens.len() as u32);
    for (index, token) in grammar.tokens.iter().enumerate() {
        tables.token_shapes.push(shape(token, || samples.text(TokenKind::new(index))));
        tokens.push(token.spelling.clone());
        put(&mut token_displays, index, &token.display);
    }
    for (index, rule) in grammar.rules.iter().enumerate() {
        rules.push(rule.name.clone());
        let inlined = if rule.is_inlined { rule_flags::INLINED } else { 0 };
        tables.written_flags.push(inlined | if rule.has_variants() { rule_flags::VARIANT } else { 0 });
        put(&mut rule_displays, index, &rule.display);
    }
    for (index, alternative) in grammar.alternatives.iter().enumerate() {
        put(&mut alternatives, index, &alternative.name);
        put(&mut reports, index, &alternative.report);
        tables.alternative_rule.push(alternative.rule.0);
        tables.alternative_index.push(alternative.index);
    }
    tables.alternative_rule.push(rules.len() as u32);
    rules.push("%error".to_owned());
    tables.written_flags.push(0);
    NameTables {
        tokens: Strings::Owned(tokens),
        rules: Strings::Owned(rules),
        labels: Strings::Owned(grammar.labels.clone()),
        alternatives: Strings::Owned(alternatives),
        token_displays: Strings::Owned(token_displays),
        rule_displays: Strings::Owned(rule_displays),
        reports: Strings::Owned(reports),
        entry_rule: grammar.entries.iter().map(|rule| rule.0).collect(),
        ..tables
    }
}

/// An empty string stands for none, and the list ends with the last string that is there.
fn put(strings: &mut Vec<String>, index: usize, string: &Option<String>) {
    if let Some(string) = string {
        strings.resize(index, String::new());
        strings.push(string.clone());
    }
}

/// `sample` gives a shortest text of the token.
fn shape(token: &Token, sample: impl FnOnce() -> String) -> u32 {
    let is_word =
        |text: &str| text.len() > 1 && text.chars().all(|letter| letter.is_alphabetic() || letter == '_');
    let is_endless =
        token.pattern.as_ref().is_some_and(|pattern| pattern.properties().maximum_len().is_none());
    let text = match &token.terminal {
        _ if token.closer.is_some() || is_endless => return token_shapes::OTHER,
        Some(Terminal::Literal(text, _)) => text,
        // A keyword may be a pattern, so that it matches in either case.
        _ => return if is_word(&sample()) { token_shapes::WORD } else { token_shapes::OTHER },
    };
    let has = |brackets: &[u8]| text.bytes().any(|byte| brackets.contains(&byte));
    match (has(b"([{") || text == "<", has(b")]}") || text == ">") {
        (true, false) => token_shapes::OPENER,
        (false, true) => token_shapes::CLOSER,
        _ if is_word(text) => token_shapes::WORD,
        _ if text.ends_with(['"', '\'', '`']) => token_shapes::QUOTE,
        _ => token_shapes::OTHER,
    }
}
