//! What the notation's manual says that a grammar means, computed the slow and obvious way.
//!
//! A fixed point finds which rules derive which spans. Then every way to make each node is listed.

mod chart;
mod first;
mod lexer;
mod moves;
mod readings;
mod roles;
mod symbols;
mod tree;

use crate::model::Grammar;
use chart::{Chart, Lattice};
use moves::Roles;
use readings::Readings;
use std::ops::Range;

pub struct Reference<'g> {
    grammar: &'g Grammar,
    roles: Roles,
}

pub enum Verdict {
    /// With the error, unless the grammar is scannerless and so has no one first token that is wrong.
    Rejected(Option<Rejection>),
    /// With the readings, unless a node has too many choices to list.
    Accepted(Option<Summary>),
    TooLong,
}

#[derive(Debug, PartialEq)]
pub struct Rejection {
    pub span: Range<usize>,
    /// Sorted.
    pub expected: Vec<String>,
}

pub struct Summary {
    /// `None` is infinite.
    pub count: Option<u128>,
    /// Sorted, if there are few.
    pub trees: Option<Vec<String>>,
    pub pick: Pick,
}

/// What `parse` gives.
#[derive(Debug)]
pub enum Pick {
    Tree(String),
    /// The error has one of these spans.
    Ambiguous(Vec<Range<usize>>),
    /// The order of `%prefer` has no first reading here.
    Unspecified,
}

impl<'g> Reference<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { grammar, roles: Roles::new(grammar) }
    }

    pub fn has_sentence(&self) -> bool {
        let (tokens, can_end) = self.expected(&Lattice::new(0));
        can_end || !tokens.is_empty()
    }

    pub fn judge(&self, text: &str) -> Verdict {
        let start = if text.starts_with('\u{feff}') { 3 } else { 0 };
        let lattice = match self.grammar.is_scannerless {
            true if text.len() >= chart::MOST_POSITIONS => return Verdict::TooLong,
            true => lexer::every_cut(self.grammar, text, start),
            false => match self.cut(text, start) {
                Ok(lattice) => lattice,
                Err(verdict) => return verdict,
            },
        };
        let chart = Chart::new(&self.roles, &lattice);
        if lattice.finals.iter().any(|&end| chart.derives(0, 0, end)) {
            Verdict::Accepted(Readings::list(self.grammar, &chart).map(|readings| readings.summary()))
        } else {
            Verdict::Rejected(None)
        }
    }

    /// The fewest edits that make these tokens a sentence, if there are at most `most`. `None` matches nothing.
    ///
    /// A position of the lattice is a number of tokens passed and a number of edits made.
    pub fn distance(&self, tokens: &[Option<usize>], most: usize) -> Option<usize> {
        let position = |passed: usize, edits: usize| passed * (most + 1) + edits;
        let points = || (0..=tokens.len()).flat_map(|passed| (0..=most).map(move |edits| (passed, edits)));
        let mut lattice = Lattice::new(0);
        points().skip(1).for_each(|_| _ = lattice.add_position(0));
        for ((passed, edits), token) in
            points().flat_map(|point| (0..self.grammar.tokens.len()).map(move |token| (point, token)))
        {
            let read = (passed..tokens.len())
                .map(|at| (at + 1, edits + at - passed + usize::from(tokens[at] != Some(token))));
            for (to, cost) in read.chain([(passed, edits + 1)]).filter(|&(_, cost)| cost <= most) {
                lattice.connect(position(passed, edits), token, 0..0, position(to, cost));
            }
        }
        let chart = Chart::new(&self.roles, &lattice);
        let ends = points().filter(|&(passed, edits)| chart.derives(0, 0, position(passed, edits)));
        ends.map(|(passed, edits)| edits + tokens.len() - passed).min().filter(|&cost| cost <= most)
    }

    /// Exactly the tokens that some sentence allows after these, and whether they are one.
    pub fn after(&self, tokens: &[usize]) -> (Vec<usize>, bool) {
        let mut lattice = Lattice::new(0);
        tokens.iter().for_each(|&token| lattice.push(token, 0..0));
        self.expected(&lattice)
    }

    /// Takes one token after another, among those that some sentence allows.
    fn cut(&self, text: &str, start: usize) -> Result<Lattice, Verdict> {
        let (mut lattice, mut at) = (Lattice::new(start), start);
        while lattice.offsets.len() + self.grammar.tokens.len() < chart::MOST_POSITIONS {
            let (tokens, can_end) = self.expected(&lattice);
            let span = match lexer::next(self.grammar, text, at, &tokens) {
                Ok((token, span)) => {
                    at = span.end;
                    lattice.push(token, span);
                    continue;
                }
                Err(stuck) if stuck < text.len() => lexer::stray(self.grammar, text, stuck),
                Err(_) if can_end => {
                    lattice.finals.push(lattice.offsets.len() - 1);
                    return Ok(lattice);
                }
                Err(_) => at..at,
            };
            let spellings = tokens.iter().map(|&token| self.grammar.spelling(token));
            let mut expected: Vec<String> = spellings.chain(can_end.then(|| "$".into())).collect();
            expected.sort();
            return Err(Verdict::Rejected(Some(Rejection { span, expected })));
        }
        Err(Verdict::TooLong)
    }

    /// Which tokens can follow, found by putting each after the prefix with anything at all after it.
    fn expected(&self, prefix: &Lattice) -> (Vec<usize>, bool) {
        let (mut lattice, last) = (prefix.clone(), prefix.offsets.len() - 1);
        let tokens = 0..self.grammar.tokens.len();
        for token in tokens.clone() {
            let anything = lattice.add_position(0);
            lattice.connect(last, token, 0..0, anything);
            tokens.clone().for_each(|any| lattice.connect(anything, any, 0..0, anything));
        }
        let chart = Chart::new(&self.roles, &lattice);
        (tokens.filter(|token| chart.derives(0, 0, last + 1 + token)).collect(), chart.derives(0, 0, last))
    }
}
