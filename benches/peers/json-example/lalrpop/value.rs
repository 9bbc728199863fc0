//! The tree that both programs on lalrpop build.

use std::io::{self, Write};

pub enum Value<'a> {
    Object(Vec<(&'a str, Value<'a>)>),
    Array(Vec<Value<'a>>),
    Scalar(&'a str),
}

pub fn pretty_print(value: &Value<'_>, depth: usize, out: &mut impl Write) -> io::Result<()> {
    let (opener, closer, items): (_, _, Vec<_>) = match value {
        Value::Object(members) => ('{', '}', members.iter().map(|(name, it)| (Some(name), it)).collect()),
        Value::Array(elements) => ('[', ']', elements.iter().map(|it| (None, it)).collect()),
        Value::Scalar(text) => return write!(out, "{text}"),
    };
    write!(out, "{opener}")?;
    let mut separator = "";
    for (name, item) in items {
        write!(out, "{separator}\n{}", "  ".repeat(depth + 1))?;
        name.map_or(Ok(()), |name| write!(out, "{name}: "))?;
        pretty_print(item, depth + 1, out)?;
        separator = ",";
    }
    if !separator.is_empty() {
        write!(out, "\n{}", "  ".repeat(depth))?;
    }
    write!(out, "{closer}")
}
