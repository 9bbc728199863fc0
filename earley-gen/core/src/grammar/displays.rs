//! The names that `%display` gives rules and tokens in errors.

use super::Id;
use super::names::{Meaning, Scope};
use crate::fault::{Fault, Faults};
use crate::syntax::{Display, ExprKind, File};
use std::collections::HashMap;

pub(super) fn resolve(file: &File, scope: &mut Scope, faults: &mut Faults) {
    let (Scope { meanings, tokens, displays, .. }, mut spans) = (scope, HashMap::new());
    for Display { subject, text } in &file.displays {
        let meaning = match &subject.kind {
            ExprKind::Name(name, _) => meanings.get(name).copied(),
            ExprKind::Terminal(terminal) => tokens.get(terminal).map(Meaning::Token),
            _ => None,
        };
        match meaning {
            Some(Meaning::Rule(index)) => displays[index] = Some(text.clone()),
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
}
