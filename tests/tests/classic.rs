//! The textbook parsers against the main engine. `EARLEY_SEEDS=5000..90000` tries other grammars.

use earley_classic::{Algorithm, Parser, WordOrder};
use earley_gen::Grammar;
use earley_runtime::{Error, ErrorKind, Forest};
use earley_tests::random::{Family, seeds};
use earley_tests::short;
use earley_tools::transform::{self, Pass};
use std::collections::HashMap;

/// A text with more readings is only checked for being a sentence.
const MOST_TREES: usize = 40;

/// The grammar after the passes that a refusal names.
fn helped(grammar: &Grammar, refusal: &earley_gen::Error) -> Option<Grammar> {
    let refusal = refusal.to_string();
    let names = refusal.split("--pass ").skip(1).filter_map(|rest| rest.split([' ', '`']).next());
    let passes: Vec<Pass> = names.map(|name| name.parse().unwrap()).collect();
    let rewritten = transform::apply(grammar, &passes).unwrap().to_string();
    (!passes.is_empty()).then(|| Grammar::new(&rewritten).unwrap())
}

/// What the main engine says of a text: its trees if they are few, or its error.
type Expectation<'t> = (&'t str, Result<Option<Vec<String>>, Error>);

fn expectations<'t>(grammar: &Grammar, texts: &'t [String]) -> Vec<Expectation<'t>> {
    let trees = |forest: Forest<'_>| {
        let is_few = forest.count().to_string().parse().is_ok_and(|count: usize| count <= MOST_TREES);
        is_few.then(|| forest.trees().map(|tree| tree.to_string()).collect())
    };
    texts.iter().map(|text| (&**text, grammar.parser().forest(text).map(trees))).collect()
}

/// Tells of how many texts it compared the tree.
fn compare(parser: Parser<'_>, expectations: &[Expectation<'_>], context: &str) -> usize {
    let (parser, mut compared) = (parser.max_steps(1_000), 0);
    for (text, expected) in expectations {
        match (parser.parse(text).tree, expected) {
            (Err(error), _) if error.kind() == ErrorKind::Limit => {}
            (Ok(tree), Ok(Some(trees))) => {
                assert!(trees.contains(&tree.to_string()), "{parser:?} on {text:?}: {tree}\n{context}");
                compared += 1;
            }
            (ours, main) => {
                assert_eq!(ours.as_ref().err(), main.as_ref().err(), "{parser:?} on {text:?}\n{context}")
            }
        }
    }
    compared
}

fn agree(families: &[(Family, u64)]) {
    let mut compared: HashMap<Algorithm, usize> = HashMap::new();
    for (family, seed) in
        families.iter().flat_map(|&(family, count)| seeds(count).map(move |seed| (family, seed)))
    {
        let model = family.grammar(seed);
        let Ok(grammar) = Grammar::new(&model.to_string()) else { continue };
        let (texts, context) =
            (short::texts(&model, grammar.parser(), seed, 3), format!("seed {seed}\n{model}"));
        let wanted = expectations(&grammar, &texts);
        for &algorithm in Algorithm::ALL {
            *compared.entry(algorithm).or_default() += match Parser::new(&grammar, algorithm) {
                Ok(parser) => compare(parser, &wanted, &context),
                Err(refusal) if algorithm == Algorithm::Ll1 => {
                    assert!(!grammar.is_ll1(), "{refusal}\n{context}");
                    0
                }
                Err(refusal) => {
                    let grammar = helped(&grammar, &refusal).expect("a pass is named");
                    let parser = Parser::new(&grammar, algorithm);
                    let parser = parser.unwrap_or_else(|again| panic!("{refusal}\n{again}\n{context}"));
                    compare(parser, &expectations(&grammar, &texts), &context)
                }
            };
        }
    }
    assert!(compared.values().all(|&trees| trees >= 10), "{compared:?}");
}

#[test]
fn plain_grammars_and_precedence() {
    agree(&[(Family::Plain, 60), (Family::Precedence, 6)]);
}

#[test]
fn extended_grammars() {
    agree(&[(Family::Extended, 20), (Family::Predictable, 12)]);
}

#[test]
fn overlapping_tokens() {
    agree(&[(Family::Lexical, 20), (Family::Scannerless, 10)]);
}

fn tree(grammar: &str, algorithm: Algorithm, text: &str) -> Result<String, ErrorKind> {
    let grammar = Grammar::new(grammar).unwrap();
    let parser = Parser::new(&grammar, algorithm).unwrap();
    parser.trace(text).tree.map(|tree| tree.to_string()).map_err(|error| error.kind())
}

/// The random grammars have no marks, so each symbol of each alternative gets its turn here.
#[test]
fn any_symbol_may_be_the_head() {
    let texts =
        ["n", "n+n*n", "(n+n)*n+n", "[n,n+n,(n)]*n", "n+", "(n", "n*+n", "[n,]", "[]"].map(String::from);
    let items = r#"e = 0e 0"+" 0t | t; t = 1t 1"*" 1f | f; f = 2"(" 2e 2")" | 3"[" 3e ** "," 3"]" | "n";"#;
    for choice in 0..81_usize {
        let mut text = items.to_owned();
        for (alternative, digit) in (0..).zip(["0", "1", "2", "3"]) {
            let head = choice / 3_usize.pow(alternative) % 3;
            text = text.replacen(digit, "", head).replacen(digit, "^", 1).replace(digit, "");
        }
        let grammar = Grammar::new(&text).unwrap();
        let parser = Parser::new(&grammar, Algorithm::HeadCorner(WordOrder::Fixed)).unwrap();
        for sentence in &texts {
            let wanted = grammar.parser().parse(sentence).map(|tree| tree.to_string());
            assert_eq!(parser.parse(sentence).tree.map(|tree| tree.to_string()), wanted, "{text}");
        }
    }
}

#[test]
fn the_head_is_found_first() {
    let grammar = Grammar::new(r#"s = two<"a"> "b"* ^"c" "d"; two<T> = T T;"#).unwrap();
    let parser = Parser::new(&grammar, Algorithm::HeadCorner(WordOrder::Fixed)).unwrap();
    let trace = parser.trace("aabcd");
    let mut actions = trace.tables[0].rows.iter().map(|row| &row[1]);
    assert_eq!(actions.find(|action| action.starts_with("pick")).unwrap(), "pick c");
}

#[test]
fn free_order_takes_every_permutation_and_nothing_else() {
    let grammar = r#"s = subject ^"v" "o"; subject = "d"? ^"n";"#;
    let parse = |order, text| tree(grammar, Algorithm::HeadCorner(order), text);
    for text in ["nov", "von", "vno", "ovn", "onv", "ndvo", "ovdn"] {
        assert!(parse(WordOrder::Free, text).is_ok() && parse(WordOrder::Fixed, text).is_err(), "{text}");
    }
    assert_eq!(parse(WordOrder::Free, "ondv").unwrap(), r#"(s "o" (subject "n" "d") "v")"#);
    for text in ["nv", "nvoo", "dvno", ""] {
        assert_eq!(parse(WordOrder::Free, text), Err(ErrorKind::Unexpected), "{text}");
    }
}

#[test]
fn an_inlined_start_rule_is_the_root_and_text_is_escaped() {
    for &algorithm in Algorithm::ALL {
        assert_eq!(tree(r#"_s = "\"" _s | "\n";"#, algorithm, "\"\n").unwrap(), r#"(_s "\"" "\n")"#);
    }
}

#[test]
fn nothing_recurses_on_the_length_of_a_text() {
    let grammar = Grammar::new(r#"s = "(" s ")" | "x";"#).unwrap();
    let text = format!("{}x{}", "(".repeat(10_000), ")".repeat(10_000));
    let wanted = grammar.parser().parse(&text).unwrap().to_string();
    for &algorithm in Algorithm::ALL.iter().filter(|&&it| it != Algorithm::Cyk) {
        let parser = Parser::new(&grammar, algorithm).unwrap();
        assert!(parser.parse(&text).tree.unwrap().to_string() == wanted, "{algorithm}");
    }
}

#[test]
fn every_algorithm_stops_at_the_limit() {
    let grammar = Grammar::new(r#"s = "(" s ")" | "x";"#).unwrap();
    for &algorithm in Algorithm::ALL {
        let parser = Parser::new(&grammar, algorithm).unwrap();
        let needed = parser.parse("((x))").steps;
        let parser = parser.max_steps(needed);
        assert!(parser.parse("((x))").tree.is_ok(), "{algorithm}");
        let parser = parser.max_steps(needed - 1);
        let trace = parser.parse("((x))");
        assert_eq!((trace.steps, trace.tree.unwrap_err().kind()), (needed - 1, ErrorKind::Limit));
    }
}

#[test]
fn the_stack_is_bounded_where_the_textbooks_say() {
    let grammar = Grammar::new(r#"s = "r" s | "(" s ")" | l; l = l "l" | "x";"#).unwrap();
    let without_left_recursion = Grammar::new(r#"s = "r" s | "(" s ")" | "x";"#).unwrap();
    let is_bounded = |grammar, algorithm, before: &str, after: &str| {
        let parser = Parser::new(grammar, algorithm).unwrap();
        let depth = |n| parser.parse(&format!("{}x{}", before.repeat(n), after.repeat(n))).max_stack.unwrap();
        depth(5) == depth(50)
    };
    for (algorithm, wanted) in
        [(Algorithm::ShiftReduce, [true, false, false]), (Algorithm::LeftCorner, [true, false, true])]
    {
        let shapes = [("", "l"), ("(", ")"), ("r", "")];
        assert_eq!(shapes.map(|(before, after)| is_bounded(&grammar, algorithm, before, after)), wanted);
    }
    assert!(is_bounded(&without_left_recursion, Algorithm::TopDown, "r", ""));
    assert!(!is_bounded(&without_left_recursion, Algorithm::TopDown, "(", ")"));
}
