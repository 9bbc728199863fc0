//! What the tools do with a large grammar or a long text.

use earley_classic::{Algorithm, Parser};
use earley_gen::{Grammar, Verdict};
use earley_runtime::ErrorKind;
use earley_tools::classify::Classifier;

/// `count` rules that each start with the rule `a`, and that are of no use at the start of a text.
fn with_useless_corners(count: usize) -> Grammar {
    let names: Vec<String> = (0..count).map(|at| format!("r{at}")).collect();
    let rules: String = names.iter().map(|name| format!(r#"{name} = a "{name};";"#)).collect();
    Grammar::new(&format!(r#"s = a x | "y" t; t = {}; a = "a"; x = "x"; {rules}"#, names.join(" | ")))
        .unwrap()
}

#[test]
fn a_backtracker_counts_the_alternatives_that_it_looks_at() {
    let (small, large) = (with_useless_corners(1), with_useless_corners(5_000));
    for algorithm in [Algorithm::LeftCorner, Algorithm::ShiftReduce] {
        let [small, large] = [&small, &large].map(|grammar| Parser::new(grammar, algorithm).unwrap());
        let steps = large.parse("ax").steps;
        assert!(small.max_steps(steps).parse("ax").tree.is_ok(), "{algorithm}");
        assert_eq!(
            large.max_steps(steps).parse("ax").tree.unwrap_err().kind(),
            ErrorKind::Limit,
            "{algorithm}"
        );
    }
}

#[test]
fn a_long_text_is_classified_unless_that_takes_a_search() {
    let grammars = [r#"peak = "u" peak? "d";"#, r#"flat = "r"+;"#].map(|text| Grammar::new(text).unwrap());
    let shapes = Classifier::new(["peak", "flat"].into_iter().zip(grammars.iter().map(Grammar::parser)));
    let text = "r".repeat(50_000);
    assert_eq!(shapes.accepting(&text).unwrap(), [&"flat"]);
    assert_eq!(shapes.nearest(&text, usize::MAX).unwrap(), [(&"flat", 0)]);
    assert_eq!(shapes.nearest(&(text + "u"), usize::MAX).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_usual_search_for_ambiguity_passes_over_a_very_large_grammar() {
    let grammar = |count: usize| {
        let words: String = (0..count).map(|at| format!(r#"| "w{at};" "#)).collect();
        Grammar::new(&format!("s = s s {words};")).unwrap()
    };
    assert_eq!(grammar(10).verdict(), Verdict::Ambiguous);
    assert!(grammar(10_001).verdict_reason().contains("only a thorough check"));
}
