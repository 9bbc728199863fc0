//! The outline: each definition and each `|=`, with its named alternatives below it.

use super::{Answer, Subject};
use crate::lsp::index::{Mention, Role, Sort};
use earley_server::__private::answers;
use lsp_types::{DocumentSymbol, SymbolKind};
use std::ops::Range;

pub fn outline(subject: &Subject<'_>) -> Answer {
    let Subject { client, document, .. } = subject;
    let (index, text) = (document.index(), &document.text);
    let symbol =
        |Mention { key, span, .. }: &Mention, kind, detail: &str, whole: &Range<usize>| DocumentSymbol {
            detail: Some(detail.to_owned()),
            ..answers::symbol(key.name.clone(), kind, text, whole.clone(), span.clone())
        };
    let mut outline: Vec<DocumentSymbol> = Vec::new();
    for statement in &index.statements {
        let before = outline.len();
        for mention in index.mentions_in(statement) {
            let (kind, detail) = match mention.role {
                Role::Extends => (SymbolKind::FUNCTION, "|="),
                Role::Defines(sort @ Sort::Rule) => (SymbolKind::FUNCTION, sort.name()),
                Role::Defines(sort @ (Sort::Token | Sort::Skip)) => (SymbolKind::CONSTANT, sort.name()),
                Role::Defines(sort @ Sort::Fragment) => (SymbolKind::STRING, sort.name()),
                Role::Defines(sort @ Sort::Flag) => (SymbolKind::BOOLEAN, sort.name()),
                Role::Defines(sort @ Sort::Alternative) => {
                    if let Some(rule) = outline[before..].last_mut() {
                        let alternative =
                            symbol(mention, SymbolKind::ENUM_MEMBER, sort.name(), &mention.span);
                        rule.children.get_or_insert_default().push(alternative);
                    }
                    continue;
                }
                _ => continue,
            };
            let detail = if statement.is_override { "%override" } else { detail };
            outline.push(symbol(mention, kind, detail, &statement.span));
        }
    }
    Ok(answers::outline(client, &document.uri, &outline))
}
