//! A tree that holds its text.

use super::view::View;
use super::{Flat, Node, Skipped, Tree};
use crate::tables::Tables;
use alloc::{borrow::Cow, boxed::Box};
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::{fmt, marker::PhantomData, ops::Deref};

/// A [`Tree`] that holds its text, and so borrows nothing. [`Tree::into_owned`] makes one.
#[derive(Clone)]
pub struct OwnedTree<V = Node<'static>> {
    flat: Flat<'static>,
    root: PhantomData<fn() -> V>,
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
        let Flat { text, tables, entries, reaches, is_mended } = self.flat;
        let tables = match tables.in_static {
            Some(in_static) => HeldTables::Borrowed(in_static()),
            None => HeldTables::Owned(tables.copy()),
        };
        let flat = Flat { text: Cow::Owned(text.into_owned()), tables, entries, reaches, is_mended };
        OwnedTree { flat, root: PhantomData }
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
            rules: self.rules.clone(),
            ..Self::default()
        })
    }
}

impl<V> OwnedTree<V> {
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

/// Trees are equal if they are the same reading of equal texts, by rules of the same names.
impl<V> PartialEq for OwnedTree<V> {
    fn eq(&self, other: &Self) -> bool {
        let (left, right) = (&self.flat, &other.flat);
        left.text == right.text
            && left.entries == right.entries
            && left.tables.names.rules.iter().eq(right.tables.names.rules.iter())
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
