//! Without a scanner, the next character can mostly be just one of the allowed tokens. A table tells which, without a search.

use super::grid::Rows;
use super::lexer::{Automaton, START};
use crate::grammar::{Grammar, Id, TokenKind};
use crate::graph;
use crate::sets::{Pool, Set, distinct};
use crate::syntax::Role;
use earley_runtime::__private::{AutomatonTables, NO_MATCH, Packed};
use std::collections::HashMap;

/// After this many tests of a token, the sets that are left get empty rows.
const MAX_WORK: usize = 1 << 22;

pub(super) fn add(tables: &mut AutomatonTables, grammar: &Grammar, lexer: &Automaton, pool: &Pool) {
    let starters = starters(grammar, lexer);
    let (mut rows, mut known) = (Rows::default(), HashMap::new());
    let empty = rows.add(&vec![NO_MATCH.0; starters.len()]);
    // Whether a keyword matches depends on more than its own characters, and so does what a guard makes of a token.
    let has_words = grammar.tokens.iter().any(|token| token.role == Role::Word);
    let most_rows = if has_words || grammar.has_lexer_context() {
        0
    } else {
        MAX_WORK / starters.iter().map(Vec::len).sum::<usize>().max(1)
    };
    let row_of = |&allowed: &u32| {
        if known.len() >= most_rows {
            return known.get(&allowed).copied().unwrap_or(empty);
        }
        let competes =
            |token: TokenKind| token.index() >= grammar.token_count || pool.contains(Set(allowed), token.0);
        let sole_token = |starters: &Vec<(TokenKind, bool)>| {
            let mut rivals = starters.iter().filter(|&&(token, _)| competes(token));
            if let (Some(&(token, true)), None) = (rivals.next(), rivals.next()) {
                token.0
            } else {
                NO_MATCH.0
            }
        };
        *known
            .entry(allowed)
            .or_insert_with(|| rows.add(&starters.iter().map(sole_token).collect::<Vec<_>>()))
    };
    tables.state_characters = tables.state_allowed.iter().map(row_of).collect();
    tables.characters = Packed::from_cells(&rows.cells);
}

/// For each class of ASCII characters, the tokens and skips that can start with it, each with whether it is a
/// token that then ends at once.
fn starters(grammar: &Grammar, lexer: &Automaton) -> Vec<Vec<(TokenKind, bool)>> {
    let successors = lexer.successors();
    let classes = lexer.alphabet.ascii.iter().max().map_or(0, |&last| last as usize + 1);
    let of_class = |&first: &u32| {
        let is_plain = |token: TokenKind| {
            token.index() < grammar.token_count && grammar.tokens[token.index()].closer.is_none()
        };
        let mut tokens: Vec<_> =
            lexer.states[first as usize].accepts.iter().map(|&token| (token, is_plain(token))).collect();
        let later = graph::reachable(&successors, successors[first as usize].iter().copied());
        for (state, _) in lexer.states.iter().zip(later).filter(|&(_, is_later)| is_later) {
            tokens.extend(state.accepts.iter().map(|&token| (token, false)));
        }
        distinct(tokens)
    };
    lexer.row(START)[..classes].iter().map(of_class).collect()
}
