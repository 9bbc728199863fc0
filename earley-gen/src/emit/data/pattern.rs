//! The sequences of children that some alternatives allow, with inlined rules written out.

use crate::emit::shapes::{Key, inlined_components};
use crate::grammar::{Expr, Grammar, Id, NO_LABEL, RuleId, Symbol, TokenKind};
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

const EMPTY: Pattern = Pattern::Sequence(Vec::new());

pub(super) struct Patterns<'g> {
    pub grammar: &'g Grammar,
    /// An inlined rule has none if it is recursive or too large.
    inlined: Vec<Option<Pattern>>,
}

/// Whether the grammar alone tells the token's text.
pub(super) fn is_literal(grammar: &Grammar, token: TokenKind) -> bool {
    let token = &grammar.tokens[token.index()];
    token.role == Role::Layout
        || token.closer.is_none() && matches!(token.terminal, Some(Terminal::Literal(..)))
}

impl<'g> Patterns<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut patterns = Self { grammar, inlined: vec![None; grammar.rules.len()] };
        for rule in inlined_components(grammar).concat() {
            patterns.inlined[rule.index()] =
                patterns.of(&Vec::from_iter(grammar.rule(rule).alternatives.clone()));
        }
        patterns
    }

    pub fn of(&self, alternatives: &[u32]) -> Option<Pattern> {
        let bodies = alternatives.iter().map(|&id| &self.grammar.alternatives[id as usize].body);
        small(self.choice(bodies.map(|body| self.of_expr(body)).collect::<Option<_>>()?))
    }

    /// Each child that can occur, in the order of the grammar's text.
    pub fn children(&self, alternatives: &[u32]) -> Vec<(Key, Symbol)> {
        let body = |id: u32| &self.grammar.alternatives[id as usize].body;
        let mut pending: Vec<&Expr> = alternatives.iter().rev().map(|&id| body(id)).collect();
        let (mut children, mut seen) = (Vec::new(), HashSet::new());
        while let Some(expr) = pending.pop() {
            match *expr {
                Expr::Symbol(symbol, label) if !seen.insert((symbol, label)) => {}
                Expr::Symbol(Symbol::Rule(rule), _) if self.is_inlined(rule) => {
                    pending.extend(self.grammar.rule(rule).alternatives.clone().rev().map(body));
                }
                Expr::Symbol(symbol, label) => children.push((Key::of(symbol, label), symbol)),
                _ => pending.extend(expr.parts().collect::<Vec<_>>().into_iter().rev()),
            }
        }
        children
    }

    fn is_inlined(&self, rule: RuleId) -> bool {
        self.grammar.rule(rule).is_inlined
    }

    fn of_expr(&self, expr: &Expr) -> Option<Pattern> {
        let parts = || expr.parts().map(|part| self.of_expr(part)).collect::<Option<Vec<_>>>();
        small(match *expr {
            Expr::Symbol(Symbol::Rule(rule), NO_LABEL) if self.is_inlined(rule) => {
                self.inlined[rule.index()].clone()?
            }
            Expr::Symbol(symbol, label) => Pattern::Leaf(vec![Key::of(symbol, label)]),
            Expr::Choice(_) => self.choice(parts()?),
            Expr::Repeat(_, times) => self.repeat(sequence(parts()?), times),
            Expr::Separated(..) => {
                let [item, separator] = parts()?.try_into().ok()?;
                sequence(vec![item.clone(), self.repeat(sequence(vec![separator, item]), Times::ANY)])
            }
            _ => sequence(parts()?),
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
        let flat =
            given.into_iter().flat_map(|it| if let Pattern::Choice(inner) = it { inner } else { vec![it] });
        let mut branches: Vec<Pattern> = Vec::new();
        for branch in flat {
            if branches.len() > MAX_SIZE || !branches.iter_mut().any(|known| self.absorb(known, &branch)) {
                branches.push(branch);
            }
        }
        if branches.iter().filter(|branch| branch.can_be_empty()).count() > 1 {
            branches.retain(|branch| *branch != EMPTY);
        }
        if branches.len() > 1 { Pattern::Choice(branches) } else { sequence(branches) }
    }

    /// Lets `known` allow `other` too, if they differ in no more than one literal.
    fn absorb(&self, known: &mut Pattern, other: &Pattern) -> bool {
        let are_literals =
            |keys: &[Key]| matches!(keys[0], Key::Token(token) if is_literal(self.grammar, token));
        match (known, other) {
            (known, _) if known == other => true,
            (Pattern::Leaf(keys), Pattern::Leaf(more)) if are_literals(keys) && are_literals(more) => {
                let new: Vec<Key> = more.iter().copied().filter(|key| !keys.contains(key)).collect();
                keys.extend(new);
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
    let flat =
        given.into_iter().flat_map(|it| if let Pattern::Sequence(inner) = it { inner } else { vec![it] });
    <[Pattern; 1]>::try_from(flat.collect::<Vec<_>>()).map_or_else(Pattern::Sequence, |[only]| only)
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

    pub fn for_each_leaf<'p>(&'p self, visit: &mut impl FnMut(&'p [Key])) {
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
        let parts: Vec<_> =
            self.parts().iter().map(|part| part.ranks_in_order(rank)).collect::<Option<_>>()?;
        let parts: Vec<(usize, usize)> = parts.into_iter().flatten().collect();
        let is_in_order = match self {
            Self::Leaf(keys) => return Some(rank(keys[0]).map(|rank| (rank, rank))),
            Self::Sequence(_) => parts.windows(2).all(|pair| pair[0].1 <= pair[1].0),
            Self::Choice(_) => true,
            Self::Repeat(..) => parts.iter().all(|(lowest, highest)| lowest == highest),
        };
        is_in_order.then(|| parts.into_iter().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))))
    }
}

pub(super) const fn exactly(count: u32) -> Times {
    Times { min: count, max: Some(count) }
}

fn sum(a: Times, b: Times) -> Times {
    Times { min: a.min.saturating_add(b.min), max: a.max.zip(b.max).and_then(|(a, b)| a.checked_add(b)) }
}
