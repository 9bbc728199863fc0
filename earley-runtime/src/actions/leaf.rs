//! A token as an action gets it.

use core::{fmt, ops::Range};

/// A token as an action gets it. It borrows from the text, not from the tree.
#[derive(Clone, Copy)]
pub struct Leaf<'a> {
    pub(crate) whole_text: &'a str,
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(super) is_missing: bool,
}

impl<'a> Leaf<'a> {
    /// The text of the span.
    #[inline]
    pub fn text(self) -> &'a str {
        &self.whole_text[self.span()]
    }

    /// The token's bytes in the text.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether recovery inserted it. Its span is then empty.
    #[inline]
    pub fn is_missing(self) -> bool {
        self.is_missing
    }
}

impl fmt::Debug for Leaf<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.text(), out)
    }
}
