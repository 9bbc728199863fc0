//! The states that the scanner's code needs, which are far fewer than the lexer's automaton has.
//!
//! A keyword's states go on exactly as an identifier's state does, so they merge into it, and the keyword is looked up
//! when the identifier has ended. States that lead only to a few literals give way to comparisons with those. What
//! remains is minimised.

use crate::emit::Emitter;
use crate::grammar::{Id, TokenKind};
use crate::graph;
use crate::sets::{Pool, Set, distinct};
use crate::syntax::{Case, Terminal};
use crate::tables::lexer::{DEAD, START};
use std::cmp::Reverse;
use std::collections::HashMap;

/// More literals than this after one byte are quicker to tell apart by their next byte.
const MAX_COMPARED: usize = 6;

/// Inclusive ranges of bytes, in order.
pub(super) type Ranges = Vec<(u8, u8)>;

pub(super) fn has_space(ranges: &Ranges) -> bool {
    ranges.iter().any(|&(first, last)| (first..=last).contains(&b' '))
}

pub(super) struct State<'a> {
    /// The next states in order, each with the ASCII characters that lead to it.
    pub ascii: Vec<(u32, Ranges)>,
    /// Where all characters past ASCII lead, or `None` if it matters which they are.
    pub non_ascii: Option<u32>,
    pub accepts: &'a [TokenKind],
    /// The tokens and skips that can end here or later.
    pub ahead: Set,
    /// Whether some first character leads both here and to the end of another token.
    pub is_contested: bool,
    /// The keywords whose states have merged into this one, in order.
    pub keywords: Vec<(TokenKind, &'a str, Case)>,
    /// Whether those are never taken for the identifier.
    pub reserves_keywords: bool,
    /// If only a few literals lie ahead: those, the longest first.
    pub literals: Option<Vec<(&'a str, TokenKind)>>,
}

/// The states under the automaton's numbers, and the pool of their sets. No edge leads to a state that has merged.
pub(super) fn new<'a>(emitter: &'a Emitter<'a>) -> (Vec<State<'a>>, Pool) {
    let (lexer, mut pool) = (emitter.modes.automaton(), Pool::new(emitter.grammar.tokens.len()));
    let (successors, ahead) = (lexer.successors(), lexer.tokens_ahead(&mut pool));
    let mut firsts = successors[START as usize..emitter.modes.starts().end as usize].concat();
    firsts.retain(|&state| pool.members(ahead[state as usize]).len() > 1);
    let is_contested = graph::reachable(successors, firsts);
    let ascii_classes = distinct(lexer.alphabet.ascii.clone());
    let non_ascii_classes = distinct(lexer.alphabet.ranges.iter().map(|range| range.1).collect());
    let state = |id: usize| {
        let row = lexer.row(id as u32);
        let target = row[non_ascii_classes[0] as usize];
        State {
            non_ascii: non_ascii_classes.iter().all(|&class| row[class as usize] == target).then_some(target),
            accepts: &lexer.states[id].accepts,
            ahead: ahead[id],
            is_contested: is_contested[id],
            ascii: Vec::new(),
            keywords: Vec::new(),
            reserves_keywords: false,
            literals: None,
        }
    };
    let mut states: Vec<State<'a>> = (0..lexer.states.len()).map(state).collect();
    let mut merged = merge_keywords(emitter, &mut states, successors, &ascii_classes);
    merge_equivalents(emitter, &states, &ascii_classes, &mut merged);
    for (id, state) in (0..).zip(&mut states).filter(|&(id, _)| merged[id as usize] == id) {
        let row = lexer.row(id);
        for byte in 0..0x80 {
            let target = merged[row[lexer.alphabet.ascii[usize::from(byte)] as usize] as usize];
            if target == DEAD {
                continue;
            }
            match state.ascii.binary_search_by_key(&target, |edge| edge.0) {
                Ok(at) => match state.ascii[at].1.last_mut() {
                    Some((_, last)) if *last + 1 == byte => *last = byte,
                    _ => state.ascii[at].1.push((byte, byte)),
                },
                Err(at) => state.ascii.insert(at, (target, vec![(byte, byte)])),
            }
        }
        state.non_ascii = state.non_ascii.map(|target| merged[target as usize]);
        state.literals = literals(emitter, &pool.members(state.ahead));
    }
    (states, pool)
}

/// The text of a token that is a literal and nothing more.
fn literal<'a>(emitter: &Emitter<'a>, token: TokenKind) -> Option<(&'a str, Case)> {
    let Some(Terminal::Literal(text, case)) = &emitter.grammar.tokens[token.index()].terminal else {
        return None;
    };
    let has_letters = !text.is_ascii() || text.contains(|character: char| character.is_ascii_alphabetic());
    is_plain(emitter, token).then_some((text, if has_letters { *case } else { Case::Exact }))
}

/// Whether it is a token that ends where the automaton says.
fn is_plain(emitter: &Emitter<'_>, token: TokenKind) -> bool {
    !emitter.is_skip(token) && emitter.grammar.tokens[token.index()].closer.is_none()
}

/// `None` unless these few tokens are all literals with one spelling, and no two have the same.
fn literals<'a>(emitter: &Emitter<'a>, tokens: &[u32]) -> Option<Vec<(&'a str, TokenKind)>> {
    let mut literals: Vec<(&str, TokenKind)> = Vec::new();
    for &token in Some(tokens).filter(|tokens| tokens.len() <= MAX_COMPARED)? {
        let (text, Case::Exact) = literal(emitter, TokenKind(token))? else { return None };
        let rank = |text: &'a str| (Reverse(text.len()), text);
        let at = literals.binary_search_by_key(&rank(text), |other| rank(other.0)).err()?;
        literals.insert(at, (text, TokenKind(token)));
    }
    Some(literals)
}

/// For each state, the one that it has merged into, or itself.
///
/// A state off all loops merges into a state on a loop, the identifier's, if each ASCII character takes both to the
/// same state, and if they accept the same but for one literal.
fn merge_keywords<'a>(
    emitter: &Emitter<'a>,
    states: &mut [State<'a>],
    successors: &[Vec<u32>],
    ascii_classes: &[u32],
) -> Vec<u32> {
    let (lexer, is_on_loop) = (emitter.modes.automaton(), graph::on_cycles(successors));
    let (mut merged, mut identifiers): (Vec<u32>, _) = ((0..states.len() as u32).collect(), HashMap::new());
    // Each state comes after those that it leads to.
    for id in graph::bottom_up(successors).into_iter().filter(|&id| id >= emitter.modes.starts().end) {
        let row = ascii_classes.iter().map(|&class| merged[lexer.row(id)[class as usize] as usize]).collect();
        let State { accepts, non_ascii, .. } = states[id as usize];
        if accepts.is_empty() || !accepts.iter().all(|&token| is_plain(emitter, token)) {
            continue;
        }
        if is_on_loop[id as usize] {
            identifiers.insert(row, id);
            continue;
        }
        let Some(&target) = identifiers.get::<Vec<u32>>(&row) else { continue };
        let identifier = &mut states[target as usize];
        if accepts != identifier.accepts {
            let (token, is_reserved) = (accepts[0], accepts.len() == 1);
            let Some((text, case)) = literal(emitter, token) else { continue };
            let differs_only_by_keyword = is_reserved || accepts[1..] == *identifier.accepts;
            if !differs_only_by_keyword
                || !identifier.keywords.is_empty() && identifier.reserves_keywords != is_reserved
            {
                continue;
            }
            if let Err(at) = identifier.keywords.binary_search_by_key(&token, |keyword| keyword.0) {
                identifier.keywords.insert(at, (token, text, case));
            }
            identifier.reserves_keywords = is_reserved;
        }
        let after_merge = |next: u32| merged[next as usize];
        if non_ascii.map(after_merge) != identifier.non_ascii.map(after_merge) {
            identifier.non_ascii = None;
        }
        merged[id as usize] = target;
    }
    merged
}

/// Also merges the states whose code would do the same.
fn merge_equivalents(emitter: &Emitter<'_>, states: &[State<'_>], ascii_classes: &[u32], merged: &mut [u32]) {
    const MAX_ROUNDS: usize = 32;
    let (lexer, ids): (_, Vec<u32>) = (emitter.modes.automaton(), (0..states.len() as u32).collect());
    let behaviour = |&id: &u32, groups: &[u32]| {
        let (state, group) = (&states[id as usize], |target: u32| groups[merged[target as usize] as usize]);
        if id < emitter.modes.starts().end || merged[id as usize] != id || !state.keywords.is_empty() {
            return Err(id);
        }
        let row: Vec<u32> = ascii_classes.iter().map(|&class| group(lexer.row(id)[class as usize])).collect();
        let alive = lexer.states[id as usize].alive;
        Ok((row, state.non_ascii.map(group), state.accepts, state.ahead, state.is_contested, alive))
    };
    let Some(groups) = graph::classes(&ids, MAX_ROUNDS, behaviour) else { return };
    let mut firsts = vec![0; ids.len()];
    ids.iter().rev().for_each(|&id| firsts[groups[id as usize] as usize] = id);
    merged.iter_mut().for_each(|id| *id = firsts[groups[*id as usize] as usize]);
}
