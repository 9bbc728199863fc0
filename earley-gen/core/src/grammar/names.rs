//! Checks that each name is defined once and used rightly, in templates that are never used too.

use super::tokens::Tokens;
use super::{Id, TokenKind};
use crate::diagnostic::{Fault, Faults};
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, File, Name, Rule};
use std::collections::HashMap;

/// Looking for a similar name reads all names, so only this many mistakes get a suggestion.
const SUGGESTIONS: usize = 20;

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// An index into the file's rules.
    Rule(usize),
    Token(TokenKind),
}

pub(super) type Scope = HashMap<String, Meaning>;

pub(super) fn check(file: &File, tokens: &Tokens, faults: &mut Faults) -> Scope {
    let rules = file.rules.iter().enumerate().map(|(index, rule)| (rule.name.clone(), Meaning::Rule(index)));
    let named = tokens.list.iter().enumerate().filter(|(_, token)| token.is_named);
    let kinds: HashMap<&str, TokenKind> =
        named.map(|(index, token)| (&*token.spelling, TokenKind::new(index))).collect();
    let token_names = file.tokens.iter().filter_map(|token| token.name.as_ref());
    let mut definitions: Vec<_> =
        rules.chain(token_names.map(|name| (name.clone(), Meaning::Token(kinds[&*name.text])))).collect();
    definitions.sort_by_key(|(name, _)| name.span);
    report_duplicates(definitions.iter().map(|(name, _)| name), faults);

    let scope: Scope = definitions.into_iter().rev().map(|(name, meaning)| (name.text, meaning)).collect();
    let mut checker = Checker { file, scope: &scope, faults, suggestions_left: SUGGESTIONS };
    for rule in &file.rules {
        report_duplicates(rule.parameters.iter(), checker.faults);
        for alternative in &rule.alternatives {
            alternative.body.visit(&mut |expr| checker.check_use(rule, expr));
        }
    }
    for name in &file.preferred {
        checker.rule_named(name);
    }
    for name in &file.starts {
        if checker.rule_named(name).is_some_and(|rule| !rule.parameters.is_empty()) {
            checker.faults.push(Fault::error(
                "template",
                name.span,
                format!("the template `{}` cannot be an entry point", name.text),
            ));
        }
    }
    if file.rules.iter().all(|rule| !rule.parameters.is_empty()) {
        faults.push(Fault::error("syntax", Span::default(), "the grammar has no rule to start from"));
    }
    scope
}

fn report_duplicates<'n>(names: impl Iterator<Item = &'n Name>, faults: &mut Faults) {
    let mut first_spans = HashMap::new();
    for Name { text, span } in names {
        let first = *first_spans.entry(text).or_insert(*span);
        if let Some(first) = first.filter(|_| first != *span) {
            let fault = Fault::error("duplicate", *span, format!("`{text}` is defined twice"));
            faults.push(fault.related(first, "first defined here").in_rule(text));
        }
    }
}

struct Checker<'a> {
    file: &'a File,
    scope: &'a Scope,
    faults: &'a mut Faults,
    suggestions_left: usize,
}

impl<'a> Checker<'a> {
    fn check_use(&mut self, rule: &Rule, expr: &Expr) {
        let ExprKind::Name(name, arguments) = &expr.kind else { return };
        let wanted = match self.scope.get(name) {
            _ if rule.parameters.iter().any(|parameter| parameter.text == *name) => 0,
            Some(Meaning::Token(_)) => 0,
            Some(Meaning::Rule(index)) => self.file.rules[*index].parameters.len(),
            None => {
                let fault = self.undefined(name, Some(expr.span));
                return self.faults.push(fault.in_rule(&rule.name.text));
            }
        };
        if arguments.len() != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {wanted} argument{plural}, not {}", arguments.len());
            self.faults.push(Fault::error("template", expr.span, message).in_rule(&rule.name.text));
        }
    }

    fn rule_named(&mut self, Name { text, span }: &Name) -> Option<&'a Rule> {
        let fault = match self.scope.get(text) {
            Some(Meaning::Rule(index)) => return Some(&self.file.rules[*index]),
            Some(Meaning::Token(_)) => {
                Fault::error("undefined", *span, format!("`{text}` is a token, not a rule"))
            }
            None => self.undefined(text, *span),
        };
        self.faults.push(fault);
        None
    }

    fn undefined(&mut self, name: &str, span: Option<Span>) -> Fault {
        let fault = Fault::error("undefined", span, format!("`{name}` is not defined"));
        let Some(left) = self.suggestions_left.checked_sub(1) else { return fault };
        self.suggestions_left = left;
        let allowed = name.chars().count().clamp(3, 12) / 3;
        let near = self
            .scope
            .keys()
            .filter(|other| other.len().abs_diff(name.len()) <= allowed * 4 && other.len() < 100);
        match near.map(|other| (edit_distance(name, other), other)).min() {
            Some((distance, other)) if distance <= allowed && distance < name.chars().count() => {
                fault.help(format!("did you mean `{other}`?"))
            }
            _ => fault,
        }
    }
}

/// Ignores case, and counts a swap of neighbours as one edit.
fn edit_distance(left: &str, right: &str) -> usize {
    let [left, right] = [left, right].map(|name| name.to_lowercase().chars().collect::<Vec<_>>());
    let mut rows: Vec<Vec<usize>> = vec![(0..=right.len()).collect()];
    for i in 0..left.len() {
        let mut row = vec![i + 1];
        for j in 0..right.len() {
            let is_swap = i > 0 && j > 0 && left[i] == right[j - 1] && left[i - 1] == right[j];
            let matched = if is_swap { rows[i - 1][j - 1] + 1 } else { usize::MAX };
            row.push(
                matched
                    .min(rows[i][j] + usize::from(left[i] != right[j]))
                    .min(rows[i][j + 1] + 1)
                    .min(row[j] + 1),
            );
        }
        rows.push(row);
    }
    rows[left.len()][right.len()]
}
