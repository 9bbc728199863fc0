//! Follows `%layout` along a row of tokens: which of them can come, and where lines start.

use earley_gen_core::grammar::{END, Layout};
use earley_runtime::TokenKind;

#[derive(Clone, Copy, Default)]
pub(super) struct Lines {
    pub open_pairs: usize,
    pub open_blocks: usize,
    last: Last,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Last {
    #[default]
    Nothing,
    Text,
    Newline,
    Indent,
    Dedent,
}

impl Lines {
    /// The state after `token`. `None` if layout would never put it there.
    pub fn after(self, token: TokenKind, layout: &Layout) -> Option<Self> {
        let Self { open_pairs, open_blocks, last } = self;
        let is_block = |side: usize| layout.blocks.is_some_and(|blocks| blocks[side] == token);
        let is_pair = |side: usize| usize::from(layout.pairs.iter().any(|pair| pair[side] == token));
        if token == END {
            (last != Last::Text && open_blocks == 0).then_some(self)
        } else if token == layout.newline {
            (last == Last::Text).then_some(Self { last: Last::Newline, ..self })
        } else if is_block(0) {
            let inside = Self { open_pairs, open_blocks: open_blocks + 1, last: Last::Indent };
            matches!(last, Last::Nothing | Last::Newline).then_some(inside)
        } else if is_block(1) {
            let outside = Self { open_pairs, open_blocks: open_blocks.checked_sub(1)?, last: Last::Dedent };
            matches!(last, Last::Newline | Last::Dedent).then_some(outside)
        } else {
            let open_pairs = (open_pairs + is_pair(0)).saturating_sub(is_pair(1));
            // Only the end of the text ends a line inside a pair.
            (self.open_pairs == 0 || last == Last::Text).then_some(Self {
                open_pairs,
                open_blocks,
                last: Last::Text,
            })
        }
    }

    /// Whether the next token of the text is the first of a line, after a layout token.
    pub fn starts_line(self) -> bool {
        !matches!(self.last, Last::Nothing | Last::Text)
    }
}
