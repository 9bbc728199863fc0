//! The EBNF of W3C recommendations, and plain BNF.
//!
//! Rules after `@terminals`, and each `A - B`, become patterns. No token may be empty, so a pattern that can be
//! becomes an optional token.

mod classes;
mod difference;
mod lexer;
mod patterns;
mod productions;
mod regular;

use super::rules::{self, NOTHING};
use crate::diagnostic::{Fault, Faults};
use crate::graph;
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, File, Import, Role, Rule, Times, Token};
use patterns::{Patterns, link_fault, not_empty};
use productions::{Form, Item, Production, Productions};
use regular::Regular;

/// The rule that says what may stand between tokens.
const PASS: &str = "@pass";

struct Lowering<'p, 't> {
    productions: &'p Productions<'t>,
    patterns: Patterns<'t>,
    /// For each production, whether a rule has it as a child.
    is_child: Vec<bool>,
    deferred_errors: Vec<(String, Fault)>,
}

pub(super) fn read(text: &str, faults: &mut Faults) -> File {
    let productions = productions::read(text, faults);
    if faults.stop_at_errors().is_err() {
        return File::default();
    }
    let (uses, is_in_pattern) = uses(&productions);
    let patterns = Patterns::new(&productions, &uses, &is_in_pattern);
    let list = &productions.list;
    let (is_child, deferred_errors) = (vec![false; list.len()], Vec::new());
    let mut lowering = Lowering { productions: &productions, patterns, is_child, deferred_errors };

    let mut file =
        File { is_scannerless: !productions.has_terminals, prefers_everywhere: true, ..File::default() };
    let (mut on_demand, mut absorbed) = (Vec::new(), Vec::new());
    for (production, is_in_pattern) in
        list.iter().zip(is_in_pattern).filter(|(production, _)| !is_lexical(production))
    {
        let bodies =
            production.alternatives.iter().map(|item| lowering.lower(item, production.name)).collect();
        file.rules.push(rules::rule(production.name, production.name_span, bodies));
        absorbed.extend(is_in_pattern.then(|| rules::named(production.name, production.name_span)));
    }
    for (index, production) in list.iter().enumerate().filter(|(_, production)| is_lexical(production)) {
        let Production { name, name_span, .. } = production;
        let pattern = lowering.patterns.of_rule(name, *name_span).and_then(|it| not_empty(&it, *name_span));
        let pattern = pattern.unwrap_or_else(|fault| {
            if *name == PASS {
                faults.push(*fault)
            } else {
                lowering.deferred_errors.push((name.to_string(), *fault))
            }
            Regular::nothing()
        });
        let token =
            rules::token(Role::Token, Some(rules::named(name, *name_span)), Some(pattern.to_terminal()));
        if *name == PASS {
            file.tokens.push(Token { role: Role::Skip, name: None, ..token });
        } else {
            on_demand.push(lowering.as_rule(production, &token));
            file.tokens.extend(lowering.is_child[index].then_some(token));
        }
    }
    if file.rules.is_empty() {
        file.starts.extend(on_demand.first().map(|rule| rule.name.clone()));
    }
    // A rule that went into a pattern is in use, though no node of it is made.
    file.allowances.extend((!absorbed.is_empty()).then(|| rules::allowance("unreachable", absorbed)));
    let counted = || list.iter().filter(|production| production.name != PASS);
    let written_size = (counted().count(), counted().map(|production| production.alternatives.len()).sum());
    let Lowering { deferred_errors, .. } = lowering;
    file.import = Some(Import { written_size, on_demand, deferred_errors, ..Import::default() });
    file
}

fn is_lexical(production: &Production<'_>) -> bool {
    production.is_terminal || production.name == PASS
}

/// For each production: those that it uses, and whether it is a token or is needed for a pattern.
fn uses(Productions { list, indexes, .. }: &Productions<'_>) -> (Vec<Vec<u32>>, Vec<bool>) {
    let (mut uses, mut roots) = (vec![Vec::new(); list.len()], Vec::new());
    for (user, production) in list.iter().enumerate() {
        roots.extend(is_lexical(production).then_some(user as u32));
        for item in &production.alternatives {
            item.names(false, &mut |name, is_in_difference| {
                let used = indexes.get(name).map(|&index| index as u32);
                uses[user].extend(used);
                roots.extend(used.filter(|_| is_in_difference));
            });
        }
    }
    let is_in_pattern = graph::reachable(&uses, roots);
    (uses, is_in_pattern)
}

impl Lowering<'_, '_> {
    fn lower(&mut self, item: &Item<'_>, rule: &str) -> Expr {
        let mut all = |parts: &[Item<'_>]| parts.iter().map(|part| self.lower(part, rule)).collect();
        let kind = match &item.form {
            Form::Name(name) => self.reference(name, item.span),
            Form::Link(address) => {
                self.deferred_errors.push((rule.to_owned(), link_fault(address, item.span).in_rule(rule)));
                NOTHING
            }
            Form::Text(text) => rules::literal(text),
            Form::Set(set) => set.to_item(),
            Form::Sequence(parts) => ExprKind::Sequence(all(parts)),
            Form::Choice(parts) => ExprKind::Choice(all(parts)),
            Form::Repeat(inner, times) => ExprKind::Repeat(Box::new(self.lower(inner, rule)), *times),
            Form::Difference(_) => self.difference(item).unwrap_or_else(|fault| {
                self.deferred_errors
                    .push((rule.to_owned(), fault.related(item.span, "needed for this difference")));
                NOTHING
            }),
        };
        Expr { kind, span: item.span }
    }

    fn reference(&mut self, name: &str, span: Span) -> ExprKind {
        let Productions { list, indexes, .. } = self.productions;
        let Some(&index) = indexes.get(name).filter(|&&index| list[index].is_terminal) else {
            return rules::reference(name);
        };
        self.is_child[index] = true;
        self.optional_if_empty(name, Expr { kind: rules::reference(name), span })
    }

    fn optional_if_empty(&self, terminal: &str, expr: Expr) -> ExprKind {
        let can_be_empty =
            self.patterns.of_rule(terminal, expr.span).is_ok_and(|regular| regular.can_be_empty);
        if can_be_empty { ExprKind::Repeat(Box::new(expr), Times::OPTIONAL) } else { expr.kind }
    }

    fn difference(&self, item: &Item<'_>) -> Read<ExprKind> {
        let regular = self.patterns.of_item(item)?;
        let token = not_empty(&regular, item.span)?;
        let kind = if token.is_nothing() { NOTHING } else { ExprKind::Terminal(token.to_terminal()) };
        let optional = |kind| ExprKind::Repeat(Box::new(Expr { kind, span: item.span }), Times::OPTIONAL);
        Ok(if regular.can_be_empty { optional(kind) } else { kind })
    }

    /// The rule that replaces a token if the grammar starts from it.
    fn as_rule(&self, Production { name, name_span: span, .. }: &Production<'_>, token: &Token) -> Rule {
        let leaf = Expr { kind: token.terminal.clone().map_or(NOTHING, ExprKind::Terminal), span: *span };
        rules::rule(name, *span, vec![Expr { kind: self.optional_if_empty(name, leaf), span: *span }])
    }
}
