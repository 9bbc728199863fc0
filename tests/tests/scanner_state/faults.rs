//! Scanners that misbehave.

use crate::STRATEGIES;
use crate::logged::{Answer, Logged, grammar, tokens};
use earley_gen::Grammar;
use earley_runtime::{Error, ErrorKind, Place};

/// The error, which is the same from every entry point.
fn refusal(grammar: &Grammar, rules: &[&str], text: &str, answer: impl Fn(&Place<'_>) -> Answer) -> Error {
    let scanner = || Logged::new(grammar, rules, |place, _| answer(place));
    let error = scanner().parse(text).unwrap_err();
    assert_eq!(grammar.parser().forest_scanned(text, &mut scanner()).unwrap_err(), error);
    assert_eq!(grammar.parser().recover_scanned(text, &mut scanner()).unwrap_err(), error);
    error
}

#[test]
fn a_token_that_does_not_fit() {
    let other = grammar(r#"s = "a" "b" "c" "d" "e" "f" "g";"#);
    let grammar = grammar(r#"%extern X; s = "a" X "é";"#);
    let ([x], [foreign]) = (tokens(&grammar, ["X"]), tokens(&other, [r#""g""#]));
    for (token, start, end, fault) in [
        (foreign, 1, 1, "is not a token of this grammar"),
        (x, 1, 2, "is not a span of whole characters in the text"),
        (x, 1, usize::MAX, "is not a span of whole characters in the text"),
        (x, 3, 1, "is not a span of whole characters in the text"),
        (x, 0, 1, "starts before the token before it ends"),
    ] {
        let error = refusal(&grammar, &[], "aé", |place| {
            assert!(!place.accepts(foreign));
            (place.position() == 1).then_some((token, start..end))
        });
        assert_eq!(error.kind(), ErrorKind::InvalidToken);
        assert_eq!(error.to_string(), format!("1:2: the scanner's token at bytes {start}..{end} {fault}"));
    }
}

#[test]
fn a_layout_token() {
    let grammar = grammar(r#"%layout NEWLINE; s = "a" NEWLINE;"#);
    let [newline] = tokens(&grammar, ["NEWLINE"]);
    assert!(
        refusal(&grammar, &[], "a", |_| Some((newline, 0..0))).message().ends_with("for the layout to give")
    );
}

#[test]
fn endless_empty_tokens() {
    for source in ["s = x*; x = X;", r#"s = x* "a" | y* "b"; x = X; y = X;"#] {
        let grammar = grammar(&format!("%extern X; {source}"));
        let [x] = tokens(&grammar, ["X"]);
        for rules in [&[][..], &["x"]] {
            let error = refusal(&grammar, rules, "", |_| Some((x, 0..0)));
            assert_eq!(error.kind(), ErrorKind::Limit);
            assert_eq!(error.message(), "the scanner passes the limit of 1024 empty tokens in a row, with X");
        }
    }
}

#[test]
fn recovery_gets_past_an_empty_token_that_never_fits() {
    let grammar = grammar(r#"%extern X; s = "a"* | "b" X;"#);
    let [x] = tokens(&grammar, ["X"]);
    for strategy in STRATEGIES {
        let mut scanner =
            Logged::new(&grammar, &["s"], |place, _| (place.position() == 2).then_some((x, 2..2)));
        let recovered =
            grammar.parser().recovery(strategy).recover_scanned("aaaaaaaa", &mut scanner).unwrap();
        assert_eq!(recovered.errors()[0].span(), 2..2);
    }
}

#[test]
fn a_rule_that_makes_no_node() {
    let grammar = grammar(r#"s = _inner; _inner = "a";"#);
    let message = |rule| refusal(&grammar, &["s", rule], "a", |_| None).message().to_owned();
    assert_eq!(message("t"), "the scanner watches `t`, which is no rule of this grammar");
    assert_eq!(message("%error"), "the scanner watches `%error`, which is no rule of this grammar");
    assert_eq!(message("_inner"), "the scanner watches `_inner`, which is inlined and so makes no node");
}

#[test]
fn a_scannerless_grammar() {
    let error = refusal(&grammar(r#"%scannerless; s = "a";"#), &[], "a", |_| None);
    assert_eq!(error.message(), "a `%scannerless` grammar takes no scanner");
}

#[test]
fn the_scanner_is_not_blamed_where_the_forks_give_up() {
    let rules = r#"%skip none in str, name; s = p str "x" | q str "y" | "k" name "z"; p = "a"; q = "a";
                   str = "'" (name | " " | "!")* "'"; name = "n" "?"?;"#;
    let grammar = Grammar::new(&format!("%skip / +/; {rules}")).unwrap();
    let error = Logged::new(&grammar, &["name"], |_, _| None).parse("a 'n  !' x").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
}
