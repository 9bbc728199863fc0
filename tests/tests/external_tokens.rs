//! Parsing from the user's own lexer.

earley_tests::on_each_engine! {
    "outline";

    use earley_runtime::{ErrorKind, TokenKind};
    use outline::tokens::{DEDENT, DOT, INDENT, WORD};
    use std::ops::Range;

    /// The grammar's own tokens, and an empty one for each step in or out. A step is one space.
    fn with_indentation(text: &str) -> Vec<(TokenKind, Range<usize>)> {
        let (mut tokens, mut depth) = (Vec::new(), 0);
        for (kind, span) in Outline::parser().lex(text).unwrap().into_iter().chain([(WORD, text.len()..text.len())]) {
            let indent = span.start - text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
            if kind == WORD {
                let step = if indent > depth { INDENT } else { DEDENT };
                tokens.extend(std::iter::repeat_n((step, span.start..span.start), indent.abs_diff(depth)));
                depth = indent;
            }
            tokens.extend((!span.is_empty()).then_some((kind, span)));
        }
        tokens
    }

    #[test]
    fn indentation_nests_and_spans_are_kept() {
        let text = "a.\n b.\n  c.\n d.\ne.\n";
        let tree = Outline::parser().parse_tokens(text, with_indentation(text)).unwrap();
        let [a, e] = tree.root().entry().collect::<Vec<_>>()[..] else { panic!("{tree}") };
        assert_eq!(a.entry().map(|entry| entry.word().span()).collect::<Vec<_>>(), [4..5, 13..14]);
        assert_eq!(a.indent().map(|indent| indent.span()), Some(4..4));
        assert_eq!((e.text(), e.dedent()), ("e.", None));
        let forest = Outline::parser().forest_tokens(text, with_indentation(text)).unwrap();
        assert!(forest.trees().eq([tree]));
    }

    #[test]
    fn deep_indentation() {
        let text: String = (0..600).map(|depth| " ".repeat(depth) + "a.\n").collect();
        let tree = Outline::parser().parse_tokens(&text, with_indentation(&text)).unwrap();
        let entries = std::iter::successors(tree.root().entry().next(), |entry| entry.entry().next());
        assert_eq!(entries.count(), 600);
    }

    #[test]
    fn an_error_stands_at_the_given_token() {
        let text = "a.\n  b.\n";
        let error = Outline::parser().parse_tokens(text, with_indentation(text)).unwrap_err();
        assert_eq!(error.to_string(), "2:3: expected WORD, found INDENT");
        assert_eq!(Outline::parser().forest_tokens(text, with_indentation(text)).unwrap_err(), error);
        let error = Outline::parser().parse_tokens("a. b", [(WORD, 0..1)]).unwrap_err();
        assert_eq!((error.span(), error.expected().collect::<Vec<_>>()), (1..1, vec![r#"".""#]));
    }

    #[test]
    fn given_tokens_need_not_match_their_patterns() {
        let tree = Outline::parser().parse_tokens("É !", [(WORD, 0..2), (DOT, 3..4)]).unwrap();
        assert_eq!(tree.to_string(), r#"(outline (entry "É" "!"))"#);
    }

    #[test]
    fn spans_that_do_not_fit_the_text_are_refused() {
        for span in [0..1, 3..9, Range { start: 3, end: 2 }, 3..4] {
            let error = Outline::parser().parse_tokens("ab É", [(WORD, 0..2), (DOT, span)]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidToken, "{error}");
        }
    }

    #[test]
    fn the_grammar_own_lexer_knows_no_external_token() {
        assert_eq!(Outline::parser().token("INDENT"), Some(INDENT));
        assert_eq!(Outline::parser().token("\".\""), Some(DOT));
        assert_eq!(Outline::parser().token("."), None);
        assert_eq!(Outline::parser().lex("a. INDENT").unwrap_err().span(), 3..4);
        assert_eq!(Outline::parse("a.\n b.").unwrap().root().entry().len(), 2);
    }
}
