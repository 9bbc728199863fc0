//! `earley intersect`: the sentences that match a pattern over tokens.

use super::ReportFormat;
use crate::grammar::GrammarArguments;
use crate::output::Outcome;
use earley_tools::Sentence;
use earley_tools::intersect::{Automaton, Intersection};
use serde_json::json;
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  earley intersect json.earley '"[" . . . "]"' > three.earley
  earley intersect lua.earley '"function" NAME "(" .* "end"' --sentences 5
  earley intersect lua.earley '.* "return" "return" .*' --count"#)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// A regular expression over tokens, written as a rule's right side, with `.` for any one token
    pattern: String,
    /// Prints how many trees match
    #[arg(long)]
    count: bool,
    /// Prints up to N sentences, shortest first
    #[arg(long, value_name = "N")]
    sentences: Option<usize>,
    /// Prints up to N trees in the one-line form, those of the shortest sentences first
    #[arg(long, value_name = "N")]
    trees: Option<usize>,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let grammar = arguments.grammar.builder().load()?;
    let both = Intersection::new(&grammar, &Automaton::from_pattern(&grammar, &arguments.pattern)?)?;
    let most = arguments.sentences.max(arguments.trees);
    let sentences = most.map_or(Ok(Vec::new()), |most| both.shortest_sentences(most))?;
    let trees = trees(&sentences, arguments.trees.unwrap_or(0))?;
    let sentences = sentences.iter().take(arguments.sentences.unwrap_or(0));
    let sentences: Vec<Vec<&str>> = sentences.map(|sentence| sentence.names().collect()).collect();
    let wants_grammar = !arguments.count && most.is_none();

    if arguments.format == ReportFormat::Json {
        let mut line = json!({ "empty": both.is_empty(), "count": both.count()?.to_string() });
        let asked = [
            wants_grammar.then(|| ("grammar", json!(both.to_notation().ok()))),
            arguments.sentences.map(|_| ("sentences", json!(sentences))),
            arguments.trees.map(|_| ("trees", json!(trees))),
        ];
        asked.into_iter().flatten().for_each(|(key, value)| line[key] = value);
        writeln!(out, "{line}")?;
        return Ok(());
    }
    let out = if arguments.format == ReportFormat::None { &mut io::sink() } else { out };
    if wants_grammar {
        out.write_all(both.to_notation()?.as_bytes())?;
    }
    if arguments.count {
        writeln!(out, "{}", both.count()?)?;
    }
    let sentences = sentences.iter().map(|it| if it.is_empty() { "%empty".to_owned() } else { it.join(" ") });
    sentences.chain(trees).try_for_each(|line| writeln!(out, "{line}"))?;
    Ok(())
}

fn trees(sentences: &[Sentence<'_>], most: usize) -> Outcome<Vec<String>> {
    let mut trees = Vec::new();
    for sentence in sentences {
        let room = most - trees.len();
        if room > 0 {
            trees.extend(sentence.forest()?.trees().take(room).map(|tree| tree.to_string()));
        }
    }
    Ok(trees)
}
