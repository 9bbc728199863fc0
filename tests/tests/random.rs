//! Random grammars, loaded at run time, against the reference. `EARLEY_SEEDS=5000..90000` tries others.

use earley_gen::Grammar;
use earley_runtime::__private::{Work, testing, testing::Mode};
use earley_tests::agreement::{Descent, Tally};
use earley_tests::pratt;
use earley_tests::random::{Family, OperatorTable, Random, seeds, text};
use earley_tests::reference::Reference;

fn agree(family: Family, count: u64) -> Tally {
    agree_on(count, |seed| family.grammar(seed))
}

fn agree_on(count: u64, model: impl Fn(u64) -> earley_tests::model::Grammar) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds(count) {
        let model = model(seed);
        match Grammar::new(&model.to_string()) {
            Ok(grammar) => tally.try_grammar(&model, grammar.parser(), Descent::MayGiveUp, seed, 12),
            Err(error) => assert!(!Reference::new(&model).has_sentence(), "seed {seed}\n{model}{error}"),
        }
    }
    let tally = tally.finish();
    let reached = [tally.rejected, tally.one_reading, tally.preferred, tally.ambiguous, tally.infinite];
    assert!(reached.iter().all(|&texts| texts * 100 > tally.grammars), "{tally:?}");
    assert!(tally.undecided * 10 < reached.iter().sum(), "{tally:?}");
    tally
}

fn agree_across_switches(family: Family, count: u64) -> Tally {
    let tally = agree(family, count);
    let switches = [tally.probes, tally.forks, tally.merges, tally.charted];
    assert!(switches.iter().all(|&count| count * 100 > tally.grammars), "{tally:?}");
    tally
}

#[test]
fn plain_grammars() {
    agree_across_switches(Family::Plain, 400);
}

#[test]
fn extended_grammars() {
    let tally = agree_across_switches(Family::Extended, 400);
    assert!(tally.local_charts * 100 > tally.grammars, "{tally:?}");
}

#[test]
fn predictable_grammars() {
    agree_across_switches(Family::Predictable, 400);
}

#[test]
fn precedence_levels() {
    agree_across_switches(Family::Precedence, 300);
}

#[test]
fn precedence_through_helpers_lists_and_juxtaposition() {
    agree_across_switches(Family::Helpers, 300);
}

#[test]
fn brackets_and_labelled_choices() {
    let tally = agree_on(300, |seed| match seed % 3 {
        0 => Family::Bracketed.grammar(seed),
        1 => Family::Bracketed.preferred_grammar(seed),
        _ => Family::Bracketed.ordered_grammar(seed),
    });
    assert!(tally.handed_back * 10 > tally.grammars, "{tally:?}");
}

/// A grammar of some family under `%prefer first`.
fn ordered(seed: u64) -> earley_tests::model::Grammar {
    use Family::{Extended, Helpers, Lexical, Plain, Precedence, Predictable, Scannerless};
    let families = [Plain, Extended, Extended, Predictable, Precedence, Helpers, Lexical, Scannerless];
    families[seed as usize % families.len()].ordered_grammar(seed)
}

#[test]
fn ordered_choice() {
    let tally = agree_on(400, ordered);
    assert!(tally.preferred.min(tally.merges) > tally.grammars / 2, "{tally:?}");
}

#[test]
fn overlapping_tokens() {
    let tally = agree_across_switches(Family::Lexical, 400);
    assert!(tally.rereads * 100 > tally.grammars, "{tally:?}");
}

#[test]
fn scannerless_grammars() {
    agree_across_switches(Family::Scannerless, 400);
}

/// Where all rules are preferred, most readings are dropped early. The pick from the finished forest must agree.
#[test]
fn preferred_grammars_on_longer_texts() {
    use Family::{Extended, Lexical, Plain, Precedence, Predictable, Scannerless};
    let families = [Plain, Extended, Predictable, Precedence, Lexical, Scannerless];
    let tally =
        agree_on_longer_texts(|seed| families[seed as usize % families.len()].preferred_grammar(seed));
    assert!(tally.charted * 8 < tally.parsed, "{tally:?}");
}

#[test]
fn ordered_grammars_on_longer_texts() {
    let tally = agree_on_longer_texts(ordered);
    assert!(tally.charted * 4 < tally.parsed, "{tally:?}");
}

fn agree_on_longer_texts(model: impl Fn(u64) -> earley_tests::model::Grammar) -> Tally {
    let (mut tally, mut pruned) = (Tally::default(), 0);
    for seed in seeds(600) {
        let model = model(seed);
        let Ok(grammar) = Grammar::new(&model.to_string()) else { continue };
        let automaton = &grammar.__stages().program.tables.automaton;
        // With a cycle, the chart makes every choice.
        if automaton.rule_choices.iter().all(|&flags| flags == 0) {
            continue;
        }
        pruned += automaton.is_pruned;
        let mut random = Random(seed);
        for text in (6..16).map(|most| text(&model, &mut random, most)).filter(|text| text.len() < 40) {
            tally
                .try_engines(grammar.parser(), &text)
                .unwrap_or_else(|fault| panic!("{model}on {text:?}: {fault}"));
        }
    }
    assert!(pruned > 20 && tally.probes.min(tally.forks).min(tally.merges) > 200, "{pruned}, {tally:?}");
    tally
}

#[test]
fn helpers_lists_and_juxtaposition_give_the_trees_of_a_pratt_parser() {
    for seed in seeds(200) {
        let (table, mut random) = (OperatorTable::with_all_forms(seed), Random(seed));
        let grammar = Grammar::new(&table.to_string()).unwrap();
        for text in (0..20).map(|_| table.text(&mut random)) {
            for mode in [Mode::Tables, Mode::Chart] {
                let mut work = Work::default();
                let parsed = testing::parse_by(grammar.parser(), &text, mode, &mut work);
                let parsed = parsed.map(|tree| tree.to_string()).map_err(|error| error.span().start);
                assert_eq!(parsed, pratt::parse(&table, &text), "{table}on {text:?}, {mode:?}");
                assert!(mode == Mode::Chart || work.charts + work.local_charts == 0, "{table}on {text:?}");
            }
        }
    }
}

#[test]
fn operator_tables_give_the_trees_of_a_pratt_parser() {
    for seed in seeds(200) {
        let (table, mut random) = (OperatorTable::new(seed), Random(seed));
        let grammar = Grammar::new(&table.to_string()).unwrap();
        assert_eq!(grammar.engine(), earley_gen::Engine::Ll1, "{table}");
        for text in (0..20).map(|_| table.text(&mut random)) {
            for mode in [Mode::Tables, Mode::Chart] {
                let parsed = testing::parse_by(grammar.parser(), &text, mode, &mut Work::default());
                let parsed = parsed.map(|tree| tree.to_string()).map_err(|error| error.span().start);
                assert_eq!(parsed, pratt::parse(&table, &text), "{table}on {text:?}, {mode:?}");
            }
        }
    }
}
