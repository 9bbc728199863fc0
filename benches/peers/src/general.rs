//! gearley, on grammars in NLTK's notation.

use crate::GEARLEY;
use cfg::{Symbol, earley::Grammar};
use common::{Contender, Result};
use gearley::forest::{Bocage, Forest};
use gearley::{grammar::InternalGrammar, item::CompletedItem, recognizer::Recognizer};
use std::collections::HashMap;
use std::hint::black_box;

pub struct Prepared {
    grammar: InternalGrammar,
    words: HashMap<String, Symbol>,
}

impl Prepared {
    /// Reads lines of the form `A -> B "word" | C`, after one of the form `%start A`.
    pub fn new(text: &str) -> Result<Self> {
        let start = text.lines().find_map(|line| line.strip_prefix("%start")).ok_or("no `%start`")?.trim();
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        let mut rules: Vec<_> = lines.filter_map(|line| line.split_once(" -> ")).collect();
        // gearley loses readings unless the start rule comes first.
        rules.sort_by_key(|&(name, _)| name != start);

        let (mut grammar, mut symbols) = (Grammar::new(), HashMap::new());
        let mut symbol = |grammar: &mut Grammar, name| *symbols.entry(name).or_insert_with(|| grammar.sym());
        let start = symbol(&mut grammar, start);
        grammar.set_start(start);
        for (name, alternatives) in rules {
            let rule = symbol(&mut grammar, name);
            for alternative in alternatives.split(" | ") {
                let items: Vec<Symbol> =
                    alternative.split_whitespace().map(|item| symbol(&mut grammar, item)).collect();
                grammar.rule(rule).rhs(items);
            }
        }
        let word =
            |(name, symbol): (&str, _)| Some((name.strip_prefix('"')?.strip_suffix('"')?.to_owned(), symbol));
        let words = symbols.into_iter().filter_map(word).collect();
        Ok(Self { grammar: InternalGrammar::from_grammar(&grammar), words })
    }

    /// It counts readings. `split` cuts a text into its words.
    ///
    /// The timed forest keeps the nodes that lead to no parse: `mark_alive` is not called.
    pub fn contender(&self, split: fn(&str) -> Vec<&str>) -> Contender<'_> {
        let run = move |texts: &[String]| {
            for text in texts {
                black_box(self.parse(&split(text), Bocage::new(&self.grammar)));
            }
        };
        let count = move |text: &str| Ok(self.parse(&split(text), Readings(0)).unwrap_or(0));
        Contender { name: GEARLEY, run: Box::new(run), count: Box::new(count) }
    }

    fn parse<F: Forest<LeafValue = u32>>(&self, words: &[&str], forest: F) -> Option<F::NodeRef> {
        let tokens: Vec<_> =
            words.iter().map(|&word| self.words.get(word).copied()).collect::<Option<_>>()?;
        let mut recognizer = Recognizer::new(&self.grammar, forest);
        for (index, &token) in tokens.iter().enumerate() {
            recognizer.begin_earleme();
            recognizer.lookahead_hint(tokens.get(index + 1).copied());
            recognizer.scan(token, index as u32);
            if !recognizer.end_earleme() {
                return None;
            }
        }
        black_box(&recognizer).finished_node()
    }
}

/// A forest whose nodes are only their numbers of readings, modulo 2^64. It holds the sum under way.
struct Readings(u64);

impl Forest for Readings {
    type NodeRef = u64;
    type LeafValue = u32;

    const FOREST_BYTES_PER_RECOGNIZER_BYTE: usize = 0;

    fn begin_sum(&mut self) {
        self.0 = 0;
    }

    fn push_summand(&mut self, item: CompletedItem<u64>) {
        self.0 = self.0.wrapping_add(item.left_node.wrapping_mul(item.right_node.unwrap_or(1)));
    }

    fn sum(&mut self, _: Symbol, _: u32) -> u64 {
        self.0
    }

    fn leaf(&mut self, _: Symbol, _: u32, _: u32) -> u64 {
        1
    }

    fn nulling(&self, _: Symbol) -> u64 {
        1
    }
}
