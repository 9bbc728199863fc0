//! The names that `%display` gives rules and tokens in errors.

use super::Id;
use super::names::{Meaning, Scope};
use super::tokens::Tokens;
use crate::fault::{Fault, Faults};
use crate::syntax::{Display, ExprKind, File};
use std::collections::HashMap;

/// Gives the tokens their display names, and returns those of the rules by their indexes in the file.
pub(super) fn resolve(
    file: &File,
    scope: &Scope,
    tokens: &mut Tokens,
    faults: &mut Faults,
) -> Vec<Option<String>> {
    let (mut of_rules, mut spans) = (vec![None; file.rules.len()], HashMap::new());
    for Display { subject, text } in &file.displays {
        let meaning = match &subject.kind {
            ExprKind::Name(name, _) => scope.meanings.get(name).copied(),
            ExprKind::Terminal(terminal) => tokens.get(terminal).map(Meaning::Token),
            _ => None,
        };
        match meaning {
            Some(Meaning::Rule(index)) => of_rules[index] = Some(text.clone()),
            Some(Meaning::Token(token)) => tokens.list[token.index()].display = Some(text.clone()),
            // It may stand in text that a syntax error left unread.
            None if file.unread_words.is_some() => {}
            None | Some(Meaning::Flag(_) | Meaning::Skip(_)) => {
                faults.push(Fault::error("undefined", subject.span, "the grammar has no such rule or token"))
            }
        }
        if let Some(earlier) = meaning.and_then(|meaning| spans.insert(meaning, subject.span)) {
            let fault = Fault::error("duplicate", subject.span, "this has a display name already");
            faults.push(fault.related(earlier, "first given here"));
        }
    }
    of_rules
}
