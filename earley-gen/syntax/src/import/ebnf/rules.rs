//! Turns productions into rules.

use super::difference::not_empty;
use super::ended::Ended;
use super::items::{Form, Item, Production};
use super::patterns::{Patterns, at_span, link_fault};
use super::regular::Regular;
use super::tokens::Tokens;
use crate::fault::Fault;
use crate::import::rules::{self, NOTHING};
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, Rule};

pub(super) struct Lowering<'t> {
    pub patterns: &'t Patterns<'t>,
    pub tokens: &'t Tokens<'t>,
    /// By the names of their rules and tokens.
    pub deferred_errors: Vec<(String, Fault)>,
}

impl<'t> Lowering<'t> {
    pub fn rule(&mut self, Production { name, name_span, alternatives, .. }: &Production<'t>) -> Rule {
        rules::rule(name, *name_span, alternatives.iter().map(|item| self.lower(item, name)).collect())
    }

    /// The rule that replaces a token if the grammar starts from it. It must match the whole text, so nothing follows.
    pub fn token_as_rule(&mut self, index: usize) -> Rule {
        let Production { name, name_span: span, .. } = &self.patterns.document.productions[index];
        let leaf = self.patterns.of_rule(index).and_then(|regular| {
            let ended = at_span(Ended::of(&regular), *span)?;
            leaf(&if regular.has_end { ended.either() } else { ended.open }, *span)
        });
        let kind = leaf.unwrap_or_else(|fault| self.defer(*fault, name));
        rules::rule(name, *span, vec![Expr { kind, span: *span }])
    }

    /// Notes an error of `rule`, and gives what stands in for the item.
    fn defer(&mut self, fault: Fault, rule: &str) -> ExprKind {
        self.deferred_errors.push((rule.to_owned(), fault));
        NOTHING
    }

    fn lower(&mut self, item: &Item<'t>, rule: &str) -> Expr {
        let (span, alphabet) = (item.span, self.patterns.alphabet);
        if let Some(kind) = self.tokens.reference(item) {
            return Expr { kind, span };
        }
        let mut all = |parts: &[Item<'t>]| parts.iter().map(|part| self.lower(part, rule)).collect();
        let kind = match &item.form {
            Form::Name(name) => rules::reference(name),
            Form::Rule(index) => rules::reference(&self.patterns.document.productions[*index].name),
            Form::Link(address) => self.defer(link_fault(address, span).in_rule(rule), rule),
            Form::Text(text) => rules::literal(text),
            Form::Set(set) => alphabet.class(set).to_item(),
            Form::Complement(set) => alphabet.complement(set).to_item(),
            Form::Tagged(inner, _) if inner.rule().is_some() => {
                let message = "only a token can have a tag, and this is a rule";
                self.defer(Fault::error("undefined", span, message).in_rule(rule), rule)
            }
            Form::Tagged(inner, _) => self.lower(inner, rule).kind,
            Form::Sequence(parts) => ExprKind::Sequence(all(parts)),
            Form::Choice(parts) => ExprKind::Choice(all(parts)),
            Form::Repeat(inner, times) => ExprKind::Repeat(Box::new(self.lower(inner, rule)), *times),
            Form::Separated(parts) => {
                ExprKind::Separated(Box::new([self.lower(&parts[0], rule), self.lower(&parts[1], rule)]))
            }
            Form::Difference(_) | Form::End | Form::Lookahead(_) => {
                let regular = self.patterns.of_item(item);
                let leaf = regular.and_then(|it| leaf(&at_span(Ended::of(&it), span)?.open, span));
                leaf.unwrap_or_else(|fault| {
                    self.defer(fault.related(span, "needed for this difference"), rule)
                })
            }
        };
        Expr { kind, span }
    }
}

/// One token, which is optional if `regular` can be empty.
fn leaf(regular: &Regular, span: Span) -> Read<ExprKind> {
    let token = at_span(not_empty(regular), span)?;
    let kind = if token.is_nothing() { NOTHING } else { ExprKind::Terminal(token.to_terminal()) };
    Ok(if regular.can_be_empty { rules::optional(kind, span) } else { kind })
}
