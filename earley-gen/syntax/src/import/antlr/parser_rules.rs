//! Turns the parser rules into rules under `%prefer first`, which picks ANTLR's tree.

use super::characters;
use super::document::{Alternative, Element, ElementKind, Greed, Rule};
use super::left_recursion;
use super::lexer::is_token_name;
use super::lexer_rules::at;
use super::predicates::{Answer, Predicates};
use super::vocabulary::Vocabulary;
use crate::fault::{Fault, Faults};
use crate::import::rules::{self, EMPTY, NOTHING, reference};
use crate::notation::lexemes::{Read, syntax_error};
use crate::shape;
use crate::source::Span;
use crate::standalone::Standalone;
use crate::syntax::{self, Condition, Demand, Expr, ExprKind, Role, Times};
use std::collections::{HashMap, HashSet};

struct Translator<'a, 'o> {
    vocabulary: &'a mut Vocabulary,
    predicates: &'a mut Predicates<'o>,
    faults: &'a mut Faults,
    /// The inlined rules that stand for wildcards and lazy loops.
    added: Vec<syntax::Rule>,
    /// The name of the rule for all tokens but some, by the list of those.
    wildcards: HashMap<String, String>,
}

/// One for each of the rules, and then the inlined ones that those need. `used` are the names that stand in them.
pub(super) fn translate(
    written: &[&Rule<'_>],
    used: &HashSet<&str>,
    vocabulary: &mut Vocabulary,
    predicates: &mut Predicates<'_>,
    faults: &mut Faults,
) -> Vec<syntax::Rule> {
    let mut translator =
        Translator { vocabulary, predicates, faults, added: Vec::new(), wildcards: HashMap::new() };
    let mut translated = Vec::new();
    for rule in written {
        let mut own =
            syntax::Rule { span: rule.span, ..rules::rule(rule.name.text, rule.name.span, Vec::new()) };
        for alternative in &rule.alternatives {
            let (mut body, name) = (translator.sequence(alternative), alternative.name.map(str::to_owned));
            if !used.contains(rule.name.text) {
                drop_final_end(&mut body);
            }
            own.alternatives.push(syntax::Alternative { name, ..rules::alternative(body) });
        }
        translator.added.extend(left_recursion::make_loop(&mut own, rule, translator.faults));
        translated.push(own);
    }
    translated.append(&mut translator.added);
    translated
}

impl Translator<'_, '_> {
    fn sequence(&mut self, alternative: &Alternative<'_>) -> Expr {
        if let Some((command, _)) = alternative.commands.first() {
            self.faults.push(*syntax_error(command.span, "a command can stand only in a lexer rule"));
        }
        let items = alternative.elements.iter().map(|element| self.item(element)).collect();
        Expr { kind: ExprKind::Sequence(items), span: alternative.span }
    }

    fn item(&mut self, element: &Element<'_>) -> Expr {
        let kind = self.kind(element).unwrap_or_else(|fault| {
            self.faults.push(*fault);
            NOTHING
        });
        Expr { kind, span: element.span }
    }

    fn kind(&mut self, element: &Element<'_>) -> Read<ExprKind> {
        let span = element.span;
        let guard = |demand, kind| ExprKind::Guard(demand, Box::new(Expr { kind, span }));
        Ok(match &element.kind {
            ElementKind::Name("EOF") => guard(Demand::Present, ExprKind::Condition(Condition::End)),
            ElementKind::Name(name) if !is_token_name(name) => reference(name),
            ElementKind::Name(name) if self.vocabulary.can_be_empty.contains(*name) => {
                rules::optional(reference(name), span)
            }
            ElementKind::Predicate(code) => match self.predicates.answer(code) {
                Answer::Settled(true) => EMPTY,
                Answer::Settled(false) => NOTHING,
                Answer::Open(_) => {
                    let failure = Standalone::failure_of(code);
                    self.vocabulary.declare(&failure, Role::Extern, span);
                    guard(Demand::Absent, reference(&failure))
                }
            },
            ElementKind::Any => self.all_but(&[], span),
            ElementKind::Not(inner) => {
                let mut excluded = Vec::new();
                self.add_members(inner, &mut excluded)?;
                self.all_but(&excluded, span)
            }
            ElementKind::Group(alternatives) => {
                let choices = alternatives.iter().map(|alternative| self.sequence(alternative)).collect();
                Expr::one_or(choices, ExprKind::Choice, span).kind
            }
            ElementKind::Labelled(label, inner) => {
                ExprKind::Labelled((*label).to_owned(), Box::new(self.item(inner)))
            }
            ElementKind::Repeat(inner, times, greed) => match (self.item(inner), greed) {
                (item, Greed::Greedy) => ExprKind::Repeat(Box::new(item), *times),
                (item, Greed::Lazy) => self.lazily(item, *times, span),
            },
            _ => self.token(element)?,
        })
    }

    fn token(&mut self, Element { kind, span }: &Element<'_>) -> Read<ExprKind> {
        let token = match kind {
            ElementKind::Name(name) if is_token_name(name) => reference(name),
            ElementKind::Literal(written) => {
                let text = at(*span, characters::text(written))?;
                let message = || format!("no rule of the lexer grammar is just the literal {text:?}");
                let token = self.vocabulary.by_literal.get(&text).first();
                token.cloned().ok_or_else(|| Fault::error("undefined", *span, message()))?
            }
            ElementKind::Set(_) | ElementKind::Range(..) => {
                return Err(syntax_error(*span, "a set of characters can stand only in a lexer rule"));
            }
            _ => return Err(syntax_error(*span, "`~` in a parser rule takes only tokens")),
        };
        // If the lexer never gives a token, a user's scanner may.
        if let ExprKind::Name(name, _) = &token
            && self.vocabulary.declare(name, Role::Extern, *span)
            && !self.vocabulary.known.contains(name)
        {
            let message = format!("no lexer rule gives `{name}`, so it matches nothing");
            self.faults.push(Fault::warning("undefined", *span, message).about_token(name));
        }
        Ok(token)
    }

    /// Adds the [`shape`] of each token after a `~`.
    fn add_members(&mut self, element: &Element<'_>, members: &mut Vec<String>) -> Read<()> {
        match &element.kind {
            ElementKind::Name("EOF") => {}
            ElementKind::Group(choices) if choices.iter().all(|choice| choice.elements.len() == 1) => {
                choices.iter().try_for_each(|choice| self.add_members(&choice.elements[0], members))?;
            }
            _ => members.push(shape::of_expr(&Expr { kind: self.token(element)?, span: element.span })),
        }
        Ok(())
    }

    fn all_but(&mut self, excluded: &[String], span: Span) -> ExprKind {
        let name = self.wildcards.entry(excluded.concat()).or_insert_with(|| {
            let name = format!("_token{}", self.added.len() + 1);
            let mut choices: Vec<_> =
                self.vocabulary.visible.iter().map(|it| Expr { kind: it.clone(), span }).collect();
            choices.retain(|token| !excluded.contains(&shape::of_expr(token)));
            self.added.push(rules::rule(&name, span, vec![Expr { kind: ExprKind::Choice(choices), span }]));
            name
        });
        reference(name)
    }

    /// A repetition that tries to end first is a choice whose empty branch comes first.
    fn lazily(&mut self, item: Expr, times: Times, span: Span) -> ExprKind {
        let expr = |kind| Expr { kind, span };
        if times == Times::OPTIONAL {
            return ExprKind::Choice(vec![expr(EMPTY), item]);
        }
        let name = format!("_lazy{}", self.added.len() + 1);
        let rest = expr(ExprKind::Choice(vec![expr(EMPTY), expr(reference(&name))]));
        self.added.push(rules::rule(&name, span, vec![expr(ExprKind::Sequence(vec![item, rest.clone()]))]));
        if times == Times::ANY { rest.kind } else { reference(&name) }
    }
}

/// Only the end of the text can follow a rule that no other uses, so an `EOF` at its end needs no guard.
fn drop_final_end(expr: &mut Expr) {
    match &mut expr.kind {
        ExprKind::Guard(Demand::Present, _) => expr.kind = EMPTY,
        ExprKind::Sequence(items) => {
            items.last_mut().into_iter().for_each(drop_final_end);
            items.pop_if(|last| matches!(&last.kind, ExprKind::Sequence(parts) if parts.is_empty()));
        }
        ExprKind::Choice(choices) => choices.iter_mut().for_each(drop_final_end),
        ExprKind::Repeat(item, Times::OPTIONAL) => drop_final_end(item),
        _ => {}
    }
}
