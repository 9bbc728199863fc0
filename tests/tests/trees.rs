//! Untyped trees, skipped text, tokens with closers, entry points and errors, from generated code.

earley_tests::on_each_engine! {
    "script";

    use earley_runtime::{Child, ErrorKind, Event};

    #[test]
    fn a_cursor_moves_every_way_and_stays_in_its_subtree() {
        let tree = Script::parse("print 1, 2; ;").unwrap();
        let mut cursor = tree.root().statement().next().unwrap().cursor();
        assert!(!cursor.goto_parent() && !cursor.goto_next_sibling() && !cursor.goto_previous_sibling());
        assert!(cursor.goto_first_child());
        assert_eq!((cursor.current().text(), cursor.depth()), ("print", 1));
        assert!(!cursor.goto_first_child() && !cursor.goto_previous_sibling());
        assert!(cursor.goto_next_sibling() && cursor.goto_last_child());
        assert_eq!((cursor.current().span(), cursor.depth()), (6..7, 2));
        assert!(cursor.goto_parent());
        assert_eq!(cursor.current().label(), Some("values"));
        assert!(cursor.goto_parent() && cursor.goto_last_child() && !cursor.goto_next_sibling());
        assert!(cursor.goto_previous_sibling());
        assert_eq!(cursor.current().text(), "2");
    }

    #[test]
    fn a_walk_is_in_order_and_can_pass_over_children() {
        let tree = Script::parse_expr("1 + (2 * 3) - 4").unwrap();
        let (mut walk, mut seen) = (tree.node().walk(), String::new());
        while let Some(event) = walk.next() {
            match event {
                Event::Enter(node) if node.alternative() == Some("group") => {
                    seen.push('[');
                    walk.skip_children();
                }
                Event::Enter(_) => seen.push('['),
                Event::Token(token) => seen.push_str(token.text()),
                Event::Leave(_) => seen.push(']'),
            }
        }
        assert_eq!(seen, "[[[1]+[]]-[4]]");
    }

    #[test]
    fn a_fold_gets_the_values_of_the_children_in_order() {
        let tree = Script::parse_expr("1 - 2 - 3 ^ 4 ^ 5").unwrap();
        let postfix = tree.node().fold(|child, values| match (child, &values.collect::<Vec<String>>()[..]) {
            (Child::Token(token), _) => token.text().to_owned(),
            (_, [left, operator, right]) => format!("{left}{right}{operator}"),
            (_, values) => values.concat(),
        });
        assert_eq!(postfix, "12-345^^-");
    }

    #[test]
    fn skipped_text_rebuilds_the_input() {
        for text in ["", " # only this", "\u{feff} # one\r\nlet /* a /* b */ */ x=1 ;{ }\tselect ; # end", ";"] {
            let tree = Script::parse(text).unwrap();
            let before: String = tree.node().tokens().flat_map(|token| [token.skipped_before().text(), token.text()]).collect();
            assert_eq!(before + tree.skipped_at_end().text(), text);
            let first = tree.node().tokens().next().map_or(tree.skipped_at_end(), |token| token.skipped_before());
            let after: String = tree.node().tokens().flat_map(|token| [token.text(), token.skipped_after().text()]).collect();
            assert_eq!(first.text().to_owned() + &after, text);
        }
    }

    #[test]
    fn skipped_text_comes_in_pieces() {
        let tree = Script::parse("\u{feff}# one\n /* a /* b */ */;").unwrap();
        let pieces = tree.node().tokens().next().unwrap().skipped_before().pieces();
        assert_eq!(pieces.map(|piece| piece.text()).collect::<Vec<_>>(), ["\u{feff}", "# one", "\n ", "/* a /* b */ */"]);
    }

    #[test]
    fn a_token_runs_to_the_closer_that_its_opener_names() {
        let tokens = ["r\"\"", "+", "r##\"a \"# b\"##", "+", "<<END\n EN\nEN D\nEND", "+", "r"];
        let text = tokens.join(" ");
        let tree = Script::parse_expr(&text).unwrap();
        assert_eq!(tree.node().tokens().map(|token| token.text()).collect::<Vec<_>>(), tokens);
    }

    #[test]
    fn what_is_never_closed_is_reported_at_its_opener() {
        for (text, span) in [("1 + r##\"a\"#", 4..8), ("1 /* a /* b */", 2..4), ("<<A\nB", 0..4)] {
            let error = Script::parse_expr(text).unwrap_err();
            assert_eq!((error.kind(), error.span()), (ErrorKind::Unclosed, span), "{error}");
        }
    }

    #[test]
    fn each_entry_point_has_its_own_language() {
        assert!(Script::parse("1").is_err() && Script::parse_expr("1").is_ok());
        assert!(Script::parse_program(";").is_ok() && Script::parse_expr(";").is_err());
        assert_eq!(Script::expr_parser().forest("1 + 2").unwrap().root().rule(), "expr");
    }

    #[test]
    fn a_keyword_is_a_name_nowhere_and_never_a_piece_of_one() {
        assert!(Script::parse("let letter = user;").is_ok());
        assert_eq!(Script::parse("let use = 1;").unwrap_err().span(), 4..7);
        assert_eq!(Script::parse("letx = 1;").unwrap_err().span(), 0..4);
    }

    #[test]
    fn an_error_has_its_place_and_the_expected_tokens() {
        let error = Script::parse("; # é\r\n;\rlet /*é*/ a 1").unwrap_err();
        assert_eq!((error.line(), error.column()), (3, 13));
        assert_eq!(error.expected().collect::<Vec<_>>(), [r#"":""#, r#""=""#]);
        let boxed: Box<dyn std::error::Error + Send + Sync + 'static> = error.into();
        assert_eq!(boxed.to_string(), r#"3:13: expected ":" or "=", found NUMBER "1""#);
        assert_eq!(Script::parse("let a  # more\n").unwrap_err().span(), 5..5);
    }

    #[test]
    fn parsers_and_all_that_they_give_are_send_and_sync() {
        fn shared<T: Send + Sync>(_: T) {}
        let (tree, forest) = (Script::parse(";").unwrap(), Script::forest(";").unwrap());
        shared((Script, Script::parser(), earley_gen::Grammar::new(r#"s = "a";"#), Script::parse("?")));
        shared((tree.root(), tree.root().statement(), tree.node().tokens().next(), tree.skipped_at_end()));
        shared((tree.node().children(), tree.node().cursor(), tree.node().walk()));
        shared((forest.root(), forest.root().choices().next(), forest.count(), forest.trees()));
        shared((tree.clone().into_buffers(), tree, forest));
    }

    #[test]
    fn trees_cross_threads() {
        let tree = Script::parse(";").unwrap();
        let root = tree.root();
        let printed = std::thread::scope(|scope| scope.spawn(move || root.to_string()).join().unwrap());
        assert_eq!(printed, r#"(program (statement ";"))"#);
    }
}
