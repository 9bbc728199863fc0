//! Random grammars through generated code. `EARLEY_GENERATED_FROM=5000` builds them from other seeds.

use earley_gen::Engine;
use earley_runtime::__private::testing;
use earley_tests::agreement::{Descent, Tally};
use earley_tests::pratt;
use earley_tests::random::{Family, OperatorTable, Random};

mod grammars {
    use super::Family;
    include!(concat!(env!("OUT_DIR"), "/random.rs"));
}

mod settled {
    include!(concat!(env!("OUT_DIR"), "/settled.rs"));
}

mod ordered {
    include!(concat!(env!("OUT_DIR"), "/ordered.rs"));
}

mod operators {
    include!(concat!(env!("OUT_DIR"), "/operators.rs"));
}

fn agree(wanted: Engine) -> Tally {
    let mut tally = Tally::default();
    for &((family, seed), engine, parser) in grammars::PARSERS.iter().filter(|row| row.1 == wanted) {
        // Descent lexes among more tokens than are acceptable. Only where they overlap may that mislead it.
        let must_succeed = engine == Engine::Ll1 && family != Family::Lexical;
        let descent = if must_succeed { Descent::Succeeds } else { Descent::MayGiveUp };
        tally.try_grammar(&family.grammar(seed), parser(), descent, seed, 80);
    }
    tally.finish()
}

#[test]
fn recursive_descent_agrees_with_the_reference() {
    let tally = agree(Engine::Ll1);
    assert!(tally.descended > 1_000 && tally.rejected > 1_000, "{tally:?}");
    assert!(tally.fell_back * 20 < tally.descended, "{tally:?}");
    assert_eq!(tally.ambiguous + tally.preferred + tally.undecided, 0, "{tally:?}");
}

#[test]
fn the_earley_engine_agrees_with_the_reference() {
    let tally = agree(Engine::Earley);
    assert!(tally.one_reading.min(tally.rejected).min(tally.ambiguous + tally.preferred) > 50, "{tally:?}");
    assert_eq!(tally.descended, 0);
}

#[test]
fn code_that_makes_greedy_choices_agrees_with_the_reference() {
    let mut tally = Tally::default();
    for &(seed, _, parser) in settled::PARSERS {
        tally.try_grammar(
            &Family::Predictable.preferred_grammar(seed),
            parser(),
            Descent::MayGiveUp,
            seed,
            80,
        );
    }
    let tally = tally.finish();
    assert!(tally.preferred.min(tally.descended).min(tally.fell_back) > 20 && tally.forks == 0, "{tally:?}");
}

#[test]
fn code_for_ordered_choice_agrees_with_the_reference() {
    let mut tally = Tally::default();
    for &(seed, _, parser) in ordered::PARSERS {
        tally.try_grammar(&Family::Predictable.ordered_grammar(seed), parser(), Descent::MayGiveUp, seed, 80);
    }
    let tally = tally.finish();
    assert!(tally.preferred.min(tally.descended) > 10 && tally.forks == 0, "{tally:?}");
}

#[test]
fn operator_tables_give_the_trees_of_a_pratt_parser() {
    for &(seed, engine, parser) in operators::PARSERS {
        let (table, mut random) = (OperatorTable::new(seed), Random(seed));
        for text in (0..300).map(|_| table.text(&mut random)) {
            let wanted = pratt::parse(&table, &text);
            let parsed =
                parser().parse(&text).map(|tree| tree.to_string()).map_err(|error| error.span().start);
            assert_eq!(parsed, wanted, "{table}on {text:?}, by {engine}");
            let descended = testing::descent_only(parser(), &text).map(|tree| tree.to_string());
            assert_eq!(descended, wanted.ok().filter(|_| engine == Engine::Ll1), "{table}on {text:?}");
        }
    }
}

earley_tests::on_each_engine! {
    "overruns";

    /// A scanner that read to the end from each token would take 10¹⁰ steps.
    #[test]
    fn a_scanner_does_not_keep_reading_to_the_end() {
        for piece in ["a", "#", "mc", "k"] {
            let text = piece.repeat(200_000 / piece.len());
            assert_eq!(Overruns::parse(&text).unwrap().node().children().count(), text.len());
        }
    }
}

mod wide {
    include!(concat!(env!("OUT_DIR"), "/wide.ll1.rs"));

    #[test]
    fn descent_through_a_large_rule_fits_a_small_stack() {
        let text = "(".repeat(390) + "x" + &")".repeat(390);
        let thread = std::thread::Builder::new().stack_size(512 << 10);
        let tokens = thread.spawn(move || Wide::parse(&text).unwrap().node().tokens().count());
        assert_eq!(tokens.unwrap().join().unwrap(), 781);
    }
}
