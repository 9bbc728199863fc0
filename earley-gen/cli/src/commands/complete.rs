//! `earley complete`: the tokens that can follow each input.

use super::ReportFormat;
use crate::input::{Input, Verdict};
use crate::output::{Outcome, Output};
use crate::parsing::ParsingArguments;
use earley_runtime::__private::{printable, shortened};
use earley_runtime::Parser;
use itertools::Itertools;
use serde_json::json;
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley complete calc.earley --text 'print (1 + '
  earley complete lua.earley --text 'while x do retu' --format json")]
pub struct Arguments {
    #[command(flatten)]
    parsing: ParsingArguments,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let grammar = arguments.parsing.load()?;
    let rejected = json!({ "ok": false, "sentence": false, "expected": [], "partial": [] });
    let on_rejection = arguments.format.on_rejection(rejected);
    arguments.parsing.for_each(&grammar, output, on_rejection, |parser, Input { text, .. }, out| {
        complete(parser, text, arguments.format, out)
    })
}

fn complete(parser: Parser<'_>, text: &str, format: ReportFormat, out: &mut dyn Write) -> Outcome<Verdict> {
    let mut prefix = parser.push_parser();
    prefix.push(text)?;
    if !prefix.is_viable() {
        return Ok(prefix.tree().map(|_| Verdict::Accepted)?);
    }
    let name = |token| parser.token_name(token).expect("it is a token of this parser");
    let is_sentence = prefix.is_sentence();
    let next: Vec<&str> =
        is_sentence.then_some("$").into_iter().chain(prefix.expected().into_iter().map(name)).collect();
    let partial = prefix.partial();
    match format {
        ReportFormat::Text => {
            if !next.is_empty() {
                writeln!(out, "next: {}", next.join(" "))?;
            }
            if next.is_empty() && partial.is_empty() {
                // If all of the text can be cut, it is a guard that is not content with the gap.
                let why = match parser.lex(text) {
                    Ok(_) => "no token can come here, unless the skipped text changes",
                    Err(_) => "the text ends inside a skip, such as a comment",
                };
                writeln!(out, "{why}")?;
            }
            for tokens in partial.chunk_by(|one, other| one.start == other.start) {
                let names = tokens.iter().map(|partial| name(partial.kind)).join(" ");
                let typed = printable(&json!(shortened(&text[tokens[0].start..])).to_string());
                writeln!(out, "{typed} can become: {names}")?;
            }
        }
        ReportFormat::Json => {
            // If the text ends inside a token, the tokens that it can become are what is expected.
            let unfinished = partial.iter().map(|partial| name(partial.kind)).unique();
            let expected = if next.is_empty() { unfinished.collect() } else { next };
            let partial: Vec<_> =
                partial.iter().map(|it| json!({ "token": name(it.kind), "start": it.start })).collect();
            let line = json!({ "ok": true, "sentence": is_sentence, "expected": expected, "partial": partial, "errors": [] });
            writeln!(out, "{line}")?;
        }
        ReportFormat::None => {}
    }
    Ok(Verdict::Accepted)
}
