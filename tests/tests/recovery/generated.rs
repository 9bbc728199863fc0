//! Generated parsers: typed views of recovered trees, and the user's own tokens.

mod views {
    earley_tests::on_each_engine! {
        "script";

        use earley_runtime::{Event, View};
        use earley_tests::mending::STRATEGIES;
        use earley_tests::random::Random;
        use script::{Expr, Statement};

        /// Calls each accessor that promises a child, and tells how many there were.
        fn required_children(node: earley_runtime::Node<'_>) -> usize {
            match (Statement::cast(node), Expr::cast(node)) {
                (Some(Statement::Assign(it)), _) => [it.name().span(), it.value().span()].len(),
                (Some(Statement::Mix(it)), _) => [it.item().span(), it.part().span()].len(),
                (Some(Statement::Pair(it)), _) => [it.name().span(), it.second().span()].len(),
                (Some(Statement::Print(it)), _) => [it.values().next().unwrap()].len(),
                (_, Some(Expr::Binary(it))) => [it.left().span(), it.op().span(), it.right().span()].len(),
                (_, Some(Expr::Group(it))) => [it.expr()].len(),
                (_, Some(Expr::Number(it))) => [it.number()].len(),
                _ => 0,
            }
        }

        #[test]
        fn views_of_a_recovered_tree_have_every_child() {
            let words = ["let", "x", "=", "1", "+", "(", ")", ";", "mix", "pair", "print", "{", "}", "?", "^", "r#\""];
            let (mut random, mut children) = (Random(0), 0);
            for _ in 0..60 {
                let text = (0..12).map(|_| random.pick(&words)).collect::<Vec<_>>().join(" ");
                for strategy in STRATEGIES {
                    for event in Script::parser().recovery(strategy).recover(&text).unwrap().tree().node().walk() {
                        children += if let Event::Enter(node) = event { required_children(node) } else { 0 };
                    }
                }
            }
            assert!(children > 300, "{children}");
            let recovered = Script::recover("let = 1; print 2;").unwrap();
            let statements: Vec<_> = recovered.tree().root().statement().collect();
            let [Statement::Assign(broken), sound] = statements[..] else { panic!("{recovered:?}") };
            assert!(broken.name().is_missing() && broken.has_errors() && !sound.has_errors());
        }
    }
}

mod own_tokens {
    earley_tests::on_each_engine! {
        "outline";

        use earley_tests::mending::STRATEGIES;
        use outline::tokens::{DEDENT, DOT, INDENT, WORD};

        #[test]
        fn given_tokens_are_inserted_and_dropped() {
            let text = "a.\n b.\nc. d. e.";
            let a = [(WORD, 0..1), (DOT, 1..2), (INDENT, 4..4), (WORD, 4..5), (DOT, 5..6)];
            let rest = [(WORD, 7..8), (DOT, 8..9), (WORD, 10..11), (DOT, 11..12), (WORD, 13..14), (DOT, 14..15)];
            for strategy in STRATEGIES {
                let recover = |between: &[_]| {
                    let tokens = a.iter().chain(between).chain(&rest).cloned();
                    Outline::parser().recovery(strategy).recover_tokens(text, tokens).unwrap()
                };
                let open = recover(&[]);
                let [error] = open.errors() else { panic!("{open:?}") };
                assert_eq!((error.edits()[0].inserted().collect::<Vec<_>>(), error.edits()[0].text()), (vec!["DEDENT"], ""));
                let missing = open.tree().node().tokens().filter(|token| token.is_missing());
                assert_eq!(missing.map(|token| token.kind()).collect::<Vec<_>>(), [DEDENT]);

                let closed_twice = recover(&[(DEDENT, 7..7), (DEDENT, 7..7)]);
                assert_eq!((closed_twice.cost(), closed_twice.errors()[0].span()), (1, 7..7));
                assert_eq!(closed_twice.errors()[0].edits()[0].to_string(), "delete DEDENT");
                assert_eq!(closed_twice.tree().root().entry().count(), 4);
            }
        }
    }
}
