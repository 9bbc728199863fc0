//! How the layout follows the tokens that recovery inserts and drops.

use super::blocks::Due;
use crate::base::ids::{NO_MATCH, NONE, TokenKind};
use crate::lexer::{Layout, Lexer, Lines, phases, text_start};
use alloc::vec::Vec;
use core::ops::Range;

impl Lexer<'_> {
    /// The indentation of the next line that holds a token, unless the text ends first.
    fn next_indentation(&mut self) -> Option<Vec<u8>> {
        let line = self.next_line(self.context_tables());
        (line.token < self.text.len()).then(|| self.text.as_bytes()[line.indentation].to_vec())
    }

    /// Takes the layout past a token that is inserted at the lexer's position.
    pub(crate) fn insert_in_layout(&mut self, token: TokenKind) {
        let (context, mut state) = (self.context_tables(), self.lines.now);
        let (token, is_fresh) = (context.base(token), state.phase == phases::FRESH && context.indent != NONE);
        let own = if is_fresh { self.next_indentation() } else { None };
        if token.0 == context.newline {
            state.phase = if state.phase == phases::FRESH { phases::FRESH } else { phases::READY };
        } else if token.0 == context.indent {
            // The block takes the lines that are indented as the open one, unless the text itself indents here.
            let open = self.blocks.indentation(state.block).to_vec();
            let indentation = own.as_ref().filter(|it| it.starts_with(&open)).unwrap_or(&open);
            state.block = self.blocks.open(state.block, indentation, false);
        } else if token.0 == context.dedent {
            let (parent, open) =
                (self.blocks.get(state.block).parent, self.blocks.indentation(state.block).to_vec());
            state.block = if state.block == 0 { 0 } else { self.blocks.open(parent, &open, true) };
        } else if token != NO_MATCH {
            // The token starts the next line if that needs no layout token first. If not, it makes a line of its own.
            let is_due =
                is_fresh && !matches!(self.blocks.due(&mut state.block, own.as_deref()), Due::Nothing);
            (state.phase, state.resume) = match state.phase {
                phases::IN_LINE => (phases::IN_LINE, 0),
                _ if is_due => (phases::IN_LINE, 0),
                phases::FRESH => (phases::JOINED, self.next_line(context).start as u32),
                _ => (phases::JOINED, state.resume),
            };
            state = state.with_pair(context.token_roles.at(token));
        }
        self.lines = Lines::new(state);
    }

    /// Makes the layout as if the current token, which was read in the state `before`, were not in the text.
    pub(crate) fn drop_from_layout(&mut self, before: Layout) {
        let (context, token, mut state) = (self.context_tables(), self.current.token, self.lines.now);
        if self.is_at_bad_indentation() || token.0 == context.indent {
            // Further lines like this one are then no new errors.
            self.current.end = state.resume;
            let (own, parent) =
                (self.next_indentation().unwrap_or_default(), self.blocks.get(state.block).parent);
            state.block = self.blocks.open(if token == NO_MATCH { state.block } else { parent }, &own, true);
            state.phase = phases::READY;
        } else if token.0 == context.newline {
            (state.phase, state.resume) = (phases::JOINED, self.next_line(context).start as u32);
        } else if token.0 != context.dedent {
            let has_token = matches!(before.phase, phases::IN_LINE | phases::JOINED);
            let phase = if has_token { phases::IN_LINE } else { phases::READY };
            state = Layout { phase, depth: before.depth, resume: 0, ..state };
        }
        self.lines = Lines::new(state);
    }

    /// The blanks that start the line which holds the byte `at`, as far as they are before that.
    pub(crate) fn indentation_at(&self, at: usize) -> Range<usize> {
        let start =
            self.text[..at].rfind(['\n', '\r']).map_or(text_start(self.text) as usize, |end| end + 1).min(at);
        start..at - self.text[start..at].trim_start_matches([' ', '\t']).len()
    }
}
