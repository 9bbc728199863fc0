//! Sorts the parser's sets of tokens into modes, each with its own first state of the scanner.
//!
//! The text of a template, or a regular expression beside `/`, can go on with almost any character. In one automaton
//! for all tokens, it would read past the end of its rivals wherever those are meant, and leave them to the tables.

use crate::emit::{grouped, largest_first, members};
use crate::grammar::{Grammar, TokenKind};
use crate::sets::{Pool, Set, distinct};
use crate::tables::lexer::{Automaton, DEAD, START};
use earley_runtime::__private::{NO_MATCH, scanning::allows};

/// The sets past these many modes share the last one.
const MAX_MODES: usize = 6;

pub(in crate::emit) struct Modes<'a> {
    whole: &'a Automaton,
    /// `None` if the automaton of all tokens serves.
    own: Option<Automaton>,
    /// For each mode, the tokens and skips that it lacks, as a set of the lexer's width.
    pub lacking: Vec<Vec<u32>>,
    /// Each token that some mode must lack, with the tokens of that mode that it would read past.
    shunned: Vec<(u32, Vec<u32>)>,
}

impl<'a> Modes<'a> {
    /// `sets` are those that the parser reads among.
    pub fn new(grammar: &Grammar, whole: &'a Automaton, mut sets: Vec<&[u32]>) -> Self {
        let single = Self { whole, own: None, lacking: vec![vec![0; whole.pool.width]], shunned: Vec::new() };
        if super::gets_no_code(grammar, whole) {
            return single;
        }
        let (mut pool, size) = (Pool::new(grammar.tokens.len()), grammar.set_size() as u32);
        let mut families = distinct(whole.states.iter().map(|state| state.voids).collect());
        families.iter_mut().for_each(|family| *family = pool.of(whole.pool.members(*family)));
        let (unlisted, mut competing) = (pool.of(size..grammar.tokens.len() as u32), Vec::new());
        sets.iter_mut().for_each(|set| *set = &set[..whole.pool.width]);
        for set in distinct(sets) {
            let listed = pool.of(crate::sets::members(set).into_iter().filter(|&token| token < size));
            // A word and its keywords decide together what matches.
            let mut parts = families.clone();
            parts.retain(|&family| pool.overlap(family, listed));
            parts.extend_from_slice(&[listed, unlisted]);
            competing.push(pool.union(parts));
        }
        let rivals = rivals(whole, &mut pool);
        let modes = merged(&mut pool, &distinct(competing), &rivals);
        if modes.len() < 2 && grammar.tokens.iter().all(|token| !token.is_only_in_guards) || modes.is_empty()
        {
            return single;
        }
        let tokens: Vec<_> = modes.iter().map(|&(mode, _)| members(pool.get(mode))).collect();
        let Some(own) = Automaton::in_modes(grammar, &tokens) else { return single };
        let is_read = |&token: &u32| token != NO_MATCH.0 && !grammar.tokens[token as usize].is_only_in_guards;
        let (listed, mut lacking, mut shunned) = (pool.of((0..size).filter(is_read)), Vec::new(), Vec::new());
        for (mode, barred) in modes {
            for &(token, rivals) in &rivals {
                if token < size && pool.contains(barred, token) && !pool.contains(mode, token) {
                    let victims = pool.intersection(rivals, mode);
                    let mut victims = pool.members(victims);
                    victims.retain(|&victim| (victim as usize) < grammar.token_count);
                    shunned.push((token, victims));
                }
            }
            let tokens = pool.difference(listed, mode);
            lacking.push(pool.get(tokens)[..whole.pool.width].to_vec());
        }
        Self { whole, own: Some(own), lacking, shunned }
    }

    pub fn automaton(&self) -> &Automaton {
        self.own.as_ref().unwrap_or(self.whole)
    }

    /// The first state of each mode.
    pub fn starts(&self) -> std::ops::Range<u32> {
        START..START + self.lacking.len() as u32
    }

    /// Whether `set` holds a token that some mode must lack, and one that it would read past.
    pub fn is_mixed(&self, set: &[u32]) -> bool {
        let has = |token: u32| allows(set, TokenKind(token));
        self.shunned.iter().any(|(token, rivals)| has(*token) && rivals.iter().any(|&rival| has(rival)))
    }

    /// The first state of the mode that reads among `set`.
    pub fn start_for(&self, set: &[u32]) -> Option<u32> {
        let fits = |lacking: &Vec<u32>| lacking.iter().zip(set).all(|(one, other)| one & other == 0);
        Some(START + self.lacking.iter().position(fits)? as u32)
    }
}

/// Each token that most characters can continue after its first, with all that can start with the same character.
fn rivals(lexer: &Automaton, pool: &mut Pool) -> Vec<(u32, Set)> {
    let (ahead, mut rivals) = (lexer.tokens_ahead(pool), Vec::new());
    for first in distinct(lexer.row(START).to_vec()).into_iter().filter(|&state| state != DEAD) {
        let onward: Vec<Set> = (' '..='~').map(|next| ahead[lexer.step(first, next) as usize]).collect();
        for token in pool.members(ahead[first as usize]) {
            if 2 * onward.iter().filter(|&&tokens| pool.contains(tokens, token)).count() > onward.len() {
                rivals.push((token, ahead[first as usize]));
            }
        }
    }
    grouped(rivals).into_iter().map(|(token, sets)| (token, pool.union(sets))).collect()
}

/// Unites the `sets`, as long as none gets a token that would read past one of its own. Each comes with the tokens that it
/// must not get. They are in the order in which to try them: the larger first, unless it holds all of the smaller.
fn merged(pool: &mut Pool, sets: &[Set], rivals: &[(u32, Set)]) -> Vec<(Set, Set)> {
    let greedy = pool.of(rivals.iter().map(|&(token, _)| token));
    let (mut alike, mut unions, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
    sets.iter().for_each(|&set| alike.push((pool.intersection(set, greedy).0, set)));
    for (_, sets) in grouped(alike) {
        let union = pool.union(sets);
        unions.push(union);
        sizes.push(pool.members(union).len());
    }
    let mut modes: Vec<(Set, Set)> = Vec::new();
    for index in largest_first(&sizes) {
        let (set, mut harmful) = (unions[index], Vec::new());
        for &(token, rivals) in rivals {
            harmful.extend((!pool.contains(set, token) && pool.overlap(set, rivals)).then_some(token));
        }
        let harmful = pool.of(harmful);
        let fits =
            |&(mode, shunned): &(Set, Set)| !pool.overlap(mode, harmful) && !pool.overlap(set, shunned);
        match modes.iter().position(fits).or((modes.len() == MAX_MODES).then_some(MAX_MODES - 1)) {
            Some(index) => {
                modes[index] = (pool.union([modes[index].0, set]), pool.union([modes[index].1, harmful]))
            }
            None => modes.push((set, harmful)),
        }
    }
    for index in 1..modes.len() {
        let wider = (0..index).find(|&other| pool.difference(modes[index].0, modes[other].0) == Set::EMPTY);
        modes[wider.unwrap_or(index)..=index].rotate_right(1);
    }
    modes
}
