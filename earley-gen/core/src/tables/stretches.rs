//! Turns the regular stretches of a scannerless grammar into an automaton.
//!
//! A state has a move on a character if that can be only one token there, and the stack would wrap it in nodes
//! and come back to the same rule without looking at the next.

use super::lexer::{Automaton, START};
use super::stack::Rows;
use crate::diagram::Diagrams;
use crate::grammar::{Grammar, Id, TokenKind};
use crate::graph;
use crate::ordered::distinct;
use crate::syntax::Role;
use earley_runtime::__private::{Action, Column, NONE, Packed, StackTables, StretchTables};
use std::collections::HashMap;

/// How deep a move may wrap its token.
const MAX_NODES: usize = 16;
/// States that are left after this many tests of a token get no moves.
const MAX_WORK: usize = 1 << 22;

pub(super) fn build(
    grammar: &Grammar,
    diagrams: &Diagrams,
    lexer: &Automaton,
    stack: &StackTables,
) -> StretchTables {
    // Whether a keyword matches depends on more than its own characters.
    if !grammar.is_scannerless || grammar.tokens.iter().any(|token| token.role == Role::Word) {
        return StretchTables::default();
    }
    let starters = starters(grammar, lexer);
    let work_per_state = starters.iter().map(Vec::len).sum::<usize>().max(1);
    let (mut rows, mut known) = (Rows::default(), HashMap::new());
    let (mut move_lists, mut moves) = (Column::default(), Column::default());
    move_lists.end_list(&moves);
    let mut state_row = Column::default();
    for state in diagrams.state_ids().take(MAX_WORK / work_per_state) {
        let mut cell = |starters: &Vec<(TokenKind, bool)>| {
            let is_skip = |token: TokenKind| token.index() >= grammar.token_count;
            let mut rivals = starters
                .iter()
                .filter(|&&(token, _)| is_skip(token) || stack.action(state.0, token) != Action::DEAD);
            let (&(token, true), None) = (rivals.next()?, rivals.next()) else { return None };
            Some(*known.entry(move_on(diagrams, stack, state.0, token)?).or_insert_with_key(
                |words: &Vec<u32>| {
                    moves.extend(words.iter().copied());
                    move_lists.end_list(&moves);
                    move_lists.len() as u32 - 2
                },
            ))
        };
        let row: Vec<u32> = starters.iter().map(|starters| cell(starters).unwrap_or(0)).collect();
        state_row.push(if row.iter().any(|&cell| cell != 0) { rows.add(row) } else { NONE });
    }
    StretchTables { state_row, cells: Packed::from_cells(&rows.cells), move_lists, moves }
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

fn move_on(diagrams: &Diagrams, stack: &StackTables, state: u32, token: TokenKind) -> Option<Vec<u32>> {
    let mut action = stack.action(state, token);
    let mut words = vec![0, token.0, action.label().0];
    for _ in 0..MAX_NODES {
        match action.operation() {
            Action::SHIFT | Action::ATTACH => {
                words[0] = action.point();
                return Some(words);
            }
            Action::ENTER | Action::PROJECT => {}
            _ => return None,
        }
        let inner = diagrams
            .states
            .get(action.point() as usize)
            .filter(|inner| inner.edges.is_empty() && inner.accepts.len() == 1)?;
        let node = stack.state_node.at(action.point());
        action = stack.on_return(state, inner.rule.0);
        if node != NONE {
            words.extend([node, action.label().0]);
        }
    }
    None
}
