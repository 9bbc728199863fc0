//! The error for a text that is no sentence.
//!
//! A token is expected if some text that starts with it passes the guards. Short texts are tried, which finds all
//! such tokens only where the grammar is simple enough. Elsewhere the list is known between two bounds.

use super::chart::{Lattice, Terminal};
use super::cut::{Found, Next};
use super::lexer::Lexer;
use super::place::Place;
use super::{Reference, guards};
use crate::model::{Look, Token};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// Skipped text of each kind that a condition, or a set of skips, can tell from the others.
const GAPS: [&str; 7] = ["", " ", "\n", "#", " \n", "\n ", "#\n"];
/// Text to try beside the grammar's literals. The last matches nothing in a simple grammar.
const PIECES: [&str; 6] = ["a", "b", "1", "é", "-", "→"];

pub struct Rejection {
    pub fault: Fault,
    /// The error has one of these.
    pub spans: Vec<Range<usize>>,
    /// The tokens before the error, alone and with each that is certainly expected. All were taken to go on.
    pub(super) prefixes: Vec<Lattice>,
}

#[derive(Debug)]
pub enum Fault {
    /// The list of expected tokens has all that are `certain`, and only such as are `possible`.
    Unexpected {
        certain: BTreeSet<String>,
        possible: BTreeSet<String>,
    },
    Indentation,
}

/// A token, or the end of the text.
type Candidate = Option<usize>;

impl Reference<'_> {
    pub(super) fn rejection(
        &self,
        lexer: Lexer<'_>,
        lattice: Lattice,
        place: &Place,
        next: &Next,
    ) -> Rejection {
        let is_newline = matches!(next.found, Found::Layout(..)) && place.due.is_empty();
        let is_empty = is_newline || next.at == lexer.text.len();
        let mut spans =
            if is_empty { Vec::from_iter(Some(place.end..place.end)) } else { lexer.strays(next.at) };
        // Blanks that no skip takes can count as indentation, or as the line's first token.
        let past_blanks = lexer.text.len() - lexer.text[next.at..].trim_start_matches([' ', '\t']).len();
        if !place.due.is_empty() && past_blanks < lexer.text.len() {
            spans.extend(lexer.strays(past_blanks));
        }
        let mut prefixes = vec![lattice.clone()];
        if matches!(next.found, Found::Misfit) {
            return Rejection { fault: Fault::Indentation, spans, prefixes };
        }
        let (certain, possible) = self.bounds(lexer, lattice.clone(), place, next);
        for (&token, failing) in certain.iter().filter(|(token, _)| token.is_some()) {
            let mut prefix = lattice.clone();
            let to = prefix.add_position(0);
            prefix.failing[to - 1] = failing.clone();
            prefix.edges[to - 1].extend(next.sets.iter().map(|&skips| (Terminal { token, skips }, 0..0, to)));
            prefixes.push(prefix);
        }
        let spell = |token: Candidate| token.map_or("$".into(), |token| self.grammar.spelling(token));
        let (certain, possible) =
            (certain.into_keys().map(spell).collect(), possible.into_iter().map(spell).collect());
        Rejection { fault: Fault::Unexpected { certain, possible }, spans, prefixes }
    }

    /// What is certain, each with the checks that fail in a text that shows it, and what is possible.
    fn bounds(
        &self,
        lexer: Lexer<'_>,
        mut lattice: Lattice,
        place: &Place,
        next: &Next,
    ) -> (BTreeMap<Candidate, Vec<usize>>, BTreeSet<Candidate>) {
        let (checks, mut known) = (&self.roles.checks, BTreeMap::new());
        let mut taken_if = |failing: &[usize]| -> BTreeSet<Candidate> {
            let taken = || -> BTreeSet<Candidate> {
                *lattice.failing.last_mut().expect("a lattice has a position") = failing.to_vec();
                let allows_gap = |terminal: &Terminal| next.sets.contains(&terminal.skips);
                self.acceptable(&lattice).into_iter().filter(allows_gap).map(|it| it.token).collect()
            };
            known.entry(failing.to_vec()).or_insert_with(taken).clone()
        };
        let all = Vec::from_iter(0..checks.len());
        let (unguarded, possible) = (taken_if(&all), taken_if(&[]));
        let mut certain: BTreeMap<_, _> = unguarded.iter().map(|&it| (it, all.clone())).collect();
        if self.grammar.context.layout.is_some() {
            return (certain, possible);
        }
        for candidate in &possible - &unguarded {
            let passes = |rest: &String| {
                let text = format!("{}{rest}", &lexer.text[..next.at]);
                let lexer = Lexer { forced_token: Some(next.at), ..Lexer::new(self.grammar, &text) };
                let failing = guards::failing(checks, lexer, place);
                let matches = candidate.is_none_or(|token| lexer.token(token, next.at).is_some());
                (matches && taken_if(&failing).contains(&candidate)).then_some((candidate, failing))
            };
            certain.extend(self.texts_that_start_with(candidate).iter().find_map(passes));
        }
        let possible = if self.is_simple() { certain.keys().copied().collect() } else { possible };
        (certain, possible)
    }

    fn pieces(&self) -> BTreeSet<&'static str> {
        let literal = |token: &Token| match token {
            Token::Literal(text) | Token::Caseless(text) => Some(*text),
            _ => None,
        };
        self.grammar.tokens.iter().filter_map(literal).chain(PIECES).collect()
    }

    /// A few texts that the token matches in full.
    pub(super) fn texts_of(&self, token: usize) -> Vec<&'static str> {
        let is_whole = |piece: &&str| {
            Lexer { heeds_guards: false, ..Lexer::new(self.grammar, piece) }.token(token, 0)
                == Some(piece.len())
        };
        self.pieces().into_iter().filter(is_whole).collect()
    }

    fn texts_that_start_with(&self, candidate: Candidate) -> Vec<String> {
        let Some(token) = candidate else { return vec![String::new()] };
        let pieces = self.pieces();
        let tails = || GAPS.iter().flat_map(|gap| [&""].into_iter().chain(&pieces).map(move |it| (gap, it)));
        let heads = self.texts_of(token).into_iter();
        heads.flat_map(|head| tails().map(move |(gap, tail)| format!("{head}{gap}{tail}"))).collect()
    }

    /// Whether the texts that are tried show all that the guards can tell apart.
    fn is_simple(&self) -> bool {
        let grammar = self.grammar;
        let stands_apart = |token: &Token| {
            matches!(token, Token::Literal(text) if text.len() == 1 && !GAPS.contains(text)
                && grammar.skips.iter().all(|skip| skip.length(text).is_none()))
        };
        grammar.tokens.iter().all(stands_apart)
            && grammar.context.token_guards.len() + grammar.context.skip_guards.len() == 0
            && grammar.looks().into_iter().all(|look| length(look) <= 2)
    }
}

/// The most tokens and conditions that the guard has in a row.
fn length(look: &Look) -> usize {
    match look {
        Look::Flag(_) => 0,
        Look::Token(_) | Look::Parameter(_) | Look::Space | Look::Newline | Look::End => 1,
        Look::Group(choices) => choices.iter().map(|looks| looks.iter().map(length).sum()).max().unwrap_or(0),
        Look::Rule(_, look) | Look::Present(look) | Look::Absent(look) => length(look),
    }
}
