//! The leaves of an AST.

use crate::actions::Leaf;
use alloc::boxed::Box;
use core::{fmt, hash, ops::Range};

/// How many bytes of text need no allocation.
const SHORT: usize = 24;

/// A token of an AST, which owns its text. Equality and hashing look only at that.
///
/// ```
/// let name = earley_runtime::ast::Token::from("total");
/// assert_eq!((name.text(), name.span()), ("total", 0..0));
/// ```
#[derive(Clone)]
pub struct Token(Form);

#[derive(Clone)]
enum Form {
    /// Its span is as long as its text.
    Short {
        start: u32,
        length: u8,
        bytes: Bytes,
    },
    Long {
        start: u32,
        end: u32,
        text: Box<str>,
    },
    Missing {
        start: u32,
        end: u32,
    },
}

/// Aligned, so that a token is moved in the pieces that it was written in. The processor would stall otherwise.
#[derive(Clone)]
#[repr(align(8))]
struct Bytes([u8; SHORT]);

impl Token {
    /// Without a text, it is missing.
    pub(super) fn new(text: Option<&str>, (start, end): (u32, u32)) -> Self {
        Self(text.map_or(Form::Missing { start, end }, |text| Form::Long { start, end, text: text.into() }))
    }

    /// Its text.
    #[inline]
    pub fn text(&self) -> &str {
        match &self.0 {
            Form::Short { length, bytes, .. } => {
                core::str::from_utf8(&bytes.0[..usize::from(*length)]).expect("it was copied from a string")
            }
            Form::Long { text, .. } => text,
            Form::Missing { .. } => "",
        }
    }

    /// Its bytes in the text that was parsed.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        match self.0 {
            Form::Short { start, length, .. } => start as usize..start as usize + usize::from(length),
            Form::Long { start, end, .. } | Form::Missing { start, end } => start as usize..end as usize,
        }
    }

    /// Whether recovery inserted it, or it is the default. Its text is then empty, and an AST prints the shortest text
    /// that the grammar allows there.
    pub fn is_missing(&self) -> bool {
        matches!(self.0, Form::Missing { .. })
    }
}

impl Default for Token {
    #[inline]
    fn default() -> Self {
        Self(Form::Missing { start: 0, end: 0 })
    }
}

impl From<&str> for Token {
    fn from(text: &str) -> Self {
        Self::new(Some(text), (0, 0))
    }
}

impl From<Leaf<'_>> for Token {
    #[inline(always)]
    fn from(leaf: Leaf<'_>) -> Self {
        let Leaf { whole_text, start, end, .. } = leaf;
        // A copy of a fixed length takes no call.
        Self(match whole_text.as_bytes()[start as usize..].first_chunk() {
            _ if leaf.is_missing() => Form::Missing { start, end },
            Some(&bytes) if (end - start) as usize <= SHORT => {
                Form::Short { start, length: (end - start) as u8, bytes: Bytes(bytes) }
            }
            _ => Form::Long { start, end, text: leaf.text().into() },
        })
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
