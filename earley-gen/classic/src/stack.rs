//! Stacks that share their tails, so that a parser can keep an old one at no cost.
//!
//! Those of the crate `rpds` take twice the time and memory, and a search makes millions.

use earley_tools::bnf::Symbol;
use std::rc::Rc;

pub(crate) struct Stack<T>(Option<Rc<Cell<T>>>);

struct Cell<T> {
    top: T,
    below: Stack<T>,
    len: usize,
}

impl<T> Stack<T> {
    pub const EMPTY: Self = Self(None);

    pub fn with(&self, top: T) -> Self {
        Self(Some(Rc::new(Cell { top, below: self.clone(), len: self.len() + 1 })))
    }

    /// The first of the `items` ends up on top.
    pub fn with_all(&self, items: impl DoubleEndedIterator<Item = T>) -> Self {
        items.rfold(self.clone(), |stack, item| stack.with(item))
    }

    pub fn top(&self) -> Option<&T> {
        self.0.as_ref().map(|cell| &cell.top)
    }

    /// Without its top.
    pub fn below(&self) -> &Self {
        self.0.as_ref().map_or(self, |cell| &cell.below)
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |cell| cell.len)
    }

    /// From the top.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(Some(self), |stack| Some(stack.below())).map_while(Self::top)
    }

    /// From the bottom.
    pub fn to_vec(&self) -> Vec<T>
    where
        T: Copy,
    {
        let mut items: Vec<T> = self.iter().copied().collect();
        items.reverse();
        items
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// The default drop would recurse as deep as the stack.
impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        while let Some(mut cell) = self.0.take().and_then(Rc::into_inner) {
            self.0 = cell.below.0.take();
        }
    }
}

/// The symbols that a top-down parser has predicted and not yet found. A right side is pushed as one slice.
#[derive(Clone)]
pub(crate) struct Predicted<'a> {
    pieces: Stack<&'a [Symbol]>,
    len: usize,
}

impl<'a> Predicted<'a> {
    pub fn new(start: &'a Symbol) -> Self {
        Self { pieces: Stack::EMPTY.with(std::slice::from_ref(start)), len: 1 }
    }

    pub fn first(&self) -> Option<Symbol> {
        self.iter().next()
    }

    /// The stack with its first symbol replaced by `symbols`.
    pub fn replaced(&self, symbols: &'a [Symbol]) -> Self {
        let rest = self.pieces.top().map_or(&[][..], |piece| &piece[1..]);
        let pieces = [symbols, rest].into_iter().filter(|piece| !piece.is_empty());
        Self { pieces: self.pieces.below().with_all(pieces), len: self.len + symbols.len() - 1 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn iter(&self) -> impl Iterator<Item = Symbol> {
        self.pieces.iter().flat_map(|piece| piece.iter().copied())
    }
}
