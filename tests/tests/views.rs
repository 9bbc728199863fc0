//! Typed views. The annotated types are as much the test as the assertions are.

mod shapes {
    earley_tests::on_each_engine! {
        "script";

        use earley_runtime::{Child, Many, Node, Token, View};
        use script::{Expr, Statement};

        fn texts<'t>(tokens: Many<'t, Token<'t>>) -> Vec<&'t str> {
            tokens.map(Token::text).collect()
        }

        fn eval(expr: Expr<'_>) -> i64 {
            match expr {
                Expr::Number(number) => number.number().text().parse().unwrap(),
                Expr::Variable(_) | Expr::Text(_) => 0,
                Expr::Group(group) => eval(group.expr()),
                Expr::Raise(raise) => eval(raise.base()).pow(eval(raise.power()) as u32),
                Expr::Negate(negate) => -eval(negate.expr()),
                Expr::Binary(binary) => {
                    let (left, right) = (eval(binary.left()), eval(binary.right()));
                    match binary.op().kind() {
                        script::tokens::PLUS => left + right,
                        script::tokens::MINUS => left - right,
                        script::tokens::STAR => left * right,
                        _ => left >> right,
                    }
                }
            }
        }

        #[test]
        fn alternatives_of_one_name_share_a_variant() {
            assert_eq!(eval(Script::parse_expr("20 - 3 - 2 * -(1 + 1) ^ 2 ^ 2 >> 1").unwrap().root()), 33);
        }

        #[test]
        fn an_accessor_gives_one_an_option_or_many() {
            let tree = Script::parse("let a: map<k, set<v>> = 1; let b = 2; print 1, 2, 3;").unwrap();
            let statements: Vec<Statement<'_>> = tree.root().statement().collect();
            let [Statement::Assign(typed), Statement::Assign(plain), Statement::Print(print)] = statements[..] else {
                panic!("{statements:?}")
            };
            let (name, kind): (Token<'_>, Option<script::Kind<'_>>) = (typed.name(), typed.kind());
            assert_eq!((name.text(), name.name(), name.label()), ("a", "NAME", Some("name")));
            assert_eq!(kind.unwrap().kind().map(|kind| kind.text()).collect::<Vec<_>>(), ["k", "set<v>"]);
            assert!(plain.kind().is_none());
            let values: Many<'_, Expr<'_>> = print.values();
            assert_eq!(values.len(), 3);
            assert_eq!(values.rev().map(eval).collect::<Vec<_>>(), [3, 2, 1]);
        }

        #[test]
        fn a_long_list_keeps_its_order() {
            let numbers: Vec<String> = (0..30).map(|number| number.to_string()).collect();
            let text = format!("print {};", numbers.join(","));
            let tree = Script::parse(&text).unwrap();
            let Some(Statement::Print(print)) = tree.root().statement().next() else { panic!("{tree}") };
            assert!(print.values().map(eval).eq(0..30));
            assert_eq!(print.values().nth(21).map(eval), Some(21));
        }

        #[test]
        fn a_label_goes_to_each_child_without_its_own_but_separators() {
            let tree = Script::parse("use a::b::c; pair p q r 1 s 2; select 7 8;").unwrap();
            let statements: Vec<Statement<'_>> = tree.root().statement().collect();
            let [Statement::Import(import), Statement::Pair(pair), Statement::Select(select)] = statements[..] else {
                panic!("{statements:?}")
            };
            assert_eq!(texts(import.path()), ["a", "b", "c"]);
            assert_eq!(import.to_string(), r#"(statement "use" "a" "::" "b" "::" "c" ";")"#);
            assert_eq!((pair.name().text(), pair.second().text()), ("p", "q"));
            assert_eq!((texts(pair.tail()), texts(pair.other())), (vec!["r", "s"], vec!["1", "2"]));
            assert_eq!(texts(select.number()), ["7", "8"]);
        }

        #[test]
        fn each_instance_of_a_template_has_its_own_view() {
            let tree = Script::parse("call f(1, 2)(t);").unwrap();
            let Some(Statement::Call(call)) = tree.root().statement().next() else { panic!("{tree}") };
            let (values, kinds): (script::ListExpr<'_>, Option<script::ListKind<'_>>) = (call.list_expr(), call.list_kind());
            assert_eq!(values.items().map(eval).sum::<i64>(), 3);
            assert_eq!(kinds.unwrap().items().next().unwrap().name().text(), "t");
            assert_eq!((values.rule(), kinds.unwrap().rule()), ("list", "list"));
            assert!(script::ListKind::cast(values.node()).is_none());
        }

        #[test]
        fn a_label_on_unlike_children_is_untyped() {
            let tree = Script::parse("mix 1 {} mix t u").unwrap();
            let parts = tree.root().statement().map(|statement| {
                let Statement::Mix(mix) = statement else { panic!("{statement}") };
                let (item, part): (Child<'_>, Node<'_>) = (mix.item(), mix.part());
                (item.as_token().is_some(), script::Block::cast(part).is_some())
            });
            assert_eq!(parts.collect::<Vec<_>>(), [(true, true), (false, false)]);
        }

        #[test]
        fn unnamed_alternatives_share_the_variant_other() {
            let tree = Script::parse("{ ; ; } ;").unwrap();
            let sizes = tree.root().statement().map(|statement| {
                let Statement::Other(other) = statement else { panic!("{statement}") };
                other.block().map(|block| block.statement().len())
            });
            assert_eq!(sizes.collect::<Vec<_>>(), [Some(2), None]);
        }

        #[test]
        fn a_node_of_another_parser_has_no_view() {
            let loaded = earley_gen::Grammar::new(include_str!("../grammars/script.earley")).unwrap();
            let (foreign, own) = (loaded.parser().parse(";").unwrap(), Script::parse(";").unwrap());
            assert_eq!(foreign.to_string(), own.to_string());
            assert!(script::Program::cast(foreign.node()).is_none());
            assert!(script::Program::cast(own.node()).is_some());
        }
    }
}

mod naming {
    earley_tests::on_each_engine! {
        "names";

        #[test]
        fn keywords_of_rust() {
            let tree = Names::parse_fn("fn n some").unwrap();
            let names::Fn::Match(matched) = tree.root() else { panic!("{tree}") };
            assert_eq!(matched.r#type().text(), "n");
            assert!(matched.self_().is_some() && matched.crate_().is_none());
            assert!(matches!(Names::parse_fn("loop").unwrap().root(), names::Fn::Self_(_)));
            assert!(matches!(Names::parse_fn("Loop").unwrap().root(), names::Fn::Self_2(_)));
            assert!(matches!(Names::fn_parser().parse("gen").unwrap().root(), names::Fn::Gen(_)));
        }

        #[test]
        fn names_from_the_prelude_and_the_runtime() {
            let tree = Names::parse(r##"option "#\{} failure plain unnamed Self self Node node 1 2 3 4 5 6"##).unwrap();
            let root: names::Names<'_> = tree.root();
            let option: names::Option<'_> = root.option().next().unwrap();
            assert_eq!((option.some(), option.none().map(|none| none.kind())), (None, Some(names::tokens::NONE)));
            let results: Vec<_> = root.result().collect();
            assert!(matches!(results[..], [names::Result::Err(_), names::Result::Other(_), names::Result::Other2(_)]));
            assert_eq!(root.self_().map(|own: names::Self_<'_>| own.text()).collect::<Vec<_>>(), ["Self self"]);
            let node: names::Node<'_> = root.node().next().unwrap();
            let labelled = [node.node(), node.text(), node.span(), node.clone(), node.cast(), node.children()];
            assert_eq!(labelled.map(|token| token.text()), ["1", "2", "3", "4", "5", "6"]);
            assert_eq!((*node).text(), "node 1 2 3 4 5 6");
            assert_eq!(root.node_2().map(|node: names::Node2<'_>| node.text()).collect::<Vec<_>>(), ["Node"]);
        }

        #[test]
        fn case_primes_and_other_scripts() {
            let tree = Names::parse("item ITEM Item e ' '' größe 名 labels 1 2 3 4").unwrap();
            let root = tree.root();
            let items: (names::Item<'_>, names::ITEM<'_>, names::Item2<'_>) =
                (root.item().next().unwrap(), root.item_2().next().unwrap(), root.item_3().next().unwrap());
            assert_eq!([items.0.rule(), items.1.rule(), items.2.rule()], ["item", "ITEM", "Item"]);
            let primed: names::EPrimePrime<'_> = root.e().next().unwrap().e_prime().e_prime_prime().unwrap();
            assert_eq!(primed.rule(), "E''");
            assert_eq!(root.größe().next().unwrap().名前().text(), "名");
            let labels = root.labels().next().unwrap();
            let labelled = [labels.my_name(), labels.my_name_2(), labels.__(), labels.x_prime()];
            assert_eq!(labelled.map(|token| token.text()), ["1", "2", "3", "4"]);
        }

        #[test]
        fn entry_points_named_like_the_functions() {
            assert_eq!(Names::parse_parse("parse").unwrap().root().rule(), "parse");
            assert_eq!(Names::parse_forest("forest").unwrap().root().rule(), "forest");
            assert_eq!(Names::parser_parser().parse("parser").unwrap().root().rule(), "parser");
        }

        #[test]
        fn literals_stay_text() {
            let literals = [
                "\"", "\\", "\"#", "{}", "/*", "*/", "```", "\n", "\r", "\0", "\u{202e}", "🙂", "_", "1st", "'t",
                "\"); panic!(\"",
            ];
            let text = literals.join(" ");
            let tree = Names::parse(&text).unwrap();
            assert_eq!(tree.root().quoted().map(|quoted| quoted.text()).collect::<Vec<_>>(), literals);
            for (quoted, literal) in tree.root().quoted().zip(literals) {
                let shown = quoted.to_string();
                assert_eq!(serde_json::from_str::<String>(&shown["(quoted ".len()..shown.len() - 1]).unwrap(), literal);
            }
        }
    }
}

mod keys {
    earley_tests::on_each_engine! {
        "json";

        #[test]
        fn views_are_equal_if_their_nodes_are() {
            let tree = Json::parse("[1, 1]").unwrap();
            let json::Value::Array(array) = tree.root() else { panic!("{tree}") };
            let values: std::collections::HashSet<_> = array.elements().chain(array.elements()).collect();
            assert_eq!((values.len(), earley_runtime::Node::from(array)), (2, tree.node()));
            let untyped: earley_runtime::Tree<'_> = tree.clone().untyped();
            assert_eq!(Ok(untyped), Json::parser().untyped().parse("[1, 1]"));
        }
    }
}
