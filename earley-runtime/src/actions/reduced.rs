//! One node of the pass, and how generated code finds its children.

use super::Leaf;
use crate::base::ids::{NO_LABEL, NONE, TokenKind};
use crate::lexer::Lexeme;
use crate::tables::Tables;
use crate::tree::{Entry, subtrees};
use alloc::vec::Vec;
use core::ops::Range;

/// A node whose children have their values.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Reduced<'t, 'a> {
    pub(super) below: &'t [Entry],
    /// The index of its first entry.
    pub(super) start: u32,
    pub(super) span: [u32; 2],
    pub(super) tables: &'t Tables,
    pub(super) is_mended: bool,
    pub(super) text: &'a str,
}

#[doc(hidden)]
pub const UNLABELLED: u32 = NO_LABEL.0;

/// What a child is: its label, and its rule or its token.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Found<'a> {
    Node(u32, u32),
    Token(u32, TokenKind, Leaf<'a>),
}

impl<'a> Reduced<'_, 'a> {
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.span[0] as usize..self.span[1] as usize
    }

    #[inline(always)]
    fn entries_backwards(self) -> impl Iterator<Item = Entry> {
        subtrees(self.below, 0..self.below.len()).map(move |index| self.below[index])
    }

    #[inline(always)]
    fn leaf(self, entry: Entry) -> Leaf<'a> {
        let Lexeme { start, end, .. } = entry.lexeme();
        Leaf { whole_text: self.text, start, end, is_missing: entry.is_missing() }
    }

    /// The token that has so many others before it, and no node.
    #[inline(always)]
    pub fn leading(self, index: usize) -> Leaf<'a> {
        self.leaf(*if self.is_mended { among_dropped(self.below, index) } else { &self.below[index] })
    }

    /// Nothing here can panic, so what the caller does not look at costs nothing.
    #[inline(always)]
    pub fn children_backwards(self) -> impl Iterator<Item = Found<'a>> {
        self.entries_backwards().map(move |entry| {
            if entry.is_token() {
                let token = self.tables.rules.base(entry.token());
                return Found::Token(entry.label().0, token, self.leaf(entry));
            }
            let rule = self.tables.names.alternative_rule.get(entry.alternative().0 as usize);
            Found::Node(entry.label().0, rule.copied().unwrap_or(NONE))
        })
    }

    /// How many children have this label.
    #[inline]
    pub fn labelled(self, label: u32) -> usize {
        self.entries_backwards().filter(|entry| entry.label().0 == label).count()
    }

    /// How many children of this rule have no label.
    #[inline]
    pub fn unlabelled(self, rule: u32) -> usize {
        let is_wanted = |found: &Found<'_>| matches!(*found, Found::Node(UNLABELLED, it) if it == rule);
        self.children_backwards().filter(is_wanted).count()
    }

    /// Each child with the one after it, less the text that recovery dropped.
    pub fn neighbours_backwards(self) -> impl Iterator<Item = (Found<'a>, Option<Found<'a>>)> {
        let names = &self.tables.names;
        let dropped = names.rule_of(names.error_alternative()).0;
        let kept = self
            .children_backwards()
            .filter(move |child| !matches!(*child, Found::Node(_, rule) if rule == dropped));
        kept.scan(None, |next, child| Some((child, next.replace(child))))
    }

    /// What `entry` makes of those, in order.
    pub fn listed<T>(self, entry: impl FnMut((Found<'a>, Option<Found<'a>>)) -> Option<T>) -> Vec<T> {
        in_order(self.neighbours_backwards().filter_map(entry).collect())
    }
}

/// The token that has so many others before it, among the children that fill `below`.
#[cold]
fn among_dropped(below: &[Entry], index: usize) -> &Entry {
    let tokens: Vec<usize> =
        subtrees(below, 0..below.len()).filter(|&child| below[child].is_token()).collect();
    &below[tokens[tokens.len() - 1 - index]]
}

/// The value of a child that the grammar always has.
#[doc(hidden)]
#[inline(always)]
pub fn certain<T>(value: Option<T>) -> T {
    value.expect("the grammar always has this child")
}

/// The values of children that were gathered from the last to the first.
#[doc(hidden)]
#[inline]
pub fn in_order<T>(mut values: Vec<T>) -> Vec<T> {
    values.reverse();
    values
}

/// The values of children that the grammar always has so many of.
#[doc(hidden)]
#[inline]
pub fn exactly<T, const COUNT: usize>(values: Vec<T>) -> [T; COUNT] {
    certain(values.try_into().ok())
}
