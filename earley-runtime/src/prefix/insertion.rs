//! Has a reader take tokens that are not in the text.

use super::{Cursor, Item, Kernel, MoveKind, Reader};
use crate::base::bits;
use crate::base::ids::TokenKind;
use crate::lexer::{Lexeme, Lexer};

impl Reader<'_> {
    /// Takes a token that no lexer read, and goes on at the position `at`. Tells whether some sentence allows it.
    pub fn take(&mut self, lexer: &mut Lexer<'_>, mut kind: MoveKind, lexeme: Lexeme, at: u32) -> bool {
        let Some(next) = self.recogniser.step(self.cursor.kernel, lexeme.token) else { return false };
        let recogniser = &self.recogniser;
        let leads = |seed: Item| {
            recogniser.lists.depth(seed.origin) > next.level && !recogniser.rules.can_accept(seed.state)
        };
        if kind == MoveKind::Inserted && recogniser.seeds(next.list).all(leads) {
            kind = MoveKind::Leading;
        }
        let after = self.after_insertion(lexer, Cursor { kernel: next.list, ..self.cursor }, lexeme.token);
        self.record(kind, lexeme, next.level, Cursor { at, ..after });
        true
    }

    /// Inserts `token`, which must be one that can come next.
    pub fn insert(&mut self, lexer: &mut Lexer<'_>, token: TokenKind) {
        let (end, token) = (lexer.end_before(self.cursor.at), self.refinement_like(lexer, token));
        let is_taken =
            self.take(lexer, MoveKind::Inserted, Lexeme { token, start: end, end }, self.cursor.at);
        debug_assert!(is_taken);
    }

    /// `token`, if it can come at `kernel`. Of those that refine it, this gives the one that needs the least skipped text
    /// before it.
    pub fn insertable(&mut self, lexer: &Lexer<'_>, kernel: Kernel, token: TokenKind) -> Option<TokenKind> {
        let expected = Some(self.expected(kernel)).filter(|expected| bits::contains(expected, token.0))?;
        let Some((context, _)) = lexer.context.filter(|(context, _)| context.is_refined()) else {
            return Some(token);
        };
        let (mut best, mut least_gap) = (None, u32::BITS);
        for refined in context.refinements(token) {
            let gap = context.kinds_of(TokenKind(refined)).trailing_zeros();
            if gap < least_gap && bits::contains(expected, refined) {
                (best, least_gap) = (Some(TokenKind(refined)), gap);
            }
        }
        best
    }

    /// A token that is not refined passes all gates, but only the chart can parse it. So this gives a refinement of
    /// `token` that leads to the same kernel, if there is one.
    pub fn refinement_like(&mut self, lexer: &Lexer<'_>, token: TokenKind) -> TokenKind {
        let Some((context, _)) = lexer.context.filter(|(context, _)| token.0 < context.first_skip) else {
            return token;
        };
        let mut after = |token| self.recogniser.step(self.cursor.kernel, token).map(|next| next.list);
        let wanted = after(token);
        context.refinements(token).map(TokenKind).find(|&refined| after(refined) == wanted).unwrap_or(token)
    }

    /// Brings the layout of `cursor` up to date, where `token` has been inserted. Its kernel is already the one after that.
    pub fn after_insertion(&mut self, lexer: &mut Lexer<'_>, cursor: Cursor, token: TokenKind) -> Cursor {
        if lexer.has_layout() {
            self.seek(lexer, cursor);
            lexer.insert_in_layout(token);
        }
        Cursor { stage: cursor.stage, ..self.cursor_at(lexer, cursor.at, cursor.kernel) }
    }
}
