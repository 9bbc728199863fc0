use crate::convert::conversion_warnings;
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

fn likeliest(grammar: &str, text: &str) -> String {
    load("g.pcfg", grammar).tree(text).replace('"', "")
}

#[test]
fn the_most_probable_tree_wins() {
    let grammar = |verb: f64| {
        format!("V -> 'v' N [{}] | V P [{verb}]\nN -> N P [0.3] | 'n' [0.7]\nP -> 'p' N [1.0]", 1.0 - verb)
    };
    assert_eq!(likeliest(&grammar(0.4), "v n p n"), "(V (V v (N n)) (P p (N n)))");
    assert_eq!(likeliest(&grammar(0.2), "v n p n"), "(V v (N (N n) (P p (N n))))");
    assert_eq!(load("g.pcfg", &grammar(0.2)).readings("v n p n p n"), "5");
    assert_eq!(conversion_warnings("g.pcfg", &grammar(0.2)), ["conversion 1:6"]);
    // The choice that is likelier by itself leads to the less likely tree.
    let deep = "S -> A [0.9] | B [0.1]\nA -> 'x' [0.1] | 'y' [0.9]\nB -> 'x' [1.0]";
    assert_eq!(likeliest(deep, "x"), "(S (B x))");
}

#[test]
fn ties_cycles_and_zeros_still_give_a_tree() {
    assert_eq!(likeliest("S -> S S [0.3] | 'a' [0.7]", "a a a"), "(S (S a) (S (S a) (S a)))");
    assert_eq!(likeliest("S -> B [0.5] | A [0.5]\nA -> 'x' [1]\nB -> 'x' [1]", "x"), "(S (B x))");
    assert_eq!(likeliest("S -> S [0.8] | A [0.15] | 'x' [0.05]\nA -> S [0] | 'x' [1]", "x"), "(S (A x))");
    assert_eq!(likeliest("S -> S [1] | 'x' [0]", "x"), "(S x)");
    assert_eq!(likeliest("S -> A [0.1] | B [0.3] | A [0.6]\nA -> 'x' [1]\nB -> 'x' [1]", "x"), "(S (A x))");
}

#[test]
fn probabilities_that_do_not_add_up_get_a_warning() {
    let text = "S -> A [0.5] | B\nA -> 'a' | 'b'\nB -> 'b' [0.333] | 'c' [0.333] | 'd' [0.333]";
    assert_eq!(diagnostics("g.pcfg", text), ["warning probability 1:1", "warning probability 2:1"]);
    assert_eq!(likeliest(text, "b"), "(S (A b))");
}

#[test]
fn what_cannot_match_is_a_warning() {
    let text = "S -> A | B | A 'x' | 'x' | 'New York' | ''";
    let wanted = ["undefined 1:6", "undefined 1:10", "not-a-word 1:28", "not-a-word 1:41"];
    assert_eq!(diagnostics("g.cfg", text), wanted.map(|wanted| format!("warning {wanted}")));
    nltk(text).check(&["x"], &["", "A", "New York"]);
}

#[test]
fn windows_1252_is_read_where_utf_8_is_not_valid() {
    for bytes in [&b"S -> 'caf\xe9'"[..], "S -> 'café'".as_bytes()] {
        Both::new(Builder::from_text("g.cfg", bytes)).check(&["café"], &["cafe"]);
    }
    Both::new(Builder::from_text("g.cfg", b"S -> '\x80\x9c\x92\x9f\xa3'")).check(&["€œ’Ÿ£"], &["£"]);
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
        ("S -> NP[NUM=sg]", "unsupported 1:8"),
        ("S -> A\nA[+wh, b=[c=?d]]/?x -> 'a'", "unsupported 2:2"),
        ("S -> 'a' [1.5]", "probability 1:10"),
        ("S -> A[-0.5]", "probability 1:7"),
        ("S -> 'a' [NaN]", "probability 1:10"),
        ("S -> 'a' [0.5] [0.5]", "probability 1:16"),
        ("S -> 'a' [0.5", "syntax 1:10"),
        ("%begin S", "syntax 1:1"),
        ("%start T\nS -> 'a'", "undefined 1:8"),
    ] {
        assert_eq!(diagnostics("g.cfg", text)[0], format!("error {wanted}"), "{text}");
    }
}
