use crate::{count, grammar, imported};
use earley_tools::intersect::{Automaton, Intersection};

const WORDS: &str =
    r#"%token PLUS = "+"; %word NAME = /[a-z]+/; s = (NAME | PLUS | "if"i | /[0-9]/ | "." | "-")*;"#;

#[test]
fn a_token_is_named_in_any_way_that_a_rule_could() {
    let words = grammar(WORDS);
    for pattern in ["PLUS", r#""+""#, r#""if"i"#, r#""IF""#, "/[0-9]/", r#"".""#, "x:^NAME // note", "%empty"]
    {
        assert_eq!(count(&words, pattern), "1", "{pattern}");
    }
    assert_eq!(count(&words, ".."), "36");
    assert_eq!(count(&imported("g.y", "%token ID\n%%\ne: e '+' ID | ID;"), r#"ID "+" ."#), "1");
}

#[test]
fn a_bad_pattern_gets_an_error_with_its_location() {
    let (words, deep) = (grammar(WORDS), "(".repeat(100_000));
    for (pattern, code, column, says) in [
        ("", "syntax", 1, "found the end of the pattern"),
        ("NAME |", "syntax", 7, "expected a token"),
        ("NAME (PLUS", "syntax", 11, "the group starts here"),
        ("(NAME  ", "syntax", 6, "found the end of the pattern"),
        ("NAME )", "syntax", 6, "found `)`"),
        ("NAME ++", "syntax", 8, "expected a token"),
        ("NAME*?", "syntax", 6, "found `?`"),
        ("x:", "syntax", 3, "expected a token"),
        ("%error", "syntax", 1, "found `%error`"),
        (". 'a'", "syntax", 3, "double quotes"),
        (r#"é "x"#, "undefined", 1, "`é` is no token"),
        (r#". "x"#, "syntax", 3, "never closed"),
        (". s", "undefined", 3, "it is a rule"),
        (r#""foo""#, "undefined", 1, "that text is a NAME"),
        (&deep, "limit", 101, "limit of 100"),
    ] {
        let error = Automaton::from_pattern(&words, pattern).unwrap_err();
        let first = &error.diagnostics()[0];
        assert_eq!((first.code(), first.line(), first.column()), (code, 1, column), "{error}");
        assert!(error.to_string().contains(says), "{error}");
    }
}

#[test]
fn an_automaton_past_the_limit_is_refused() {
    let words = grammar(WORDS);
    let pattern = Automaton::from_pattern(&words, &format!(".* NAME {}", ". ".repeat(40))).unwrap();
    let error = Intersection::new(&words, &pattern).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "limit");
    assert!(error.to_string().contains("automaton passes the limit of 10000"), "{error}");
}
