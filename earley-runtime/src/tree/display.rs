//! The one-line form: `(rule child …)`, a token being its text as a JSON string.

use super::{Child, Children, Event, Node, Skipped, Token, Tree};
use crate::base::characters::is_disruptive;
use core::fmt::{Debug, Display, Formatter, Result, Write};

/// A step of a walk, with just what the one-line form shows of it.
#[allow(missing_docs)]
pub enum OneLineStep<'a> {
    Enter(&'a str),
    Token(&'a str),
    Leave,
}

/// Writes any tree in the one-line form. `earley-classic` has trees of its own.
pub fn write_one_line<'a>(steps: impl Iterator<Item = OneLineStep<'a>>, out: &mut Formatter<'_>) -> Result {
    for (index, step) in steps.enumerate() {
        match step {
            OneLineStep::Enter(rule) => {
                out.write_str(if index == 0 { "(" } else { " (" })?;
                write_escaped(rule, is_disruptive, out)?;
            }
            OneLineStep::Token(text) => {
                out.write_char(' ')?;
                write_quoted(text, out)?;
            }
            OneLineStep::Leave => out.write_char(')')?,
        }
    }
    Ok(())
}

impl Display for Node<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let steps = self.walk().map(|event| match event {
            Event::Enter(node) => OneLineStep::Enter(node.rule()),
            Event::Token(token) => OneLineStep::Token(token.text()),
            Event::Leave(_) => OneLineStep::Leave,
        });
        write_one_line(steps, out)
    }
}

impl Display for Token<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        write_quoted(self.text(), out)
    }
}

/// Writes `text` as a JSON string.
fn write_quoted(text: &str, out: &mut Formatter<'_>) -> Result {
    let is_escaped = |character| match character {
        '"' | '\\' => true,
        // JSON allows these separators, no terminal acts on them, and users' stored trees hold them as they are.
        '\u{2028}' | '\u{2029}' => false,
        _ => is_disruptive(character),
    };
    out.write_char('"')?;
    write_escaped(text, is_escaped, out)?;
    out.write_char('"')
}

fn write_escaped(text: &str, is_escaped: impl Fn(char) -> bool, out: &mut Formatter<'_>) -> Result {
    let mut rest = text;
    while let Some((at, character)) = rest.char_indices().find(|&(_, character)| is_escaped(character)) {
        out.write_str(&rest[..at])?;
        match character {
            '"' => out.write_str("\\\""),
            '\\' => out.write_str("\\\\"),
            '\n' => out.write_str("\\n"),
            '\r' => out.write_str("\\r"),
            '\t' => out.write_str("\\t"),
            '\u{8}' => out.write_str("\\b"),
            '\u{c}' => out.write_str("\\f"),
            _ => write!(out, "\\u{:04x}", u32::from(character)),
        }?;
        rest = &rest[at + character.len_utf8()..];
    }
    out.write_str(rest)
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
