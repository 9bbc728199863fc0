//! Sorts the parser's sets of tokens into modes, each with its own first state of the scanner.
//!
//! The text of a template, or a regular expression beside `/`, can go on with almost any character. In one automaton
//! for all tokens, it would read past the end of its rivals wherever those are meant, and leave them to the tables.

use crate::emit::grouped;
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
    pub fn new<'s>(grammar: &Grammar, whole: &'a Automaton, sets: impl Iterator<Item = &'s [u32]>) -> Self {
        let single = Self { whole, own: None, lacking: vec![vec![0; whole.pool.width]], shunned: Vec::new() };
        if grammar.is_scannerless || grammar.standalone.is_some() || whole.states.len() > super::MAX_STATES {
            return single;
        }
        let mut pool = Pool::new(grammar.tokens.len());
        let families = distinct(whole.states.iter().map(|state| state.voids).collect());
        let families: Vec<Set> = families.into_iter().map(|it| pool.of(whole.pool.members(it))).collect();
        let (size, all) = (grammar.set_size() as u32, grammar.tokens.len() as u32);
        let unlisted = pool.of(size..all);
        let competing = |set: &[u32]| {
            let listed = pool.of(crate::sets::members(set).into_iter().filter(|&token| token < size));
            // A word and its keywords decide together what matches.
            let words: Vec<Set> = families.iter().copied().filter(|&it| pool.overlap(it, listed)).collect();
            pool.union(words.into_iter().chain([listed, unlisted]))
        };
        let sets = distinct(sets.map(|set| &set[..whole.pool.width]).collect());
        let sets = distinct(sets.into_iter().map(competing).collect());
        let rivals = rivals(whole, &mut pool);
        let merged = merged(&mut pool, sets, &rivals);
        let modes: Vec<Set> = merged.iter().map(|&(mode, _)| mode).collect();
        if modes.len() < 2 && grammar.tokens.iter().all(|token| !token.is_only_in_guards) || modes.is_empty()
        {
            return single;
        }
        let tokens = |&mode: &Set| pool.members(mode).into_iter().map(TokenKind).collect();
        let Some(own) = Automaton::in_modes(grammar, &modes.iter().map(tokens).collect::<Vec<_>>()) else {
            return single;
        };
        let is_read = |&token: &u32| token != NO_MATCH.0 && !grammar.tokens[token as usize].is_only_in_guards;
        let (listed, mut shunned) = (pool.of((0..size).filter(is_read)), Vec::new());
        for (&(token, rivals), &(mode, barred)) in
            rivals.iter().flat_map(|it| merged.iter().map(move |mode| (it, mode)))
        {
            if token < size && pool.contains(barred, token) && !pool.contains(mode, token) {
                let victims = pool.intersection(rivals, mode);
                shunned.push((
                    token,
                    pool.members(victims)
                        .into_iter()
                        .filter(|&it| (it as usize) < grammar.token_count)
                        .collect(),
                ));
            }
        }
        let lacking = |mode| {
            let tokens = pool.difference(listed, mode);
            pool.get(tokens)[..whole.pool.width].to_vec()
        };
        Self { whole, own: Some(own), lacking: modes.into_iter().map(lacking).collect(), shunned }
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
fn merged(pool: &mut Pool, sets: Vec<Set>, rivals: &[(u32, Set)]) -> Vec<(Set, Set)> {
    let greedy = pool.of(rivals.iter().map(|&(token, _)| token));
    let alike =
        grouped(sets.into_iter().map(|set| (pool.intersection(set, greedy), set)).collect::<Vec<_>>());
    let mut unions: Vec<Set> = alike.into_iter().map(|(_, sets)| pool.union(sets)).collect();
    unions.sort_by_cached_key(|&set| std::cmp::Reverse(pool.members(set).len()));
    let mut modes: Vec<(Set, Set)> = Vec::new();
    for set in unions {
        let harmful =
            rivals.iter().filter(|&&(token, rivals)| !pool.contains(set, token) && pool.overlap(set, rivals));
        let harmful: Vec<u32> = harmful.map(|&(token, _)| token).collect();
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
