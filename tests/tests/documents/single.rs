//! Single edits whose effect reaches further than they do.

use earley_gen::{Builder, Grammar};
use earley_runtime::{ErrorKind, Parser, Place, Scanner, TokenKind};
use std::ops::Range;

/// Makes each edit of one character, in a text with a checkpoint at each token, and undoes it.
fn assert_each_edit_agrees(parser: Parser<'_>, text: &str, insertions: &[&str]) {
    let mut document = parser.__traced_document(text.to_owned(), 1).unwrap();
    assert_eq!(document.errors(), []);
    for (at, length, new) in
        (0..=text.len()).flat_map(|at| insertions.iter().flat_map(move |new| [(at, 0, new), (at, 1, new)]))
    {
        let Some(old) = text.get(at..at + length) else { continue };
        for (range, replacement) in [(at..at + length, *new), (at..at + new.len(), old)] {
            document.edit(range, replacement).unwrap();
            let fresh = parser.recover(document.text()).unwrap();
            assert!(
                document.tree() == fresh.tree() && document.errors() == fresh.errors(),
                "{:?}\n{document:?}\n{fresh:?}",
                document.text()
            );
        }
    }
}

#[test]
fn a_token_depends_on_all_that_the_lexer_looked_at() {
    let grammar = Grammar::new(r#"%skip " "; s = (/a[ ab]*!/ | "a" | "b" | "!")*;"#).unwrap();
    assert_each_edit_agrees(grammar.parser(), "b a b b b b b b b b b b b b", &["", "!", "a"]);
}

#[test]
fn an_edit_in_a_comment_can_end_it() {
    let grammar = Grammar::new(
        r#"%skip " "; %skip "(*" nested "*)"; %token R = /<(=*)/ until "$1>"; s = (R | /[a()*=>]/)*;"#,
    )
    .unwrap();
    assert_each_edit_agrees(
        grammar.parser(),
        "a (* a (* a *) a a a *) a <== a => a ==> a a *) a",
        &["", "*)", "(*", "=", "<"],
    );
}

#[test]
fn a_guard_looks_past_checkpoints() {
    let rules = r#"%skip /\s+/; s = (x | y | "b" | "a long literal")*; x = "a" &("b" "b" "a long literal"); y = "a" !("b" "b" "a long literal");"#;
    assert_each_edit_agrees(
        Grammar::new(rules).unwrap().parser(),
        "a b b a long literal a b   b a b b",
        &["", "b", "a"],
    );
}

#[test]
fn a_node_is_taken_over_only_under_the_same_indentation() {
    let rules = r#"%layout NL, IN, OUT outside "(" ")"; %skip /[ \t]+|#.*/; file = s*; s = /[a-z]/ ("(" ")")? (NL | ":" NL IN s+ OUT);"#;
    let text = "a:\n  b:\n    c (\n)\n# note\n\n    d\n  e\n  f:\n   g\nh\n";
    assert_each_edit_agrees(
        Grammar::new(rules).unwrap().parser(),
        text,
        &["", " ", "  ", "\n", "#", "(", "x"],
    );
}

#[test]
fn a_label_that_comes_later_is_taken_back() {
    let rules = r#"%skip " "; s = (one:_x "!" | other:_x "?" | "." first:_y)*; _x = "a" | "[" s "]"; _y = "(" s ")";"#;
    assert_each_edit_agrees(
        Grammar::new(rules).unwrap().parser(),
        "a ! [ a ? . ( a ! ) a ! a ! ]      ? a       !",
        &["", "!", "?"],
    );
}

#[test]
fn a_token_is_taken_over_only_in_the_same_modes() {
    let lexer = "lexer grammar L; A: 'a'; OPEN: '<' -> pushMode(IN); CLOSE: '>'; mode IN; B: 'a'; \
        DEEPER: '<' -> type(OPEN), pushMode(IN); BACK: '>' -> type(CLOSE), popMode;";
    let folder = earley_tests::command::Folder::with(&[("L.g4", lexer)]);
    let rules = "parser grammar P; options { tokenVocab = L; } s: (A | B | OPEN | CLOSE)* EOF;";
    let grammar = Builder::from_text(folder.path().join("P.g4"), rules).load().unwrap();
    assert_each_edit_agrees(grammar.parser(), "aaaaaa<aaaaa<aaaa>aaaa>aaaaa>aaaa", &["", "<", ">"]);
}

#[test]
fn a_scanner_starts_each_parse_in_its_first_state() {
    /// Gives its token for the first `x` only.
    struct Once(TokenKind, bool);

    impl Scanner for Once {
        type Saved = bool;

        fn scan(&self, place: &Place<'_>) -> Option<(TokenKind, Range<usize>)> {
            (!self.1 && place.text()[place.start()..].starts_with('x'))
                .then(|| (self.0, place.start()..place.start() + 1))
        }

        fn token(&mut self, kind: TokenKind, _: Range<usize>, _: &str) {
            self.1 |= kind == self.0;
        }

        fn save(&self) -> bool {
            self.1
        }

        fn restore(&mut self, saved: &bool) {
            self.1 = *saved;
        }
    }

    let grammar = Grammar::new(r#"%extern FIRST; s = ("a" | "x" | first)*; first = FIRST;"#).unwrap();
    let mut document = grammar
        .parser()
        .document_scanned("axx".to_owned(), Once(grammar.parser().token("FIRST").unwrap(), false))
        .unwrap();
    document.edit(0..0, "x").unwrap();
    assert_eq!(document.tree().to_string(), r#"(s (first "x") "a" "x" "x")"#);
}

#[test]
fn a_wrong_range_or_a_limit_changes_nothing() {
    let grammar = Grammar::new(r#"s = /[a-zé]/*;"#).unwrap();
    let mut document = grammar.parser().max_steps(100).document("aéb".to_owned()).unwrap();
    document.edit(4..4, "c").unwrap();
    let (before, long) = (format!("{document:?} {:?}", document.changed_ranges()), "a".repeat(200));
    let backwards = Range { start: 3, end: 1 };
    for (edits, message) in [
        (vec![(0..1, "x"), (2..3, "")], "the range 2..3 of an edit cuts a character"),
        (vec![(4..9, "")], "the range 4..9 of an edit passes the end of the text"),
        (vec![(usize::MAX..usize::MAX, "")], "passes the end of the text"),
        (vec![(backwards, "")], "the range 3..1 of an edit runs backwards"),
        (vec![(1..4, ""), (0..3, "")], "the range 1..4 of an edit overlaps another"),
        (vec![(0..0, &long)], "the limit of 100 steps"),
    ] {
        let error = document.edit_all(edits).unwrap_err();
        assert!(
            error.message().ends_with(message)
                && matches!(error.kind(), ErrorKind::InvalidEdit | ErrorKind::Limit),
            "{error}"
        );
        assert_eq!(
            (format!("{document:?} {:?}", document.changed_ranges()), document.text()),
            (before.clone(), "aébc")
        );
    }
}

#[test]
fn changed_ranges_hold_the_edits_and_the_nodes_that_differ() {
    let grammar =
        Grammar::new(r#"%skip " "; s = e ** ";"; e = /[a-z]+/ > %left e "*" e > %left e "+" e;"#).unwrap();
    let changed = |edits: &[(Range<usize>, &str)]| {
        let mut document = grammar.parser().document("a; b + c * d + e; f".to_owned()).unwrap();
        document.edit_all(edits.iter().cloned()).unwrap();
        document
            .changed_ranges()
            .into_iter()
            .map(|range| document.text()[range].to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(changed(&[(8..8, "x")]), ["x"]);
    assert_eq!(changed(&[(19..19, "z"), (0..1, "y")]), ["y", "z"]);
    assert_eq!(changed(&[(5..6, "*")]), ["b * c * d"]);
    assert_eq!(changed(&[]), [""; 0]);
}
