//! Errors that come from how the text was cut into tokens.

use crate::recover;
use earley_gen::Grammar;
use earley_runtime::{Error, ErrorKind};
use earley_tests::mending::STRATEGIES;

const WORDS: &str = r"%skip /\s+/; %word NAME = /[a-z]+/;";
const COMMENTS: [&str; 3] =
    [r#"%skip "/*" until "*/";"#, r"%skip /\/\*(?s:.)*?\*\//;", r"%skip /\/\*([^*]|\*+[^*\/])*\*+\//;"];

fn error(rules: &str, text: &str) -> Error {
    Grammar::new(&format!("{WORDS} {rules}")).unwrap().parser().parse(text).unwrap_err()
}

#[test]
fn a_comment_that_is_left_open_is_one_error_however_it_is_written() {
    for comment in COMMENTS {
        let rules = format!(r#"{comment} e = NAME | "(" e ")" > "*" e > %left e ("*" | "/") e;"#);
        for (text, start) in [("a /* never\n closed *", 2), ("a /*", 2), ("a / /* b */ /* c", 12)] {
            let error = error(&rules, text);
            assert_eq!((error.kind(), error.span()), (ErrorKind::Unclosed, start..start + 2), "{error}");
            for strategy in STRATEGIES {
                assert_eq!(recover(&format!("{WORDS} {rules}"), text, strategy).1.len(), 1, "{text}");
            }
        }
        assert_eq!(error(&rules, "a /* closed */\n b").kind(), ErrorKind::Unexpected);
    }
}

#[test]
fn so_is_one_that_must_end_on_its_line_or_starts_as_another() {
    let error = error(r#"%skip /\/\*.*?\*\//; e = NAME ++ "/";"#, "a /* b\n / c");
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unclosed, 2..4));
    let error = self::error(r"%skip /#.*/; %skip /#\[[^\]]*\]/; e = NAME;", "a #[ b\n c");
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unclosed, 2..4));
}

#[test]
fn so_is_one_beside_a_token_that_matches_any_text() {
    let rules = r#"%skip none in quote; e = (NAME | quote) ++ "/"; quote = "`" /[^`]+/ "`";"#;
    let error = error(&format!("{} {rules}", COMMENTS[1]), "a /* b\n / c");
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unclosed, 2..4));
}

#[test]
fn a_comment_that_ran_on_to_the_end_of_the_next_is_pointed_at() {
    for comment in COMMENTS {
        let rules = format!(r#"{comment} s = NAME | "(" s ")";"#);
        assert_eq!(error(&rules, "/* a\n ( /* b */ c )").opener(), Some(0..2), "{comment}");
        assert_eq!(error(&rules, "/* a\n ( b */ c )").opener(), None, "{comment}");
    }
}

#[test]
fn a_string_that_ran_over_many_lines_is_pointed_at() {
    for string in [
        r#"%token S = /'[^']*'/; string = S;"#,
        r#"%token S = "'" until "'"; string = S;"#,
        r#"%skip none in string; string = "'" /[^']+/? "'";"#,
    ] {
        let rules = format!(r#"file = (NAME "=" (string | NAME) ";")*; {string}"#);
        assert_eq!(error(&rules, "a = 'one;\nb = c;\nd = 'two';").opener(), Some(4..5), "{string}");
        assert_eq!(error(&rules, "a = 'one\ntwo' b;").opener(), None, "{string}");
    }
}

#[test]
fn the_strings_after_it_are_read_as_strings() {
    let grammar = format!(r#"{WORDS} %token S = /'[^']*'/; file = (NAME "=" (S | NAME) ";")*;"#);
    let text = format!("a = 'one;\nb = c;\n{}", "d = 'two';\n".repeat(9));
    for strategy in STRATEGIES {
        assert_eq!(recover(&grammar, &text, strategy).1, [r#"3:6 replace "'one;" with S ";""#]);
    }
}

#[test]
fn a_skip_or_a_longer_token_that_took_the_text_is_named() {
    for (rules, text, note) in [
        (r#"%skip /#.*/; s = "'" /[^' ]+/ "'";"#, "'#a'", r##""#a'" was skipped, where "#a" would fit"##),
        (
            r#"%skip /--.*/; e = NAME | "-" e | "(" NAME "-" e ")";"#,
            "(a--b)",
            r#""--b)" was skipped, where "-" would fit"#,
        ),
        (r#"s = (NAME "\n")*;"#, "a \nb\n", r#"" \n" was skipped, where "\n" would fit"#),
        (
            r#"%token N = /[0-9]+\.?/; s = N (".." N)?;"#,
            "1..2",
            r#"N "1." was read as one token, where N "1" would fit"#,
        ),
        (
            r#"%token PATH = /[a-z\/]+/; s = PATH ";" | NAME "from" PATH;"#,
            "a;",
            r#"NAME "a" was read as one token, where PATH "a" would fit"#,
        ),
        (
            r#"%word SIGN = />=?/; s = "<" NAME ">" "=" | ">=";"#,
            "<a>=",
            r#"">=" was read as one token, where ">" would fit"#,
        ),
    ] {
        let error = error(rules, text);
        assert!(error.message().ends_with(note), "{error}");
    }
}

#[test]
fn no_other_cut_is_offered_inside_a_word_or_if_it_fails_too() {
    let rules = r#"%skip /--.*/; e = NAME | "-" e | "(" NAME ("-" | "or") e ")";"#;
    for text in ["(a order)", "(a -- no good"] {
        assert!(!error(rules, text).message().contains("would fit"), "{text}");
    }
}
