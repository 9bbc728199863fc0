//! The JSON example on lalrpop and logos, for the race of cold builds.

mod value;

use logos::Logos;
use std::io::{self, BufWriter, Write};
use value::{Value, pretty_print};

lalrpop_util::lalrpop_mod!(json);

#[derive(Logos, Clone, Debug)]
#[logos(skip r"[ \t\n\r]+")]
pub enum Token<'a> {
    #[regex(r"[{}\[\],:]", |lexer| lexer.slice().chars().next())]
    Mark(char),
    #[regex(r#""([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#)]
    Text(&'a str),
    #[regex(r"true|false|null|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Scalar(&'a str),
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1);
    let text = path.map_or_else(|| io::read_to_string(io::stdin()), std::fs::read_to_string)?;
    let tokens = Token::lexer(&text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)));
    let root = json::ValueParser::new().parse(tokens).map_err(|error| format!("{error:?}"))?;
    let mut out = BufWriter::new(io::stdout().lock());
    pretty_print(&root, 0, &mut out)?;
    writeln!(out)?;
    Ok(out.flush()?)
}
