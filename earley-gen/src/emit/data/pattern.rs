//! The sequences of children that some alternatives allow, with inlined rules written out.

use crate::emit::alternative_ids;
use crate::emit::shapes::{Key, Shapes};
use crate::grammar::{Expr, Grammar, Id, NO_LABEL, Symbol, TokenKind};
use crate::syntax::{Role, Terminal, Times};
use std::collections::HashSet;

/// A larger pattern is not worth the time of looking for its plan.
const MAX_SIZE: usize = 600;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pattern {
    /// One child. Only unlabelled literals share a leaf.
    Leaf(Vec<Key>),
    Sequence(Vec<Pattern>),
    /// At least two, of which none is a choice. An option is a choice of the empty sequence.
    Choice(Vec<Pattern>),
    /// It can have more than one turn.
    Repeat(Box<Pattern>, Times),
}

pub(super) const EMPTY: Pattern = Pattern::Sequence(Vec::new());

pub(super) struct Patterns<'g> {
    grammar: &'g Grammar,
    /// An inlined rule has none if it is recursive or too large.
    inlined: Vec<Option<Pattern>>,
}

/// Whether the grammar alone tells the token's text.
pub(super) fn is_literal(grammar: &Grammar, token: TokenKind) -> bool {
    let token = &grammar.tokens[token.index()];
    token.role == Role::Layout
        || token.closer.is_none() && matches!(token.terminal, Some(Terminal::Literal(..)))
}

pub(super) fn are_literals(grammar: &Grammar, children: &[(Key, Symbol)]) -> bool {
    children.iter().all(|child| child.1.as_token().is_some_and(|token| is_literal(grammar, token)))
}

impl<'g> Patterns<'g> {
    pub fn new(grammar: &'g Grammar, shapes: &Shapes<'_>) -> Self {
        let mut patterns = Self { grammar, inlined: vec![None; grammar.rules.len()] };
        for rule in shapes.inlined_groups.concat() {
            patterns.inlined[rule.index()] = patterns.of(&alternative_ids(grammar, rule));
        }
        patterns
    }

    pub fn of(&self, alternatives: &[u32]) -> Option<Pattern> {
        let mut branches = Vec::new();
        for &id in alternatives {
            branches.push(self.of_expr(&self.grammar.alternatives[id as usize].body)?);
        }
        small(self.choice(branches))
    }

    /// Each child that can occur, in the order of the grammar's text.
    pub fn children(&self, alternatives: &[u32]) -> Vec<(Key, Symbol)> {
        let body = |id: u32| &self.grammar.alternatives[id as usize].body;
        let (mut pending, mut children, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        alternatives.iter().rev().for_each(|&id| pending.push(body(id)));
        while let Some(expr) = pending.pop() {
            let waiting = pending.len();
            match *expr {
                Expr::Symbol(symbol, label) if !seen.insert((symbol, label)) => {}
                Expr::Symbol(Symbol::Rule(rule), _) if self.grammar.rule(rule).is_inlined => {
                    self.grammar.rule(rule).alternatives.clone().for_each(|id| pending.push(body(id)));
                }
                Expr::Symbol(symbol, label) => children.push((Key::of(symbol, label), symbol)),
                _ => expr.parts().for_each(|part| pending.push(part)),
            }
            pending[waiting..].reverse();
        }
        children
    }

    fn of_expr(&self, expr: &Expr) -> Option<Pattern> {
        let mut parts = Vec::new();
        for part in expr.parts() {
            parts.push(self.of_expr(part)?);
        }
        small(match *expr {
            Expr::Symbol(Symbol::Rule(rule), NO_LABEL) if self.grammar.rule(rule).is_inlined => {
                self.inlined[rule.index()].clone()?
            }
            Expr::Symbol(symbol, label) => Pattern::Leaf(vec![Key::of(symbol, label)]),
            Expr::Choice(_) => self.choice(parts),
            Expr::Repeat(_, times) => self.repeat(sequence(parts), times),
            Expr::Separated(..) => {
                let (separator, item) = (parts.pop()?, parts.pop()?);
                sequence(vec![item.clone(), self.repeat(sequence(vec![separator, item]), Times::ANY)])
            }
            _ => sequence(parts),
        })
    }

    fn repeat(&self, item: Pattern, times: Times) -> Pattern {
        match (item, times) {
            (item, _) if item == EMPTY || times.max == Some(0) => EMPTY,
            (item, Times::OPTIONAL) => self.choice(vec![item, EMPTY]),
            (item, Times { max: Some(1), .. }) => item,
            (Pattern::Choice(mut branches), _) if branches.contains(&EMPTY) => {
                branches.retain(|branch| *branch != EMPTY);
                self.repeat(self.choice(branches), Times { min: 0, ..times })
            }
            (Pattern::Repeat(item, inner), Times { max: None, .. }) if inner.min <= 1 => {
                Pattern::Repeat(item, Times { min: inner.min * times.min, max: None })
            }
            (item, _) => Pattern::Repeat(Box::new(item), times),
        }
    }

    fn choice(&self, given: Vec<Pattern>) -> Pattern {
        let mut branches: Vec<Pattern> = Vec::new();
        for part in given {
            for branch in if let Pattern::Choice(inner) = part { inner } else { vec![part] } {
                if branches.len() > MAX_SIZE || !branches.iter_mut().any(|known| self.absorb(known, &branch))
                {
                    branches.push(branch);
                }
            }
        }
        if branches.iter().filter(|branch| branch.can_be_empty()).count() > 1 {
            branches.retain(|branch| *branch != EMPTY);
        }
        if branches.len() > 1 { Pattern::Choice(branches) } else { sequence(branches) }
    }

    /// Lets `known` allow `other` too, if they differ in no more than one literal.
    fn absorb(&self, known: &mut Pattern, other: &Pattern) -> bool {
        let has_literals =
            |keys: &[Key]| matches!(keys[0], Key::Token(token) if is_literal(self.grammar, token));
        match (known, other) {
            (known, _) if known == other => true,
            (Pattern::Leaf(keys), Pattern::Leaf(more)) if has_literals(keys) && has_literals(more) => {
                let mut new = more.clone();
                new.retain(|key| !keys.contains(key));
                keys.append(&mut new);
                true
            }
            (Pattern::Sequence(items), Pattern::Sequence(others)) if items.len() == others.len() => {
                let mut differing = items.iter_mut().zip(others).filter(|(item, other)| item != other);
                let only = differing.next().filter(|_| differing.next().is_none());
                only.is_some_and(|(item, other)| self.absorb(item, other))
            }
            _ => false,
        }
    }
}

fn sequence(given: Vec<Pattern>) -> Pattern {
    let mut items = Vec::new();
    for part in given {
        match part {
            Pattern::Sequence(mut inner) => items.append(&mut inner),
            _ => items.push(part),
        }
    }
    if items.len() == 1 { items.remove(0) } else { Pattern::Sequence(items) }
}

fn small(pattern: Pattern) -> Option<Pattern> {
    (pattern.size() <= MAX_SIZE).then_some(pattern)
}

impl Pattern {
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Leaf(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat(item, _) => std::slice::from_ref(item),
        }
    }

    fn size(&self) -> usize {
        1 + self.parts().iter().map(Self::size).sum::<usize>()
    }

    /// About how long it takes to plan, since each branch of a choice is compared with each other.
    pub fn work(&self) -> usize {
        let pairs = if let Self::Choice(branches) = self { branches.len().pow(2) } else { 1 };
        pairs + self.parts().iter().map(Self::work).sum::<usize>()
    }

    pub fn can_be_empty(&self) -> bool {
        self.count(&|_| true).min == 0
    }

    pub fn is_one_child(&self) -> bool {
        self.count(&|_| true) == exactly(1)
    }

    pub fn for_each_leaf(&self, visit: &mut dyn FnMut(&[Key])) {
        match self {
            Self::Leaf(keys) => visit(keys),
            _ => self.parts().iter().for_each(|part| part.for_each_leaf(visit)),
        }
    }

    /// How many children it can have among those that count. The keys of a leaf must count alike.
    pub fn count(&self, counts: &dyn Fn(Key) -> bool) -> Times {
        let parts = self.parts().iter().map(|part| part.count(counts));
        match self {
            Self::Leaf(keys) => exactly(counts(keys[0]).into()),
            Self::Sequence(_) => parts.fold(exactly(0), sum),
            Self::Choice(_) => {
                let either = |a: Times, b: Times| Times {
                    min: a.min.min(b.min),
                    max: a.max.zip(b.max).map(|(a, b)| a.max(b)),
                };
                parts.reduce(either).unwrap_or(exactly(0))
            }
            Self::Repeat(_, times) => match parts.fold(exactly(0), sum) {
                Times { max: Some(0), .. } => exactly(0),
                Times { min, max } => Times {
                    min: min.saturating_mul(times.min),
                    max: max.zip(times.max).and_then(|(a, b)| a.checked_mul(b)),
                },
            },
        }
    }

    /// The lowest and the highest rank of its children, if they always come by rank. `None` inside if it has none.
    pub fn ranks_in_order(&self, rank: &dyn Fn(Key) -> Option<usize>) -> Option<Option<(usize, usize)>> {
        if let Self::Leaf(keys) = self {
            return Some(rank(keys[0]).map(|rank| (rank, rank)));
        }
        let mut all: Option<(usize, usize)> = None;
        for part in self.parts() {
            let Some((lowest, highest)) = part.ranks_in_order(rank)? else { continue };
            let before = all.unwrap_or((lowest, lowest));
            match self {
                Self::Sequence(_) if before.1 > lowest => return None,
                Self::Repeat(..) if lowest != highest => return None,
                _ => all = Some((before.0.min(lowest), before.1.max(highest))),
            }
        }
        Some(all)
    }
}

const fn exactly(count: u32) -> Times {
    Times { min: count, max: Some(count) }
}

fn sum(a: Times, b: Times) -> Times {
    Times { min: a.min.saturating_add(b.min), max: a.max.zip(b.max).and_then(|(a, b)| a.checked_add(b)) }
}
