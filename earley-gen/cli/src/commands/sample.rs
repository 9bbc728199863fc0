//! `earley sample`: random sentences.

use crate::grammar::GrammarArguments;
use crate::output::Outcome;
use crate::print;
use earley_tools::Sentence;
use earley_tools::sample::Sampler;
use serde_json::json;
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley sample json.earley --count 100 --seed 7 --max-tokens 50
  earley sample lua.earley --cover | earley parse lua.earley --lines --format none")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// How many sentences to print
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: u64,
    /// Prints as many sentences as it takes to use every alternative
    #[arg(long, conflicts_with = "count")]
    cover: bool,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The most tokens in a sentence [default: 40 more than it must have]
    #[arg(long, value_name = "N")]
    max_tokens: Option<usize>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A line for each sentence. One with a line end in it is written as a JSON string
    Text,
    /// Each sentence just as it is, and a zero byte after it
    Nul,
    /// One line of JSON for each sentence
    Json,
    /// Does the work, and prints no result
    None,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let grammar = arguments.grammar.builder().spell_externs().load()?;
    let sampler = Sampler::new(&grammar).seed(arguments.seed);
    let mut sampler = arguments.max_tokens.into_iter().fold(sampler, Sampler::max_tokens);
    if arguments.cover {
        let coverage = sampler.cover()?;
        print::diagnostics(&coverage.missed);
        coverage.sentences.iter().try_for_each(|sentence| write(sentence, arguments.format, out))?;
    } else {
        for _ in 0..arguments.count {
            write(&sampler.sentence()?, arguments.format, out)?;
        }
    }
    Ok(())
}

fn write(sentence: &Sentence<'_>, format: Format, out: &mut dyn Write) -> io::Result<()> {
    let text = sentence.text();
    match format {
        Format::Text if text.contains(['\n', '\r']) => writeln!(out, "{}", json!(text)),
        Format::Text => writeln!(out, "{text}"),
        Format::Nul => write!(out, "{text}\0"),
        Format::Json => {
            writeln!(out, "{}", json!({ "text": text, "tokens": sentence.names().collect::<Vec<_>>() }))
        }
        Format::None => Ok(()),
    }
}
