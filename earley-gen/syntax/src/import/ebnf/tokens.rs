//! The tokens that rules use: what each matches, and which wins a tie.

use super::items::{Document, Form, Item};
use super::lookahead::{self, Followed, Pieces};
use super::patterns::Patterns;
use super::regular::Regular;
use crate::fault::Fault;
use crate::graph;
use crate::import::convert::names::Names;
use crate::import::rules;
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::syntax::{Display, Expr, ExprKind, File, Role, Terminal, Token};
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Base<'t> {
    Rule(usize),
    Text(&'t str),
}

/// What tells one token from another: what it matches, and its tag.
type Key<'t> = (Base<'t>, Option<&'t str>);

struct Unit<'t> {
    key: Key<'t>,
    name: String,
    span: Span,
    pieces: Pieces,
    /// Of two literals or two patterns, that of the lower rank wins.
    rank: Option<Span>,
    /// Whether it is written as a pattern even if it matches just one text, so that it can lose to other patterns.
    is_pattern: bool,
}

pub(super) struct Tokens<'t> {
    document: &'t Document<'t>,
    /// What some preference or delimiter is about. Tags make no difference to the others.
    related: HashSet<Base<'t>>,
    units: Vec<Unit<'t>>,
    indexes: HashMap<Key<'t>, usize>,
}

impl<'t> Tokens<'t> {
    /// `is_rule` tells which productions count. The errors are by the names of their tokens.
    pub fn new(patterns: &Patterns<'t>, is_rule: &[bool], errors: &mut Vec<(String, Fault)>) -> Self {
        let document = patterns.document;
        let mut tokens =
            Self { document, related: HashSet::new(), units: Vec::new(), indexes: HashMap::new() };
        let mut relate = |item| tokens.related.extend(written_key(item, document).map(|key| key.0));
        document.preferences.as_flattened().iter().for_each(&mut relate);
        document.delimiters.iter().for_each(|[_, token]| relate(token));
        let mut names = Names::default();
        names.taken.extend(document.productions.iter().map(|production| production.name.clone()));
        for (_, production) in document.productions.iter().enumerate().filter(|(index, _)| is_rule[*index]) {
            production.alternatives.iter().for_each(|item| tokens.gather(item, &mut names));
        }
        let mut delimiters = vec![Vec::new(); tokens.units.len()];
        for [delimiter, token] in &document.delimiters {
            let Some(index) = tokens.index(token) else { continue };
            delimiters[index].push(delimiter);
        }
        for (index, unit) in tokens.units.iter_mut().enumerate() {
            unit.pieces = unit.work_out(patterns, &delimiters[index]).unwrap_or_else(|fault| {
                errors.push((unit.name.clone(), *fault));
                Pieces::default()
            });
        }
        tokens.keep_apart_from_literals();
        tokens.rank();
        tokens
    }

    fn key(&self, item: &Item<'t>) -> Option<Key<'t>> {
        let (base, tag) = written_key(item, self.document)?;
        Some((base, tag.filter(|_| self.related.contains(&base))))
    }

    fn gather(&mut self, item: &Item<'t>, names: &mut Names) {
        let Some(key @ (base, tag)) = self.key(item) else {
            // A difference is a token of its own.
            let parts = item.parts().iter().filter(|_| !matches!(item.form, Form::Difference(_)));
            return parts.for_each(|part| self.gather(part, names));
        };
        if self.indexes.contains_key(&key) {
            return;
        }
        let productions = &self.document.productions;
        let (mut name, mut span) = match base {
            Base::Rule(index) => (productions[index].name.clone(), productions[index].name_span),
            Base::Text(text) => (format!("{text:?}"), item.span),
        };
        if let Some(tag) = tag {
            (name, span) = (names.fresh(&format!("{}^{tag}", name.trim_end_matches("^token"))), item.span);
        }
        self.indexes.insert(key, self.units.len());
        self.units.push(Unit { key, name, span, pieces: Pieces::default(), rank: None, is_pattern: false });
    }

    /// A literal in a rule would mean a named token of the same text, which is right only if the two are alike.
    fn keep_apart_from_literals(&mut self) {
        for index in 0..self.units.len() {
            let Unit { key, pieces, .. } = &self.units[index];
            let (is_related, reach) = (self.related.contains(&key.0), pieces.reach);
            for piece in 0..pieces.tokens.len() {
                let Some(text) = self.units[index].pieces.tokens[piece].0.only_text() else { continue };
                let literal = self.indexes.get(&(Base::Text(&text), None));
                let Some(&literal) = literal.filter(|&&it| it != index) else { continue };
                let literal = &mut self.units[literal];
                literal.is_pattern |= reach > literal.pieces.reach;
                let differs = is_related || reach > 0 || self.related.contains(&literal.key.0);
                self.units[index].is_pattern |= differs;
            }
        }
    }

    /// Orders the tokens by the preferences, and else by how far they look ahead, as REx counts that in their length.
    fn rank(&mut self) {
        if self.document.preferences.is_empty() && self.units.iter().all(|unit| unit.pieces.reach == 0) {
            return;
        }
        self.units.sort_by_key(|unit| (Reverse(unit.pieces.reach), unit.span));
        let (mut winners, mut ranks) = (vec![Vec::new(); self.units.len()], Vec::new());
        for (index, unit) in self.units.iter().enumerate() {
            self.indexes.insert(unit.key, index);
            ranks.push(unit.span);
        }
        for [winner, loser] in &self.document.preferences {
            if let (Some(winner), Some(loser)) = (self.index(winner), self.index(loser)) {
                winners[loser].push(winner as u32);
            }
        }
        ranks.sort_unstable();
        for (place, &index) in graph::bottom_up(&winners).iter().enumerate() {
            let (index, rank) = (index as usize, ranks[place]);
            let loses_to_pattern =
                winners[index].iter().any(|&winner| self.units[winner as usize].has_pattern());
            let unit = &mut self.units[index];
            (unit.rank, unit.is_pattern) = (Some(rank), unit.is_pattern || loses_to_pattern);
        }
    }

    fn index(&self, item: &Item<'t>) -> Option<usize> {
        self.indexes.get(&self.key(item)?).copied()
    }

    /// What stands in a rule for an item, if that is one of these tokens.
    pub fn reference(&self, item: &Item<'t>) -> Option<ExprKind> {
        let (unit, span) = (&self.units[self.index(item)?], item.span);
        let Pieces { tokens, empties, .. } = &unit.pieces;
        let mut choices = match unit.literal() {
            Some(literal) => vec![Expr { kind: ExprKind::Terminal(literal), span }],
            None => unit.names().map(|name| Expr { kind: rules::reference(&name), span }).collect(),
        };
        let is_optional = empties.iter().any(Vec::is_empty);
        if !is_optional {
            for guards in empties {
                choices
                    .push(Expr { kind: Expr::one_or(guards.clone(), ExprKind::Sequence, span).kind, span });
            }
        } else if tokens.is_empty() {
            return Some(rules::EMPTY);
        }
        let choice = Expr::one_or(choices, ExprKind::Choice, span).kind;
        Some(if is_optional { rules::optional(choice, span) } else { choice })
    }

    pub fn declare(mut self, file: &mut File) {
        self.units.sort_by_key(|unit| unit.span);
        for unit in &self.units {
            let is_literal = unit.literal().is_some();
            for (index, name) in unit.names().enumerate() {
                let (terminal, guards) = unit.piece(index);
                if index > 0 {
                    let subject = Expr { kind: rules::reference(&name), span: unit.span };
                    file.displays.push(Display { subject, text: unit.name.clone() });
                }
                if !is_literal || !guards.is_empty() {
                    let token =
                        rules::token(Role::Token, Some(rules::named(&name, unit.span)), Some(terminal));
                    file.tokens.push(Token { guards, span: Some(unit.span), place: unit.rank, ..token });
                }
            }
        }
    }
}

fn written_key<'t>(item: &Item<'t>, document: &Document<'_>) -> Option<Key<'t>> {
    match item.form {
        Form::Rule(index) if document.productions[index].is_lexical => Some((Base::Rule(index), None)),
        Form::Text(text) if !text.is_empty() => Some((Base::Text(text), None)),
        Form::Tagged(ref inner, tag) => Some((written_key(inner, document)?.0, Some(tag))),
        _ => None,
    }
}

impl Unit<'_> {
    fn work_out(&self, patterns: &Patterns<'_>, delimiters: &[&Item<'_>]) -> Read<Pieces> {
        let mut ways = match self.key.0 {
            Base::Rule(index) => lookahead::ways(patterns, index)?,
            Base::Text(text) => vec![Followed { text: patterns.alphabet.text(text), lookaheads: Vec::new() }],
        };
        for delimiter in delimiters {
            let delimiter = patterns.of_item(delimiter)?;
            ways.iter_mut().for_each(|way| way.lookaheads.push(delimiter.clone()));
        }
        lookahead::pieces(ways, self.span)
    }

    fn has_pattern(&self) -> bool {
        self.is_pattern || self.pieces.tokens.iter().any(|(regular, _)| regular.only_text().is_none())
    }

    /// The literal, if it is no more than that in rules. It then needs a declaration only for its guards.
    fn literal(&self) -> Option<Terminal> {
        let is_literal = matches!(self.key, (Base::Text(_), None)) && !self.has_pattern();
        self.pieces.tokens.first().filter(|_| is_literal).map(|(regular, _)| regular.to_terminal())
    }

    /// One for each piece. A token that matches nothing still has one, under which any error is reported.
    fn names(&self) -> impl Iterator<Item = String> {
        let count = self.pieces.tokens.len().max(usize::from(self.pieces.empties.is_empty()));
        (1..=count)
            .map(|number| if number == 1 { self.name.clone() } else { format!("{}#{number}", self.name) })
    }

    fn piece(&self, index: usize) -> (Terminal, Vec<Expr>) {
        let (regular, guards) =
            self.pieces.tokens.get(index).cloned().unwrap_or((Regular::nothing(), Vec::new()));
        (if self.is_pattern { Terminal::Pattern(regular.to_string()) } else { regular.to_terminal() }, guards)
    }
}
