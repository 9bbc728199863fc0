//! What the checks say of a grammar.

use earley_gen::{Diagnostic, Error, Grammar, Severity};
use serde_json::{Value, json};
use wasm_bindgen::JsError;

pub fn check(loaded: &Result<Grammar, Error>) -> Value {
    let diagnostics = loaded.as_ref().map_or_else(Error::diagnostics, Grammar::warnings);
    json!({
        "problems": diagnostics.iter().map(problem).collect::<Value>(),
        "facts": loaded.as_ref().ok().map(facts),
    })
}

/// The first error in one line, for where the excerpts would only repeat the editor.
pub fn refusal(error: Error) -> JsError {
    let first = error.diagnostics().iter().find(|it| it.severity() == Severity::Error);
    JsError::new(&format!("the grammar has an error: {}", first.map_or("", Diagnostic::message)))
}

fn facts(grammar: &Grammar) -> Value {
    json!({
        "engine": grammar.engine().to_string(),
        "reason": grammar.engine_reason(),
        "ll1": grammar.is_ll1(),
        "verdict": if grammar.__has_hollow_proof() { "hollow".into() } else { grammar.verdict().to_string() },
        "verdictReason": grammar.verdict_reason(),
        "rules": grammar.rule_count(),
        "alternatives": grammar.alternative_count(),
    })
}

fn problem(diagnostic: &Diagnostic) -> Value {
    let (fault, source) = diagnostic.__parts();
    json!({
        "severity": diagnostic.severity().to_string(),
        "message": diagnostic.message(),
        "file": diagnostic.file(),
        "line": diagnostic.line(),
        "column": diagnostic.column(),
        "span": fault.span.map(|span| source.locate(span).1.range()),
        "advice": fault.notes.iter().chain(&fault.help).collect::<Vec<_>>(),
    })
}
