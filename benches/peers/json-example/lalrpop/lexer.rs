//! The JSON example on lalrpop with its own lexer, for the race of cold builds.

mod value;

use std::io::{self, BufWriter, Write};
use value::{Value, pretty_print};

lalrpop_util::lalrpop_mod!(json);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1);
    let text = path.map_or_else(|| io::read_to_string(io::stdin()), std::fs::read_to_string)?;
    let root = json::ValueParser::new().parse(&text).map_err(|error| error.to_string())?;
    let mut out = BufWriter::new(io::stdout().lock());
    pretty_print(&root, 0, &mut out)?;
    writeln!(out)?;
    Ok(out.flush()?)
}
