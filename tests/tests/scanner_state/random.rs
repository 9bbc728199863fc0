//! Scanners on random grammars, against the same grammar without one.

use crate::STRATEGIES;
use crate::logged::{Logged, Told, nodes};
use earley_gen::Grammar;
use earley_runtime::{Error, Node, Place, TokenKind};
use earley_tests::model;
use earley_tests::random::{Addition, Family, Random, seeds, text};
use std::cell::RefCell;

const TEXTS: usize = 4;

fn model(seed: u64) -> model::Grammar {
    use Family::{Extended, Helpers, Lexical, Plain, Precedence, Predictable};
    let families = [Plain, Extended, Predictable, Precedence, Helpers, Lexical];
    match seed % 2 {
        0 => families[seed as usize / 2 % families.len()].grammar(seed),
        _ => Addition::ALL[seed as usize / 2 % Addition::ALL.len()].grammar(seed),
    }
}

/// Calls `check` with each grammar that takes a scanner, the rules to watch in it, and a text.
fn for_each_case(count: u64, mut check: impl FnMut(&Grammar, &[&str], &str, &str)) {
    for seed in seeds(count) {
        let (model, mut random) = (model(seed), Random(seed));
        let Some(grammar) = Grammar::new(&model.to_string()).ok().filter(|_| !model.is_scannerless) else {
            continue;
        };
        for _ in 0..TEXTS {
            let text = text(&model, &mut random, 12);
            let tree = grammar.parser().recover(&text).unwrap().into_parts().0;
            let rules =
                nodes(tree.node()).map(|node| node.rule()).filter(|rule| !rule.starts_with(['_', '%']));
            let rules: Vec<&str> = if random.percent(75) { rules.collect() } else { Vec::new() };
            check(&grammar, &rules, &text, &format!("seed {seed}, {text:?}, watching {rules:?}\n{model}"));
        }
    }
}

/// What a scanner that gives every token and watches `rules` is told of a tree: first the tokens, then the nodes.
fn told(root: Node<'_>, rules: &[&str]) -> Vec<Told> {
    let tokens =
        root.tokens().filter(|token| !token.text().is_empty()).map(|token| (token.name(), token.text()));
    let nodes =
        nodes(root).filter(|node| rules.contains(&node.rule())).map(|node| (node.rule(), node.text()));
    tokens.chain(nodes).map(|(name, text)| (name.into(), text.into())).collect()
}

#[test]
fn repeating_what_the_lexer_finds_changes_nothing() {
    for_each_case(60, |grammar, rules, text, case| {
        let echo = |place: &Place<'_>, _: &[Told]| {
            place.lexed().filter(|(token, span)| !span.is_empty() && place.accepts(*token))
        };
        let (parser, mut scanner) = (grammar.parser(), Logged::new(grammar, rules, echo));
        let tree = parser.parse_scanned(text, &mut scanner);
        if tree.as_ref().is_err_and(|error| error.message().contains("told of nodes")) {
            return;
        }
        match (&tree, parser.parse(text)) {
            // Another engine may show another two readings.
            (Err(error), Err(plain)) if plain.kind() == earley_runtime::ErrorKind::Ambiguous => {
                assert_eq!(error.span(), plain.span(), "{case}")
            }
            (tree, plain) => assert_eq!(*tree, plain, "{case}"),
        }
        if let Ok(tree) = &tree {
            scanner.log.sort_by_key(|told| rules.contains(&&*told.0));
            assert_eq!(scanner.log, told(tree.node(), rules), "{case}");
        }
        let forest = parser.forest_scanned(text, &mut Logged::new(grammar, rules, echo));
        assert_eq!(forest.map(|it| it.count()), parser.forest(text).map(|it| it.count()), "{case}");
        for parser in STRATEGIES.map(|strategy| parser.recovery(strategy)) {
            let recovered =
                parser.recover_scanned(text, &mut Logged::new(grammar, rules, |_, _| None)).unwrap();
            let plain = parser.recover(text).unwrap();
            let spans = |errors: &[Error]| errors.iter().map(Error::span).collect::<Vec<_>>();
            let mut scanner = Logged::new(grammar, rules, echo);
            let echoed = parser.recover_scanned(text, &mut scanner).unwrap();
            // The text that is dropped may be cut otherwise, so only the first error must be the same.
            let first = tree.as_ref().err().map(Error::span);
            assert!(
                first.map_or(echoed.errors().is_empty(), |first| spans(echoed.errors()).contains(&first)),
                "{case}"
            );
            let is_node = |told: &Told| rules.contains(&&*told.0);
            assert!(
                scanner
                    .log
                    .into_iter()
                    .filter(is_node)
                    .eq(told(echoed.tree().node(), rules).into_iter().filter(is_node)),
                "{case}"
            );
            assert_eq!(
                (spans(recovered.errors()), recovered.cost()),
                (spans(plain.errors()), plain.cost()),
                "{case}"
            );
        }
    });
}

#[test]
fn a_scanner_that_mimics_a_pattern_gives_the_same_tree_or_error() {
    let mut trees = 0;
    for seed in seeds(60) {
        let family = [Family::Plain, Family::Extended, Family::Predictable][seed as usize % 3];
        let (model, mut random) = (family.grammar(seed), Random(seed));
        let rules = model.to_string().replace(r#""a""#, "MIMIC");
        let Ok(pattern) = Grammar::new(&format!("{rules} %token MIMIC = /a+/;")) else { continue };
        let external = Grammar::new(&format!("{rules} %extern MIMIC;")).unwrap();
        let mimic = external.parser().token("MIMIC").unwrap();
        let mut scanner = Logged::new(&external, &[], |place, _| {
            let length = place.text()[place.start()..].bytes().take_while(|&byte| byte == b'a').count();
            (length > 0).then(|| (mimic, place.start()..place.start() + length))
        });
        for _ in 0..TEXTS * 2 {
            let text = text(&model, &mut random, 12);
            let facts = |error: Error| {
                (error.kind(), error.span(), error.expected().map(String::from).collect::<Vec<_>>())
            };
            let expected = pattern.parser().parse(&text).map(|tree| tree.to_string()).map_err(facts);
            trees += usize::from(expected.is_ok() && text.contains('a'));
            assert_eq!(scanner.parse(&text).map_err(facts), expected, "seed {seed}, {text:?}\n{rules}");
        }
    }
    assert!(trees > 20, "{trees}");
}

#[test]
fn no_answers_cause_a_panic_or_a_hang() {
    let random = RefCell::new(Random(0));
    for_each_case(60, |grammar, rules, text, case| {
        let parser = grammar.parser();
        let kinds: Vec<TokenKind> = parser.lex(text).into_iter().flatten().map(|token| token.0).collect();
        *random.borrow_mut() = Random(case.len() as u64);
        let erratic = |place: &Place<'_>, _: &[Told]| {
            let random = &mut *random.borrow_mut();
            let token = (!kinds.is_empty() && random.percent(15)).then(|| random.pick(&kinds))?;
            let start = random.pick(&[place.position(), place.start()]);
            let span = start..start + random.below(3);
            (text.get(span.clone()).is_some() && (random.percent(30) || place.accepts(token)))
                .then_some((token, span))
        };
        let scanner = || Logged::new(grammar, rules, erratic);
        let run = || {
            drop(parser.parse_scanned(text, &mut scanner()));
            drop(parser.forest_scanned(text, &mut scanner()));
            for strategy in STRATEGIES {
                if let Ok(recovered) = parser.recovery(strategy).recover_scanned(text, &mut scanner()) {
                    drop(told(recovered.tree().node(), rules));
                }
            }
        };
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).is_ok(), "{case}");
    });
}
