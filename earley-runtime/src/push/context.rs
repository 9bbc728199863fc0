//! Pushing in a grammar with guards, layout or a rule's own skips.
//!
//! What a token is can then depend on text far after it. So the lexer notes whether it has seen the end of the text, and a
//! token is certain once it has not. Until then each refinement that the token may turn out to have is followed.

use super::Partial;
use super::outlook::{BYTE_ORDER_MARK, Outlook};
use super::reachable::reachable_tokens;
use super::stream::Stream;
use super::unfinished::{Walk, Walker};
use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, NONE, TokenKind};
use crate::context::{gap_kind, listed};
use crate::error::Error;
use crate::lexer::{Lexer, Opening, Unfinished};
use crate::prefix::{Advance, Cursor, Reader};
use crate::tables::{ContextTables, START, gap_kinds};
use alloc::{boxed::Box, vec, vec::Vec};

/// Past this many bytes, an unfinished token is left alone until it ends.
const LONG_TOKEN: usize = 64;

impl Stream<'_> {
    /// Takes the tokens that have become certain.
    pub(super) fn settle_in_context(&mut self) -> Result<(), Error> {
        self.with_lexer(|stream, lexer| {
            let (memo, Self { reader, state, .. }, tables) = (stream.memo(), stream, lexer.tables);
            let mut walker = Walker::new(tables, lexer.text, memo);
            while !state.is_dead {
                reader.check_budget(lexer)?;
                let (cursor, set) = (reader.cursor, reader.recogniser.expected(reader.cursor.kernel).list);
                let mut allowed = reader.recogniser.lists.get(set).to_vec();
                bits::unite(&mut allowed, tables.set(tables.skips));
                state.walk = walker.go_on(state.walk.unwrap_or(Walk::new(cursor.at)), set, &allowed);
                // A long token is not read anew with each push.
                if state.walk.is_some_and(|walk| lexer.text.len() - walk.start as usize > LONG_TOKEN) {
                    break;
                }
                lexer.unfinished = Some(Box::default());
                let advance = reader.advance(lexer, cursor);
                if lexer.unfinished.take().is_some_and(|unfinished| unfinished.saw_end) {
                    break;
                }
                state.walk = None;
                state.is_dead =
                    !matches!(advance, Advance::Read(_)) || !matches!(reader.read(lexer), Advance::Read(_));
            }
            Ok(())
        })
    }

    pub(super) fn outlook_in_context(&mut self, context: &ContextTables) -> Outlook {
        self.with_lexer(|stream, lexer| {
            let Self { reader, state, .. } = stream;
            let (next, cut) =
                (vec![0; reader.tables.rules.token_width as usize], state.cut_character.bytes());
            let mut outlook = Outlook { is_viable: false, partial: Vec::new(), next };
            let mut cursor = Some(reader.cursor).filter(|_| !state.is_dead);
            while let Some(here) = cursor {
                lexer.unfinished = Some(Box::default());
                let expected = reader.expected(here.kernel).to_vec();
                let (after, end_classes) = step(reader, lexer, here);
                let Unfinished { openings, is_line_blank, .. } = *lexer.unfinished.take().unwrap_or_default();
                let look = Look { context, lexer, expected: &expected, position: here.at as usize };
                outlook.is_viable |= is_line_blank && look.can_fill_line(cut);
                for &opening in &openings {
                    look.add_opening(opening, cut, &mut outlook);
                }
                for class in end_classes {
                    if cut.is_empty() {
                        let next = look.tokens(lexer.text.len(), class, true);
                        outlook.is_viable |= has_any(&next);
                        bits::unite(&mut outlook.next, &next);
                    } else {
                        // A character that is cut short starts a token or a skip that the lexer has not seen.
                        let opening =
                            Opening { start: lexer.text.len() as u32, state: START, class, waiting: None };
                        look.add_opening(opening, cut, &mut outlook);
                    }
                }
                cursor = after;
            }
            // Only the closed text tells whether it is a sentence: its guards are settled, and its blocks end.
            let mut advance =
                if state.is_dead || !cut.is_empty() { Advance::Stuck } else { Advance::Read(reader.cursor) };
            while let Advance::Read(cursor) = advance {
                advance = reader.advance(lexer, cursor);
            }
            bits::remove(&mut outlook.next, END.0);
            if matches!(advance, Advance::Accepted) {
                bits::insert(&mut outlook.next, END.0);
                outlook.is_viable = true;
            }
            let may_be_mark = lexer.text.is_empty() && !cut.is_empty() && BYTE_ORDER_MARK.starts_with(cut);
            outlook.is_viable |= may_be_mark && !state.is_dead;
            outlook
        })
    }
}

/// The cursor after the next token in all the ways that it may be refined, and the classes of the gaps that reach the
/// end of the text.
fn step(reader: &mut Reader<'_>, lexer: &mut Lexer<'_>, here: Cursor) -> (Option<Cursor>, Vec<u32>) {
    if lexer.is_lattice() {
        reader.matches(lexer, here);
        let mut classes = Vec::new();
        for opening in lexer.unfinished.as_ref().map_or(&[][..], |it| &it.openings) {
            if opening.start as usize == lexer.text.len() && opening.class != NONE {
                classes.push(opening.class);
            }
        }
        return (reader.past_matches(here), classes);
    }
    let (lexeme, after) = reader.read_expected(lexer, here);
    match lexer.base(lexeme.token) {
        END => return (None, vec![lexer.gap_class]),
        NO_MATCH => return (None, Vec::new()),
        _ => {}
    }
    let mut tokens = lexer.unfinished.as_ref().map_or(Vec::new(), |it| it.rivals.clone());
    tokens.push(lexeme.token);
    (reader.recogniser.step_on_any(here.kernel, &tokens).map(|kernel| Cursor { kernel, ..after }), Vec::new())
}

fn has_any(set: &[u32]) -> bool {
    bits::intersects(set, set)
}

/// What can come after the token that ends at `position`.
struct Look<'l> {
    context: &'l ContextTables,
    lexer: &'l Lexer<'l>,
    expected: &'l [u32],
    position: usize,
}

impl Look<'_> {
    /// The expected tokens that can follow the gap that ends at `start` or, if it `may_grow`, a longer one.
    fn tokens(&self, start: usize, class: u32, may_grow: bool) -> Vec<u32> {
        let Self { context, lexer, .. } = self;
        let kind = gap_kind(&lexer.text.as_bytes()[self.position.min(start)..start]);
        let sets = context.class_sets.at(class);
        let kinds = if may_grow { gap_kinds::ANY & !(kind - 1) } else { kind };
        let mut tokens = self.expected.to_vec();
        listed(context, &mut tokens, |token| {
            let own = context.class_sets.at(context.class_of(token));
            (own == sets || may_grow && own & !sets == 0) && context.kinds_of(token) & kinds != 0
        });
        tokens
    }

    /// Whether a line that is blank so far can go on with `cut`. It can always end, and leave its place to the next.
    fn can_fill_line(&self, cut: &[u8]) -> bool {
        let awaits = |token| bits::contains(&self.tokens(self.position, 0, true), token);
        match cut {
            [] => has_any(self.expected),
            // The layout tokens that are due come before whatever the character starts.
            _ => {
                (awaits(self.context.indent) || awaits(self.context.dedent))
                    && !reachable_tokens(self.lexer.tables, START, cut).is_empty()
            }
        }
    }

    fn add_opening(&self, opening: Opening, cut: &[u8], outlook: &mut Outlook) {
        let (tables, start, class) = (self.lexer.tables, opening.start as usize, opening.class);
        if class == NONE && !self.context.has_layout() {
            return;
        }
        let mut reachable = reachable_tokens(tables, opening.state, cut);
        reachable.extend(opening.waiting.map(|token| token.0));
        // What the layout has only looked at comes after its tokens, and is then read again. But if it becomes a
        // skip, those tokens may not come at all.
        if class == NONE {
            let is_skip = |&token: &u32| bits::contains(tables.set(self.context.skip_sets.at(0)), token);
            outlook.is_viable |= reachable.iter().any(is_skip) && self.can_fill_line(&[]);
            return;
        }
        let allowed = self.tokens(start, class, false);
        for token in reachable {
            if token >= tables.first_skip {
                let after = if self.lexer.is_lattice() {
                    class
                } else {
                    self.context.class_after_skip(class, TokenKind(token))
                };
                outlook.is_viable |= after != NONE && has_any(&self.tokens(start, after, true));
            } else if bits::contains(&allowed, token) {
                let partial = Partial { kind: TokenKind(token), start };
                outlook.is_viable = true;
                if (start < self.lexer.text.len() || !cut.is_empty()) && !outlook.partial.contains(&partial) {
                    outlook.partial.push(partial);
                }
            }
        }
    }
}
