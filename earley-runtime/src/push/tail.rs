//! What can become of the text after the last certain token.

use super::Partial;
use super::stream::Stream;
use super::unfinished::{Walk, skip_end};
use crate::bits;
use crate::ids::{END, TokenKind};
use crate::lexer::{Lexer, Match};
use crate::prefix::Advance;
use alloc::{vec, vec::Vec};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) struct Outlook {
    pub is_viable: bool,
    pub is_sentence: bool,
    pub partial: Vec<Partial>,
    /// The tokens that can come if the last one ends here.
    next: Vec<u32>,
}

impl Outlook {
    pub fn expected(&self) -> Vec<TokenKind> {
        bits::members(&self.next).map(TokenKind).filter(|&token| token != END).collect()
    }
}

impl Stream<'_> {
    /// At each token of the tail, either a longer match is under way, or it will fail and the present one stands.
    pub(super) fn outlook(&mut self) -> Outlook {
        let Self { text, reader, state, reach, .. } = self;
        let (tables, cut) = (reader.tables, &state.cut_character.0[..state.cut_character.1]);
        let mut lexer = Lexer::new(&tables.lexer, text, None);
        let (mut next, mut partial) = (vec![0; tables.rules.token_width as usize], Vec::new());
        let mut is_viable = text.is_empty() && !state.is_dead && BYTE_ORDER_MARK.starts_with(cut);
        let mut cursor = Some(reader.cursor).filter(|_| !state.is_dead);
        while let Some(here) = cursor {
            let allowed = reader.expected(here.position).to_vec();
            let mut from = Some(here.at);
            while let Some(walk) = from.and_then(|from| Walk::new(from).go_on(&mut lexer, tables, &allowed)) {
                let (start, is_at_end) = (walk.start as usize, walk.start as usize == text.len());
                let mut possible: Vec<u32> = bits::members(reach.tokens(tables, walk.state, cut)).collect();
                if let Match::Unclosed(token, _) =
                    tables.lexer.token_at(text, start, &allowed, &mut lexer.memo)
                {
                    possible.push(token.0);
                }
                for token in possible {
                    let is_allowed = token < tables.lexer.first_skip && bits::contains(&allowed, token);
                    is_viable |= is_allowed || token >= tables.lexer.first_skip;
                    let found = Partial { kind: TokenKind(token), start };
                    if is_allowed && !(is_at_end && cut.is_empty()) && !partial.contains(&found) {
                        partial.push(found);
                    }
                }
                if is_at_end && cut.is_empty() {
                    bits::unite(&mut next, &allowed);
                    is_viable = true;
                }
                from =
                    if is_at_end { None } else { skip_end(&mut lexer, &tables.lexer, walk.start, &allowed) };
            }
            cursor = if lexer.is_lattice() {
                reader.matches(&mut lexer, here);
                reader.past_matches(here)
            } else if let Advance::Read(after) = reader.advance(&mut lexer, here) {
                Some(after)
            } else {
                None
            };
        }
        Outlook { is_viable, is_sentence: bits::contains(&next, END.0), partial, next }
    }
}
