//! The leaves of an AST.

use crate::actions::Leaf;
use alloc::boxed::Box;
use core::{fmt, hash, ops::Range};

/// How many bytes of text need no allocation. A token is then as large as a `Vec` and two offsets.
const SHORT: usize = 22;

/// A token of an AST, which owns its text. Equality and hashing look only at that.
///
/// ```
/// let name = earley_runtime::ast::Token::from("total");
/// assert_eq!((name.text(), name.span()), ("total", 0..0));
/// ```
#[derive(Clone, Default)]
pub struct Token {
    text: Text,
    pub(super) start: u32,
    pub(super) end: u32,
}

#[derive(Clone, Default)]
enum Text {
    #[default]
    Missing,
    /// With its length.
    Short(u8, [u8; SHORT]),
    Long(Box<str>),
}

impl Token {
    /// A token with this text and this span.
    ///
    /// # Panics
    /// If the span passes 4 GiB, which no text does.
    pub fn new(text: &str, span: Range<usize>) -> Self {
        let [start, end] = [span.start, span.end].map(|it| it.try_into().expect("a span ends before 4 GiB"));
        let mut bytes = [0; SHORT];
        let Some(used) = bytes.get_mut(..text.len()) else {
            return Self { text: Text::Long(text.into()), start, end };
        };
        used.copy_from_slice(text.as_bytes());
        Self { text: Text::Short(text.len() as u8, bytes), start, end }
    }

    #[cfg(feature = "serde")]
    pub(super) fn into_missing(self) -> Self {
        Self { text: Text::Missing, ..self }
    }

    /// Its text.
    #[inline]
    pub fn text(&self) -> &str {
        match &self.text {
            Text::Missing => "",
            Text::Short(length, bytes) => {
                core::str::from_utf8(&bytes[..usize::from(*length)]).expect("it was copied from a string")
            }
            Text::Long(text) => text,
        }
    }

    /// Its bytes in the text that was parsed.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether recovery inserted it, or it is the default. Its text is then empty, and an AST prints the shortest text
    /// that the grammar allows there.
    pub fn is_missing(&self) -> bool {
        matches!(self.text, Text::Missing)
    }
}

impl From<&str> for Token {
    fn from(text: &str) -> Self {
        Self::new(text, 0..0)
    }
}

impl From<Leaf<'_>> for Token {
    #[inline]
    fn from(leaf: Leaf<'_>) -> Self {
        let Leaf { whole_text, start, end, .. } = leaf;
        let text = match whole_text.as_bytes()[start as usize..].first_chunk() {
            _ if leaf.is_missing() => Text::Missing,
            // A copy of a fixed length takes no call.
            Some(&bytes) if (end - start) as usize <= SHORT => Text::Short((end - start) as u8, bytes),
            _ => Text::Long(leaf.text().into()),
        };
        Self { text, start, end }
    }
}

impl PartialEq for Token {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Eq for Token {}

impl hash::Hash for Token {
    fn hash<H: hash::Hasher>(&self, hasher: &mut H) {
        self.text().hash(hasher);
    }
}

impl fmt::Display for Token {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.text(), out)
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.text(), out)
    }
}
