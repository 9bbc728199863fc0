//! What the text so far can become, given the text after its last certain token.

use super::Partial;
use super::stream::Stream;
use super::unfinished::{Walk, Walker};
use crate::base::bits;
use crate::base::ids::TokenKind;
use crate::base::pair_map::PairMap;
use crate::lexer::Match;
use crate::prefix::{Advance, Cursor};
use alloc::{vec, vec::Vec};

pub(super) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) struct Outlook {
    pub is_viable: bool,
    pub partial: Vec<Partial>,
    /// The tokens that can come if the last one ends here.
    pub next: Vec<u32>,
}

impl Stream<'_> {
    /// It is worked out once for all questions about the same text.
    pub(super) fn outlook(&mut self) -> &Outlook {
        let outlook = self.outlook.take().unwrap_or_else(|| match &self.reader.tables.context {
            Some(context) => self.outlook_in_context(context),
            None => self.find_outlook(),
        });
        self.outlook.insert(outlook)
    }

    /// Goes through the uncertain tokens. At each, either a longer match will succeed, which makes a partial token, or
    /// it will fail, and the present match stands.
    fn find_outlook(&mut self) -> Outlook {
        let (memo, Self { text, reader, state, reachable, .. }) = (self.memo(), self);
        let (tables, cut) = (reader.tables, state.cut_character.bytes());
        let (mut walker, mut is_listed, mut resumed) =
            (Walker::new(&tables.lexer, text, memo), PairMap::default(), state.walk);
        let (mut next, mut partial) = (vec![0; tables.rules.token_width as usize], Vec::new());
        let mut is_viable = text.is_empty() && !state.is_dead && BYTE_ORDER_MARK.starts_with(cut);
        let mut cursor = Some(reader.cursor).filter(|_| !state.is_dead);
        while let Some(here) = cursor {
            let set = reader.recogniser.expected(here.kernel).list;
            let allowed = reader.recogniser.lists.get(set);
            let mut last = resumed.take().unwrap_or(Walk::new(here.at));
            let unfinished = loop {
                let Some(walk) = walker.go_on(last, set, allowed) else { break None };
                let (start, is_at_end) = (walk.start as usize, walk.start as usize == text.len());
                let reachable = reachable.from(&tables.lexer, walk.state, state.cut_character);
                let unclosed: &[u32] =
                    if let Match::Unclosed(token, _) = walk.present { &[token.0] } else { &[] };
                for &token in reachable.iter().chain(unclosed) {
                    let is_allowed = token < tables.lexer.first_skip && bits::contains(allowed, token);
                    is_viable |= is_allowed || token >= tables.lexer.first_skip;
                    if is_allowed && !(is_at_end && cut.is_empty()) && is_listed.add((token, walk.start)) {
                        partial.push(Partial { kind: TokenKind(token), start });
                    }
                }
                if is_at_end && cut.is_empty() {
                    bits::unite(&mut next, allowed);
                    is_viable = true;
                }
                match walker.skip_end(&walk).filter(|_| !is_at_end) {
                    Some(end) => last = Walk::new(end),
                    None => break Some(walk),
                }
            };
            cursor = match unfinished.map(|walk| walk.present) {
                _ if walker.lexer.is_lattice() => {
                    reader.matches(&mut walker.lexer, here);
                    reader.past_matches(here)
                }
                Some(Match::Whole(token, end)) => {
                    reader.recogniser.step(here.kernel, token).map(|next| Cursor::new(end as u32, next.list))
                }
                Some(_) => None,
                None => match reader.advance(&mut walker.lexer, Cursor { at: last.start, ..here }) {
                    Advance::Read(after) => Some(after),
                    _ => None,
                },
            };
        }
        Outlook { is_viable, partial, next }
    }
}
