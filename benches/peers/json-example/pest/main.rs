//! The JSON example on pest, for the race of cold builds: it pretty-prints a file, or standard input.

use pest::{Parser, iterators::Pair};
use std::io::{self, BufWriter, Write};

#[derive(pest_derive::Parser)]
#[grammar = "json.pest"]
struct Json;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1);
    let text = path.map_or_else(|| io::read_to_string(io::stdin()), std::fs::read_to_string)?;
    let root = Json::parse(Rule::file, &text)?.next().expect("a file holds a value");
    let mut out = BufWriter::new(io::stdout().lock());
    pretty_print(root, 0, &mut out)?;
    writeln!(out)?;
    Ok(out.flush()?)
}

fn pretty_print(pair: Pair<'_, Rule>, depth: usize, out: &mut impl Write) -> io::Result<()> {
    let (opener, closer) = match pair.as_rule() {
        Rule::object => ('{', '}'),
        Rule::array => ('[', ']'),
        Rule::member => {
            let mut parts = pair.into_inner();
            write!(out, "{}: ", parts.next().expect("a member has a name").as_str())?;
            return pretty_print(parts.next().expect("a member has a value"), depth, out);
        }
        _ => return write!(out, "{}", pair.as_str()),
    };
    write!(out, "{opener}")?;
    let mut separator = "";
    for item in pair.into_inner() {
        write!(out, "{separator}\n{}", "  ".repeat(depth + 1))?;
        pretty_print(item, depth + 1, out)?;
        separator = ",";
    }
    if !separator.is_empty() {
        write!(out, "\n{}", "  ".repeat(depth))?;
    }
    write!(out, "{closer}")
}
