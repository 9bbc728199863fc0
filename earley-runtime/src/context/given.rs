//! Refines the tokens of a user's own lexer. That lexer has dealt with skips and layout, so every rule allows its gaps.

use super::probes::Site;
use crate::base::ids::{END, TokenKind};
use crate::lexer::{Lexeme, Lexer};
use alloc::vec::Vec;

impl Lexer<'_> {
    /// The given tokens as the parser needs them, if that is not as they are: refined, and with the end of the text.
    pub(crate) fn refined_tokens(&mut self) -> Option<Vec<Lexeme>> {
        let (given, end) = (self.given()?, self.text.len() as u32);
        self.context.filter(|(context, _)| context.is_refined())?;
        let (mut refined, mut position) =
            (Vec::with_capacity(given.len() + 1), self.tables.text_start(self.text));
        for index in 0..=given.len() {
            let lexeme = *given.get(index).unwrap_or(&Lexeme { token: END, start: end, end });
            refined.push(Lexeme { token: self.refine_given(lexeme, position, index), ..lexeme });
            position = lexeme.end;
        }
        Some(refined)
    }

    /// The refinement of the given token with this index, where the one before it ends at `position`.
    pub(crate) fn refine_given(&mut self, lexeme: Lexeme, position: u32, index: usize) -> TokenKind {
        let Some((context, _)) = self.context.filter(|(context, _)| context.is_refined()) else {
            return lexeme.token;
        };
        let site =
            Site { next: Some(lexeme.start), index, ..Site::after(position.min(lexeme.start) as usize) };
        TokenKind(self.decide(context.refinement_of(lexeme.token, 0), site))
    }
}
