use super::ReportFormat;
use crate::budget::BudgetArguments;
use crate::grammar::GrammarArguments;
use crate::input::{Answer, InputArguments, Job};
use crate::print::Rejection;
use crate::status::Outcome;
use earley_runtime::__private::{printable, shortened};
use earley_runtime::Parser;
use serde_json::json;
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley complete calc.earley --text 'print (1 + '
  earley complete lua.earley --text 'while x do retu' --format json")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    budget: BudgetArguments,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

struct Complete<'g> {
    parser: Parser<'g>,
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let grammar = arguments.grammar.builder().spell_externs().load()?;
    let parser = arguments.budget.apply(grammar.parser());
    Ok(arguments.input.run(&Complete { parser, format: arguments.format }, out)?)
}

impl Job for Complete<'_> {
    fn accept(&self, text: &str, out: &mut dyn Write) -> io::Result<Answer> {
        let mut prefix = self.parser.push_parser();
        if let Err(limit) = prefix.push(text) {
            return Ok(Answer::Rejected(limit));
        } else if !prefix.is_viable() {
            return Ok(prefix.tree().map(drop).into());
        }
        let name = |token| self.parser.token_name(token).expect("it is a token of this parser");
        let is_sentence = prefix.is_sentence();
        let next: Vec<&str> =
            is_sentence.then_some("$").into_iter().chain(prefix.expected().into_iter().map(name)).collect();
        let partial = prefix.partial();
        match self.format {
            ReportFormat::Text => {
                if !next.is_empty() {
                    writeln!(out, "next: {}", next.join(" "))?;
                }
                if next.is_empty() && partial.is_empty() {
                    writeln!(out, "the text ends inside a skip, such as a comment")?;
                }
                for tokens in partial.chunk_by(|one, other| one.start == other.start) {
                    let names: Vec<&str> = tokens.iter().map(|partial| name(partial.kind)).collect();
                    let typed =
                        printable(&json!(shortened(&text[tokens[0].start..])).to_string()).to_string();
                    writeln!(out, "{typed} can become: {}", names.join(" "))?;
                }
            }
            ReportFormat::Json => {
                // A last word that cannot end as it is has only its own endings to offer.
                let mut expected = next.clone();
                for token in partial.iter().filter(|_| next.is_empty()).map(|partial| name(partial.kind)) {
                    expected.extend((!expected.contains(&token)).then_some(token));
                }
                let partial: Vec<_> =
                    partial.iter().map(|it| json!({ "token": name(it.kind), "start": it.start })).collect();
                let line = json!({ "ok": true, "sentence": is_sentence, "expected": expected, "partial": partial, "errors": [] });
                writeln!(out, "{line}")?;
            }
            ReportFormat::None => {}
        }
        Ok(Answer::Accepted)
    }

    fn reject(&self, rejection: &Rejection, out: &mut dyn Write) -> io::Result<bool> {
        if self.format == ReportFormat::Json {
            let errors = [rejection.to_json()];
            writeln!(
                out,
                "{}",
                json!({ "ok": false, "sentence": false, "expected": [], "partial": [], "errors": errors })
            )?;
        }
        Ok(self.format == ReportFormat::Json)
    }
}
