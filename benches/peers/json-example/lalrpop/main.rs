//! The JSON example on lalrpop, for the race of cold builds: it pretty-prints a file, or standard input.

use std::io::{self, BufWriter, Write};

lalrpop_util::lalrpop_mod!(json);

pub enum Value<'a> {
    Object(Vec<(&'a str, Value<'a>)>),
    Array(Vec<Value<'a>>),
    Scalar(&'a str),
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1);
    let text = path.map_or_else(|| io::read_to_string(io::stdin()), std::fs::read_to_string)?;
    let root = json::ValueParser::new().parse(&text).map_err(|error| error.to_string())?;
    let mut out = BufWriter::new(io::stdout().lock());
    pretty_print(&root, 0, &mut out)?;
    writeln!(out)?;
    Ok(out.flush()?)
}

fn pretty_print(value: &Value<'_>, depth: usize, out: &mut impl Write) -> io::Result<()> {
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
