//! The search for ambiguity, on seeded random grammars, against trying every short text.

use earley_gen::{Grammar, Verdict};
use earley_runtime::ErrorKind;
use std::collections::BTreeMap;

const LONGEST: usize = 6;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

/// `EARLEY_ROUNDS` asks for a longer run.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("EARLEY_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

/// For the rules `A`, `B` and so on, their alternatives. A small letter is a token.
type Plain = Vec<Vec<String>>;

fn plain_grammar(random: &mut Random) -> Plain {
    let count = 1 + random.below(4);
    let symbols: Vec<char> = "aabbc".chars().chain("ABCD".chars().take(count)).collect();
    let mut rule = || {
        let mut alternatives: Vec<String> = (0..1 + random.below(3))
            .map(|_| (0..random.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 4])).map(|_| random.pick(&symbols)).collect())
            .collect();
        alternatives.sort();
        alternatives.dedup();
        alternatives
    };
    (0..count).map(|_| rule()).collect()
}

fn in_notation(rules: &Plain) -> String {
    let symbol = |it: char| if it.is_lowercase() { format!("\"{it}\" ") } else { format!("{it} ") };
    let alternative =
        |it: &String| if it.is_empty() { "%empty".into() } else { it.chars().map(symbol).collect() };
    let rule = |(name, alternatives): (char, &Vec<String>)| {
        format!("{name} = {};\n", alternatives.iter().map(alternative).collect::<Vec<String>>().join("| "))
    };
    ('A'..).zip(rules).map(rule).collect()
}

/// The sentences of which every part is `wanted`, each with its number of trees, counted up to two.
fn readings(rules: &Plain, wanted: impl Fn(&str) -> bool) -> BTreeMap<String, u8> {
    let mut known = vec![BTreeMap::<String, u8>::new(); rules.len()];
    loop {
        let mut next = vec![BTreeMap::new(); rules.len()];
        for (rule, alternative) in
            rules.iter().enumerate().flat_map(|(rule, all)| all.iter().map(move |it| (rule, it)))
        {
            let mut texts = vec![(String::new(), 1)];
            for symbol in alternative.chars() {
                let token = BTreeMap::from([(symbol.to_string(), 1)]);
                let parts =
                    if symbol.is_lowercase() { &token } else { &known[symbol as usize - 'A' as usize] };
                let mut longer = BTreeMap::new();
                for (text, count) in &texts {
                    for (part, more) in parts {
                        let text = format!("{text}{part}");
                        if wanted(&text) {
                            add(&mut longer, text, count * more);
                        }
                    }
                }
                texts = longer.into_iter().collect();
            }
            texts.into_iter().for_each(|(text, count)| add(&mut next[rule], text, count));
        }
        if next == known {
            return known.swap_remove(0);
        }
        known = next;
    }
}

fn add(counts: &mut BTreeMap<String, u8>, text: String, more: u8) {
    let count = counts.entry(text).or_default();
    *count = 2.min(*count + more);
}

fn examples(grammar: &Grammar) -> Vec<&str> {
    let warnings = grammar.warnings().iter().filter(|warning| warning.code() == "ambiguous");
    warnings.map(|warning| warning.example().unwrap()).collect()
}

/// The shortest example must be as short as the shortest ambiguous text, if that is within reach.
fn compare(source: &str, grammar: &Grammar, shortest: Option<usize>, tally: &mut BTreeMap<String, usize>) {
    let found = examples(grammar).into_iter().map(str::len).min();
    assert_eq!(found.filter(|&length| length <= LONGEST), shortest, "{source}");
    assert_eq!(grammar.verdict() == Verdict::Ambiguous, found.is_some(), "{source}");
    *tally.entry(grammar.verdict().to_string()).or_default() += 1;
}

#[test]
fn plain_grammars_agree_with_counting_derivations() {
    let mut tally = BTreeMap::new();
    for seed in seeds(300) {
        let rules = plain_grammar(&mut Random(seed));
        let source = in_notation(&rules);
        let Ok(grammar) = Grammar::new(&source) else { continue };
        for example in examples(&grammar) {
            assert_eq!(
                readings(&rules, |part| example.contains(part)).get(example),
                Some(&2),
                "{source}{example}"
            );
        }
        let short = readings(&rules, |text| text.len() <= LONGEST);
        let shortest = short.iter().filter(|(_, count)| **count > 1).map(|(text, _)| text.len()).min();
        compare(&source, &grammar, shortest, &mut tally);
    }
    println!("{tally:?}");
    assert!(tally["ambiguous"] > 30 && tally["unambiguous"] > 30, "{tally:?}");
}

/// With groups, repetition, labels, inlining and precedence; a third are scannerless, with tokens that overlap.
fn rich_grammar(random: &mut Random) -> String {
    let is_scannerless = random.below(3) == 0;
    let mut atoms = vec!["\"a\"", "\"b\"", "\"a\"", "\"b\"", "s", "s", "t", "_u", "(\"a\" | t)", "x:\"a\""];
    atoms.extend(["\"ab\"", "/a+/", "/[ab]/"].into_iter().filter(|_| is_scannerless));
    let mut source = if is_scannerless { "%scannerless;\n" } else { "" }.to_owned();
    for name in ["s", "t", "_u"] {
        source += &format!("{name} =");
        for index in 0..1 + random.below(3) {
            source += if index == 0 { "" } else { random.pick(&[" |", " |", " >", " > %left", " > %right"]) };
            for _ in 0..1 + random.below(3) {
                source += &format!(
                    " {}{}",
                    random.pick(&atoms),
                    random.pick(&["", "", "", "", "", "", "", "?", "*", "+"])
                );
            }
        }
        source += ";\n";
    }
    source
}

#[test]
fn what_prefer_settles_is_never_reported() {
    let mut reported = 0;
    for seed in seeds(40) {
        let random = &mut Random(seed);
        let source =
            rich_grammar(random) + &format!("%prefer longest {};", random.pick(&["s", "t", "_u", "s, t"]));
        let Ok(grammar) = Grammar::new(&source) else { continue };
        for example in examples(&grammar) {
            assert_eq!(grammar.parser().parse(example).unwrap_err().kind(), ErrorKind::Ambiguous, "{source}");
            reported += 1;
        }
    }
    assert!(reported > 5);
}

#[test]
fn rich_grammars_agree_with_parsing_every_text() {
    let text = |bits: usize| (0..bits.ilog2()).map(|bit| ['a', 'b'][bits >> bit & 1]).collect();
    let texts: Vec<String> = (1..2 << LONGEST).map(text).collect();
    let mut tally = BTreeMap::new();
    for seed in seeds(200) {
        let source = rich_grammar(&mut Random(seed));
        let Ok(grammar) = Grammar::new(&source) else { continue };
        let is_ambiguous =
            |text: &str| grammar.parser().parse(text).is_err_and(|it| it.kind() == ErrorKind::Ambiguous);
        for example in examples(&grammar) {
            assert_eq!(
                grammar.parser().forest(example).unwrap().trees().take(2).count(),
                2,
                "{source}{example}"
            );
        }
        compare(&source, &grammar, texts.iter().find(|text| is_ambiguous(text)).map(String::len), &mut tally);
    }
    println!("{tally:?}");
    assert!(tally["ambiguous"] > 20 && tally["unambiguous"] > 20, "{tally:?}");
}

/// Without skips, a scannerless grammar has every sentence that the lexer could lose.
#[test]
fn losses_agree_with_following_every_match() {
    const TOKENS: [&str; 9] =
        [r#""1""#, r#""2""#, r#"";""#, r#"";""#, r#""12""#, "/1+/", "/[12]+/", "/12*/", "/2+;?/"];
    let longer = |texts: &Vec<String>| {
        Some(texts.iter().flat_map(|it| "12;".chars().map(move |last| format!("{it}{last}"))).collect())
    };
    let texts: Vec<String> =
        std::iter::successors(Some(vec![String::new()]), longer).take(6).flatten().collect();
    let (mut lossy, mut warned) = (0, 0);
    for seed in seeds(200) {
        let random = &mut Random(seed);
        let mut rule = |name: &str, more: &[&str]| {
            let atoms = [&TOKENS, more].concat();
            let mut alternative =
                || (0..1 + random.below(3)).map(|_| random.pick(&atoms)).collect::<Vec<_>>().join(" ");
            format!("{name} = {} | {};\n", alternative(), alternative())
        };
        let source = rule("s", &["t", "t", "t?"]) + &rule("t", &[]);
        let [grammar, reference] =
            ["", "%scannerless;"].map(|it| Grammar::new(&format!("{it}{source}")).unwrap());
        let count = |grammar: &Grammar, text: &str| {
            grammar.parser().forest(text).map_or(0, |it| it.count().to_u64().unwrap())
        };
        let losses = grammar.warnings().iter().filter(|it| it.code().ends_with("-token"));
        for warning in losses.clone().filter(|it| !it.message().contains("never")) {
            let text = warning.example().unwrap();
            assert!(count(&grammar, text) < count(&reference, text), "{source}{warning}");
            assert_eq!(
                count(&grammar, text) == 0,
                warning.to_string().contains("is rejected"),
                "{source}{warning}"
            );
        }
        if texts.iter().any(|text| count(&reference, text) > 0 && count(&grammar, text) == 0) {
            lossy += 1;

            warned += usize::from(losses.count() > 0);
        }
    }
    println!("{warned} of {lossy}");
    assert!(lossy > 50 && warned * 10 > lossy * 8, "{warned} of {lossy}");
}
