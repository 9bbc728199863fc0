//! `earley profile`: where the parse of each input spends its work.

use super::ReportFormat;
use crate::input::Verdict;
use crate::output::{Outcome, Output};
use crate::parsing::ParsingArguments;
use crate::print;
use earley_tools::profile::profile;
use serde_json::json;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley profile lua.earley main.lua
  earley profile sums.earley --text '1 - 2 - 3 - 4 - 5 - 6 - 7 - 8'
  earley profile lua.earley slow.lua --max-steps 10000000 --format json")]
pub struct Arguments {
    #[command(flatten)]
    parsing: ParsingArguments,
    /// Shows at most so many rules, and so many findings; JSON has all
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let grammar = arguments.parsing.load()?;
    let unread =
        json!({ "ok": false, "fast": null, "linear": null, "steps": null, "rules": [], "findings": [] });
    let on_rejection = arguments.format.on_rejection(unread);
    arguments.parsing.for_each(&grammar, output, on_rejection, |parser, input, out| {
        let profile = profile(&grammar, parser, input.text)?;
        match arguments.format {
            ReportFormat::Text => print::profile::text(&profile, input, arguments.top, out)?,
            ReportFormat::Json => writeln!(out, "{}", print::profile::json(&profile, input.text))?,
            ReportFormat::None => {}
        }
        Ok(profile.error.map_or(Verdict::Accepted, |error| Verdict::Rejected(vec![error])))
    })
}
