//! Without a scanner, the next character can mostly be just one of the allowed tokens. A table tells which, without a search.

use super::grid::Rows;
use super::lexer::{Automaton, START};
use crate::grammar::{Grammar, Id};
use crate::sets::{Pool, Set};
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
    for &allowed in tables.state_allowed.iter() {
        if known.len() < most_rows && !known.contains_key(&allowed) {
            let competes =
                |token: u32| token as usize >= grammar.token_count || pool.contains(Set(allowed), token);
            let sole_token = |starters: &Vec<(u32, bool)>| {
                let mut rivals = starters.iter().filter(|&&(token, _)| competes(token));
                if let (Some(&(it, true)), None) = (rivals.next(), rivals.next()) { it } else { NO_MATCH.0 }
            };
            known.insert(allowed, rows.add(&starters.iter().map(sole_token).collect::<Vec<_>>()));
        }
        tables.state_characters.push(known.get(&allowed).copied().unwrap_or(empty));
    }
    tables.characters = Packed::from_cells(&rows.cells);
}

/// For each class of ASCII characters, the tokens and skips that can start with it, each with whether it is a
/// token that then ends at once.
fn starters(grammar: &Grammar, lexer: &Automaton) -> Vec<Vec<(u32, bool)>> {
    let classes = lexer.alphabet.ascii.iter().max().map_or(0, |&last| last as usize + 1);
    let mut starters = vec![Vec::new(); classes];
    for (class, tokens) in starters.iter_mut().enumerate() {
        let first = lexer.row(START)[class] as usize;
        let later = lexer.tokens_from(&lexer.successors()[first]);
        for &token in &lexer.states[first].accepts {
            let is_plain = token.index() < grammar.token_count && grammar.token(token).closer.is_none();
            if is_plain || later.binary_search(&token.0).is_err() {
                tokens.push((token.0, is_plain));
            }
        }
        later.iter().for_each(|&token| tokens.push((token, false)));
    }
    starters
}
