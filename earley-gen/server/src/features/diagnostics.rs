//! Problems as diagnostics, and their fixes as code actions.

use crate::Problem;
use crate::problem::Fix;
use crate::protocol::Text;
use lsp_types::{CodeActionKind, Diagnostic, NumberOrString, TextEdit};
use serde_json::{Value, json};
use std::ops::Range;

pub fn diagnostic(text: &Text, problem: &Problem) -> Diagnostic {
    Diagnostic {
        range: text.range(problem.span.clone()),
        severity: Some(problem.severity),
        code: problem.kind.map(|kind| NumberOrString::String(kind.to_string())),
        source: Some("earley".into()),
        message: problem.message.clone(),
        ..Diagnostic::default()
    }
}

/// The fixes that touch `asked`, or whose problem does.
pub fn quick_fixes(uri: &str, text: &Text, problems: &[Problem], asked: Range<usize>) -> Vec<Value> {
    // As the editor knows them: no position lies between a CR and its LF.
    let asked = text.range(asked);
    let touches = |span: &Range<usize>| {
        let range = text.range(span.clone());
        range.start <= asked.end && asked.start <= range.end
    };
    let action = |problem: &Problem, fix: &Fix| {
        let edits = fix.edits.iter().map(|(span, new)| TextEdit::new(text.range(span.clone()), new.clone()));
        json!({
            "title": fix.title,
            "kind": CodeActionKind::QUICKFIX,
            "diagnostics": [diagnostic(text, problem)],
            "edit": { "changes": { uri: edits.collect::<Vec<_>>() } },
        })
    };
    let fixes = problems.iter().flat_map(|problem| problem.fixes.iter().map(move |fix| (problem, fix)));
    fixes
        .filter(|(problem, fix)| touches(&problem.span) || fix.edits.iter().any(|(span, _)| touches(span)))
        .map(|(problem, fix)| action(problem, fix))
        .collect()
}
