//! `earley check`: a grammar's diagnostics, its engine and the verdict on ambiguity.

use super::ReportFormat;
use crate::grammar::GrammarArguments;
use crate::output::{Outcome, Output, Status};
use crate::print::{self, counted};
use earley_gen::{Builder, Diagnostic, Engine, Grammar, Verdict};
use serde_json::{Value, json};
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley check calc.earley
  earley check calc.earley --deny-warnings --thorough
  earley check rfc3986.abnf --start URI --format json")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Fails on warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// Silences the warnings with this code
    #[arg(long, value_name = "CODE")]
    allow: Vec<String>,
    /// Searches for ambiguity with thirty times the usual budget
    #[arg(long)]
    thorough: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, Output { writer: out, status }: &mut Output) -> Outcome {
    let builder = arguments.allow.iter().fold(arguments.grammar.builder(), Builder::allow);
    let builder = if arguments.thorough { builder.thorough() } else { builder };
    let loaded = builder.load();
    let diagnostics = loaded.as_ref().map_or_else(|error| error.diagnostics(), Grammar::warnings);
    if loaded.is_err() || arguments.deny_warnings && !diagnostics.is_empty() {
        *status = Status::Failed;
    }
    if arguments.format != ReportFormat::Json {
        print::diagnostics(diagnostics);
    }
    match (arguments.format, &loaded) {
        (ReportFormat::Text, Ok(grammar)) => {
            let rules = counted(grammar.rule_count(), "rule");
            writeln!(out, "{rules}, {}", counted(grammar.alternative_count(), "alternative"))?;
            writeln!(out, "LL(1) as written: {}", if grammar.is_ll1() { "yes" } else { "no" })?;
            writeln!(out, "engine: {}, because {}", grammar.engine(), grammar.engine_reason())?;
            let verdict = match grammar.verdict() {
                _ if grammar.__has_hollow_proof() => "one reading at most, not always the one meant",
                Verdict::Unambiguous => "proved unambiguous",
                Verdict::Ambiguous => "shown ambiguous",
                _ => "neither proved unambiguous nor shown ambiguous",
            };
            writeln!(out, "{verdict}: {}", grammar.verdict_reason())?;
        }
        (ReportFormat::Json, _) => {
            // If only a demand for LL(1) failed, the other facts can still be found without it.
            let has_conflict = diagnostics.iter().any(|diagnostic| diagnostic.code() == "conflict");
            let undemanding = has_conflict.then(|| builder.engine(Engine::Earley).load().ok()).flatten();
            let (chosen, known) = (loaded.as_ref().ok(), loaded.as_ref().ok().or(undemanding.as_ref()));
            let report = json!({
                "engine": chosen.map(|grammar| grammar.engine().to_string()),
                "reason": chosen.map(Grammar::engine_reason),
                "ll1": known.map(Grammar::is_ll1),
                "verdict": known.map(|grammar| grammar.verdict().to_string()),
                "verdict_reason": known.map(Grammar::verdict_reason),
                "rules": known.map(Grammar::rule_count),
                "alternatives": known.map(Grammar::alternative_count),
                "diagnostics": diagnostics.iter().map(to_json).collect::<Value>(),
            });
            writeln!(out, "{report}")?;
        }
        _ => {}
    }
    Ok(())
}

fn to_json(diagnostic: &Diagnostic) -> Value {
    let mut value = json!({
        "severity": diagnostic.severity().to_string(),
        "code": diagnostic.code(),
        "message": diagnostic.message(),
        "file": diagnostic.file(),
        "line": diagnostic.line(),
        "column": diagnostic.column(),
    });
    for (key, text) in [("rule", diagnostic.rule()), ("example", diagnostic.example())] {
        if let Some(text) = text {
            value[key] = text.into();
        }
    }
    value
}
