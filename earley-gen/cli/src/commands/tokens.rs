//! `earley tokens`: how the parse has cut each input, and who competed at a place.

use super::ReportFormat;
use crate::input::{Input, Verdict};
use crate::output::{Failure, Outcome, Output};
use crate::parsing::ParsingArguments;
use crate::print::cut;
use earley_runtime::__private::{Inspection, Lines, printable};
use earley_tools::tokens::Cut;
use serde_json::json;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley tokens calc.earley --text 'print 1 + x;'
  earley tokens lua.earley main.lua --at 12:8
  earley tokens lua.earley main.lua --format json")]
pub struct Arguments {
    #[command(flatten)]
    parsing: ParsingArguments,
    /// Tells which tokens and skips competed for the text at this place, and why each won or lost
    #[arg(long, value_name = "LINE:COLUMN", value_parser = location)]
    at: Option<(usize, usize)>,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let grammar = arguments.parsing.load()?;
    let on_rejection = arguments.format.on_rejection(json!({ "ok": false, "tokens": [], "at": null }));
    let (has_text, has_place) = (AtomicBool::new(false), AtomicBool::new(false));
    arguments.parsing.for_each(&grammar, output, on_rejection, |parser, input, out| {
        let mut cut = Cut::new(grammar.__stages(), input.text, Inspection::new(parser, input.text, None)?);
        let piece = match arguments.at {
            Some(place) => byte_at(input, place).and_then(|byte| cut.piece_at(byte)),
            None => cut.piece_at_error(),
        };
        has_text.store(true, Ordering::Relaxed);
        has_place.fetch_or(piece.is_some(), Ordering::Relaxed);
        let contest = piece.map(|piece| cut.contest(piece));
        match arguments.format {
            ReportFormat::Text => {
                if input.is_one_of_several && (arguments.at.is_none() || contest.is_some()) {
                    writeln!(out, "{}:{}:", printable(input.name), input.first_line)?;
                }
                if arguments.at.is_none() {
                    cut::pieces(&cut, input, out)?;
                }
                contest.map_or(Ok(()), |contest| cut::contest(&contest, input, out))?;
            }
            ReportFormat::Json => cut::json(&cut, contest.as_ref(), input.text, out)?,
            ReportFormat::None => {}
        }
        Ok(cut.error().map_or(Verdict::Accepted, |error| Verdict::Rejected(vec![error.clone()])))
    })?;
    match arguments.at.filter(|_| has_text.into_inner() && !has_place.into_inner()) {
        Some((line, column)) => Err(Failure::Other(format!("no input has a character at {line}:{column}"))),
        None => Ok(()),
    }
}

fn location(words: &str) -> Result<(usize, usize), &'static str> {
    let number = |word: &str| word.parse().ok().filter(|&number| number > 0);
    let place = words.split_once(':').and_then(|(line, column)| number(line).zip(number(column)));
    place.ok_or("it must be a line and a column that count from 1, such as 12:8")
}

/// The byte at a line and column of the file. The end of the text has one too.
fn byte_at(input: Input<'_>, wanted: (usize, usize)) -> Option<usize> {
    let mut lines = Lines::default();
    let bytes = input.text.char_indices().map(|(byte, _)| byte).chain([input.text.len()]);
    // A byte-order mark has the column of the character after it.
    let located = bytes.map(|byte| (byte, input.locate(&mut lines, byte))).take_while(|it| it.1 <= wanted);
    located.last().filter(|it| it.1 == wanted).map(|it| it.0)
}
