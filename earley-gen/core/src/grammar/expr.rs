//! The right side of an alternative, once its names are resolved.

use super::{LabelId, RuleId, TokenKind};
use crate::source::Span;
use crate::syntax::{Condition, Demand, Times};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenKind),
    Rule(RuleId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// An inlined rule never has a label: a copy of it has the label on its children.
    Symbol(Symbol, LabelId),
    Sequence(Vec<Expr>),
    /// With no choices it matches nothing.
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, Times),
    Separated(Box<Expr>, Box<Expr>),
    /// `%error`, which is part of no sentence.
    Error,
    Guard(GuardId),
    Flagged(Box<Expr>, Settings),
    /// This and a flag can stand only in what a guard looks for.
    Condition(Condition),
    /// An index into the grammar's flags.
    Flag(u32),
}

/// An index into the grammar's guards.
pub type GuardId = u32;

#[derive(Debug)]
pub struct Guard {
    pub demand: Demand,
    pub item: Expr,
    /// Where it is first written.
    pub span: Span,
}

/// A set of flags, with a bit for each.
pub type Flags = u64;

/// The flags that are turned on and off for an item.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Settings {
    pub on: Flags,
    pub off: Flags,
}

impl Settings {
    pub fn applied_to(self, flags: Flags) -> Flags {
        flags & !self.off | self.on
    }

    /// These settings, and then those of an item inside.
    pub fn then(self, inner: Self) -> Self {
        Self { on: inner.applied_to(self.on), off: self.off & !inner.on | inner.off }
    }
}

impl Expr {
    /// What a guard looks for is no part of it.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (list, first, second): (&[Expr], _, _) = match self {
            Self::Sequence(parts) | Self::Choice(parts) => (parts, None, None),
            Self::Repeat(item, _) | Self::Flagged(item, _) => (&[], Some(&**item), None),
            Self::Separated(item, separator) => (&[], Some(&**item), Some(&**separator)),
            _ => (&[], None, None),
        };
        list.iter().chain(first).chain(second)
    }

    /// The items of an alternative in plain BNF.
    pub fn items(&self) -> &[Self] {
        if let Self::Sequence(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// Calls `visit` on this and all its parts.
    pub fn visit(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
        self.parts().for_each(|part| part.visit(visit));
    }

    pub fn for_each_symbol(&self, visit: &mut dyn FnMut(Symbol)) {
        match self {
            Self::Symbol(symbol, _) => visit(*symbol),
            _ => self.parts().for_each(|part| part.for_each_symbol(visit)),
        }
    }
}

impl Symbol {
    pub fn as_rule(self) -> Option<RuleId> {
        if let Self::Rule(rule) = self { Some(rule) } else { None }
    }

    pub fn as_token(self) -> Option<TokenKind> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }
}
