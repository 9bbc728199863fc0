//! `%error` and `%report`.

use crate::recover;
use earley_gen::Grammar;
use earley_runtime::ErrorKind;
use earley_runtime::Recovery::{Local, Minimal, Panic};
use earley_tests::mending::STRATEGIES;

const CALLS: &str = r#"
    %skip / +/;
    %word NAME = /[a-z]+/;
    program = statement*;
    statement = call ";" | "{" statement* "}" | %error ";";
    call = NAME "(" (NAME | call) ** "," ")";
"#;

const LISTS: &str = r#"
    %skip / +/;
    lists = list*;
    list = "[" _item ** "," "]" | "[" (_item ",")+ "]" %report "no comma after the last item" -> trailing;
    _item = "x" | list | "X" %report "write x in lower case";
"#;

#[test]
fn an_error_alternative_takes_the_broken_statement_and_keeps_its_sound_parts() {
    let (tree, errors) = recover(CALLS, "f(g(a), b c d); h();", Panic);
    let broken = r#"(statement (%error "f" "(" (call "g" "(" "a" ")") "," "b" "c" "d" ")") ";")"#;
    assert_eq!(tree, format!(r#"(program {broken} (statement (call "h" "(" ")") ";"))"#));
    assert!(matches!(&errors[..], [only] if only.starts_with("1:11 ")), "{errors:?}");
}

#[test]
fn the_innermost_open_rule_takes_it() {
    let (tree, _) = recover(CALLS, "{ a(); { b(); } c d; e(); }", Panic);
    assert!(tree.contains(r#""}") (statement (%error "c" "d") ";") (statement (call "e""#), "{tree}");
}

#[test]
fn it_does_not_fit_across_the_closer_of_a_rule_around_it() {
    let (tree, errors) = recover(CALLS, "{ a b } c();", Panic);
    assert!(tree.ends_with(r#""}") (statement (call "c" "(" ")") ";"))"#) && errors.len() == 1, "{tree}");
}

#[test]
fn local_tries_a_repair_first_and_minimal_never_takes_it() {
    assert!(!recover(CALLS, "f(a; g();", Local).0.contains("%error"));
    let text = "f(a b c d e f g h i j k); g();";
    assert!(recover(CALLS, text, Local).0.starts_with(r#"(program (statement (%error "f""#));
    assert!(recover(CALLS, text, Minimal).0.starts_with(r#"(program (statement (call "f""#));
}

#[test]
fn neither_is_expected() {
    let grammar = Grammar::new(r#"s = "a" | "b" %error | "c" %report "no";"#).unwrap();
    assert_eq!(grammar.parser().parse("").unwrap_err().expected().collect::<Vec<_>>(), [r#""a""#]);
    assert_eq!(grammar.parser().recovery(Panic).recover("bb").unwrap().errors()[0].span(), 0..1);
}

#[test]
fn a_report_is_an_error_with_or_without_recovery() {
    let grammar = Grammar::new(LISTS).unwrap();
    assert!(grammar.warnings().is_empty());
    let (parser, text) = (grammar.parser(), "[x] [x, [X],] [x x]");
    for error in [parser.parse(text).unwrap_err(), parser.forest(text).unwrap_err()] {
        assert_eq!(
            (error.kind(), error.span(), error.message()),
            (ErrorKind::Reported, 4..13, "no comma after the last item")
        );
    }
    for strategy in STRATEGIES {
        let locations: Vec<String> =
            recover(LISTS, text, strategy).1.iter().map(|error| error[..4].trim().into()).collect();
        assert_eq!(locations, ["1:5", "1:10", "1:18"]);
        assert_eq!(parser.recovery(strategy).recover(text).unwrap().cost(), 1);
    }
    assert_eq!(parser.parse("[x x] [x,]").unwrap_err().kind(), ErrorKind::Unexpected);
}

#[test]
fn a_repair_causes_no_report_and_a_right_reading_beats_a_wrong_one() {
    assert_eq!(recover(LISTS, "[x,", Panic).1.len(), 1);
    let overlapping = r#"s = item*; item = "a" "b"? | "a" "b" %report "never" | "c" %report "c";"#;
    assert_eq!(recover(overlapping, "abab", Local).1.len(), 0);
    assert_eq!(recover(overlapping, "abcab", Local).1.len(), 1);
}

#[test]
fn recovery_makes_up_no_report() {
    let grammar = r#"%skip " "; p = s*; s = "a" "=" "a" ";" | "a" "=" "a" %report "no semicolon"
        | "if" "(" "a" ")" b | "if" "a" b %report "no brackets"; b = "{" s* "}";"#;
    let grammar = Grammar::new(grammar).unwrap();
    for text in ["if", "if a", "a = a = a;"] {
        assert_eq!(grammar.parser().parse(text).unwrap_err().kind(), ErrorKind::Unexpected, "{text}");
        for strategy in STRATEGIES {
            let recovered = grammar.parser().recovery(strategy).recover(text).unwrap();
            assert!(
                recovered.errors().iter().all(|error| error.kind() == ErrorKind::Unexpected),
                "{recovered:?}"
            );
        }
    }
    // A mistake further in does not hide it, nor does its length.
    let recovered = grammar.parser().recover("if a { a = a; a = ; a = a; }").unwrap();
    let kinds: Vec<_> = recovered.errors().iter().map(|error| error.kind()).collect();
    assert_eq!(kinds, [ErrorKind::Reported, ErrorKind::Unexpected]);
    let long = format!("if a {{ {} }} {}", "a = a;".repeat(300), "a = a;".repeat(3_000));
    assert_eq!(grammar.parser().parse(&long).unwrap_err().message(), "no brackets");
}

#[test]
fn each_edit_goes_to_its_own_error() {
    let errors = recover(LISTS, "[[x,]", Local).1;
    assert!(errors[0].starts_with("1:2 ") && errors[1].starts_with("1:6 "), "{errors:?}");
    let errors = recover(LISTS, "[x,] [x", Local).1;
    assert!(errors[0].starts_with("1:1 ") && errors[1] == r#"1:8 insert "]" after "x""#, "{errors:?}");
}

#[test]
fn minimal_loses_no_text_to_an_error_alternative() {
    let grammar = r#"%skip " "; p = s*; s = "p" "n" ";" | "g" %error ";" | "e" "n" ";" %report "use p";"#;
    assert!(recover(grammar, "e n; g n n n n n n n n; p n;", Minimal).0.matches(r#""n""#).count() >= 10);
}
