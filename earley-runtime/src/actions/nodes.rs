//! The pass over a tree.

use super::Reduced;
use crate::tree::Node;
use alloc::vec::Vec;
use core::ops::Range;

/// The nodes of a subtree, children first, without the text that recovery dropped.
#[doc(hidden)]
pub struct Nodes<'t, 'a> {
    root: Node<'t>,
    text: &'a str,
    next: u32,
    /// The entries of each outermost `%error` node that is still to come, the nearest last.
    dropped: Vec<Range<u32>>,
    /// Where each empty node that is still to come sits, the nearest last. Only its ancestors can tell.
    empty_places: Option<Vec<(u32, u32)>>,
}

impl<'t> Nodes<'t, 't> {
    pub fn new(root: Node<'t>) -> Self {
        Self::with_text(root, &root.flat.text)
    }
}

impl<'t, 'a> Nodes<'t, 'a> {
    pub(super) fn with_text(root: Node<'t>, text: &'a str) -> Self {
        let (mut dropped, mut index) = (Vec::new(), root.index);
        while root.flat.is_mended && index > root.first() {
            index -= 1;
            let node = Node::at(root.flat, index);
            if !node.entry().is_token() && node.is_error() {
                dropped.push(node.first()..index + 1);
                index = node.first();
            }
        }
        Self { root, text, next: root.first(), dropped, empty_places: None }
    }

    /// Calls `reduce` with each node and its alternative, up to its first error.
    #[inline]
    pub fn each<E>(mut self, mut reduce: impl FnMut(u32, Reduced<'_, 'a>) -> Result<(), E>) -> Result<(), E> {
        let (flat, text) = (self.root.flat, self.text);
        let (first, tables, is_mended) = (self.root.first(), &*flat.tables, flat.is_mended);
        let entries = &*flat.all_placed(first..self.root.index + 1);
        loop {
            let dropped = self.dropped.pop();
            let end = dropped.as_ref().map_or(self.root.index + 1, |dropped| dropped.start) - first;
            let (entries, mut next) = (&entries[..end as usize], (self.next - first) as usize);
            while let Some(tokens) = entries[next..].iter().position(|entry| !entry.is_token()) {
                let (index, entry) = (next + tokens, entries[next + tokens]);
                next = index + 1;
                let start = index - entry.descendants() as usize;
                let below = &entries[start..index];
                let mut span = [below.first().map_or(entry.end, |it| it.next_start()), entry.end];
                if span[0] >= span[1] {
                    span = [self.place_of_empty(first + index as u32); 2];
                }
                let node = Reduced { below, start: start as u32, span, tables, text, is_mended };
                reduce(entry.alternative().0, node)?;
            }
            let Some(dropped) = dropped else { return Ok(()) };
            self.next = dropped.end;
        }
    }

    #[cold]
    fn place_of_empty(&mut self, index: u32) -> u32 {
        let places = self.empty_places.get_or_insert_with(|| empty_places(self.root));
        while let Some((empty, place)) = places.pop() {
            if empty == index {
                return place;
            }
        }
        unreachable!("each empty node is listed")
    }
}

/// The index and the place of each empty node, from the last to the first.
fn empty_places(root: Node<'_>) -> Vec<(u32, u32)> {
    // The first entry and the start of each ancestor.
    let (mut places, mut open) = (Vec::new(), Vec::<(u32, u32)>::new());
    for index in (root.first()..root.index + 1).rev().filter(|&it| !root.flat.entries[it as usize].is_token())
    {
        while open.pop_if(|(first, _)| *first > index).is_some() {}
        let node = Node { index, floor: open.last().map_or(root.floor, |&(_, start)| start), ..root };
        let span = node.span();
        if span.is_empty() {
            places.push((index, span.start as u32));
        }
        open.push((node.first(), span.start as u32));
    }
    places
}
