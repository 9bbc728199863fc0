//! A tree that holds its text.

use super::view::View;
use super::{Entry, Flat, Node, Reaches, Shifts, Skipped, Tree, place_first_nodes};
use crate::tables::{RuleTables, Tables};
use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::{fmt, marker::PhantomData, mem::take, ops::Deref};

/// A [`Tree`] that holds its text, and so borrows nothing. [`Tree::into_owned`] makes one.
#[derive(Clone)]
pub struct OwnedTree<V = Node<'static>> {
    flat: Flat<'static>,
    root: PhantomData<fn() -> V>,
}

/// A tree's entries, for a document to change.
#[derive(Default)]
pub(crate) struct Contents {
    pub entries: Vec<Entry>,
    pub shifts: Shifts,
}

impl<'a, V: View<'a>> Tree<'a, V> {
    /// The same tree with a copy of its text. With a grammar loaded at run time, it also copies the grammar's tables.
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"list = "[" list* "]";"#)?;
    /// let tree = grammar.parser().parse(&"[]".to_owned())?.into_owned();
    /// drop(grammar);
    /// assert_eq!(tree.root().text(), "[]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn into_owned(self) -> OwnedTree<V::At<'static>> {
        let Flat { text, tables, entries, shifts, is_mended, .. } = self.flat;
        let mut tree = OwnedTree::empty(&tables);
        tree.put(text.into_owned(), Contents { entries, shifts }, is_mended);
        tree
    }
}

/// A `Cow` would hold them in place, and make each tree as large as they are.
pub(crate) enum HeldTables<'a> {
    Borrowed(&'a Tables),
    /// As a trait object, so that only a program that makes one links what clones and drops it.
    Owned(Box<dyn OwnTables>),
}

pub(crate) trait OwnTables: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn get(&self) -> &Tables;
    fn copy(&self) -> Box<dyn OwnTables>;
}

impl Clone for HeldTables<'_> {
    fn clone(&self) -> Self {
        match self {
            Self::Borrowed(tables) => Self::Borrowed(tables),
            Self::Owned(tables) => Self::Owned(tables.copy()),
        }
    }
}

impl Deref for HeldTables<'_> {
    type Target = Tables;

    #[inline]
    fn deref(&self) -> &Tables {
        match self {
            Self::Borrowed(tables) => tables,
            Self::Owned(tables) => tables.get(),
        }
    }
}

impl OwnTables for Tables {
    fn get(&self) -> &Tables {
        self
    }

    /// It has only those that a finished tree reads.
    fn copy(&self) -> Box<dyn OwnTables> {
        Box::new(Self {
            names: self.names.clone(),
            lexer: self.lexer.clone(),
            context: self.context.clone(),
            rules: RuleTables { token_base: self.rules.token_base.clone(), ..RuleTables::default() },
            ..Self::default()
        })
    }
}

impl<V> OwnedTree<V> {
    /// It has no root until one is [put](Self::put) in.
    pub(crate) fn empty(tables: &Tables) -> Self {
        let tables = match tables.in_static {
            Some(in_static) => HeldTables::Borrowed(in_static()),
            None => HeldTables::Owned(tables.copy()),
        };
        let (text, entries, shifts, reaches, is_mended) = Default::default();
        Self { flat: Flat { text, tables, entries, shifts, reaches, is_mended }, root: PhantomData }
    }

    pub(crate) fn take(&mut self) -> (String, Contents) {
        let Flat { text, entries, shifts, .. } = &mut self.flat;
        (take(text).into_owned(), Contents { entries: take(entries), shifts: take(shifts) })
    }

    pub(crate) fn put(&mut self, text: String, Contents { mut entries, shifts }: Contents, is_mended: bool) {
        let flat = &mut self.flat;
        place_first_nodes(&text, &flat.tables, &mut entries);
        (flat.reaches, flat.is_mended) = (Reaches::new(entries.len()), is_mended);
        (flat.text, flat.entries, flat.shifts) = (text.into(), entries, shifts);
    }

    pub(crate) fn entries(&self) -> Cow<'_, [Entry]> {
        self.flat.whole()
    }

    /// The root, through the typed view of its rule.
    pub fn root(&self) -> V::At<'_>
    where
        V: View<'static>,
    {
        View::__from_node(self.node())
    }

    /// The root, untyped.
    pub fn node(&self) -> Node<'_> {
        self.flat.root()
    }

    /// The whole text that was parsed.
    pub fn text(&self) -> &str {
        &self.flat.text
    }

    /// The skipped text after the last token.
    pub fn skipped_at_end(&self) -> Skipped<'_> {
        self.flat.skipped_at_end()
    }
}

impl Flat<'_> {
    fn whole(&self) -> Cow<'_, [Entry]> {
        self.all_placed(0..self.entries.len() as u32)
    }

    fn has_same_reading(&self, other: &Flat<'_>) -> bool {
        self.text == other.text
            && self.whole() == other.whole()
            && self.tables.names.rules.iter().eq(other.tables.names.rules.iter())
    }
}

/// Trees are equal if they are the same reading of equal texts, by rules of the same names.
impl<V> PartialEq for OwnedTree<V> {
    fn eq(&self, other: &Self) -> bool {
        self.flat.has_same_reading(&other.flat)
    }
}

impl<V, W> PartialEq<Tree<'_, W>> for OwnedTree<V> {
    fn eq(&self, other: &Tree<'_, W>) -> bool {
        self.flat.has_same_reading(&other.flat)
    }
}

impl<V> Eq for OwnedTree<V> {}

impl<V> fmt::Display for OwnedTree<V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.node(), out)
    }
}

impl<V> fmt::Debug for OwnedTree<V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
