//! Turns refined tokens back into those that a user knows, for errors and for completion.

use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::lexer::{Lexeme, Lexer, Match};
use crate::tables::{ContextTables, gap_kinds};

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

impl Lexer<'_> {
    /// See [`ContextCode::explain`](crate::lexer::ContextCode::explain).
    pub(super) fn explain(&mut self, position: u32, found: &mut Lexeme, expected: &mut [u32]) -> bool {
        let (context, is_misindented) = (self.context_tables(), self.is_at_bad_indentation());
        let class = if found.token == NO_MATCH && !self.has_given_tokens() {
            self.gap_class
        } else {
            context.class_of(found.token)
        };
        found.token = context.base(found.token);
        let kinds = match context.is_layout_token(found.token) {
            true => gap_kinds::ANY,
            false => {
                gap_kind(&self.text.as_bytes()[position.min(found.start) as usize..found.start as usize])
            }
        };
        let fits = |token| {
            (context.class_of(token) == class || self.is_lattice()) && context.kinds_of(token) & kinds != 0
        };
        listed(context, expected, fits);
        if self.has_given_tokens() {
            return false;
        }
        let is_in_pair = found.token.0 == context.newline && self.lines.now.depth > 0;
        if is_misindented || [context.indent, context.dedent].contains(&found.token.0) {
            self.current.end = position;
            let start = self.next_line(context).token;
            let end = match self.tables.any_token_at(self.text, start, &mut self.memo) {
                Match::Whole(_, end) | Match::Unclosed(_, end) => end,
                Match::Nothing => start + self.text[start..].chars().next().map_or(0, char::len_utf8),
            };
            if start < end {
                (found.start, found.end) = (start as u32, end as u32);
            }
        } else if is_in_pair {
            // Only the end of the text ends a line inside a pair.
            found.token = END;
        }
        is_misindented
    }
}
