//! Finds the token that makes the lexer read far ahead in vain.

use earley_runtime::__private::{Lexeme, LexerTables};
use earley_runtime::TokenKind;
use indexmap::IndexSet;
use std::ops::Range;

/// Long reads that cover the text so many times over make the lexer leave its generated code.
pub(super) const REREADS: usize = 8;
/// A read that passes its token by no more bytes than these is short.
const SHORT: usize = 32;

/// The first read that goes far past the token that it gave, and a token that might yet have matched there.
pub(super) fn first(
    lexer: &LexerTables,
    text: &str,
    tokens: &[Lexeme],
) -> Option<(Range<usize>, Option<TokenKind>)> {
    tokens.iter().find_map(|token| {
        let (start, mut state) = (token.start as usize, lexer.first_states()[0]);
        for (offset, character) in text[start..].char_indices() {
            state = Some(lexer.state_after(state, [character].into_iter())).filter(|&it| it != 0)?;
            if start + offset > token.end as usize + SHORT {
                return Some((start..start + offset, nearest_token(lexer, state)));
            }
        }
        None
    })
}

fn nearest_token(lexer: &LexerTables, state: u32) -> Option<TokenKind> {
    let (mut reached, mut next) = (IndexSet::from([state]), 0);
    while let Some(&state) = reached.get_index(next) {
        if let Some(&token) = lexer.accepted(state).first() {
            return Some(TokenKind(token));
        }
        reached.extend((0..lexer.class_count).map(|class| lexer.next.at(state * lexer.class_count + class)));
        next += 1;
    }
    None
}
