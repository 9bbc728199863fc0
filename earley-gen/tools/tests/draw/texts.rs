use crate::picture::{HOSTILE, Picture, number};
use earley_gen::Grammar;
use earley_tools::draw::{self, Error};

/// The tokens from left to right.
fn leaves(svg: &str) -> Vec<String> {
    let picture = Picture::read(svg);
    let tokens =
        picture.named("text").filter(|text| text.parent().unwrap().attribute("class") == Some("token"));
    let mut tokens: Vec<_> = tokens.collect();
    tokens.sort_by_key(|&text| number(text, "x"));
    tokens.iter().map(|text| text.text().unwrap().to_owned()).collect()
}

#[test]
fn whatever_a_text_holds_stays_text() {
    let grammar = Grammar::new("s = /(?s).+/;").unwrap();
    for (text, shown) in HOSTILE {
        assert_eq!(leaves(&draw::tree(grammar.parser().parse(text).unwrap().node()).unwrap()), [shown]);
        assert_eq!(leaves(&draw::forest(&grammar.parser().forest(text).unwrap()).unwrap()), [shown]);
    }
}

#[test]
fn a_long_token_is_cut() {
    let (grammar, text) = (Grammar::new("s = /.+/;").unwrap(), "漢".repeat(10_000));
    let svg = draw::tree(grammar.parser().parse(&text).unwrap().node()).unwrap();
    assert_eq!(leaves(&svg), [format!("\"{}…", "漢".repeat(31))]);
    assert!(svg.len() < 5_000);
}

#[test]
fn the_tokens_keep_their_order_under_any_grammar() {
    let rules = [
        "s = s s | d;",
        "s = s | first:s s -> two | d | %empty;",
        "s = _a* a_rule_with_a_long_name*; _a = d d?; a_rule_with_a_long_name = a_long_label:d;",
        "s = e* d s? e; e = %empty;",
    ];
    for rules in rules {
        let grammar = Grammar::new(&format!("{rules} d = /[0-9]/;")).unwrap();
        for text in ["0", "01", "01234"] {
            let expected: Vec<String> = text.chars().map(|digit| format!("\"{digit}\"")).collect();
            let forest = grammar.parser().forest(text).unwrap();
            assert_eq!(leaves(&draw::forest(&forest).unwrap()), expected, "{rules}");
            for tree in forest.trees().take(20) {
                assert_eq!(leaves(&draw::tree(tree.node()).unwrap()), expected, "{tree}");
            }
        }
    }
}

#[test]
fn a_forest_marks_its_ambiguities_and_keeps_each_token() {
    let grammar = Grammar::new(r#"%scannerless; %token A = "a"; %token B = /a/; s = (A | B) "b"?;"#).unwrap();
    let svg = draw::forest(&grammar.parser().forest("a").unwrap()).unwrap();
    assert_eq!(leaves(&svg), [r#"A "a""#, r#"B "a""#]);
    let picture = Picture::read(&svg);
    assert_eq!((picture.texts("ambiguous"), picture.named("circle").count()), (vec!["s 0..1"], 2));
}

#[test]
fn depth_is_no_limit_but_size_is() {
    let grammar = Grammar::new(r#"s = "a" s?;"#).unwrap();
    let tree = |length| draw::tree(grammar.parser().parse(&"a".repeat(length)).unwrap().node());
    assert_eq!(tree(50_000).unwrap().matches("<text").count(), 100_000);
    assert!(matches!(tree(50_001), Err(Error::Limit { limit: 100_000, .. })));

    let forest = |length| draw::forest(&grammar.parser().forest(&"a".repeat(length)).unwrap());
    assert!(matches!(forest(700), Err(Error::Limit { limit: 200_000, .. })));
    assert!(matches!(forest(10_001), Err(Error::Limit { limit: 10_000, .. })));

    let cyclic = Grammar::new(r#"s = s | "a";"#).unwrap();
    let endless = draw::trees(cyclic.parser().forest("a").unwrap().trees());
    assert!(matches!(endless, Err(Error::Limit { limit: 100_000, .. })));
}
