//! Turns refined tokens back into those that a user knows, for errors and for completion.

use crate::base::bits;
use crate::base::characters::end_of_character;
use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::lexer::{Lexeme, Lexer, Match, Objection};
use crate::tables::{ContextTables, gap_kinds};

const BY_GUARD: &str = "is ruled out here by a guard";

/// Which of the `gap_kinds` some skipped text is.
#[inline]
pub(crate) fn gap_kind(gap: &[u8]) -> u32 {
    // U+2028 and U+2029 end in these two bytes, after 0xe2.
    let ends_line = |at: usize| matches!(gap[at..], [b'\n' | b'\r', ..] | [0xe2, 0x80, 0xa8 | 0xa9, ..]);
    match gap {
        [] => gap_kinds::GLUED,
        [b' '] => gap_kinds::BLANK,
        [b'\n', ..] => gap_kinds::LINE,
        _ if (0..gap.len()).any(ends_line) => gap_kinds::LINE,
        _ => gap_kinds::BLANK,
    }
}

/// Leaves in `tokens` only the tokens as written that have a refinement in it which `fits` the gap.
pub(crate) fn listed(context: &ContextTables, tokens: &mut [u32], fits: impl Fn(TokenKind) -> bool) {
    if !context.is_refined() {
        return;
    }
    for token in (0..context.first_skip).map(TokenKind) {
        let mut is_listed = false;
        for refined in context.refinements(token) {
            is_listed |= bits::contains(tokens, refined) && fits(TokenKind(refined));
            bits::remove(tokens, refined);
        }
        if !is_listed {
            bits::remove(tokens, token.0);
        }
    }
}

/// Why `token` is refused after a gap of these `gap_kinds`. The tokens of `expected` are refined.
fn objection(
    context: &ContextTables,
    token: TokenKind,
    kinds: u32,
    expected: &[u32],
    fits: impl Fn(TokenKind) -> bool,
) -> Objection {
    if token == END || context.is_layout_token(token) {
        return Objection::Token;
    }
    // The kinds of gap that the expected refinements can come after, and whether one fits: of `token`, and of all.
    let (mut own_kinds, mut own_fits, mut all_kinds, mut any_fits) = (None, false, 0, false);
    for base in (0..context.first_skip).map(TokenKind) {
        for it in context.refinements(base).filter(|&it| bits::contains(expected, it)) {
            let (kinds, fits) = (context.kinds_of(TokenKind(it)), fits(TokenKind(it)));
            if base == token {
                (own_kinds, own_fits) = (Some(own_kinds.unwrap_or(0) | kinds), own_fits | fits);
            }
            if base != NO_MATCH {
                (all_kinds, any_fits) = (all_kinds | kinds, any_fits | fits);
            }
        }
    }
    // If the gap keeps every token out, it is at fault whatever the token.
    let wanted = own_kinds.unwrap_or(if any_fits { 0 } else { all_kinds });
    Objection::Surroundings(match wanted {
        0 => return Objection::Token,
        _ if own_fits => BY_GUARD,
        _ if wanted & kinds != 0 => "cannot come after this skipped text",
        gap_kinds::GLUED => "cannot have skipped text before it here",
        gap_kinds::LINE => "must be on a new line here",
        _ if kinds == gap_kinds::GLUED => "needs skipped text before it here",
        _ if kinds == gap_kinds::LINE => "cannot be on a new line here",
        _ => "cannot come after this skipped text",
    })
}

impl Lexer<'_> {
    /// See [`ContextCode::explain`](crate::lexer::ContextCode::explain).
    pub(super) fn explain(&mut self, position: u32, found: &mut Lexeme, expected: &mut [u32]) -> Objection {
        let (context, is_misindented) = (self.context_tables(), self.is_at_bad_indentation());
        let class = if found.token == NO_MATCH && !self.has_given_tokens() {
            self.gap_class
        } else {
            context.class_of(found.token)
        };
        found.token = context.base(found.token);
        let gap = &self.text.as_bytes()[position.min(found.start) as usize..found.start as usize];
        let kinds = if context.is_layout_token(found.token) { gap_kinds::ANY } else { gap_kind(gap) };
        let is_lattice = self.is_lattice();
        let fits =
            |token| (context.class_of(token) == class || is_lattice) && context.kinds_of(token) & kinds != 0;
        let (mut token, start) = (found.token, found.start as usize);
        // A token that guards refuse has not competed.
        if token == NO_MATCH
            && let Match::Whole(stray, _) =
                self.tables.token_at(self.text, start, self.strays(), &mut self.memo)
            && stray.0 < context.first_skip
        {
            token = stray;
        }
        let objection = match context.is_refined() {
            true => objection(context, token, kinds, expected, fits),
            false if token != found.token && bits::contains(expected, token.0) => {
                Objection::Surroundings(BY_GUARD)
            }
            false => Objection::Token,
        };
        listed(context, expected, fits);
        if self.has_given_tokens() {
            return objection;
        }
        let is_in_pair = found.token.0 == context.newline && self.lines.now.depth > 0;
        if is_misindented || [context.indent, context.dedent].contains(&found.token.0) {
            self.current.end = position;
            let start = self.next_line(context).token;
            let end = match self.tables.token_at(self.text, start, self.strays(), &mut self.memo) {
                Match::Whole(_, end) | Match::Unclosed(_, end) => end,
                Match::Nothing => end_of_character(self.text, start),
            };
            if start < end {
                (found.start, found.end) = (start as u32, end as u32);
            }
        } else if is_in_pair {
            // Only the end of the text ends a line inside a pair.
            found.token = END;
        }
        if is_misindented { Objection::Indentation } else { objection }
    }
}
