//! Constructors of syntax, which the importers share.

use crate::graph;
use crate::source::Span;
use crate::syntax::{
    Allowance, Alternative, Case, Expr, ExprKind, File, Import, Name, Role, Rule, Terminal, Token,
};
use std::collections::{HashMap, HashSet};

/// Rules whose alternatives may be spread over the file.
#[derive(Default)]
pub(super) struct Rules {
    pub list: Vec<Rule>,
    indexes: HashMap<String, usize>,
    last_added: usize,
}

impl Rules {
    /// Adds to the rule that `key` stands for. The first definition gives its name.
    pub fn add(&mut self, key: &str, name: &str, name_span: Span, bodies: Vec<Expr>) {
        let end = bodies.last().map_or(name_span.end, |body| body.span.end);
        let index = self.indexes.get(key).copied().unwrap_or_else(|| {
            self.indexes.insert(key.to_owned(), self.list.len());
            self.last_added = self.list.len();
            self.list.push(rule(name, name_span, Vec::new()));
            self.last_added
        });
        let rule = &mut self.list[index];
        rule.alternatives.extend(bodies.into_iter().map(alternative));
        // Generated docs quote the rule's span, so it must not grow across another rule.
        if index == self.last_added {
            rule.span.end = end;
        } else {
            self.last_added = usize::MAX;
        }
    }
}

pub(super) fn rule(name: &str, name_span: Span, bodies: Vec<Expr>) -> Rule {
    let span = bodies.last().map_or(name_span, |last| name_span.to(last.span));
    let alternatives = bodies.into_iter().map(alternative).collect();
    Rule { name: named(name, name_span), alternatives, span, ..Rule::default() }
}

pub(super) fn alternative(body: Expr) -> Alternative {
    Alternative { span: body.span, body, name: None, report: None, level: 0, docs: Vec::new() }
}

/// A file of just these rules, with its `written_size` counted from them.
pub(super) fn file(rules: Vec<Rule>, import: Import) -> File {
    let file = File { rules, ..File::default() };
    File { import: Some(Import { written_size: file.written_size(), ..import }), ..file }
}

pub(super) fn named(text: &str, span: Span) -> Name {
    Name { text: text.to_owned(), span: Some(span) }
}

pub(super) fn token(role: Role, name: Option<Name>, terminal: Option<Terminal>) -> Token {
    let span = name.as_ref().and_then(|name| name.span);
    Token { role, name, terminal, span, ..Token::default() }
}

pub(super) fn skip(pattern: &str) -> Token {
    token(Role::Skip, None, Some(Terminal::Pattern(pattern.to_owned())))
}

/// Silences a kind of warning, in these rules or else everywhere.
pub(super) fn allowance(code: &str, rules: Vec<Name>) -> Allowance {
    Allowance { code: Name { text: code.to_owned(), span: None }, rules }
}

pub(super) fn reference(name: &str) -> ExprKind {
    ExprKind::Name(name.to_owned(), Vec::new())
}

pub(super) fn literal(text: &str) -> ExprKind {
    if text.is_empty() { EMPTY } else { ExprKind::Terminal(Terminal::Literal(text.to_owned(), Case::Exact)) }
}

pub(super) const EMPTY: ExprKind = ExprKind::Sequence(Vec::new());
pub(super) const NOTHING: ExprKind = ExprKind::Choice(Vec::new());

/// Gives a rule that is not in the file the span of something that is.
pub(super) fn with_span(mut rule: Rule, span: Span) -> Rule {
    (rule.name.span, rule.span) = (Some(span), span);
    rule.alternatives.iter_mut().for_each(|alternative| alternative.span = span);
    rule.visit_mut(|expr| expr.span = span);
    rule
}

/// The names that a rule uses, each with its span.
pub(super) fn uses(rule: &Rule) -> Vec<(&str, Span)> {
    let mut uses = Vec::new();
    rule.visit(|Expr { kind, span }| {
        if let ExprKind::Name(name, _) = kind {
            uses.push((name.as_str(), *span));
        }
    });
    uses
}

/// Which rules use which, by their indexes.
pub(super) struct Uses<'r> {
    pub indexes: HashMap<&'r str, u32>,
    pub successors: Vec<Vec<u32>>,
}

impl<'r> Uses<'r> {
    /// The names of `tokens` get the indexes after those of the rules.
    pub fn new(rules: &'r [Rule], tokens: &'r [Token]) -> Self {
        let names = rules.iter().map(|rule| &rule.name).chain(tokens.iter().flat_map(|token| &token.name));
        let indexes: HashMap<&str, u32> = names.map(|name| &*name.text).zip(0..).collect();
        let used = |rule| uses(rule).iter().filter_map(|(name, _)| indexes.get(name).copied()).collect();
        let mut successors: Vec<Vec<u32>> = rules.iter().map(used).collect();
        successors.resize(rules.len() + tokens.len(), Vec::new());
        Self { indexes, successors }
    }

    /// Without `starts` it is the first rule.
    pub fn entries(&self, starts: &[Name]) -> Vec<u32> {
        let named = starts.iter().filter_map(|name| self.indexes.get(&*name.text).copied());
        named.chain((starts.is_empty() && !self.successors.is_empty()).then_some(0)).collect()
    }

    pub fn reached(&self, starts: &[Name]) -> Vec<bool> {
        graph::reachable(&self.successors, self.entries(starts))
    }

    /// Each comes after those that it uses, cycles aside.
    pub fn bottom_up(&self) -> impl Iterator<Item = usize> + use<> {
        graph::components(&self.successors).into_iter().flatten().map(|index| index as usize)
    }
}

/// Makes each name in `rule` that is not `defined` match nothing, and reports it.
pub(super) fn drop_undefined(rule: &mut Rule, defined: &HashSet<String>, mut report: impl FnMut(&str, Span)) {
    rule.visit_mut(|expr| {
        if let ExprKind::Name(name, _) = &expr.kind
            && !defined.contains(name)
        {
            report(name, expr.span);
            expr.kind = NOTHING;
        }
    });
}
