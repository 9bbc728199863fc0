//! The names that `%display` gives rules and tokens in errors.

use super::names::{Meaning, Scope};
use super::tokens::Tokens;
use super::{Grammar, Id, TokenKind};
use crate::diagnostic::{Fault, Faults};
use crate::syntax::{Display, ExprKind, File};
use std::collections::HashMap;

pub(super) struct Displays<'f> {
    /// Indexes into `all`. Rules are keyed by name, so that every instance of a template is found.
    rules: HashMap<&'f str, usize>,
    tokens: HashMap<usize, usize>,
    all: &'f [Display],
}

pub(super) fn resolve<'f>(
    file: &'f File,
    scope: &Scope,
    tokens: &Tokens,
    faults: &mut Faults,
) -> Displays<'f> {
    let mut displays = Displays { rules: HashMap::new(), tokens: HashMap::new(), all: &file.displays };
    for (index, Display { subject, .. }) in file.displays.iter().enumerate() {
        let mut of_token = |token: TokenKind| displays.tokens.insert(token.index(), index);
        let earlier = match &subject.kind {
            ExprKind::Name(name, _) => scope.meanings.get(name).map(|&meaning| match meaning {
                Meaning::Rule(_) => displays.rules.insert(name, index),
                Meaning::Token(token) => of_token(token),
            }),
            ExprKind::Terminal(terminal) => tokens.get(terminal).map(of_token),
            _ => None,
        };
        match earlier {
            // It may stand in text that a syntax error left unread.
            None if file.unread_words.is_some() => {}
            None => {
                faults.push(Fault::error("undefined", subject.span, "the grammar has no such rule or token"))
            }
            Some(Some(earlier)) => faults.push(
                Fault::error("duplicate", subject.span, "this has a display name already")
                    .related(file.displays[earlier].subject.span, "first given here"),
            ),
            Some(None) => {}
        }
    }
    displays
}

impl Displays<'_> {
    pub fn give_to(&self, grammar: &mut Grammar) {
        let text = |index: Option<&usize>| index.map(|&index| self.all[index].text.clone());
        for rule in &mut grammar.rules {
            rule.display = text(self.rules.get(&*rule.name));
        }
        for (kind, token) in grammar.tokens.iter_mut().enumerate() {
            token.display = text(self.tokens.get(&kind));
        }
    }
}
