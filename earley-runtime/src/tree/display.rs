//! The one-line form: `(rule child …)`, a token being its text as a JSON string.

use super::{Child, Children, Event, Node, Skipped, Token, Tree};
use core::fmt::{Debug, Display, Formatter, Result, Write};

impl Display for Node<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        for (place, event) in self.walk().enumerate() {
            match event {
                Event::Enter(node) => {
                    out.write_str(if place == 0 { "(" } else { " (" })?;
                    out.write_str(node.rule())?;
                }
                Event::Token(token) => {
                    out.write_char(' ')?;
                    Display::fmt(&token, out)?;
                }
                Event::Leave(_) => out.write_char(')')?,
            }
        }
        Ok(())
    }
}

impl Display for Token<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        write_quoted(self.text(), out)
    }
}

/// As a JSON string.
pub fn write_quoted(text: &str, out: &mut Formatter<'_>) -> Result {
    out.write_char('"')?;
    let mut rest = text;
    while let Some(at) = rest.bytes().position(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        out.write_str(&rest[..at])?;
        match rest.as_bytes()[at] {
            b'"' => out.write_str("\\\""),
            b'\\' => out.write_str("\\\\"),
            b'\n' => out.write_str("\\n"),
            b'\r' => out.write_str("\\r"),
            b'\t' => out.write_str("\\t"),
            8 => out.write_str("\\b"),
            12 => out.write_str("\\f"),
            control => write!(out, "\\u{control:04x}"),
        }?;
        rest = &rest[at + 1..];
    }
    out.write_str(rest)?;
    out.write_char('"')
}

impl Display for Child<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Self::Node(node) => Display::fmt(node, out),
            Self::Token(token) => Display::fmt(token, out),
        }
    }
}

impl<V> Display for Tree<'_, V> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        Display::fmt(&self.node(), out)
    }
}

impl<V> Debug for Tree<'_, V> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        Display::fmt(self, out)
    }
}

macro_rules! debug_as_display {
    ($($handle:ident),*) => {$(
        impl Debug for $handle<'_> {
            fn fmt(&self, out: &mut Formatter<'_>) -> Result {
                Display::fmt(self, out)
            }
        }
    )*};
}

debug_as_display!(Node, Token, Child);

impl Debug for Children<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        out.debug_list().entries(self.clone()).finish()
    }
}

impl Debug for Skipped<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        Debug::fmt(self.text(), out)
    }
}
