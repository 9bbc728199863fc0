//! Finds the tokens that each token can hide: those that match the same text or a prefix of it, as `>>` hides `>`. Only
//! for a token that can hide another must a parser check that it is acceptable before acting on it.

use super::Automaton;
use crate::grammar::{Grammar, Id, TokenKind};
use crate::sets::distinct;

/// A longer list counts as all tokens.
const MOST_LISTED: usize = 12;

/// The hidden tokens and skips. `None` stands for all of them.
pub type Hidden = Option<Vec<TokenKind>>;

fn unite(one: &Hidden, other: &Hidden) -> Hidden {
    Some(distinct([&one.as_ref()?[..], other.as_ref()?].concat())).filter(|all| all.len() <= MOST_LISTED)
}

impl Automaton {
    /// For each token and skip, those that it can hide.
    pub fn hidden_by_each(&self, grammar: &Grammar) -> Vec<Hidden> {
        // For each state, what can have matched on the way to it and still counts.
        let (mut matched, mut pending) = (Vec::new(), Vec::new());
        for (id, state) in self.states.iter().enumerate() {
            matched.push(Some(state.accepts.clone()));
            pending.extend((!state.accepts.is_empty()).then_some(id as u32));
        }
        pending.reverse();
        while let Some(state) = pending.pop() {
            for &next in &self.successors[state as usize] {
                let voids = self.states[next as usize].voids;
                let mut earlier = matched[state as usize].clone();
                if let Some(earlier) = &mut earlier {
                    earlier.retain(|token| {
                        token.index() >= grammar.token_count || !self.pool.contains(voids, token.0)
                    });
                }
                if earlier.as_ref().is_some_and(Vec::is_empty) {
                    continue;
                }
                let all = unite(&matched[next as usize], &earlier);
                if all != matched[next as usize] {
                    matched[next as usize] = all;
                    pending.push(next);
                }
            }
        }

        // An opener also beats longer matches.
        let plain = grammar.tokens.iter().map(|token| token.closer.is_none().then(Vec::new));
        let mut hidden: Vec<Hidden> = plain.collect();
        for (id, state) in self.states.iter().enumerate() {
            for token in &state.accepts {
                let others =
                    matched[id].as_ref().map(|all| all.iter().copied().filter(|it| it != token).collect());
                hidden[token.index()] = unite(&hidden[token.index()], &others);
            }
        }
        hidden
    }
}
