use crate::{Both, NONE, diagnostics, load};
use earley_gen::Builder;

fn nltk(text: &str) -> Both {
    load("g.cfg", text)
}

#[test]
fn each_word_is_one_terminal() {
    let grammar = nltk("S -> 'a' \"b\" | 'ab' 'c' | \"o'\" '#' '|\\'");
    grammar.check(&[" a\t\nb ", "ab c", "o' # |\\"], &["ab", "abc", "a b c", "a bb"]);
}

#[test]
fn a_rule_may_be_spread_over_lines() {
    let text = "# note\nN/P -> 'x' [0.5] |\n% start S\nS -> N/P \\\n  _V<a>^b  # note\n_V<a>^b->'y'\nN/P -> 'z' [.5]";
    let grammar = nltk(text);
    assert_eq!(grammar.tree("z y"), r#"(S (N/P "z") (_V<a>^b "y"))"#);
    assert_eq!(grammar.check(&["y", "x y"], &["x"]).size(), (3, 5));
    assert_eq!(diagnostics("g.cfg", text), NONE);
}

#[test]
fn all_readings_count_and_none_is_preferred() {
    let text = "WORD -> WORD WORD | 'a'";
    assert_eq!(nltk(text).readings("a a a a"), "5");
    assert!(nltk(text).original.parser().parse("a a a").is_err());
    assert_eq!(diagnostics("g.cfg", text), NONE);
}

#[test]
fn what_cannot_match_is_a_warning() {
    let text = "S -> A | B | A 'x' | 'x' | 'New York' | ''";
    let wanted = ["undefined 1:6", "undefined 1:10", "not-a-word 1:28", "not-a-word 1:41"];
    assert_eq!(diagnostics("g.cfg", text), wanted.map(|wanted| format!("warning {wanted}")));
    nltk(text).check(&["x"], &["", "A", "New York"]);
}

#[test]
fn latin_1_is_read_where_utf_8_is_not_valid() {
    for bytes in [&b"S -> 'caf\xe9'"[..], "S -> 'café'".as_bytes()] {
        Both::new(Builder::from_text("g.cfg", bytes)).check(&["café"], &["cafe"]);
    }
    assert_eq!(diagnostics("g.cfg", b"\xef\xbb\xbfS -> '\xe9'"), ["error encoding 1:7"]);
    assert_eq!(diagnostics("g.cfg", b"S -> '\xc3\xa9' # \xe9"), ["error encoding 1:12"]);
    Both::new(Builder::from_text("g.y", b"/* \xe9 */ %% s: '\xc3\xa9'")).check(&["é"], &["e"]);
}

#[test]
fn mistakes_have_their_places() {
    for (text, wanted) in [
        ("S 'a'", "syntax 1:3"),
        ("S\n-> 'a'", "syntax 1:2"),
        ("S -> 'a", "syntax 1:6"),
        ("S -> A -> 'a'", "syntax 1:8"),
        ("S -> NP[NUM=sg]", "syntax 1:8"),
        ("%begin S", "syntax 1:1"),
        ("%start T\nS -> 'a'", "undefined 1:8"),
    ] {
        assert_eq!(diagnostics("g.cfg", text)[0], format!("error {wanted}"), "{text}");
    }
}
