//! What a forest offers, and the error that an ambiguous text gets.

use earley_gen::Grammar;
use earley_runtime::__private::packed;
use earley_runtime::forest::{Child, Fold, Node, Reading};
use earley_runtime::{ErrorKind, Event, Forest, Parser, Tree};
use earley_tests::agreement::describe;
use earley_tests::random::{self, Family, Random, seeds};
use std::collections::{BTreeSet, HashMap};

mod generated {
    use super::Family;
    include!(concat!(env!("OUT_DIR"), "/random.rs"));
}

const SUMS: &str = r#"e = left:e "-" e -> minus | "1" -> one | "(" e ")" -> group;"#;

/// Spells out every reading in the one-line form.
struct Spell;

impl<'f> Fold<'f> for Spell {
    type Value = Vec<String>;

    fn empty(&mut self) -> Vec<String> {
        vec![String::new()]
    }

    fn token(&mut self, token: Child<'f>) -> Vec<String> {
        vec![format!(" {}", serde_json::json!(token.text()))]
    }

    fn append(&mut self, before: &Vec<String>, _: Child<'f>, value: &Vec<String>) -> Vec<String> {
        before.iter().flat_map(|before| value.iter().map(move |child| format!("{before}{child}"))).collect()
    }

    fn node(&mut self, reading: Reading<'f>, children: &Vec<String>) -> Vec<String> {
        let node = reading.node();
        let close = |children: &String| format!(" ({}{children})", node.rule());
        if node.is_inlined() { children.clone() } else { children.iter().map(close).collect() }
    }

    fn either(&mut self, first: Vec<String>, second: Vec<String>) -> Vec<String> {
        [first, second].concat()
    }
}

fn sorted(strings: impl Iterator<Item = String>) -> Vec<String> {
    let mut strings: Vec<String> = strings.collect();
    strings.sort();
    strings
}

/// An arbitrary price for a node, which a tree and a forest can both tell.
fn price(rule: &str, text: &str) -> usize {
    if rule.starts_with('_') {
        0
    } else {
        Random((text.len() * 256) as u64 + u64::from(rule.as_bytes()[1])).below(7)
    }
}

fn prices(tree: &Tree<'_>) -> Vec<usize> {
    let price =
        |event| if let Event::Enter(node) = event { Some(price(node.rule(), node.text())) } else { None };
    tree.node().walk().filter_map(price).collect()
}

fn check_against_its_trees(forest: &Forest<'_>) {
    let trees: Vec<Tree<'_>> = forest.trees().collect();
    let folded = forest.fold(&mut Spell).unwrap();
    assert_eq!(sorted(folded.into_iter()), sorted(trees.iter().map(|tree| format!(" {tree}"))));

    let of_reading = |reading: Reading<'_>| price(reading.node().rule(), reading.node().text());
    let (best, cost) = forest.best(|reading| of_reading(reading) as f64);
    let total = |tree: &Tree<'_>| prices(tree).iter().sum::<usize>();
    assert!(trees.contains(&best));
    assert_eq!((total(&best), Some(cost as usize)), (cost as usize, trees.iter().map(total).min()));

    let filtered = forest.filter(|reading| of_reading(reading) != 3);
    let kept = trees.iter().filter(|tree| !prices(tree).contains(&3)).map(|tree| describe(tree.node()));
    assert_eq!(
        sorted(filtered.iter().flat_map(Forest::trees).map(|tree| describe(tree.node()))),
        sorted(kept)
    );
    assert_eq!(count_by_choices(forest.root()), trees.len());
}

fn count_by_choices(node: Node<'_>) -> usize {
    assert_eq!(node.is_ambiguous(), node.choices().count() > 1);
    let of_children = |children: &[Child<'_>]| {
        children.iter().filter_map(|child| child.as_node()).map(count_by_choices).product::<usize>()
    };
    node.choices().map(|choice| of_children(choice.children())).sum()
}

#[test]
fn fold_best_filter_and_choices_agree_with_the_listed_trees() {
    let mut ambiguous = 0;
    for (seed, family) in seeds(100)
        .flat_map(|seed| [Family::Plain, Family::Extended, Family::Precedence].map(|family| (seed, family)))
    {
        let (model, mut random) = (family.grammar(seed), Random(seed));
        let Ok(grammar) = Grammar::new(&model.to_string()) else { continue };
        for text in (0..6).map(|_| random::text(&model, &mut random, 6)) {
            let Ok(forest) = grammar.parser().forest(&text) else { continue };
            if let Some(count @ ..200) = forest.count().to_u64() {
                println!("{model}on {text:?}");
                check_against_its_trees(&forest);
                ambiguous += usize::from(count > 1);
            }
        }
    }
    assert!(ambiguous > 100, "{ambiguous}");
}

/// Spells out one reading with all that a fold is told of it.
struct Transcribe;

impl<'f> Fold<'f> for Transcribe {
    type Value = String;

    fn empty(&mut self) -> String {
        String::new()
    }

    fn token(&mut self, token: Child<'f>) -> String {
        format!("{:?}", token.text())
    }

    fn append(&mut self, before: &String, child: Child<'f>, value: &String) -> String {
        format!("{before} {:?} {child:?} {value}", child.label())
    }

    fn node(&mut self, reading: Reading<'f>, children: &String) -> String {
        format!("({reading:?}{children})")
    }

    fn either(&mut self, _: String, _: String) -> String {
        panic!("there is one reading")
    }
}

/// All that can be seen of a forest with one reading, in order. A node is known by its index in `nodes`.
fn observe(forest: &Forest<'_>) -> Vec<String> {
    let nodes: Vec<Node<'_>> = forest.nodes().collect();
    let indexes: HashMap<Node<'_>, usize> = nodes.iter().copied().zip(0..).collect();
    assert!(forest.nodes().rev().eq(nodes.iter().rev().copied()));
    let of_child = |child: &Child<'_>| {
        format!("{child:?} {:?}", (child.label(), child.kind(), child.as_node().map(|node| indexes[&node])))
    };
    let of_reading = |reading: Reading<'_>| {
        format!("{:?}", (indexes[&reading.node()], reading.alternative(), reading.alternative_index()))
    };

    let mut seen =
        vec![format!("{:?}", (forest.count(), indexes[&forest.root()], forest.ambiguities().count()))];
    for node in &nodes {
        seen.push(format!("{node:?} {:?}", (node.text(), node.is_inlined(), node.is_ambiguous())));
        for choice in node.choices() {
            seen.push(of_reading(choice.reading()));
            seen.extend(choice.children().iter().map(of_child));
        }
    }
    seen.extend(forest.trees().map(|tree| describe(tree.node())));
    seen.extend(forest.fold(&mut Transcribe));

    // Sevenths round, so the sum depends on the order in which they are added.
    let (best, cost) = forest.best(|reading| {
        seen.push(of_reading(reading));
        (indexes[&reading.node()] + 1) as f64 / 7.0
    });
    seen.push(format!("{} {cost}", describe(best.node())));
    for refused in [0, nodes.len() / 2, nodes.len()] {
        let filtered = forest.filter(|reading| {
            seen.push(of_reading(reading));
            indexes[&reading.node()] != refused
        });
        seen.push(format!(
            "{:?}",
            filtered.map(|forest| format!("{:?}", forest.nodes().collect::<Vec<_>>()))
        ));
    }

    for production in packed::productions(forest) {
        let packed::Production { id, node, is_whole_node, tokens, alternatives } = production;
        seen.push(format!("{:?}", (id, indexes[&node], is_whole_node, tokens)));
        for (reading, parts) in alternatives {
            seen.extend(reading.map(of_reading));
            let of_part = |part: packed::Part<'_>| {
                format!("{:?}", (part.child.as_ref().map(of_child), part.production, part.tokens))
            };
            seen.extend(parts.into_iter().map(of_part));
        }
    }
    seen
}

/// How many forests were made without the chart, and how many of those had each feature.
#[derive(Debug, Default)]
struct Flat {
    all: usize,
    inlined: usize,
    shared: usize,
}

impl Flat {
    fn compare(&mut self, parser: Parser<'_>, text: &str, grammar: &dyn std::fmt::Display) {
        let (forest, charted) = match (parser.forest(text), parser.__forest_by_chart(text)) {
            (Ok(forest), Ok(charted)) => (forest, charted),
            (forest, charted) => return assert_eq!(forest.err(), charted.err(), "{grammar}on {text:?}"),
        };
        if !forest.__is_flat() {
            return;
        }
        assert_eq!(charted.count().to_u64(), Some(1), "{grammar}on {text:?}");
        let (seen, wanted) = (observe(&forest), observe(&charted));
        seen.iter().zip(&wanted).for_each(|(seen, wanted)| assert_eq!(seen, wanted, "{grammar}on {text:?}"));
        assert_eq!(seen.len(), wanted.len(), "{grammar}on {text:?}");
        assert!(forest.trees().eq(charted.trees()), "{grammar}on {text:?}");

        let choices: Vec<_> = forest.nodes().flat_map(Node::choices).collect();
        let uses = choices.iter().flat_map(|choice| choice.children()).filter_map(|child| child.as_node());
        self.all += 1;
        self.inlined += usize::from(forest.nodes().any(Node::is_inlined));
        self.shared += usize::from(uses.count() >= choices.len());
    }

    fn compare_on_random_texts(&mut self, parser: Parser<'_>, family: Family, seed: u64, texts: usize) {
        let (model, mut random) = (family.grammar(seed), Random(seed));
        for round in 0..texts {
            self.compare(parser, &random::text(&model, &mut random, 1 + round % 8), &model);
        }
    }
}

#[test]
fn a_generated_parser_gives_the_forest_of_the_chart() {
    let mut flat = Flat::default();
    for &((family, seed), _, parser) in generated::PARSERS {
        flat.compare_on_random_texts(parser(), family, seed, 40);
    }
    assert!(flat.all > 1_000, "{flat:?}");
}

#[test]
fn a_loaded_grammar_gives_the_forest_of_the_chart() {
    use Family::{Extended, Lexical, Plain, Precedence, Predictable, Scannerless};
    let mut flat = Flat::default();
    for family in [Plain, Extended, Predictable, Precedence, Lexical, Scannerless] {
        let before = flat.all;
        for seed in seeds(200) {
            if let Ok(grammar) = Grammar::new(&family.grammar(seed).to_string()) {
                flat.compare_on_random_texts(grammar.parser(), family, seed, 12);
            }
        }
        assert!(flat.all > before + 30, "{family:?}: {flat:?}");
    }
    assert!(flat.inlined > 50 && flat.shared > 5, "{flat:?}");
}

#[test]
fn the_uses_of_an_empty_rule_at_one_position_are_one_node() {
    let cases = [
        (r#"s = x:e y:e "a" e; e = %empty;"#, "a", 3),
        (r#"s = t u; t = "a" p; u = p "b"; p = e e; e = %empty;"#, " a  b ", 5),
        (r#"s = x:_p x:_p y:_p "a"; _p = e; e = %empty;"#, "a", 4),
        (r#"s = o<"a"> o<"b"> "c"; o<T> = T?;"#, "c", 3),
        (r#"s = e e "a"; e = %empty > %left "-" e "!";"#, "a", 2),
    ];
    let mut flat = Flat::default();
    for (rules, text, nodes) in cases {
        let grammar = Grammar::new(&format!("%skip / +/; {rules}")).unwrap();
        assert_eq!(grammar.parser().forest(text).unwrap().nodes().count(), nodes, "{rules}");
        flat.compare(grammar.parser(), text, &rules);
    }
    assert_eq!(flat.shared, 3, "{flat:?}");
}

#[test]
fn given_tokens_without_text_keep_empty_nodes_apart() {
    let grammar = Grammar::new("%extern MARK; s = e e MARK e; e = %empty;").unwrap();
    let mark = grammar.parser().token("MARK").unwrap();
    let forest = grammar.parser().forest_tokens("", [(mark, 0..0)]).unwrap();
    assert_eq!(forest.nodes().map(Node::rule).collect::<Vec<_>>(), ["e", "e", "s"]);
}

#[test]
fn a_scannerless_node_starts_at_its_own_first_token() {
    // At the blank, one rule could take a token that the other skips.
    let rules = r#"%scannerless; %skip " "; s = "a" (" " "x" "!" | word); word = "x" "y";"#;
    let grammar = Grammar::new(rules).unwrap();
    for forest in [grammar.parser().forest("a xy"), grammar.parser().__forest_by_chart("a xy")] {
        let spans: Vec<_> = forest.unwrap().nodes().map(|node| node.span()).collect();
        assert_eq!(spans, [2..4, 0..4]);
    }
    let rules = r#"%scannerless; %skip " "; s = "a" (" " "!" | e); e = "x" | x; x = "x";"#;
    assert_eq!(Grammar::new(rules).unwrap().parser().parse("a x").unwrap_err().span(), 2..3);

    // The lexer also finds a token that only another context allows.
    let rules = r#"%scannerless; %skip " "; s = a word | "b" a " "; a = "a"; word = "x" "y";"#;
    let grammar = Grammar::new(rules).unwrap();
    let forest = grammar.parser().__forest_by_chart("a xy").unwrap();
    assert_eq!(forest.nodes().map(|node| node.span()).collect::<Vec<_>>(), [0..1, 2..4, 0..4]);
}

#[test]
fn a_deep_forest_with_one_reading_needs_no_stack() {
    let grammar = Grammar::new(r#"s = "(" _t ")"; _t = s?;"#).unwrap();
    let text = ["(", ")"].map(|bracket| bracket.repeat(100_000)).concat();
    let forest = grammar.parser().forest(&text).unwrap();
    let (tree, nodes) = forest.best(|_| 1.0);
    assert!(forest.__is_flat() && tree == grammar.parser().parse(&text).unwrap());
    assert_eq!(nodes, 200_000.0);
}

#[test]
fn an_ambiguous_node_shows_its_choices() {
    let grammar = Grammar::new(SUMS).unwrap();
    let forest = grammar.parser().forest("(1-1-1)").unwrap();
    let [node] = forest.ambiguities().collect::<Vec<_>>()[..] else { panic!("{forest:?}") };
    assert_eq!((node.rule(), node.span()), ("e", 1..6));
    let choices = node.choices().map(|choice| {
        let first = choice.children()[0];
        format!("{:?} {:?} {}", choice.reading().alternative(), first.label(), first.text())
    });
    assert_eq!(sorted(choices), [r#"Some("minus") Some("left") 1"#, r#"Some("minus") Some("left") 1-1"#]);
}

#[test]
fn trees_come_lazily_from_a_huge_forest() {
    let grammar = Grammar::new(SUMS).unwrap();
    let text = ["1"; 40].join("-");
    let forest = grammar.parser().forest(&text).unwrap();
    assert_eq!(
        (forest.count().to_string().as_str(), forest.count().to_u64()),
        ("680425371729975800390", None)
    );
    assert_eq!(forest.trees().take(50).map(|tree| tree.to_string()).collect::<BTreeSet<_>>().len(), 50);
}

#[test]
fn every_tree_of_an_infinite_forest_comes_in_time() {
    let grammar = Grammar::new(r#"s = a b e*; a = a | "a"; b = b | "b"; e = %empty;"#).unwrap();
    let forest = grammar.parser().forest("ab").unwrap();
    assert!(forest.count().is_infinite() && forest.fold(&mut Spell).is_none());
    let trees: BTreeSet<String> = forest.trees().take(500).map(|tree| tree.to_string()).collect();
    assert_eq!(trees.len(), 500);
    let chain = |rule: &str, depth: usize| {
        format!("{}\"{rule}\"{}", format!("({rule} ").repeat(depth), ")".repeat(depth))
    };
    for number in 0..27 {
        let tree = format!(
            "(s {} {}{})",
            chain("a", 1 + number % 3),
            chain("b", 1 + number / 3 % 3),
            " (e)".repeat(number / 9)
        );
        assert!(trees.contains(&tree), "{tree}");
    }
}

#[test]
fn best_and_filter_find_the_way_out_of_cycles() {
    let grammar = Grammar::new(r#"s = s -> again | t -> far | "a" -> near; t = s | "a";"#).unwrap();
    let forest = grammar.parser().forest("a").unwrap();
    let (tree, cost) = forest.best(|reading| if reading.alternative() == Some("near") { 5.0 } else { 1.0 });
    assert_eq!((tree.to_string().as_str(), cost), (r#"(s (t "a"))"#, 2.0));
    assert_eq!(forest.filter(|reading| reading.alternative_index() > 0).unwrap().count().to_u64(), Some(2));
    assert!(forest.filter(|reading| reading.alternative() == Some("again")).is_none());
}

#[test]
fn the_error_shows_two_readings_and_the_way_to_settle_them() {
    let grammar = Grammar::new(SUMS).unwrap();
    let error = grammar.parser().parse("1-(1-1-1)-1").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Ambiguous, 3..8));
    for piece in ["left:[e: 1-1] - [e: 1]", "left:[e: 1] - [e: 1-1]", "%left", "%prefer longest e;"] {
        assert!(error.message().contains(piece), "{error}");
    }
}

#[test]
fn the_error_shows_each_child_that_came_before_the_choice() {
    let grammar = Grammar::new(r#"s = x:"a" y:t (u | v); t = "b"; u = "c"; v = "c";"#).unwrap();
    let error = grammar.parser().parse("abc").unwrap_err();
    assert!(error.message().contains("x:a y:[t: b] [u: c]"), "{error}");
}

#[test]
fn preferred_readings_in_corners() {
    let cases = [
        // A rule over itself is a cycle, even where precedence lets it happen only once.
        (r#"e = %right "n" > %right e "!"?;"#, "n!", r#"(e (e "n") "!")"#),
        (r#"e = "n" > %left "-" e* > %left %empty;"#, "-n", r#"(e "-" (e "n"))"#),
        // An empty round of a repetition is taken only where the child written earlier needs it.
        (r#"s = ("b" e+ | "b"); e = %empty;"#, "b", r#"(s "b" (e))"#),
        (r#"s = "b" e* f; e = %empty; f = %empty;"#, "b", r#"(s "b" (f))"#),
        // The stack must not take a child if the pick depends on where in the alternative it is written.
        (r#"s = ("f" "d"? | "f" t) u?; t = "c"; u = "c";"#, "fc", r#"(s "f" (u "c"))"#),
        // Here the only readings go through the rule again.
        (
            r#"e = "n" | f > %nonassoc e "<" e; f = e;"#,
            "n<n<n",
            r#"(e (e (f (e (e "n") "<" (e "n")))) "<" (e "n"))"#,
        ),
    ];
    for (rules, text, tree) in cases {
        let grammar = Grammar::new(&format!("%prefer longest; {rules}")).unwrap();
        assert_eq!(grammar.parser().parse(text).unwrap().to_string(), tree, "{rules}");
    }
}

#[test]
fn prefer_avoids_a_child_that_precedence_forces_through_its_own_rule() {
    let grammar = r#"%prefer longest; e = %left "a" > %left e ** e | e "f" e > %left "d" e "f" e;"#;
    let tree = earley_gen::Grammar::new(grammar).unwrap().parser().parse("dfa").unwrap().to_string();
    assert_eq!(tree, r#"(e "d" (e) "f" (e "a"))"#);
}

#[test]
fn a_label_on_an_inlined_rule_stands_on_the_child_inside() {
    fn labels(node: Node<'_>) -> String {
        let child = |child: &Child<'_>| {
            format!(
                "{}:{}",
                child.label().unwrap_or_default(),
                child.as_node().map_or(child.text().into(), labels)
            )
        };
        let choices =
            node.choices().map(|choice| choice.children().iter().map(child).collect::<Vec<_>>().join(" "));
        format!("{}({})", node.rule(), sorted(choices).join(" | "))
    }
    let grammar = Grammar::new(r#"s = x:_a | y:_a | "b" z:_a; _a = _b; _b = "a";"#).unwrap();
    let forest = |text| labels(grammar.parser().forest(text).unwrap().root());
    assert_eq!(forest("a"), "s(:_a(:_b(x:a)) | :_a(:_b(y:a)))");
    assert_eq!(forest("ba"), "s(:b :_a(:_b(z:a)))");
}
