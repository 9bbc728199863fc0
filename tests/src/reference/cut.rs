//! Cuts a text into tokens.

use super::chart::{Lattice, MOST_POSITIONS, Terminal};
use super::guards::Check;
use super::lexer::{Lexer, Skip};
use super::place::{Due, Place};
use super::{Reference, Verdict, guards};
use crate::model::{GENERAL, SkipSet};

/// What follows a place.
pub struct Next {
    pub found: Found,
    /// Where the skipped text ends.
    pub at: usize,
    /// The sets of skips that allow all of that text.
    pub sets: Vec<SkipSet>,
}

pub enum Found {
    /// With the place after it.
    Token(usize, Place),
    Layout(usize, Place),
    Misfit,
    End,
    /// No acceptable token and no skip matches.
    Nothing,
}

impl Reference<'_> {
    /// Takes one token after another, among those that some reading allows.
    pub(super) fn cut(&self, lexer: Lexer<'_>, start: usize) -> Result<Lattice, Verdict> {
        let (mut lattice, mut place) = (Lattice::new(start), Place::first(lexer, start));
        while lattice.offsets.len() + self.roles.terminals.len() < MOST_POSITIONS && !place.is_contested {
            // It is left open whether a condition in a rule with its own skips sees the lines that layout has passed.
            if place.gap > place.end && self.roles.checks.iter().any(Check::has_condition_on_own_skips) {
                break;
            }
            let last = lattice.offsets.len() - 1;
            lattice.failing[last] = guards::failing(&self.roles.checks, lexer, &place);
            let acceptable = self.acceptable(&lattice);
            let next = self.next(lexer, &place, &acceptable);
            let taken = |token| next.sets.iter().map(move |&skips| Terminal { token, skips });
            match &next.found {
                Found::Token(token, after) | Found::Layout(token, after)
                    if taken(Some(*token)).any(|terminal| acceptable.contains(&terminal)) =>
                {
                    let to = lattice.add_position(after.end);
                    let span = next.at.min(after.end)..after.end;
                    taken(Some(*token)).for_each(|it| lattice.edges[last].push((it, span.clone(), to)));
                    place = after.clone();
                }
                Found::End if taken(None).any(|terminal| acceptable.contains(&terminal)) => {
                    lattice.finals.push(last);
                    return Ok(lattice);
                }
                _ if self.may_skip_otherwise(lexer, &lattice, &place, &next) => {
                    return Err(Verdict::Rejected(None));
                }
                _ => return Err(Verdict::Rejected(Some(self.rejection(lexer, lattice, &place, &next)))),
            }
        }
        Err(Verdict::TooLong)
    }

    /// A parser may take a rule's own skip for a token whose guard fails, since it would hold if that token came next.
    fn may_skip_otherwise(&self, lexer: Lexer<'_>, lattice: &Lattice, place: &Place, next: &Next) -> bool {
        let mut unguarded = lattice.clone();
        let failing = std::mem::take(unguarded.failing.last_mut().expect("a lattice has a position"));
        !failing.is_empty() && !self.grammar.context.own_skips.is_empty() && {
            let other = self.next(lexer, place, &self.acceptable(&unguarded));
            (other.at, &other.sets) != (next.at, &next.sets)
        }
    }

    pub(super) fn next(&self, lexer: Lexer<'_>, place: &Place, acceptable: &[Terminal]) -> Next {
        let mut sets = Vec::from_iter(0..self.grammar.skip_sets().len());
        if let Some(&due) = place.due.last() {
            let found = match due {
                Due::Token(token) => Found::Layout(token, place.after_due()),
                Due::Misfit => Found::Misfit,
            };
            return Next { found, at: place.first_of_line, sets };
        }
        let (newline, mut at) =
            (self.grammar.context.layout.as_ref().map(|layout| layout.newline), place.gap);
        let found = loop {
            let left = || acceptable.iter().filter(|terminal| sets.contains(&terminal.skips));
            let tokens: Vec<usize> = left().filter_map(|terminal| terminal.token).collect();
            let competing =
                left().map(|terminal| terminal.skips).chain(acceptable.is_empty().then_some(GENERAL));
            let mut skips: Vec<Skip> = competing.flat_map(|set| lexer.skips(set)).collect();
            if place.can_end_line() && newline.is_some_and(|newline| tokens.contains(&newline)) {
                skips.push(Skip::LineEnd);
            }
            match (lexer.longest_token(&tokens, at), lexer.longest_skip(&skips, at), newline) {
                (Some((end, token)), skip, _) if skip.is_none_or(|(skip_end, _)| skip_end <= end) => {
                    break Found::Token(token, place.after_token(lexer, token, end));
                }
                (_, Some((end, Skip::LineEnd)), Some(newline)) if place.can_end_line() => {
                    break Found::Layout(newline, place.next_line(lexer, end));
                }
                (_, Some((end, skip)), _) => {
                    sets.retain(|&set| lexer.skips(set).contains(&skip));
                    at = end;
                }
                _ if at < lexer.text.len() => break Found::Nothing,
                (.., Some(newline)) if place.is_line_open => {
                    break Found::Layout(newline, place.next_line(lexer, at));
                }
                _ => break Found::End,
            }
        };
        Next { found, at, sets }
    }

    /// Each token at each length, before and after each skip. A position is where a token ends.
    pub(super) fn every_cut(&self, lexer: Lexer<'_>, start: usize) -> Lattice {
        let (mut lattice, text) = (Lattice::new(start), lexer.text);
        (start + 1..=text.len()).for_each(|offset| _ = lattice.add_position(offset));
        for from in (start..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
            lattice.failing[from - start] = guards::failing(&self.roles.checks, lexer, &Place::at(from));
            for &terminal in &self.roles.terminals {
                for at in lexer.stops(terminal.skips, from) {
                    match terminal.token {
                        Some(token) => lattice.edges[from - start].extend(
                            lexer
                                .every_end(token, at)
                                .into_iter()
                                .map(|end| (terminal, at..end, end - start)),
                        ),
                        None => lattice.finals.extend((at == text.len()).then_some(from - start)),
                    }
                }
            }
        }
        lattice
    }
}
