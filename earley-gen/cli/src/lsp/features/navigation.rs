//! Definitions, references and highlights.

use super::{Answer, Subject};
use crate::lsp::index::{Mention, Role};
use lsp_types::DocumentHighlightKind;
use serde_json::{Value, json};

/// An import leads to its file.
pub fn definition(subject: &Subject<'_>) -> Answer {
    let (Subject { workspace, document, .. }, cursor) = (subject, subject.cursor()?);
    if let Some(import) = document.imports().iter().find(|it| it.span.contains(&cursor)) {
        return Ok(json!(workspace.at(&import.path).map(|it| [it.location(0..0)])));
    }
    let Some(mention) = subject.mention()? else { return Ok(Value::Null) };
    let mut found = workspace.definitions(document, &mention.key);
    // Each `|=` repeats a template's parameters, and those beside the use are meant.
    let is_beside = |(other, it): &(&_, &Mention)| {
        std::ptr::eq(*other, &***document) && it.statement == mention.statement
    };
    if !mention.key.is_global() && found.iter().any(is_beside) {
        found.retain(is_beside);
    }
    Ok(found.into_iter().map(|(document, it)| document.location(it.span.clone())).collect())
}

pub fn references(subject: &Subject<'_>) -> Answer {
    let Some(Mention { key, .. }) = subject.mention()? else { return Ok(Value::Null) };
    let wants_definitions = subject.params.get("/context/includeDeclaration").unwrap_or(true);
    let mut locations = Vec::new();
    for document in subject.workspace.sharing(subject.document, key).0 {
        let wanted =
            document.index().mentions_of(key).filter(|it| wants_definitions || it.defines().is_none());
        locations.extend(wanted.map(|it| document.location(it.span.clone())));
    }
    Ok(locations.into())
}

pub fn highlights(subject: &Subject<'_>) -> Answer {
    let Some(Mention { key, .. }) = subject.mention()? else { return Ok(Value::Null) };
    let highlight = |it: &Mention| {
        let is_use = matches!(it.role, Role::Uses(_));
        let kind = if is_use { DocumentHighlightKind::READ } else { DocumentHighlightKind::WRITE };
        json!({ "range": subject.document.text.range(it.span.clone()), "kind": kind })
    };
    Ok(subject.document.index().mentions_of(key).map(highlight).collect())
}
