//! Which of the tokens that guards look for can match at one position together. Most guards are settled by this alone:
//! where the next token is `+`, `!"else"` holds.

use super::{Subject, Tests};
use crate::grammar::{END, Grammar, Id, TokenKind};
use crate::limits::{self, Passed};
use crate::sets::{Pool, Set, distinct};
use crate::syntax::Role;
use crate::tables::lexer::{Automaton, START};
use earley_runtime::__private::NO_MATCH;
use std::collections::HashSet;

/// An outcome is the set of the guards' tokens that match at some position of some text.
pub(super) struct Matches {
    pub pool: Pool,
    /// The outcomes at any character, and at the end of the text.
    pub in_text: Vec<Set>,
    /// Those, and the outcomes where a layout or `%extern` token comes next.
    pub anywhere: Vec<Set>,
    /// For each token, the outcomes where the lexer can take it.
    pub of_token: Vec<Vec<Set>>,
    /// For each token, the skips that can match where it starts.
    pub skips_at: Vec<Set>,
    /// The guards' `%extern` tokens. A user's scanner is asked for each alone, so it may find one at any character.
    pub externs: Vec<TokenKind>,
}

impl Matches {
    pub fn new(grammar: &Grammar, lexer: &Automaton, tests: &Tests) -> Result<Self, Passed> {
        let (count, mut pool) = (grammar.token_count, Pool::new(grammar.tokens.len()));
        let subjects = tests.probes.iter().filter_map(|probe| match probe.subject {
            Subject::Token(token) => Some(token.0),
            _ => None,
        });
        let (wanted, skips) = (pool.of(subjects), pool.of(count as u32..grammar.tokens.len() as u32));
        let (mut of_token, mut skips_at) = (vec![Vec::new(); count], vec![Set::EMPTY; count]);
        let mut in_text = vec![Set::EMPTY, pool.of([END.0])];
        // With one set of skips, a skip always competes, so a token that it beats is never taken.
        let always_competes = grammar.skip_sets.len() == 1;
        let telling = pool.union([wanted, skips]);
        for (matched, beaten) in walks(grammar, lexer, &mut pool, telling)? {
            let (found, skips) = (pool.intersection(matched, wanted), pool.intersection(matched, skips));
            let outcomes = with_failures(grammar, &mut pool, found)?;
            for token in pool.members(matched).into_iter().filter(|&token| (token as usize) < count) {
                let is_beaten = pool.contains(beaten, token);
                let has_token =
                    |&&outcome: &&Set| pool.contains(outcome, token) || !pool.contains(wanted, token);
                of_token[token as usize].extend(outcomes.iter().filter(|_| !is_beaten).filter(has_token));
                if !(is_beaten && always_competes) {
                    skips_at[token as usize] = pool.union([skips_at[token as usize], skips]);
                }
            }
            in_text.extend(outcomes);
        }
        let mut anywhere = in_text.clone();
        for ((kind, token), outcomes) in (0..).zip(&grammar.tokens).zip(&mut of_token) {
            if outcomes.is_empty() {
                outcomes.push(pool.of([kind]));
                // Only skipped text may be left while a layout token is due.
                outcomes.extend((token.role == Role::Layout).then(|| pool.of([kind, END.0])));
                anywhere.extend(outcomes.iter().filter(|_| pool.contains(wanted, kind)));
            }
            *outcomes = distinct(std::mem::take(outcomes));
        }
        let is_asked_for =
            |token: &TokenKind| grammar.tokens[token.index()].role == Role::Extern && !grammar.is_scannerless;
        let externs = pool.members(wanted).into_iter().map(TokenKind).filter(is_asked_for).collect();
        Ok(Self {
            pool,
            in_text: distinct(in_text),
            anywhere: distinct(anywhere),
            of_token,
            skips_at,
            externs,
        })
    }
}

/// For every walk of the lexer: the tokens and skips that have matched, and the tokens that a longer skip beats.
///
/// Once none of the `telling` tokens can match any more, all ways on count as one. Otherwise each keyword would lead to
/// its own copy of the states of every token that takes free text.
fn walks(
    grammar: &Grammar,
    lexer: &Automaton,
    pool: &mut Pool,
    telling: Set,
) -> Result<Vec<(Set, Set)>, Passed> {
    if grammar.standalone.is_some() {
        let is_lexed =
            |&token: &u32| token > NO_MATCH.0 && grammar.tokens[token as usize].role != Role::Extern;
        let lexed = (0..grammar.tokens.len() as u32).filter(is_lexed);
        return Ok(lexed.map(|token| (pool.of([token]), Set::EMPTY)).collect());
    }
    let (successors, tokens) = (lexer.successors(), &grammar.tokens);
    let beatable =
        pool.of((0..grammar.token_count as u32).filter(|&token| tokens[token as usize].closer.is_none()));
    let ahead =
        pool.closure(&successors, |pool, state| pool.of(lexer.states[state].accepts.iter().map(|it| it.0)));
    let has_words = tokens.iter().any(|token| token.role == Role::Word);
    let mut ends = Vec::new();
    let first = (START, Set::EMPTY, Set::EMPTY);
    let (mut walks, mut seen, mut next) = (vec![first], HashSet::from([first]), 0);
    while let Some(&(state, matched, beaten)) = walks.get(next) {
        next += 1;
        check_overlaps(next.saturating_sub(lexer.states.len()))?;
        for &target in &successors[state as usize] {
            let (state, rest) = (&lexer.states[target as usize], ahead[target as usize]);
            if !has_words && !pool.overlap(rest, telling) {
                ends.push((pool.union([matched, rest]), pool.difference(beaten, rest)));
                continue;
            }
            let (voids, accepted) =
                (pool.of(lexer.pool.members(state.voids)), pool.of(state.accepts.iter().map(|it| it.0)));
            let has_skip = state
                .accepts
                .iter()
                .any(|it| it.index() >= grammar.token_count && tokens[it.index()].guards.is_empty());
            let kept = pool.difference(matched, voids);
            let beaten =
                if has_skip && !grammar.is_scannerless { pool.intersection(kept, beatable) } else { beaten };
            let walk = (target, pool.union([kept, accepted]), pool.difference(beaten, accepted));
            walks.extend(seen.insert(walk).then_some(walk));
        }
    }
    Ok(distinct(walks.into_iter().map(|(_, matched, beaten)| (matched, beaten)).chain(ends).collect()))
}

/// `found`, with and without each token that may yet fail, by its own guard or for lack of its closer.
fn with_failures(grammar: &Grammar, pool: &mut Pool, found: Set) -> Result<Vec<Set>, Passed> {
    let mut outcomes = vec![found];
    for kind in pool.members(found) {
        let token = &grammar.tokens[kind as usize];
        if token.closer.is_some() || !token.guards.is_empty() {
            let failed = pool.of([kind]);
            outcomes.extend(outcomes.clone().into_iter().map(|outcome| pool.difference(outcome, failed)));
            check_overlaps(outcomes.len())?;
        }
    }
    Ok(outcomes)
}

fn check_overlaps(count: usize) -> Result<(), Passed> {
    limits::check("the number of ways in which tokens overlap", count, limits::GUARD_OUTCOMES)
}
