//! How the steps of recovery grow with the text.

use crate::{STATEMENTS, lua};
use earley_gen::Grammar;
use earley_runtime::__private::testing;
use earley_runtime::Recovery::{Local, Panic};
use earley_tests::random::Random;

fn assert_linear(grammar: &Grammar, size: usize, text: impl Fn(usize) -> String) {
    for strategy in [Local, Panic] {
        let [small, large] = [size, size * 2]
            .map(|size| testing::recovery_steps(grammar.parser(), &text(size), strategy).unwrap());
        assert!(
            small > size && large * 10 < small * 23,
            "{strategy:?} on {:?}: {small}, then {large}",
            text(2)
        );
    }
}

#[test]
fn random_tokens() {
    let (grammar, source) = (lua(), include_str!("queue.lua"));
    let tokens = grammar.parser().lex(source).unwrap();
    assert_linear(&grammar, 8_000, |size| {
        let mut random = Random(0);
        (0..size).flat_map(|_| [&source[random.pick(&tokens).1], "\n"]).collect()
    });
}

#[test]
fn errors_deep_inside_and_closers_that_never_come() {
    let grammar = Grammar::new(STATEMENTS).unwrap();
    assert_linear(&grammar, 6_000, |size| "{".repeat(size) + &"a = b + ) ) ) ) ) ) ;".repeat(size));
    assert_linear(&grammar, 10_000, |size| format!("a = {}", "(".repeat(size)));
    let grammar = Grammar::new(r#"s = ("a" "b" "c" | %error ";")*;"#).unwrap();
    assert_linear(&grammar, 2_000, |size| "abcbbbbbbabc".repeat(size));
    let grammar = Grammar::new(r#"s = "a" s | "b";"#).unwrap();
    assert_linear(&grammar, 2_000, |size| "aaaa?".repeat(size));
}

#[test]
fn many_closers_that_the_indentation_calls_for() {
    let grammar = Grammar::new(STATEMENTS).unwrap();
    assert_linear(&grammar, 3_000, |size| "{\n  if a then\n    b = c;\n  d = e;\n}\n".repeat(size));
    assert_linear(&grammar, 3_000, |size| "if a then\n  b = c;\nd = e;\n".repeat(size));
}

#[test]
fn a_slip_in_every_line_stays_one_error_when_the_searches_run_out_of_steps() {
    let grammar = r#"%scannerless; s = (k " "* "=" " "* v c? "\n" | c "\n")*; k = /[a-z]/+; v = /[0-9]/+; c = "!" /./*;"#;
    let (grammar, text) = (Grammar::new(grammar).unwrap(), "key = value\n".repeat(3_000));
    assert_eq!(grammar.parser().recover(&text).unwrap().errors().len(), 3_000);
}
