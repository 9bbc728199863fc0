//! The children that a fork has read, as linked lists that share their beginnings.

use crate::base::ids::{LabelId, NONE};
use crate::tree::{MAX_KINDS, MAX_LABELS};

crate::__ids! {
    /// A child, and through it all those before it.
    pub(super) ChildId;
}

pub(super) const NO_CHILD: ChildId = ChildId(NONE);

const LABEL_SHIFT: u32 = MAX_KINDS.trailing_zeros();
const KIND_SHIFT: u32 = LABEL_SHIFT + MAX_LABELS.trailing_zeros();
const IN_DOUBT: u32 = 1 << 31;
const CHAIN: u32 = 1 << 31;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Token,
    Node,
    /// All the children that a frame of the real stack already has in the tree. `end` is that of the first of them.
    Written,
    /// Like `Written`, where it is not known whether the first child ends at the conflict or before it.
    Blurred,
}

#[derive(Clone, Copy)]
pub(super) struct Child {
    pub before: ChildId,
    /// The index of a token's lexeme, of a node's last child or [chain](Self::chain), or of the real frame.
    pub inside: u32,
    /// Its kind, its label, and its token or reduction.
    tag: u32,
    /// The position at which it ends, and the flag `IN_DOUBT`. The conflict is at position 1, and all before it at 0.
    end: u32,
}

impl Child {
    #[inline]
    pub fn new(kind: Kind, symbol: u32, inside: u32, end: u32) -> Self {
        Self { before: NO_CHILD, inside, tag: (kind as u32) << KIND_SHIFT | symbol, end }
    }

    pub fn set_chain(&mut self, index: u32) {
        self.inside = CHAIN | index;
    }

    /// The chain that stands for a node's children, if any.
    #[inline]
    pub fn chain(self) -> Option<usize> {
        (CHAIN..NONE).contains(&self.inside).then_some((self.inside & !CHAIN) as usize)
    }

    #[inline]
    pub fn kind(self) -> Kind {
        [Kind::Token, Kind::Node, Kind::Written, Kind::Blurred][(self.tag >> KIND_SHIFT) as usize]
    }

    #[inline]
    pub fn is_written(self) -> bool {
        matches!(self.kind(), Kind::Written | Kind::Blurred)
    }

    #[inline]
    pub fn symbol(self) -> u32 {
        self.tag % MAX_KINDS as u32
    }

    #[inline]
    pub fn label(self) -> LabelId {
        LabelId((self.tag >> LABEL_SHIFT) % MAX_LABELS as u32)
    }

    #[inline]
    pub fn end(self) -> u32 {
        self.end & !IN_DOUBT
    }

    /// Whether the children up to this one have another reading, which only the chart can compare with them.
    #[inline]
    pub fn is_in_doubt(self) -> bool {
        self.end & IN_DOUBT != 0
    }

    pub fn in_doubt(self) -> Self {
        Self { end: self.end | IN_DOUBT, ..self }
    }

    #[inline]
    pub fn set_label(&mut self, label: LabelId) {
        self.tag |= label.0 << LABEL_SHIFT;
    }

    #[inline]
    pub fn after(self, before: ChildId) -> Self {
        Self { before, ..self }
    }
}
