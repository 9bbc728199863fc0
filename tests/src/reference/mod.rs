//! What the notation's manual says that a grammar means, computed the slow and obvious way.
//!
//! A fixed point finds which rules derive which spans. Then every way to make each node is listed.

mod chart;
mod cut;
mod dead_ends;
mod first;
mod gates;
mod guards;
mod lexer;
mod moves;
mod place;
mod readings;
mod rejection;
mod roles;
mod symbols;
mod tree;

use crate::model::Grammar;
use chart::{Chart, Lattice, Terminal};
use lexer::Lexer;
use moves::Roles;
use readings::Readings;
use std::{cell::OnceCell, collections::BTreeSet, ops::Range};

pub use rejection::{Fault, Rejection};

pub struct Reference<'g> {
    grammar: &'g Grammar,
    roles: Roles,
    sightings: OnceCell<Vec<dead_ends::Sighting>>,
}

pub enum Verdict {
    /// With the error, unless there is no one first token that is wrong, as in a scannerless grammar.
    Rejected(Option<Rejection>),
    /// With the readings, unless a node has too many choices to list.
    Accepted(Option<Summary>),
    /// The text is too long, or the notation leaves open how it is cut.
    TooLong,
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
        Self { grammar, roles: Roles::new(grammar), sightings: OnceCell::new() }
    }

    pub fn has_sentence(&self) -> bool {
        !self.acceptable(&Lattice::new(0)).is_empty()
    }

    pub fn judge(&self, text: &str) -> Verdict {
        let start = if text.starts_with('\u{feff}') { 3 } else { 0 };
        let lexer = Lexer::new(self.grammar, text);
        let lattice = match self.grammar.is_scannerless {
            true if text.len() >= chart::MOST_POSITIONS => return Verdict::TooLong,
            true => self.every_cut(lexer, start),
            false => match self.cut(lexer, start) {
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
        let acceptable = self.acceptable(&lattice);
        let tokens = acceptable.iter().filter_map(|terminal| terminal.token);
        (
            Vec::from_iter(BTreeSet::from_iter(tokens)),
            acceptable.iter().any(|terminal| terminal.token.is_none()),
        )
    }

    /// What can follow, found by putting each terminal after the prefix with anything at all after it. There, all
    /// guards hold.
    fn acceptable(&self, prefix: &Lattice) -> Vec<Terminal> {
        let (mut lattice, last) = (prefix.clone(), prefix.offsets.len() - 1);
        let tokens = &self.roles.terminals[1..];
        lattice.loops = tokens.len();
        for &token in tokens {
            let anything = lattice.add_position(0);
            lattice.edges[last].push((token, 0..0, anything));
            lattice.edges[anything].extend(tokens.iter().map(|&any| (any, 0..0, anything)));
        }
        let chart = Chart::new(&self.roles, &lattice);
        (last..)
            .zip(&self.roles.terminals)
            .filter(|&(end, _)| chart.derives(0, 0, end))
            .map(|(_, &it)| it)
            .collect()
    }
}
