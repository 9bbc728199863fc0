//! Lexing stays linear where long matches keep failing, and finds the same tokens.

use earley_gen::Grammar;
use earley_runtime::__private::{Memo, Work, testing, testing::Mode};

/// Each grammar takes any repetition of its piece of text.
const CASES: &[(&str, &str)] = &[
    (r#"s = ("a" | /a*b/)*;"#, "a"),
    (r#"s = ("é" | /(ééé)*b/ | /(éé)*c/)*;"#, "é"),
    (r##"%skip /#[^\n]*\n/; s = "#"*;"##, "#"),
    (r#"%skip / /; %skip / +\n/; s = "a"*;"#, " "),
    (r#"s = ("<" | "a" | /<[^>]*>/)*;"#, "<a"),
    // The keyword is void in a longer word, which has to be read to its end.
    (r#"%word W = /[a-z]+/; s = ("a" | /[a-c]/)* | "!" W;"#, "a"),
    // In the rest, the long token follows `x` only elsewhere.
    (r#"s = (x "a")* | "!" x /a+/; x = "a";"#, "aa"),
    (r#"%token T = "(" until "!"; s = (x "(")* | "!" x T; x = "a";"#, "a("),
    (r#"%token T = /\[(=*)\[/ until "]$1]"; s = (x ("[" | "=")+)* | "!" x T; x = "a";"#, "a[[a[=["),
    (r#"%token T = "(*" nested "*)"; s = (x "(" "*")* | "!" x T; x = "a";"#, "a(*"),
    (r#"%token T = "/*" nested "*/"; s = (x "/" "*")* | "!" x T; x = "a" | "*";"#, "a/**/*"),
    (r#"%scannerless; s = ("a" | /a*b/)*;"#, "a"),
    (r##"%scannerless; %skip /#[^\n]*\n/; s = "#"*;"##, "#"),
    (r#"%scannerless; %word W = /[a-z]+/; s = ("a" | /[a-c]/)* | "!" W;"#, "ab"),
    (r#"%scannerless; %token T = "(" until "!"; s = ("(" | T)*;"#, "("),
    (r#"%scannerless; %token T = "/*" nested "*/"; s = ("/" | "*" | "a" | T)*;"#, "/*a"),
];

fn assert_linear(what: &str, steps: impl Fn(usize) -> usize) {
    let (small, large) = (steps(1_500), steps(3_000));
    assert!(small > 1_500 && large * 10 < small * 23, "{what}: {small} steps, then {large}");
}

#[test]
fn a_parse_takes_linear_steps() {
    for (source, piece) in CASES {
        let grammar = Grammar::new(source).unwrap();
        for mode in [Mode::Tables, Mode::Chart] {
            assert_linear(source, |size| {
                let mut work = Work::default();
                if let Err(error) = testing::parse_by(grammar.parser(), &piece.repeat(size), mode, &mut work)
                {
                    panic!("{source}: {error}");
                }
                work.steps
            });
        }
    }
}

#[test]
fn trying_all_tokens_at_every_place_takes_linear_steps() {
    let closed_late = (r#"%token T = "(" nested ")"; %token U = ")" until "!"; s = T U;"#, "(");
    for (source, piece) in CASES.iter().chain([&closed_late]) {
        let grammar = Grammar::new(source).unwrap();
        let lexer = &grammar.__stages().program.tables.lexer;
        assert_linear(source, |size| {
            let (text, mut memo) = (piece.repeat(size) + &")".repeat(size / 2) + "!", Memo::default());
            for (start, _) in text.char_indices() {
                lexer.token_at(&text, start, &[u32::MAX], &mut memo);
            }
            memo.read
        });
    }
}

#[test]
fn the_memo_changes_no_match() {
    let mut seed = 1_u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    for (source, piece) in CASES {
        let grammar = Grammar::new(source).unwrap();
        let lexer = &grammar.__stages().program.tables.lexer;
        let pieces = [piece, piece, piece, "b", "c", "!", "\n", ">", "]]", "]=]", "*)", "*/"];
        for _ in 0..8 {
            let text: String = (0..12).map(|_| pieces[below(pieces.len())].repeat(1 + below(30))).collect();
            let starts: Vec<usize> = text.char_indices().map(|(start, _)| start).collect();
            let mut memo = Memo::default();
            memo.read = usize::MAX;
            for _ in 0..200 {
                let (start, allowed) = (starts[below(starts.len())], [below(1 << 12) as u32]);
                assert_eq!(
                    lexer.token_at(&text, start, &allowed, &mut memo),
                    lexer.token_at(&text, start, &allowed, &mut Memo::default()),
                    "{source} at {start} of {text:?}"
                );
            }
        }
    }
}

#[test]
fn scannerless_matches_are_all_found_once_the_memo_is_in_use() {
    let grammar = Grammar::new(r#"%scannerless; s = ("a" | "c" | /a*b/ | /c+/)*;"#).unwrap();
    let text = "a".repeat(500) + "c" + &"a".repeat(100) + "bccc";
    // The `b` takes from none to all of the second run, and `ccc` is cut in 13 ways.
    assert_eq!(grammar.parser().forest(&text).unwrap().count().to_string(), (2 * 101 * 13).to_string());
}
