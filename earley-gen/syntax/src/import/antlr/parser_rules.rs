//! Turns the parser rules into rules under `%prefer first`, which picks ANTLR's tree.

use super::characters;
use super::document::{Alternative, Element, ElementKind, Greed, Rule};
use super::left_recursion;
use super::lexer::is_token_name;
use super::lexer_rules::at;
use super::predicates::{Answer, Predicates};
use super::vocabulary::{Item, Vocabulary};
use crate::fault::{Fault, Faults};
use crate::import::rules::{self, EMPTY, NOTHING, reference};
use crate::notation::lexemes::{Read, syntax_error};
use crate::source::Span;
use crate::standalone::Standalone;
use crate::syntax::{self, Condition, Demand, Expr, ExprKind, Role, Times};
use std::collections::{HashMap, HashSet};

pub(super) struct Translator<'a, 'o> {
    vocabulary: &'a mut Vocabulary,
    predicates: &'a mut Predicates<'o>,
    faults: &'a mut Faults,
    /// The inlined rules that stand for wildcards and lazy loops.
    added: Vec<syntax::Rule>,
    /// The name of the rule for all tokens but some.
    wildcards: HashMap<Vec<Item>, String>,
}

impl<'a, 'o> Translator<'a, 'o> {
    pub fn new(
        vocabulary: &'a mut Vocabulary,
        predicates: &'a mut Predicates<'o>,
        faults: &'a mut Faults,
    ) -> Self {
        Self { vocabulary, predicates, faults, added: Vec::new(), wildcards: HashMap::new() }
    }

    /// One for each of the rules, and then the inlined ones that those need.
    pub fn translate(mut self, written: &[&Rule<'_>]) -> Vec<syntax::Rule> {
        let (used, mut translated) = (used_names(written), Vec::new());
        for rule in written {
            let mut bodies: Vec<Expr> = rule.alternatives.iter().map(|it| self.sequence(it)).collect();
            if !used.contains(rule.name.text) {
                bodies.iter_mut().for_each(drop_final_end);
            }
            let mut own =
                syntax::Rule { span: rule.span, ..rules::rule(rule.name.text, rule.name.span, bodies) };
            for (alternative, written) in own.alternatives.iter_mut().zip(&rule.alternatives) {
                alternative.name = written.name.map(str::to_owned);
            }
            self.added.extend(left_recursion::make_loop(&mut own, rule, self.faults));
            translated.push(own);
        }
        translated.append(&mut self.added);
        translated
    }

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
                ExprKind::Repeat(Box::new(Expr { kind: reference(name), span }), Times::OPTIONAL)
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
            ElementKind::Any => self.all_but(Vec::new(), span),
            ElementKind::Not(inner) => {
                let excluded = self.members(inner)?;
                self.all_but(excluded, span)
            }
            ElementKind::Group(alternatives) => {
                let choices = alternatives.iter().map(|alternative| self.sequence(alternative)).collect();
                Expr::one_or(choices, ExprKind::Choice, span).kind
            }
            ElementKind::Labelled(label, inner) => {
                ExprKind::Labelled((*label).to_owned(), Box::new(self.item(inner)))
            }
            ElementKind::Repeat(inner, times, Greed::Greedy) => {
                ExprKind::Repeat(Box::new(self.item(inner)), *times)
            }
            ElementKind::Repeat(inner, times, Greed::Lazy) => {
                let inner = self.item(inner);
                self.lazily(inner, *times, span)
            }
            _ => self.token(element)?.to_expr(span).kind,
        })
    }

    fn token(&mut self, Element { kind, span }: &Element<'_>) -> Read<Item> {
        let item = match kind {
            ElementKind::Name(name) if is_token_name(name) => Item::Named((*name).to_owned()),
            ElementKind::Literal(written) => {
                let text = at(*span, characters::text(written))?;
                let message = || format!("no rule of the lexer grammar is just the literal {text:?}");
                let item = self.vocabulary.of_literal(&text);
                item.cloned().ok_or_else(|| Fault::error("undefined", *span, message()))?
            }
            ElementKind::Set(_) | ElementKind::Range(..) => {
                return Err(syntax_error(*span, "a set of characters can stand only in a lexer rule"));
            }
            _ => return Err(syntax_error(*span, "`~` in a parser rule takes only tokens")),
        };
        if let Item::Named(name) = &item
            && !self.vocabulary.mention(name, *span)
        {
            let message = format!("no lexer rule gives `{name}`, so it matches nothing");
            self.faults.push(Fault::warning("undefined", *span, message).about_token(name));
        }
        Ok(item)
    }

    /// The tokens after a `~`.
    fn members(&mut self, element: &Element<'_>) -> Read<Vec<Item>> {
        match &element.kind {
            ElementKind::Name("EOF") => Ok(Vec::new()),
            ElementKind::Group(choices) if choices.iter().all(|choice| choice.elements.len() == 1) => {
                let members = choices.iter().map(|choice| self.members(&choice.elements[0]));
                Ok(members.collect::<Read<Vec<_>>>()?.concat())
            }
            _ => Ok(vec![self.token(element)?]),
        }
    }

    fn all_but(&mut self, excluded: Vec<Item>, span: Span) -> ExprKind {
        let name = self.wildcards.entry(excluded).or_insert_with_key(|excluded| {
            let name = format!("_token{}", self.added.len() + 1);
            let tokens = self.vocabulary.visible.iter().filter(|token| !excluded.contains(token));
            let kind = ExprKind::Choice(tokens.map(|token| token.to_expr(span)).collect());
            self.added.push(rules::rule(&name, span, vec![Expr { kind, span }]));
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

/// The names that stand in some rule.
pub(super) fn used_names<'t>(rules: &[&Rule<'t>]) -> HashSet<&'t str> {
    let mut used = HashSet::new();
    for rule in rules {
        rule.visit(|element| {
            if let ElementKind::Name(name) = element.kind {
                used.insert(name);
            }
        });
    }
    used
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
