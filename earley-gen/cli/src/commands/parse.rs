//! `earley parse`: the one tree of each input.

use crate::input::{Input, OnRejection, Verdict};
use crate::output::{Failure, Outcome, Output, Status};
use crate::parsing::ParsingArguments;
use crate::print;
use clap::ValueEnum;
use earley_runtime::{Error, Node, Recovery};
use earley_tools::draw;
use serde_json::json;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley parse calc.earley --text 'print 1 + x;'
  earley parse json.earley a.json b.json --format none
  earley parse calc.earley --start expr --lines sums.txt --format sexp
  earley parse lua.earley draft.lua --recover --format none
  earley parse json.earley a.json --format svg > a.svg")]
pub struct Arguments {
    #[command(flatten)]
    parsing: ParsingArguments,
    /// Goes on after errors, and prints a tree and all of them
    #[arg(long, value_enum, value_name = "STRATEGY", num_args = 0..=1, default_missing_value = "local")]
    recover: Option<Strategy>,
    /// In JSON, gives nodes the comments that this named skip matches; may be repeated
    #[arg(long, value_name = "SKIP")]
    comments: Vec<String>,
    #[arg(long, value_enum, default_value = "tree")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A line for each node and token, indented
    Tree,
    /// The one-line form
    Sexp,
    /// One line of JSON for each input
    Json,
    /// For Graphviz
    Dot,
    /// A picture
    Svg,
    /// Does the work, and prints no result
    None,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Strategy {
    /// The fewest edits at or just before each error; the default
    Local,
    /// Drops text until an enclosing rule can go on
    Panic,
    /// The fewest edits over the whole text, for short texts
    Minimal,
}

/// Names the default strategy where a file follows `--recover`, which clap would take for the strategy.
pub fn with_strategy(mut words: Vec<OsString>) -> Vec<OsString> {
    // A bare word that names no file is more likely a misspelled strategy.
    let is_file = |word: &OsString| match word.to_str().filter(|word| word.chars().all(char::is_alphabetic)) {
        Some(word) => Strategy::from_str(word, false).is_err() && Path::new(word).exists(),
        None => true,
    };
    if let Some(at) = words.windows(2).position(|pair| pair[0] == "--recover" && is_file(&pair[1])) {
        words[at].push("=local");
    }
    words
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let grammar = arguments.parsing.load()?;
    check_comments(arguments, &grammar)?;
    let recovery = arguments.recover.map(|strategy| match strategy {
        Strategy::Local => Recovery::Local,
        Strategy::Panic => Recovery::Panic,
        Strategy::Minimal => Recovery::Minimal,
    });
    let on_rejection = match arguments.format {
        Format::Json => OnRejection::Json(json!({ "ok": false, "tree": null })),
        _ => OnRejection::Nothing,
    };
    let is_abnf = grammar.__stages().grammar.names_ignore_case;
    let has_wide_text = AtomicBool::new(false);
    arguments.parsing.for_each(&grammar, output, on_rejection, |parser, Input { text, .. }, out| {
        if is_abnf && !text.is_ascii() {
            has_wide_text.store(true, Ordering::Relaxed);
        }
        let (cost, (tree, errors)) = match recovery {
            None => (None, (parser.parse(text)?, Vec::new())),
            Some(how) => parser.recovery(how).recover(text).map(|it| (Some(it.cost()), it.into_parts()))?,
        };
        match arguments.format {
            Format::Tree => print::tree::indented(tree.node(), out)?,
            Format::Sexp => writeln!(out, "{tree}")?,
            Format::Json => write_json(tree.node(), &arguments.comments, &errors, cost, out)?,
            Format::Dot => print::dot::tree(tree.node(), out)?,
            Format::Svg => print::picture(draw::tree(tree.node()), out)?,
            Format::None => {}
        }
        Ok(if errors.is_empty() { Verdict::Accepted } else { Verdict::Rejected(errors) })
    })?;
    // This warning may be the reason for the rejection.
    if output.status == Status::Rejected && has_wide_text.into_inner() {
        let hints: Vec<_> = grammar.warnings().iter().filter(|it| it.code() == "encoding").cloned().collect();
        print::diagnostics(&hints);
    }
    Ok(())
}

fn check_comments(arguments: &Arguments, grammar: &earley_gen::Grammar) -> Outcome {
    if !arguments.comments.is_empty() && arguments.format != Format::Json {
        return Err(Failure::Other("`--comments` needs `--format json`".into()));
    }
    let grammar = grammar.__stages().grammar;
    let skips = grammar.tokens[grammar.token_count..].iter().filter(|skip| skip.is_named);
    let names: Vec<&str> = skips.map(|skip| skip.spelling.as_str()).collect();
    let Some(unknown) = arguments.comments.iter().find(|name| !names.contains(&name.as_str())) else {
        return Ok(());
    };
    Err(Failure::Other(match names[..] {
        [] => format!("no skip is named {unknown:?}; name one as in `%skip COMMENT = /#.*/;`"),
        _ => format!("no skip is named {unknown:?}; the names are {}", names.join(", ")),
    }))
}

/// The tree is streamed, since a `Value` would need recursion as deep as the tree.
fn write_json(
    root: Node<'_>,
    comments: &[String],
    errors: &[Error],
    cost: Option<usize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, r#"{{"ok":{},"tree":"#, errors.is_empty())?;
    print::tree::json(root, comments, out)?;
    write!(out, r#","errors":{}"#, json!(errors))?;
    cost.map_or(Ok(()), |cost| write!(out, r#","cost":{cost}"#))?;
    writeln!(out, "}}")
}
