//! ANTLR grammars on every engine, against a naive reference.

mod reference;
mod views;

use earley_gen::Builder;
use earley_runtime::__private::Work;
use earley_runtime::__private::testing::{Mode, parse_by};
use earley_runtime::Parser;
use earley_tests::random::antlr::Antlr;
use earley_tests::random::{Random, seeds};

include!(concat!(env!("OUT_DIR"), "/antlr.rs"));

/// Tells how many texts had a tree.
fn agree(seed: u64, parser: Parser<'_>, work: &mut Work) -> usize {
    let (model, mut random, mut trees) = (Antlr::new(seed), Random(seed), 0);
    for _ in 0..30 {
        let text = Antlr::text(&mut random);
        let (wanted, what) = (reference::tree(&model, &text), format!("{text:?} by seed {seed}:\n{model}"));
        let tree = parser.parse(&text).ok();
        assert_eq!(tree.as_ref().map(ToString::to_string), wanted, "{what}");
        for mode in [Mode::Tables, Mode::Detours, Mode::Chart] {
            let mut own = Work::default();
            assert!(parse_by(parser, &text, mode, &mut own).ok() == tree, "{mode:?} on {what}");
            work.merges += own.merges;
        }
        assert_eq!(
            parser.recover(&text).unwrap().errors().is_empty(),
            wanted.is_some(),
            "recovery on {what}"
        );

        let mut pushed = parser.push_parser();
        for index in 0..text.len() {
            pushed.push(&text[index..=index]).unwrap();
            assert!(wanted.is_none() || pushed.is_viable(), "{index} bytes of {what}");
        }
        assert_eq!(pushed.is_sentence(), wanted.is_some(), "pushing {what}");
        for token in tree.iter().flat_map(|tree| tree.node().tokens()) {
            assert!(
                token.skipped_after().pieces().all(|piece| piece.name().is_some()),
                "the skips of {what}"
            );
        }
        trees += usize::from(wanted.is_some());
    }
    trees
}

#[test]
fn random_grammars_give_the_trees_of_the_reference() {
    let (mut trees, mut work) = ([0; 2], Work::default());
    for seed in seeds(240) {
        let grammar = Builder::from_text("tested.g4", Antlr::new(seed).to_string()).load().unwrap();
        trees[seed as usize % 2] += agree(seed, grammar.parser(), &mut work);
    }
    assert!(trees[0].min(trees[1]) > 500 && work.merges > 500, "{trees:?}, {work:?}");
}

#[test]
fn so_does_generated_code() {
    let trees: usize =
        PARSERS.iter().map(|&(seed, _, parser)| agree(seed, parser(), &mut Work::default())).sum();
    assert!(trees > 80, "{trees}");
}
