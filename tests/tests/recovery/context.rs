//! What errors say, and which edits they offer, where a guard or the layout refuses a token.

use crate::recover;
use earley_gen::Grammar;
use earley_runtime::Recovery;

const WORDS: &str = r"%skip /\s+/; %word NAME = /[a-z]+/;";
const BLOCKS: &str = r#"%layout NL, IN, OUT; %skip / +/; %word NAME = /[a-z]+/;
    file = s*; s = (NAME | "pass") NL | NAME ":" NL IN s+ OUT;"#;

#[track_caller]
fn edits(grammar: &str, text: &str) -> Vec<String> {
    recover(grammar, text, Recovery::Local).1
}

#[test]
fn a_token_that_only_a_guard_refuses_is_told_why() {
    for (rules, text, message) in [
        (r#"s = "@" !%space NAME;"#, "@ a", r#"NAME "a" cannot have skipped text before it here"#),
        (r#"s = "@" !%space NAME;"#, "@ @", r#""@" cannot have skipped text before it here"#),
        (r#"s = "@" &%space NAME;"#, "@a", r#"NAME "a" needs skipped text before it here"#),
        (r#"s = "@" &%newline NAME;"#, "@ a", r#"NAME "a" must be on a new line here"#),
        (r#"s = "@" !%newline NAME;"#, "@\na", r#"NAME "a" cannot be on a new line here"#),
        (r#"s = !("let" "[") NAME "["?;"#, "let [", r#"NAME "let" is ruled out here by a guard"#),
        (r#"%token N = /[0-9]/ !"."; s = N "."?;"#, "1.", r#"N "1" is ruled out here by a guard"#),
        (r#"s = "@" !%space NAME;"#, "@@", r#"expected NAME, found "@""#),
    ] {
        let grammar = Grammar::new(&format!("{WORDS} {rules}")).unwrap();
        assert_eq!(grammar.parser().parse(text).unwrap_err().message(), message, "{rules}");
    }
}

#[test]
fn a_wrong_gap_is_mended_and_the_token_is_kept() {
    for (guard, text, edit) in [
        ("!%space", "@  name", r#"1:4 delete the skipped text before "name""#),
        ("&%space", "@name", r#"1:2 put a blank before "name""#),
        ("&%newline", "@ name", r#"1:3 start a new line before "name""#),
    ] {
        assert_eq!(edits(&format!(r#"{WORDS} s = "@" {guard} NAME;"#), text), [edit]);
    }
}

#[test]
fn a_semicolon_is_offered_before_a_token_that_needs_a_new_line() {
    let rules = r#"p = s*; s = "return" NAME _end | NAME _end; _end = ";" | !";" &(%newline | %end);"#;
    assert_eq!(edits(&format!("{WORDS} {rules}"), "a b"), [r#"1:3 insert ";" after "a""#]);
}

#[test]
fn a_line_that_is_indented_wrongly_is_lined_up_with_the_one_before() {
    assert_eq!(edits(BLOCKS, "a:\n    b\n  c\nd"), ["3:3 indent this line as the one before it"]);
    assert_eq!(edits(BLOCKS, "a\npass\n  c\nd"), ["3:3 indent this line as the one before it"]);
}

#[test]
fn an_edit_keeps_to_its_line() {
    let grammar = BLOCKS.replace(r#"(NAME | "pass") NL"#, r#"NAME "=" "0" NL"#);
    assert_eq!(edits(&grammar, "a = 0\n= 0\n"), ["2:1 insert NAME"]);
    assert_eq!(edits(&grammar, "a = 0 b = 0\n"), [r#"1:7 insert NL after "0""#]);
    assert_eq!(
        edits(&grammar, "a = 0\n = 0\n"),
        ["2:2 indent this line as the one before it, and start it with NAME"]
    );
}

#[test]
fn the_skip_of_an_unused_template_applies_nowhere() {
    let grammar = Grammar::new(r#"%skip /c/ in t; s = "a"; t<a> = a;"#).unwrap();
    assert_eq!(grammar.parser().parse("ca").unwrap_err().span(), 0..1);
    assert!(grammar.parser().parse("a").is_ok());
}

#[test]
fn the_text_of_a_string_does_not_swallow_what_follows_a_stray_token() {
    let rules = r#"%skip none in string; e = (NAME | string) ++ "+"; string = "'" /[^']+/? "'";"#;
    let grammar = format!("{WORDS} {rules}");
    for (text, span) in [("a + 1 + c + 's'", 4..5), ("a bc + c + 's'", 2..4)] {
        assert_eq!(Grammar::new(&grammar).unwrap().parser().parse(text).unwrap_err().span(), span);
    }
    assert_eq!(edits(&grammar, "a + 1 + c + 's'"), [r#"1:5 replace "1" with NAME"#]);
}

#[test]
fn least_cost_repair_heeds_the_guards_before_dropped_tokens() {
    let grammar = earley_gen::Grammar::new(r#"%skip / +/; s = ("a" !%space "b")*;"#).unwrap();
    assert_ne!(grammar.parser().distance("a b a b", 9).unwrap(), Some(0));
    let recovered = grammar.parser().recovery(earley_runtime::Recovery::Minimal).recover("a b a b").unwrap();
    assert!(recovered.errors().iter().all(|error| !error.edits().is_empty()), "{:?}", recovered.errors());
}
