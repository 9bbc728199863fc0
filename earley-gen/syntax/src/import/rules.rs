//! What the importers share: constructors of syntax, and the graph of which rules use which.

use crate::graph;
use crate::source::Span;
use crate::syntax::{
    Alternative, Case, Expr, ExprKind, File, Import, Name, Role, Rule, Terminal, Times, Token,
};
use std::collections::HashMap;

/// Rules whose alternatives may be spread over the file.
#[derive(Default)]
pub(super) struct Rules {
    pub list: Vec<Rule>,
    indexes: HashMap<String, usize>,
    last_added: usize,
}

impl Rules {
    pub fn add(&mut self, name: &str, name_span: Span, bodies: Vec<Expr>) {
        let (mut added, next) = (rule(name, name_span, bodies), self.list.len());
        let index = *self.indexes.entry(name.to_owned()).or_insert(next);
        if index == next {
            self.last_added = index;
            return self.list.push(added);
        }
        let rule = &mut self.list[index];
        rule.alternatives.append(&mut added.alternatives);
        // Generated docs quote the rule's span, so it must not grow across another rule.
        if index == self.last_added {
            rule.span.end = added.span.end;
        } else {
            self.last_added = usize::MAX;
        }
    }
}

pub(super) fn rule(name: &str, name_span: Span, bodies: Vec<Expr>) -> Rule {
    let span = bodies.last().map_or(name_span, |last| name_span.to(last.span));
    let mut alternatives = Vec::with_capacity(bodies.len());
    bodies.into_iter().for_each(|body| alternatives.push(alternative(body)));
    Rule { name: named(name, name_span), alternatives, span, ..Rule::default() }
}

pub(super) fn alternative(body: Expr) -> Alternative {
    Alternative { span: body.span, body, name: None, report: None, level: 0, docs: Vec::new() }
}

/// A file of just these rules, with its `written_size` counted from them.
pub(super) fn file(rules: Vec<Rule>) -> File {
    let file = File { rules, ..File::default() };
    File { import: Some(Import { written_size: file.written_size(), ..Import::default() }), ..file }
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

pub(super) fn optional(kind: ExprKind, span: Span) -> ExprKind {
    ExprKind::Repeat(Box::new(Expr { kind, span }), Times::OPTIONAL)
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
    pub indexes: HashMap<&'r str, usize>,
    pub successors: Vec<Vec<u32>>,
}

impl<'r> Uses<'r> {
    /// The names of `tokens` get the indexes after those of the rules.
    pub fn new(rules: &'r [Rule], tokens: &'r [Token]) -> Self {
        let (mut indexes, mut successors) = (HashMap::new(), vec![Vec::new(); rules.len() + tokens.len()]);
        let names =
            rules.iter().map(|rule| &rule.name).chain(tokens.iter().filter_map(|it| it.name.as_ref()));
        for (index, name) in names.enumerate() {
            indexes.insert(&*name.text, index);
        }
        for (index, rule) in rules.iter().enumerate() {
            for (name, _) in uses(rule) {
                successors[index].extend(indexes.get(name).map(|&used| used as u32));
            }
        }
        Self { indexes, successors }
    }

    /// Without `starts` it is the first rule.
    pub fn entries(&self, starts: &[Name]) -> Vec<u32> {
        if starts.is_empty() && !self.successors.is_empty() {
            return vec![0];
        }
        starts.iter().filter_map(|name| Some(*self.indexes.get(&*name.text)? as u32)).collect()
    }

    pub fn reached(&self, starts: &[Name]) -> Vec<bool> {
        graph::reachable(&self.successors, self.entries(starts))
    }
}

/// Makes each use of a name in `rule` match nothing if `is_dropped` says so.
pub(super) fn drop_names(rule: &mut Rule, is_dropped: &mut dyn FnMut(&str, Span) -> bool) {
    rule.visit_mut(|expr| {
        if matches!(&expr.kind, ExprKind::Name(name, _) if is_dropped(name, expr.span)) {
            expr.kind = NOTHING;
        }
    });
}
