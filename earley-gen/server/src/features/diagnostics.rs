//! Problems as diagnostics, and their fixes as code actions.

use crate::problem::{Fix, Problem};
use crate::protocol::{Text, answers};
use lsp_types::{Diagnostic, NumberOrString};
use serde_json::{Value, json};
use std::ops::Range;

pub fn diagnostic(text: &Text, problem: &Problem) -> Value {
    json!(Diagnostic {
        range: text.range(problem.span.clone()),
        severity: Some(problem.severity),
        code: problem.kind.map(|kind| NumberOrString::String(kind.to_string())),
        source: Some("earley".into()),
        message: problem.message.clone(),
        ..Diagnostic::default()
    })
}

/// The fixes that touch `asked`, or whose problem does.
pub fn quick_fixes(uri: &str, text: &Text, problems: &[Problem], asked: Range<usize>) -> Vec<Value> {
    // As the editor knows them: no position lies between a CR and its LF.
    let asked = text.range(asked);
    let touches = |span: &Range<usize>| {
        let range = text.range(span.clone());
        range.start <= asked.end && asked.start <= range.end
    };
    let mut actions = Vec::new();
    for problem in problems {
        for Fix { title, edits } in &problem.fixes {
            if touches(&problem.span) || edits.iter().any(|(span, _)| touches(span)) {
                let edits = edits.iter().map(|(span, new)| text.edit(span.clone(), new)).collect();
                actions.push(answers::quick_fix(title, diagnostic(text, problem), uri, edits));
            }
        }
    }
    actions
}
