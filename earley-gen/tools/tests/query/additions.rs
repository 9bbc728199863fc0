//! Guards, flags, a rule's own skips and layout.

use crate::grammar;
use crate::sample::{assert_varied, samples};
use earley_gen::Grammar;
use earley_runtime::Event;
use earley_tools::classify::Classifier;
use earley_tools::intersect::{Automaton, Intersection};
use earley_tools::sample::Sampler;
use earley_tools::transform::{self, Pass};
use std::collections::BTreeSet;

const SNAKE: &str = include_str!("../grammars/snake.earley");
const SCRIPT: &str = include_str!("../grammars/script.earley");

fn texts(source: &str) -> BTreeSet<String> {
    samples(&grammar(source), 60, 12).iter().map(ToString::to_string).collect()
}

fn assert_texts(source: &str, wanted: &[&str]) {
    assert_eq!(Vec::from_iter(texts(source)), wanted, "{source}");
}

#[test]
fn samples_of_whole_languages_are_varied_and_use_each_addition() {
    let marks = [
        (SNAKE, &[":\n    ", "break", "..", "\n@", "f\"{"][..]),
        (SCRIPT, &["return\n", "yield", "${", "else", "async function"]),
    ];
    for (source, marks) in marks {
        let grammar = grammar(source);
        let sentences = samples(&grammar, 200, 80);
        assert_varied(&sentences, 80);
        for mark in marks {
            assert!(sentences.iter().any(|sentence| sentence.text().contains(mark)), "{mark:?}");
        }
    }
}

#[test]
fn a_cover_of_a_whole_language_has_every_named_alternative() {
    for source in [SNAKE, SCRIPT] {
        let (grammar, mut found) = (grammar(source), BTreeSet::new());
        for sentence in Sampler::new(&grammar).cover().unwrap().sentences {
            for event in grammar.parser().parse(sentence.text()).unwrap().node().walk() {
                if let Event::Enter(node) = event {
                    found.extend(node.alternative().map(str::to_owned));
                }
            }
        }
        let names = source.split("-> ").skip(1).filter_map(|rest| rest.split([' ', ';', '\n']).next());
        assert_eq!(found, names.map(str::to_owned).collect());
    }
}

#[test]
fn conditions_choose_the_gaps() {
    assert_texts(r#"%skip /\s+/; s = "a" !%space "b" &%newline "c" "d";"#, &["ab\nc d"]);
    assert_texts(r#"%skip /\s+/; s = &%space "a" &%newline;"#, &[" a\n"]);
    assert_texts(
        r#"%skip /\s+/; %skip / +/ in t; %skip none in u; s = t u; t = "a" "b"; u = "c" "d";"#,
        &["a b cd"],
    );
}

#[test]
fn guards_and_flags_leave_only_their_sentences() {
    assert_texts(r#"s = !"a" x !%end x?; x = "a" | "b";"#, &["ba", "bb"]);
    assert_texts(r#"s = !("a" "b") x x; x = "a" | "b";"#, &["aa", "ba", "bb"]);
    assert_texts(r#"%flag f; s = x[+f] x; x = &f "a" | !f "b" | "c";"#, &["ab", "ac", "cb", "cc"]);
    assert_texts(r#"%skip / +/; %token CALL = /f/ &"("; s = CALL "(" ")";"#, &["f( )"]);
}

#[test]
fn a_cover_goes_round_a_guard() {
    let source = r#"s = !("a" "b") x | "(" "(" x; x = "a" ("b" ("c" | "d") | "e");"#;
    assert_texts(source, &["((abc", "((abd", "((ae", "ae"]);
    let grammar = grammar(r#"s = !("a" "b") "a" "b" -> never | "a" "b";"#);
    let missed = Sampler::new(&grammar).cover().unwrap().missed;
    assert_eq!(missed.iter().map(|it| (it.code(), it.column())).collect::<Vec<_>>(), [("uncovered", 5)]);
}

#[test]
fn layout_gives_lines_and_indentation() {
    assert_texts(r#"%layout NL; s = &%newline "a" NL;"#, &["\na"]);
    let rules = r#"s = "a" NL IN "b" NL IN "(" NL? ")" NL OUT OUT "c" NL NL?;"#;
    for (skip, wanted) in [(" ", "a\n    b\n        ( )\nc"), ("\\t", "a\n\tb\n\t\t()\nc")] {
        let grammar = grammar(&format!(r#"%layout NL, IN, OUT outside "(" ")"; %skip /{skip}/; {rules}"#));
        let mut sampler = Sampler::new(&grammar);
        (0..20).for_each(|_| assert_eq!(sampler.sentence().unwrap().text(), wanted));
    }
}

#[test]
fn guards_hold_without_a_scanner() {
    let source =
        r#"%scannerless; %skip / +/; %skip none in word; s = word word; word = /[ab]/+ !/[ab]/ | "<" ">";"#;
    let grammar = grammar(r#"%scannerless; %token WORD = /[ab]+/ !/[ab]/; s = (WORD | "-")+;"#);
    for sentence in samples(&grammar, 50, 8) {
        assert_eq!(sentence.forest().unwrap().count().to_u64(), Some(1), "{sentence}");
    }
    assert!(texts(source).iter().any(|text| text.contains("a b")));
}

#[test]
fn guards_that_multiply_states_still_give_samples() {
    let all = |piece: fn(usize) -> String, between| (0..24).map(piece).collect::<Vec<_>>().join(between);
    let (options, words) = (all(|n| format!("o{n}"), " "), all(|n| format!("\"k{n}.\""), " | "));
    let rules = all(|n| format!("o{n} = !\"k{n}.\" | \"y{n}.\" | %empty;"), "");
    let grammar = grammar(&format!("s = {options} ({words} | \"z\"); {rules} %prefer first;"));
    let mut sampler = Sampler::new(&grammar);
    (0..5).for_each(|_| assert!(grammar.parser().parse(sampler.sentence().unwrap().text()).is_ok()));
}

#[test]
fn guards_that_leave_no_text_are_an_error() {
    for source in [r#"s = "a" &%space "b";"#, r#"s = &("a" "b") "a" "c";"#] {
        let grammar = grammar(source);
        assert_eq!(Sampler::new(&grammar).sentence().unwrap_err().diagnostics()[0].code(), "unwritable");
    }
}

#[test]
fn plain_tools_refuse_each_addition_at_its_place() {
    let cases = [
        (r#"s = "a" !"b";"#, "guards", 9),
        (r#"%token A = /a/ !"b"; s = A;"#, "guards", 16),
        (r#"%flag f; s = !f "a";"#, "flags", 14),
        (r#"%skip / /; %skip none in s; s = "a";"#, "a rule's own skips", 29),
        (r#"%layout NL; s = "a" NL;"#, "`%layout`", 1),
    ];
    for (source, addition, column) in cases {
        let grammar = grammar(source);
        let errors = [
            ("transform", transform::apply(&grammar, &[Pass::Useless]).unwrap_err()),
            ("intersect", Intersection::new(&grammar, &Automaton::new()).unwrap_err()),
        ];
        for (tool, error) in errors {
            let found = error.diagnostics().iter().map(|it| (it.code(), it.message(), it.column()));
            assert!(
                found.eq([("unsupported", &*format!("`{tool}` cannot take {addition}"), column)]),
                "{error}"
            );
        }
    }
}

#[test]
fn plain_tools_keep_named_skips_and_write_fragments_out() {
    let source = grammar(r#"%skip NOTE = /#/; %fragment D = /0|1/; %flag f; s = x[+f]; x = /(?&D)+x/;"#);
    let rewritten = transform::apply(&source, &[Pass::Chain]).unwrap().to_string();
    for text in [rewritten, crate::both(&source, ".").to_notation().unwrap()] {
        assert!(text.contains("%skip NOTE = /#/;"), "{text}");
        assert!(Grammar::new(&text).unwrap().parser().parse("#01x").is_ok(), "{text}");
    }
}

#[test]
fn a_wrong_gap_is_one_edit_away() {
    let glued = grammar(r#"%skip / +/; s = "@" !%space "end";"#);
    let classes = Classifier::new([("glued", glued.parser())]);
    assert_eq!(classes.nearest("@end", 2).unwrap(), [(&"glued", 0)]);
    assert_eq!(classes.nearest("@ end", 2).unwrap(), [(&"glued", 1)]);
    assert!(classes.accepting("@ end").unwrap().is_empty());
}

#[test]
fn a_pattern_spells_the_words_that_stand_only_in_guards() {
    assert_texts(r#"%word NAME = /[a-z]+/; s = &"let" NAME;"#, &["let"]);
}
