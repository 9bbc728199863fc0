//! Typedef names with scopes, in generated parsers.

earley_tests::on_each_engine! {
    "typedefs";

    use crate::{STRATEGIES, logged::nodes};
    use earley_runtime::{Event, Node, Place, Recovery, Scanner, TokenKind, View};
    use earley_tests::random::{Random, seeds};
    use std::ops::Range;
    use typedefs::tokens::{NAME, TYPE_NAME};

    /// Names and whether each is a type. `None` opens a scope.
    #[derive(Default)]
    struct Symbols {
        visible: Vec<Option<(String, bool)>>,
        told: usize,
    }

    impl Symbols {
        fn is_type(&self, name: &str) -> bool {
            self.visible.iter().flatten().rfind(|it| it.0 == name).is_some_and(|it| it.1)
        }
    }

    impl Scanner for Symbols {
        type Saved = Vec<Option<(String, bool)>>;

        fn rules(&self) -> &[&str] {
            &["typedef", "variable", "open", "for", "scope"]
        }

        fn scan(&self, place: &Place<'_>) -> Option<(TokenKind, Range<usize>)> {
            let (_, span) = place.lexed().filter(|lexed| lexed.0 == NAME)?;
            self.is_type(&place.text()[span.clone()]).then_some((TYPE_NAME, span))
        }

        fn node(&mut self, node: Node<'_>) {
            self.told += 1;
            if let Some(typedef) = typedefs::Typedef::cast(node) {
                self.visible.push(Some((typedef.name().text().into(), true)));
            } else if let Some(variable) = typedefs::Variable::cast(node) {
                self.visible.push(Some((variable.name().text().into(), false)));
            } else if node.rule() == "scope" {
                while self.visible.pop().unwrap().is_some() {}
            } else {
                self.visible.push(None);
            }
        }

        fn save(&self) -> Self::Saved {
            self.visible.clone()
        }

        fn restore(&mut self, saved: &Self::Saved) {
            self.visible.clone_from(saved);
        }
    }

    /// What each statement with a `*` has turned out to be.
    fn stars(root: Node<'_>) -> Vec<&str> {
        let has_star = |node: &Node<'_>| node.children().any(|child| child.text() == "*");
        nodes(root).filter(has_star).map(|node| node.rule()).collect()
    }

    #[test]
    fn a_name_is_what_its_innermost_declaration_says() {
        let text = "T * a; typedef int T; T * a; { T T; T * a; } T * a; for (int T;) T * a; T * a;";
        let expected = ["product", "variable", "product", "variable", "product", "variable"];
        let tree = Typedefs::parser().parse_scanned(text, &mut Symbols::default()).unwrap();
        assert_eq!(stars(tree.node()), expected);
        let forest = Typedefs::parser().forest_scanned(text, &mut Symbols::default()).unwrap();
        assert!(forest.trees().eq([tree.clone()]));
        let recovered = Typedefs::parser().recover_scanned(text, &mut Symbols::default()).unwrap();
        assert_eq!((recovered.tree(), recovered.errors()), (&tree, &[][..]));
    }

    #[test]
    fn a_word_is_lexed_where_only_a_type_name_is_acceptable() {
        let text = "typedef int integer; typedef integer U; U u;";
        assert!(Typedefs::parser().parse_scanned(text, &mut Symbols::default()).is_ok());
    }

    #[test]
    fn an_error_sees_the_names_of_its_own_place() {
        let error = |text: &str| Typedefs::parser().parse_scanned(text, &mut Symbols::default()).unwrap_err();
        assert_eq!(error("typedef int T; a * T;").to_string(), r#"1:20: expected NAME, found TYPE_NAME "T""#);
        assert_eq!(error("T * T; typedef int T; typedef U V;").span(), 30..31);
        let long = format!("typedef int T; {} {{ int T; T t; }}", "T t; { int T; T * T; } ".repeat(50));
        assert_eq!(error(&long).message(), r#"expected "*", found NAME "t""#);
    }

    #[test]
    fn recovery_knows_the_names_that_are_declared_after_an_error() {
        let filler = "int x; ".repeat(40);
        let text = format!(
            "typedef int S; {filler} int ; typedef S T; T * a; {{ int T; a * ; {filler} T * a; }} \
             typedef T U; U * a; int b b; {filler} U * a; S * a;"
        );
        for strategy in STRATEGIES {
            let mut symbols = Symbols::default();
            let recovered = Typedefs::parser().recovery(strategy).recover_scanned(&text, &mut symbols).unwrap();
            assert_eq!(recovered.errors().len(), 3, "{strategy:?}: {:?}", recovered.errors());
            let stars = stars(recovered.tree().node());
            assert_eq!(stars[..4], ["variable", "product", "product", "variable"]);
            assert_eq!(stars[stars.len() - 2..], ["variable"; 2]);
            let types = symbols.visible.iter().map(|it| it.as_ref().unwrap()).filter(|it| it.1);
            assert!(types.map(|it| &it.0).eq(["S", "T", "U"]), "{strategy:?}");
        }
    }

    #[test]
    fn a_brace_that_is_put_far_back_ends_its_scope() {
        let filler = "int x;\n".repeat(40);
        let text = format!("typedef int T;\n{filler}{{\n  int a;\n  T * b;\n{filler}typedef T U;\nU * c;\n");
        let mut symbols = Symbols::default();
        let recovered = Typedefs::parser().recover_scanned(&text, &mut symbols).unwrap();
        let [error] = recovered.errors() else { panic!("{:?}", recovered.errors()) };
        assert_eq!(error.edits()[0].span().start, text.find("b;").unwrap() + 2);
        assert_eq!(stars(recovered.tree().node()), ["variable"; 2]);
        let types = symbols.visible.iter().map(|it| it.as_ref().unwrap()).filter(|it| it.1);
        assert!(types.map(|it| &it.0).eq(["T", "U"]));
    }

    #[test]
    fn a_mended_declaration_counts() {
        let recovered = Typedefs::parser().recover_scanned("typedef int T int x; T * a; T b;", &mut Symbols::default());
        let recovered = recovered.unwrap();
        assert_eq!((recovered.errors().len(), stars(recovered.tree().node())), (1, vec!["variable"]));
    }

    /// A long program in which names keep changing their meaning, with a word missing here and there.
    fn broken_program(random: &mut Random) -> String {
        let (mut scopes, mut words) = (vec![[false; 3]], Vec::new());
        for _ in 0..150 {
            let (types, index) = (scopes[scopes.len() - 1], random.below(3));
            let name = ["a", "b", "c"][index];
            match random.below(6) {
                0 => {
                    scopes.push(types);
                    words.push("{");
                }
                1 if scopes.len() > 1 => {
                    scopes.pop();
                    words.push("}");
                }
                choice @ (2 | 3) => {
                    scopes.last_mut().unwrap()[index] = choice == 2;
                    words.extend(&["typedef", "int", name, ";"][choice - 2..]);
                }
                _ => words.extend([name, "*", "x", ";"]),
            }
        }
        words.retain(|_| !random.percent(2));
        words.join(" ")
    }

    #[test]
    fn away_from_the_errors_each_name_is_what_the_mended_tree_declares() {
        for seed in seeds(6) {
            let (text, strategy) = (broken_program(&mut Random(seed)), STRATEGIES[seed as usize % 2]);
            let (mut symbols, mut replayed) = (Symbols::default(), Symbols::default());
            let recovered = Typedefs::parser().recovery(strategy).recover_scanned(&text, &mut symbols).unwrap();
            let edits: Vec<_> = recovered.errors().iter().flat_map(|error| error.edits()).map(|it| it.span()).collect();
            for event in recovered.tree().node().walk() {
                match event {
                    Event::Leave(node) if replayed.rules().contains(&node.rule()) => replayed.node(node),
                    Event::Token(token) if matches!(token.kind(), NAME | TYPE_NAME) => {
                        let start = token.span().start;
                        let is_near = edits.iter().any(|edit| (edit.start..edit.end + 40).contains(&start));
                        let is_right = replayed.is_type(token.text()) == (token.kind() == TYPE_NAME);
                        assert!(is_right || is_near, "seed {seed}, byte {start}: {text}");
                    }
                    _ => {}
                }
            }
            assert_eq!(symbols.visible, replayed.visible, "seed {seed}");
        }
    }

    #[test]
    fn many_errors_take_linear_time() {
        let told = |count| {
            let (text, mut symbols) = ("{ typedef int T; T a b c; T * a; T * a; } ".repeat(count), Symbols::default());
            let parser = Typedefs::parser().recovery(Recovery::Panic);
            assert_eq!(parser.recover_scanned(&text, &mut symbols).unwrap().errors().len(), count);
            symbols.told
        };
        assert!(told(400) < told(100) * 5);
    }
}
