//! Random grammars, with a checkpoint at almost every token. `EARLEY_SEEDS=5000..90000` tries others.

use earley_gen::Builder;
use earley_tests::editing::{Editor, Tally};
use earley_tests::random::{Addition, Family, Random, antlr::Antlr, seeds, text, yacc::Yacc};

/// `case` gives a grammar and a maker of its texts.
fn agree<G: ToString>(
    file: &str,
    count: u64,
    case: impl Fn(u64) -> G,
    text: impl Fn(&G, &mut Random) -> String,
) {
    let mut tally = Tally::default();
    for seed in seeds(count) {
        let (model, mut random) = (case(seed), Random(seed));
        let Ok(grammar) = Builder::from_text(file, model.to_string()).spell_externs().load() else {
            continue;
        };
        let pool: Vec<String> = (0..12).map(|_| text(&model, &mut random)).collect();
        let Some(first) =
            pool.iter().filter(|text| grammar.parser().parse(text).is_ok()).max_by_key(|text| text.len())
        else {
            continue;
        };
        let document = grammar.parser().__traced_document(first.clone(), 1 + seed as u32 % 3).unwrap();
        let title = format!("seed {seed}\n{}", model.to_string());
        Editor { parser: grammar.parser(), pool: &pool, longest: 60, title: &title }.run(
            document,
            40,
            &mut random,
            &mut tally,
        );
    }
    assert!(tally.sound * 3 > tally.steps && tally.mostly_reused * 40 > tally.sound, "{tally:?}");
}

fn agree_on_models(count: u64, model: impl Fn(u64) -> earley_tests::model::Grammar) {
    agree("tested.earley", count, model, |model, random| text(model, random, 16));
}

fn family(seed: u64) -> Family {
    use Family::{Bracketed, Extended, Helpers, Lexical, Plain, Precedence, Predictable, Scannerless};
    [Plain, Extended, Predictable, Precedence, Helpers, Lexical, Scannerless, Bracketed][seed as usize % 8]
}

#[test]
fn each_family() {
    agree_on_models(160, |seed| family(seed).grammar(seed));
}

#[test]
fn under_each_preference() {
    agree_on_models(120, |seed| family(seed).preferred_grammar(seed));
    agree_on_models(80, |seed| family(seed).ordered_grammar(seed));
}

#[test]
fn with_guards_flags_skips_and_layout() {
    agree_on_models(200, |seed| Addition::ALL[seed as usize % Addition::ALL.len()].grammar(seed));
}

#[test]
fn antlr_grammars() {
    agree("tested.g4", 100, Antlr::new, |_, random| Antlr::text(random));
}

#[test]
fn yacc_grammars() {
    agree("tested.y", 60, Yacc::new, Yacc::sentence);
}
