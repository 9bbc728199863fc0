//! The flat form of a tree: entries in post-order, which both engines append to.

use crate::base::ids::{AlternativeId, LabelId, NO_LABEL, TokenKind};
use crate::lexer::{Lexeme, text_start};
use alloc::vec::Vec;
use core::ops::Range;

const KIND_BITS: u32 = 18;
/// How many tokens, and how many alternatives, an entry can tell apart.
pub const MAX_KINDS: usize = 1 << KIND_BITS;
/// How many labels an entry can tell apart, the lack of one included.
pub const MAX_LABELS: usize = 1 << 12;
const TOKEN: u32 = 1 << 31;
const PARENT: u32 = 1 << 30;
/// A token has no children, so that flag is free to mark one that recovery inserted.
const MISSING: u32 = TOKEN | PARENT;

/// A leaf or a node. It holds no index, so a subtree can be copied as it is.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Flags, a label, and a token or an alternative.
    tag: u32,
    /// With `PARENT`, how many entries lie below. Otherwise where this token, or the next one, starts.
    extent: u32,
    /// Where the last token up to here ends.
    pub end: u32,
}

/// The alternative and the label of a node with entries below it, or nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct NodeTag(pub u32);

impl NodeTag {
    pub const NOTHING: Self = Self(0);

    #[inline]
    pub fn new(alternative: AlternativeId, label: LabelId) -> Self {
        Self(PARENT | label.0 << KIND_BITS | alternative.0)
    }
}

impl Entry {
    #[inline]
    pub(crate) fn leaf(lexeme: Lexeme, label: LabelId) -> Self {
        Self { tag: TOKEN | label.0 << KIND_BITS | lexeme.token.0, extent: lexeme.start, end: lexeme.end }
    }

    #[inline]
    pub fn is_token(self) -> bool {
        self.tag & TOKEN != 0
    }

    pub fn is_missing(self) -> bool {
        self.tag & MISSING == MISSING
    }

    /// It must be a token.
    pub fn set_missing(&mut self) {
        self.tag |= MISSING;
    }

    /// It must have none.
    #[inline]
    pub fn set_label(&mut self, label: LabelId) {
        self.tag |= label.0 << KIND_BITS;
    }

    pub fn remove_label(&mut self) {
        self.tag &= !(self.label().0 << KIND_BITS);
    }

    #[inline]
    pub fn token(self) -> TokenKind {
        TokenKind(self.tag % MAX_KINDS as u32)
    }

    #[inline]
    pub fn alternative(self) -> AlternativeId {
        AlternativeId(self.tag % MAX_KINDS as u32)
    }

    #[inline]
    pub fn label(self) -> LabelId {
        LabelId((self.tag >> KIND_BITS) % MAX_LABELS as u32)
    }

    #[inline]
    pub fn descendants(self) -> u32 {
        if self.tag & MISSING == PARENT { self.extent } else { 0 }
    }

    /// It must have some already.
    #[inline]
    pub fn set_descendants(&mut self, count: u32) {
        self.extent = count;
    }

    /// Where the first token from here on starts. The first entry of any subtree knows that.
    #[inline]
    pub fn next_start(self) -> u32 {
        debug_assert_eq!(self.descendants(), 0);
        self.extent
    }

    /// The same entry for a text that has moved by so many bytes, modulo 2^32.
    #[inline]
    pub(crate) fn shifted(self, shift: u32) -> Self {
        let extent = self.extent.wrapping_add(shift * u32::from(self.tag & MISSING != PARENT));
        Self { extent, end: self.end.wrapping_add(shift), ..self }
    }

    /// Whether they differ at most in their spans, and in what is below them.
    pub(crate) fn is_like(self, other: Self) -> bool {
        self.tag == other.tag
    }

    pub fn lexeme(self) -> Lexeme {
        Lexeme { token: self.token(), start: self.extent, end: self.end }
    }
}

/// The tokens among `entries`.
pub(crate) fn leaves(entries: &[Entry]) -> impl DoubleEndedIterator<Item = Lexeme> {
    entries.iter().filter(|entry| entry.is_token()).map(|entry| entry.lexeme())
}

/// The indexes of the roots of the subtrees that fill `range`, from the last to the first.
#[inline]
pub(crate) fn subtrees(entries: &[Entry], mut range: Range<usize>) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let root = range.next_back()?;
        range.end -= entries[root].descendants() as usize;
        Some(root)
    })
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Builder {
    pub entries: Vec<Entry>,
    pub last_end: u32,
    text_length: u32,
}

impl Builder {
    /// An empty tree, which reuses the memory of `entries`.
    pub fn new(mut entries: Vec<Entry>, capacity: usize, text: &str) -> Self {
        entries.clear();
        entries.reserve_exact(capacity);
        Self { entries, last_end: text_start(text), text_length: text.len() as u32 }
    }

    /// Makes this a tree of the same text as `other`.
    pub fn share_text(&mut self, other: &Self) {
        self.text_length = other.text_length;
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        if self.entries.len() < self.entries.capacity() {
            self.entries.push(entry)
        } else {
            self.grow(entry.tag, entry.extent, entry.end)
        }
    }

    /// Makes room for the rest of the text if that is as dense as the part so far, within bounds. Doubling would leave
    /// up to half unused, and copy more often.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, tag: u32, extent: u32, end: u32) {
        let (length, read) = (self.entries.len() as u64, u64::from(self.last_end.max(1)));
        let expected = length * u64::from(self.text_length).saturating_sub(read) / read;
        self.entries.reserve_exact((expected.min(length * 3) + length / 4 + 16) as usize);
        self.entries.push(Entry { tag, extent, end });
    }

    /// Where the children of a node that starts now will begin.
    #[inline]
    pub fn mark(&self) -> u32 {
        self.entries.len() as u32
    }

    #[inline]
    pub fn leaf(&mut self, lexeme: Lexeme, label: LabelId) {
        self.last_end = lexeme.end;
        self.push(Entry::leaf(lexeme, label));
    }

    /// Makes a node of everything since `mark`.
    #[inline]
    pub fn close(&mut self, mark: u32, alternative: AlternativeId, next_start: u32) {
        self.close_by_tag(mark, NodeTag::new(alternative, NO_LABEL), next_start);
    }

    /// The same for a `node` that is not nothing.
    #[inline(always)]
    pub fn close_by_tag(&mut self, mark: u32, node: NodeTag, next_start: u32) {
        let (tag, extent) = match self.mark() - mark {
            0 => (node.0 & !PARENT, next_start),
            descendants => (node.0, descendants),
        };
        self.push(Entry { tag, extent, end: self.last_end });
    }

    /// Like [`close`](Self::close), and labels the node. If it is empty, [`append`](Self::append) later tells it where
    /// the next token starts.
    #[inline]
    pub fn close_as(&mut self, mark: u32, alternative: AlternativeId, label: LabelId) {
        self.close_by_tag(mark, NodeTag::new(alternative, label), self.text_length);
    }

    /// Copies the next entry of another tree. `marks` tells where each earlier entry of that tree starts in this one.
    pub fn copy(&mut self, entry: Entry, marks: &mut Vec<u32>) {
        marks.push(self.mark());
        if entry.is_token() {
            return self.append(&[entry]);
        }
        let mark = marks[marks.len() - 1 - entry.descendants() as usize];
        self.close_as(mark, entry.alternative(), entry.label());
    }

    /// Like [`close`](Self::close), where there is at least one child.
    #[inline]
    pub fn wrap(&mut self, mark: u32, alternative: AlternativeId) {
        self.push(Entry { tag: PARENT | alternative.0, extent: self.mark() - mark, end: self.last_end });
    }

    /// Appends a copy of a subtree that holds just one token, with `lexeme` instead of that token.
    #[inline]
    pub fn repeat(&mut self, subtree: Range<usize>, lexeme: Lexeme) {
        self.leaf(lexeme, self.entries[subtree.start].label());
        for index in subtree.skip(1) {
            self.push(Entry { end: lexeme.end, ..self.entries[index] });
        }
    }

    /// Adds an entry for a position between tokens. The chart of a lattice needs those, as its tokens do not lie in the
    /// order of the text.
    pub fn boundary(&mut self, last_end: u32, next_start: u32) {
        self.last_end = last_end;
        self.close(self.mark(), AlternativeId(0), next_start);
    }

    /// Where the last token before `mark` ends, or 0.
    #[inline]
    pub fn end_before(&self, mark: u32) -> u32 {
        self.entries[..mark as usize].last().map_or(0, |entry| entry.end)
    }

    /// Labels the child that ends just before `mark`.
    #[inline]
    pub fn label(&mut self, mark: u32, label: LabelId) {
        if label.0 != 0 {
            self.entries[mark as usize - 1].set_label(label);
        }
    }

    /// Appends whole subtrees, and tells the empty nodes just before them where the next token starts.
    pub fn append(&mut self, entries: &[Entry]) {
        let (Some(first), Some(last)) = (entries.first(), entries.last()) else { return };
        self.place_empty_nodes(first.extent);
        self.entries.extend_from_slice(entries);
        self.last_end = last.end;
    }

    /// Tells the empty nodes since the last token where the next one starts.
    #[inline]
    pub fn place_empty_nodes(&mut self, next_start: u32) {
        for entry in self.entries.iter_mut().rev().take_while(|entry| !entry.is_token()) {
            if entry.tag & PARENT == 0 {
                entry.extent = next_start;
            }
        }
    }
}
