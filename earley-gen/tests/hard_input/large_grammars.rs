//! Grammars that are large in ways that people really write are not refused.

use earley_gen::{Builder, Grammar};

#[test]
fn a_word_list_may_be_larger_than_the_limit_on_patterns() {
    // In ABNF, a word with a `k` or an `s` becomes a pattern.
    let words: Vec<String> = (0..4_000).map(|number| format!("\"k{number}{}\"", "s".repeat(24))).collect();
    let grammar = Builder::from_text("words.abnf", format!("word = {}\n", words.join(" / "))).load().unwrap();
    assert!(grammar.parser().parse(&format!("K3999{}", "S".repeat(24))).is_ok());
    assert!(grammar.parser().parse("k4000").is_err());
}

#[test]
fn an_alternative_may_have_hundreds_of_optional_items() {
    let items: String = (0..500).map(|number| format!("\"k{number};\"? ")).collect();
    let grammar = Grammar::new(&format!("%engine earley; form = {items};")).unwrap();
    assert_eq!(grammar.parser().parse("k3;k499;").unwrap().to_string(), r#"(form "k3;" "k499;")"#);
}
