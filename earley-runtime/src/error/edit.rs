//! The edits by which recovery mends a text.

use alloc::string::String;
use core::{fmt, ops::Range};

/// One change that recovery assumed: replace [`span`](Self::span) by [`text`](Self::text).
///
/// The edits of all errors are in the order of the text and never overlap, so apply them from the last backwards.
/// `Display` says it in words: `insert ")"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(crate) span: Range<usize>,
    pub(crate) text: String,
    pub(crate) inserted: super::Spellings,
    pub(crate) words: String,
}

impl Edit {
    /// The bytes to take out. For an insertion it is empty.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What goes there: a short example of each inserted token, with a blank wherever two tokens would run together.
    /// An `%extern` token has no text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The inserted tokens, spelled as in the grammar.
    pub fn inserted(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.inserted.iter()
    }
}

impl fmt::Display for Edit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.words)
    }
}
