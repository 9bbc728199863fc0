//! Parse trees, and handles into them. Nothing here recurses, so a tree may be of any depth.

mod children;
mod comments;
mod cursor;
mod display;
mod entry;
mod node;
mod owned;
mod parents;
mod shifts;
mod skipped;
mod token;
pub(crate) mod view;
mod walk;

use crate::lexer::text_start;
use crate::tables::Tables;
use crate::tree::view::View;
use alloc::{borrow::Cow, vec::Vec};
use core::{marker::PhantomData, ops::Range};
use owned::HeldTables;
use parents::Reaches;
use shifts::Shifts;

pub use children::{Child, Children};
pub use cursor::Cursor;
pub use display::{OneLineStep, write_one_line};
pub(crate) use entry::{Builder, NodeTag, leaves, subtrees};
pub use entry::{Entry, MAX_KINDS, MAX_LABELS};
pub use node::Node;
pub(crate) use owned::Contents;
pub use owned::OwnedTree;
pub use skipped::Skipped;
pub use token::Token;
pub use walk::{Event, Walk};

/// One reading of a text: a node for each use of a rule, and a leaf for each token.
///
/// `V` is the typed view of the root. `Display` gives the one-line form, `(rule child …)`.
pub struct Tree<'a, V = Node<'a>> {
    flat: Flat<'a>,
    root: PhantomData<fn() -> V>,
}

/// The memory of a tree, for [`Parser::parse_with`](crate::Parser::parse_with) to build another in.
#[derive(Debug, Default)]
pub struct Buffers(pub(crate) Vec<Entry>);

/// What every handle points to.
#[derive(Clone)]
pub(crate) struct Flat<'a> {
    pub text: Cow<'a, str>,
    pub tables: HeldTables<'a>,
    /// Their offsets are true only as [`placed`](Self::placed) gives them.
    pub entries: Vec<Entry>,
    shifts: Shifts,
    reaches: Reaches,
    /// Whether it can have `%error` nodes.
    pub is_mended: bool,
}

impl<'a> Flat<'a> {
    pub fn new(text: &'a str, tables: &'a Tables, entries: Vec<Entry>) -> Self {
        let (text, tables, reaches) =
            (text.into(), HeldTables::Borrowed(tables), Reaches::new(entries.len()));
        Self { text, tables, entries, shifts: Shifts::default(), reaches, is_mended: false }
    }

    #[inline]
    fn placed(&self, index: u32) -> Entry {
        let entry = self.entries[index as usize];
        if self.shifts.is_empty() { entry } else { entry.shifted(self.shifts.at(index)) }
    }

    pub fn all_placed(&self, range: Range<u32>) -> Cow<'_, [Entry]> {
        if self.shifts.is_empty() {
            return Cow::Borrowed(&self.entries[range.start as usize..range.end as usize]);
        }
        Cow::Owned(self.shifts.copy(&self.entries, range))
    }

    /// The first entry in `range` that ends after this byte, or else the end of the range.
    fn first_ending_after(&self, mut range: Range<u32>, offset: usize) -> u32 {
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            let is_later = self.placed(middle).end as usize <= offset;
            range = if is_later { middle + 1..range.end } else { range.start..middle };
        }
        range.start
    }

    fn tokens_among(&'a self, indexes: Range<u32>) -> impl DoubleEndedIterator<Item = Token<'a>> + Clone {
        let indexes = indexes.filter(|&index| self.entries[index as usize].is_token());
        indexes.map(|index| Token { flat: self, index })
    }

    fn root(&self) -> Node<'_> {
        Node::at(self, self.entries.len() as u32 - 1)
    }

    fn skipped_at_end(&self) -> Skipped<'_> {
        Skipped::before(self, self.entries.len(), self.text.len())
    }
}

/// Empty nodes stand after a byte-order mark, unless that is a part of the first token.
fn place_first_nodes(text: &str, tables: &Tables, entries: &mut [Entry]) {
    if tables.lexer.text_start(text) < text_start(text) {
        entries.iter_mut().take_while(|entry| !entry.is_token()).for_each(|entry| entry.end = 0);
    }
}

impl<'a, V> Tree<'a, V> {
    pub(crate) fn new(text: &'a str, tables: &'a Tables, mut entries: Vec<Entry>) -> Self {
        place_first_nodes(text, tables, &mut entries);
        Self { flat: Flat::new(text, tables, entries), root: PhantomData }
    }

    /// The same tree, which recovery may have put `%error` nodes in.
    pub(crate) fn mended(mut self, is_mended: bool) -> Self {
        self.flat.is_mended = is_mended;
        self
    }

    /// The root, through the typed view of its rule.
    pub fn root(&self) -> V::At<'_>
    where
        V: View<'a>,
    {
        View::__from_node(self.node())
    }

    /// The root, untyped.
    pub fn node(&self) -> Node<'_> {
        self.flat.root()
    }

    /// The same tree without typed views, which has the same type for every grammar.
    pub fn untyped(self) -> Tree<'a> {
        Tree { flat: self.flat, root: PhantomData }
    }

    /// The whole text that was parsed.
    pub fn text(&self) -> &'a str {
        let Cow::Borrowed(text) = self.flat.text else { unreachable!("only an `OwnedTree` holds its text") };
        text
    }

    /// The text of a span of this tree. Unlike a node's or a token's `text()`, it outlives the tree.
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"list = "[" /[a-z]+/ "]";"#)?;
    /// let tree = grammar.parser().parse("[word]")?;
    /// let word = tree.text_of(tree.node().token_at(1).unwrap().span());
    /// drop(tree);
    /// assert_eq!(word, "word");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If the span does not fit the text.
    pub fn text_of(&self, span: Range<usize>) -> &'a str {
        &self.text()[span]
    }

    /// Gives up the tree, and keeps its memory.
    pub fn into_buffers(self) -> Buffers {
        Buffers(self.flat.entries)
    }

    /// The skipped text after the last token.
    pub fn skipped_at_end(&self) -> Skipped<'_> {
        self.flat.skipped_at_end()
    }
}

impl<V> Clone for Tree<'_, V> {
    fn clone(&self) -> Self {
        Self { flat: self.flat.clone(), root: PhantomData }
    }
}

/// Trees are equal if one parser gave them, for equal texts, as the same reading.
impl<V> PartialEq for Tree<'_, V> {
    fn eq(&self, other: &Self) -> bool {
        let (left, right) = (&self.flat, &other.flat);
        core::ptr::eq(&*left.tables, &*right.tables)
            && left.text == right.text
            && left.entries == right.entries
    }
}

impl<V> Eq for Tree<'_, V> {}
