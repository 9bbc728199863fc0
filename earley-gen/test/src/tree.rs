//! A tree as indented lines, which is how test files hold it and how the command prints it.

use earley_runtime::__private::printable;
use earley_runtime::{Event, Node};
use std::borrow::Cow;
use std::fmt;
use std::io::{Result, Write};

/// Deeper lines give their depth as a number, or a deep tree's output would be quadratic.
const MAX_INDENT: usize = 100;

/// The node's rule, and the name of its alternative if it has one.
pub fn caption(node: Node<'_>) -> Cow<'_, str> {
    node.alternative().map_or(node.rule().into(), |name| format!("{} -> {name}", node.rule()).into())
}

pub fn indented(root: Node<'_>, out: &mut dyn Write) -> Result<()> {
    let mut depth = 0;
    let start_line = |out: &mut dyn Write, depth: usize, label: Option<&str>| {
        write!(out, "{}", Indentation(depth))?;
        label.map_or(Ok(()), |label| write!(out, "{}: ", printable(label)))
    };
    for event in root.walk() {
        match event {
            Event::Enter(node) => {
                start_line(out, depth, node.label())?;
                writeln!(out, "{}", printable(&caption(node)))?;
                depth += 1;
            }
            Event::Token(token) => {
                start_line(out, depth, token.label())?;
                match token.name() {
                    name if token.is_missing() => writeln!(out, "{} (missing)", printable(name))?,
                    name if name.starts_with(['"', '/']) => writeln!(out, "{token}")?,
                    name => writeln!(out, "{} {token}", printable(name))?,
                }
            }
            Event::Leave(_) => depth -= 1,
        }
    }
    Ok(())
}

/// What starts a line at this depth.
pub(crate) struct Indentation(pub usize);

impl fmt::Display for Indentation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:indent$}", "", indent = 2 * self.0.min(MAX_INDENT))?;
        if self.0 > MAX_INDENT { write!(out, "[{}] ", self.0) } else { Ok(()) }
    }
}
