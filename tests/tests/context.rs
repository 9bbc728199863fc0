//! Guards, flags, a rule's own skips and layout, against the reference. `EARLEY_SEEDS=5000..90000` tries other
//! random grammars.

use earley_gen::Grammar;
use earley_runtime::Parser;
use earley_tests::agreement::{Descent, Tally};
use earley_tests::mending::{self, STRATEGIES};
use earley_tests::random::{self, Addition, Random, seeds};
use earley_tests::reference::{Reference, Verdict};
use earley_tests::{cases, model, reader};
use std::panic::{self, AssertUnwindSafe};

mod generated {
    use super::Addition;
    include!(concat!(env!("OUT_DIR"), "/additions.rs"));
}

/// The cases say what the parser gives, so this holds the reference to them too.
#[test]
fn the_reference_agrees_on_the_cases() {
    let (mut tally, mut faults, mut tried) = (Tally::default(), String::new(), 0);
    for case in ["guards", "flags", "skips", "layout"].into_iter().flat_map(cases::in_area) {
        let Some(text) = case.text().filter(|text| text.len() < 100 && !case.grammar().contains('<')) else {
            continue;
        };
        let (model, grammar) = (reader::read(case.grammar()), Grammar::new(case.grammar()).unwrap());
        if let Err(fault) =
            tally.try_judged(&Reference::new(&model), grammar.parser(), Descent::MayGiveUp, &text)
        {
            faults += &format!("{}on {text:?}: {fault}\n\n", case.grammar());
        }
        tried += 1;
    }
    assert!(faults.is_empty(), "{faults}");
    let judged = tally.rejected + tally.one_reading + tally.preferred + tally.ambiguous;
    assert!(judged * 100 > tried * 95, "{tally:?} of {tried}");
}

/// Those that the generator takes. It may refuse only one that has no sentence.
fn grammars(addition: Addition, count: u64) -> impl Iterator<Item = (u64, model::Grammar, Grammar)> {
    seeds(count).filter_map(move |seed| {
        let model = addition.grammar(seed);
        match Grammar::new(&model.to_string()) {
            Ok(grammar) => Some((seed, model, grammar)),
            Err(error) => {
                assert!(!Reference::new(&model).has_sentence_past_guards(), "seed {seed}\n{model}{error}");
                None
            }
        }
    })
}

fn agree(addition: Addition, count: u64) -> Tally {
    let mut tally = Tally::default();
    for (seed, model, grammar) in grammars(addition, count) {
        tally.try_grammar(&model, grammar.parser(), Descent::MayGiveUp, seed, 12);
    }
    let tally = tally.finish();
    let reached = [tally.rejected, tally.one_reading, tally.preferred, tally.ambiguous, tally.infinite];
    assert!(reached.iter().all(|&texts| texts * 100 > tally.grammars), "{tally:?}");
    assert!(tally.undecided * 10 < reached.iter().sum(), "{tally:?}");
    assert!(tally.dead_ends * 4 < tally.rejected, "{tally:?}");
    tally
}

#[test]
fn guards() {
    let tally = agree(Addition::Guards, 200);
    assert!(tally.loosely_expected * 4 < tally.rejected, "{tally:?}");
}

#[test]
fn flags() {
    assert_eq!(agree(Addition::Flags, 120).loosely_expected, 0);
}

#[test]
fn own_skips() {
    assert_eq!(agree(Addition::Skips, 160).loosely_expected, 0);
}

#[test]
fn layout() {
    let tally = agree(Addition::Layout, 90);
    assert!(tally.misindented > 0 && tally.loosely_expected == 0, "{tally:?}");
}

#[test]
fn all_at_once() {
    agree(Addition::Mixed, 100);
}

#[test]
fn generated_code() {
    let mut tally = Tally::default();
    for &((addition, seed), _, parser) in generated::PARSERS {
        tally.try_grammar(&addition.grammar(seed), parser(), Descent::MayGiveUp, seed, 20);
    }
    let tally = tally.finish();
    assert!(tally.one_reading.min(tally.rejected) > 100 && tally.descended > 20, "{tally:?}");
}

/// Runs `test` on some short texts of each grammar, and fails with the shortest grammars for which it panics.
fn for_each_text(count: u64, mut test: impl FnMut(&model::Grammar, Parser<'_>, &str, &mut Random)) {
    let mut faults = Vec::new();
    for addition in Addition::ALL {
        for (seed, model, grammar) in grammars(addition, count) {
            let mut random = Random(seed);
            let texts = [3, 5, 7, 9].map(|most| random::text(&model, &mut random, most));
            faults.extend(texts.iter().filter(|text| text.len() < 30).find_map(|text| {
                let run = AssertUnwindSafe(|| test(&model, grammar.parser(), text, &mut random));
                let message = panic::catch_unwind(run).err()?.downcast::<String>().unwrap_or_default();
                Some(format!("{addition:?} {seed}\n{model}on {text:?}: {message}\n"))
            }));
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} grammars fail:\n\n{}",
        faults.len(),
        faults[..faults.len().min(4)].join("\n")
    );
}

#[test]
fn recovery_ends_keeps_the_text_and_starts_with_the_error_of_parse() {
    let mut repaired = 0;
    for_each_text(50, |model, parser, text, random| {
        for text in [text.to_owned(), text.to_owned() + &random::text(model, random, 3)] {
            for strategy in STRATEGIES {
                println!("{strategy:?} on {text:?}");
                let recovered = parser.recovery(strategy).recover(&text).unwrap();
                mending::check(parser, &text, &recovered);
                repaired += usize::from(recovered.cost() > 0);
            }
        }
    });
    assert!(repaired > 1_000, "{repaired}");
}

#[test]
fn the_push_parser_gives_the_answers_of_the_reference_however_the_text_is_cut() {
    let mut sentences = 0;
    for_each_text(40, |model, parser, text, random| {
        let reference = Reference::new(model);
        let is_sentence = |text: &str| match reference.judge(text) {
            Verdict::Accepted(_) => true,
            Verdict::Rejected(_) => false,
            Verdict::TooLong => parser.forest(text).is_ok(),
        };
        let (mut chunked, mut at, is_whole) = (parser.push_parser(), 0, is_sentence(text));
        while at < text.len() {
            let (checkpoint, end) = (chunked.checkpoint(), text.len().min(at + 1 + random.below(3)));
            // A detour must leave no trace, though a guard may have looked at it.
            _ = chunked.push_bytes(&text.as_bytes()[random.below(text.len())..]);
            chunked.is_viable();
            assert!(chunked.rollback(checkpoint));
            chunked.push_bytes(&text.as_bytes()[at..end]).unwrap();
            at = end;
            let mut whole = parser.push_parser();
            whole.push_bytes(&text.as_bytes()[..at]).unwrap();
            let [one, other] = [&mut chunked, &mut whole].map(|it| {
                format!("{} {} {:?} {:?}", it.is_viable(), it.is_sentence(), it.expected(), it.partial())
            });
            assert_eq!(one, other, "at {at}");
            assert_eq!(chunked.is_sentence(), text.get(..at).is_some_and(is_sentence), "is_sentence at {at}");
            assert!(chunked.is_viable() || !is_whole, "not viable at {at}");
        }
        assert_eq!(chunked.tree(), parser.parse(text));
        sentences += usize::from(is_whole);
    });
    assert!(sentences > 200, "{sentences}");
}

/// Two sets of skips lead to one word, and the tokens after the first set are refined before the second is followed.
#[test]
fn a_word_voids_only_the_pieces_of_its_own_walk() {
    let (model, mut random) = (Addition::Mixed.grammar(2309), Random(2309));
    let (grammar, reference) = (Grammar::new(&model.to_string()).unwrap(), Reference::new(&model));
    for text in (0..12).map(|_| random::text(&model, &mut random, 16)) {
        Tally::default().try_judged(&reference, grammar.parser(), Descent::MayGiveUp, &text).unwrap();
    }
}
