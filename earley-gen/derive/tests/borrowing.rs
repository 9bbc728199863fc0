//! The options for grammars in other notations reach the builder.

#[derive(earley_derive::Parser)]
#[grammar = "tests/word.abnf"]
#[earley(with = "tests/wide.abnf", octets)]
struct Word;

#[test]
fn a_rule_of_octets_is_borrowed() {
    assert_eq!(Word::parse("é").unwrap().to_string(), r#"(word (wide "é"))"#);
}
