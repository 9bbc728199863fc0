//! Intersection and sampling on random grammars, against brute force and the reference.

use earley_gen::Grammar;
use earley_runtime::Forest;
use earley_tests::model;
use earley_tests::random::{Family, Random, seeds};
use earley_tests::reference::{Reference, Summary, Verdict};
use earley_tools::Sentence;
use earley_tools::intersect::{Automaton, Intersection};
use earley_tools::sample::Sampler;
use std::collections::BTreeSet;

/// Sequences of tokens, each of one letter.
type Words = BTreeSet<String>;

/// Makes patterns, each with its words up to a length.
struct Patterns {
    random: Random,
    letters: Vec<char>,
    longest: usize,
}

impl Patterns {
    fn join(&self, left: &Words, right: &Words) -> Words {
        let after = |left: &String| {
            let fitting = right.iter().filter(|right| left.len() + right.len() <= self.longest);
            fitting.map(|right| format!("{left}{right}")).collect::<Vec<_>>()
        };
        left.iter().flat_map(after).collect()
    }

    fn star(&self, words: &Words) -> Words {
        let empty = Words::from([String::new()]);
        (0..self.longest).fold(empty.clone(), |shorter, _| &self.join(words, &shorter) | &empty)
    }

    fn any(&self) -> Words {
        self.letters.iter().map(char::to_string).collect()
    }

    fn make(&mut self, depth: usize) -> (String, Words) {
        if depth == 0 {
            let letter = self.random.pick(&self.letters);
            let is_any = self.random.percent(60);
            return if is_any {
                (".".into(), self.any())
            } else {
                (format!("\"{letter}\""), [letter.into()].into())
            };
        }
        let other_depth = self.random.below(depth);
        let ((one, first), (other, second)) = (self.make(depth - 1), self.make(other_depth));
        let list = || self.join(&first, &self.star(&self.join(&second, &first)));
        match self.random.0 % 13 {
            0..=4 => (format!("({one} {other})"), self.join(&first, &second)),
            5 | 6 => (format!("({one} | {other})"), &first | &second),
            7 => (format!("({one} | %empty)"), &first | &[String::new()].into()),
            8 => (format!("({one}? {other})"), &self.join(&first, &second) | &second),
            9 => (format!("({one}* {other})"), self.join(&self.star(&first), &second)),
            10 => (format!("({one}+)"), self.join(&first, &self.star(&first))),
            11 => (format!("({one} ++ {other})"), list()),
            _ => (format!("({one} ** {other})"), &list() | &[String::new()].into()),
        }
    }
}

fn loaded(family: Family, count: u64) -> impl Iterator<Item = (u64, model::Grammar, Grammar)> {
    seeds(count).filter_map(move |seed| {
        let model = family.grammar(seed);
        Grammar::new(&model.to_string()).ok().map(|grammar| (seed, model, grammar))
    })
}

fn intersect<'g>(grammar: &'g Grammar, pattern: &str) -> Intersection<'g> {
    Intersection::new(grammar, &Automaton::from_pattern(grammar, pattern).unwrap()).unwrap()
}

fn readings(grammar: &Grammar, word: &str) -> String {
    grammar.parser().forest(word).map_or("0".into(), |forest| forest.count().to_string())
}

/// Tells the count.
fn check_pattern(
    grammar: &Grammar,
    truth: &[(String, String)],
    pattern: &str,
    words: &Words,
    about: &str,
) -> String {
    const BEYOND: usize = 12;
    let both = intersect(grammar, pattern);
    let expected: Vec<&String> =
        truth.iter().filter(|(word, count)| count != "0" && words.contains(word)).map(|it| &it.0).collect();
    let sentences = both.shortest_sentences(expected.len() + BEYOND).unwrap();
    let found: Vec<String> = sentences.iter().map(|it| it.text().replace(' ', "")).collect();
    assert!(found.is_sorted_by_key(String::len), "{about}{found:?}");
    assert_eq!(Words::from_iter(found.clone()).len(), found.len(), "{about}{found:?}");
    let short = found.iter().filter(|found| truth.iter().any(|(word, _)| word == *found));
    assert_eq!(Vec::from_iter(BTreeSet::from_iter(short)), expected, "{about}");
    assert_eq!(both.is_empty(), found.is_empty(), "{about}");

    let count = both.count().unwrap().to_string();
    let counts = sentences.iter().map(|it| it.forest().unwrap().count().to_u64());
    match counts.sum::<Option<u64>>() {
        None => assert_eq!(count, "infinite", "{about}"),
        Some(sum) if found.len() < expected.len() + BEYOND => assert_eq!(count, sum.to_string(), "{about}"),
        Some(sum) => assert!(count.parse().ok().is_none_or(|count: u64| count >= sum), "{about}"),
    }

    if !both.is_empty() {
        let text = both.to_notation().unwrap();
        let printed = Grammar::new(&text).unwrap_or_else(|error| panic!("{about}{text}{error}"));
        assert_eq!(intersect(&printed, ".*").count().unwrap().to_string(), count, "{about}{text}");
        for (word, count) in truth {
            let count = if words.contains(word) { count } else { "0" };
            assert_eq!(readings(&printed, word), count, "{about}{text}on {word:?}");
        }
    }
    count
}

#[test]
fn intersections_agree_with_brute_force() {
    let (mut empty, mut finite, mut infinite) = (0, 0, 0);
    for (seed, model, grammar) in [Family::Plain, Family::Extended, Family::Precedence]
        .into_iter()
        .flat_map(|family| loaded(family, 30))
        .chain(loaded(Family::Helpers, 10))
    {
        let is_token = |letter: &char| grammar.parser().token(&format!("\"{letter}\"")).is_some();
        let letters: Vec<char> = ('a'..='l').filter(is_token).collect();
        let Some(&longest) =
            [None, Some(5), Some(4), Some(3), Some(3)].get(letters.len()).unwrap_or(&Some(2)).as_ref()
        else {
            continue;
        };
        let (mut patterns, reference) =
            (Patterns { random: Random(seed), letters, longest }, Reference::new(&model));
        let count_of = |word: &str| match reference.judge(word) {
            Verdict::Rejected(_) => "0".to_owned(),
            Verdict::Accepted(Some(Summary { count, .. })) => {
                count.map_or("infinite".into(), |it| it.to_string())
            }
            _ => readings(&grammar, word),
        };
        let all = patterns.star(&patterns.any());
        let truth: Vec<(String, String)> =
            all.into_iter().map(|word| (word.clone(), count_of(&word))).collect();
        for depth in [1, 2, 2, 3] {
            let (pattern, words) = patterns.make(depth);
            let about = format!("seed {seed}, pattern {pattern}\n{model}");
            match &*check_pattern(&grammar, &truth, &pattern, &words, &about) {
                "0" => empty += 1,
                "infinite" => infinite += 1,
                _ => finite += 1,
            }
        }
    }
    assert!(empty.min(finite).min(infinite) > 25, "{empty} {finite} {infinite}");
}

/// Under `%scannerless`, a text has other cuts too.
fn lexes_back(forest: &Forest<'_>, sentence: &Sentence<'_>, model: &model::Grammar) -> bool {
    let tree = forest.trees().next().unwrap();
    let leaves = tree.node().tokens().map(|token| (token.kind(), token.span()));
    model.is_scannerless || leaves.eq(sentence.tokens())
}

#[test]
fn samples_lex_back_to_their_tokens() {
    use Family::{Extended, Lexical, Plain, Precedence, Scannerless};
    let families = [(Plain, 30), (Extended, 30), (Precedence, 30), (Lexical, 60), (Scannerless, 40)];
    let (mut sampled, mut refused) = (0, 0);
    for (seed, model, grammar) in families.into_iter().flat_map(|(family, count)| loaded(family, count)) {
        let shortest = intersect(&grammar, ".*").shortest_sentences(1).unwrap()[0].tokens().len();
        let mut sampler = Sampler::new(&grammar).seed(seed).max_tokens(shortest + 6);
        let Ok(mut sentences) = (0..5).map(|_| sampler.sentence()).collect::<Result<Vec<_>, _>>() else {
            assert!(
                model.tokens.iter().any(|it| !matches!(it, model::Token::Literal(text) if text.len() == 1))
            );
            refused += 1;
            continue;
        };
        sentences.extend(sampler.cover().unwrap().sentences);
        for sentence in sentences {
            let about = format!("seed {seed}, {sentence:?}\n{model}");
            let forest =
                grammar.parser().forest(sentence.text()).unwrap_or_else(|error| panic!("{about}{error}"));
            assert!(
                sentence.tokens().len() <= shortest + 6 && lexes_back(&forest, &sentence, &model),
                "{about}"
            );
        }
        sampled += 1;
    }
    assert!(refused * 20 < sampled, "{refused} refused, {sampled} sampled");
}
