//! The bounds on an operand, and what they ask of the operands below it.

use super::operators::{Shapes, Table};
use crate::syntax::Associativity;

/// Only levels below these may be open on the left edge, and on the right edge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Bounds {
    pub left: u32,
    pub right: u32,
    /// It comes right after another operand, and so may not start with a prefix that is an infix too.
    pub is_juxtaposed: bool,
}

/// The bounds of a level's operands. `None` where it has no such operand, or may not have one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Operands {
    pub first: Option<Bounds>,
    pub last: Option<Bounds>,
    pub only: Option<Bounds>,
    /// One that stands between two of the level's operators.
    pub between: Bounds,
    /// Whether the level's prefixes that are infixes too are left out.
    pub bars_twofold: bool,
}

/// One more than the last level that has each shape, or 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    prefix: u32,
    postfix: u32,
    two_sided: u32,
    twofold: u32,
}

impl Reach {
    /// One for each start of `levels`, the empty one included.
    pub fn of(levels: &[Shapes]) -> Vec<Self> {
        let mut reaches = vec![Self::default()];
        for level in levels {
            let (before, count) = (reaches[reaches.len() - 1], reaches.len() as u32);
            let reach = |is_here: bool, before| if is_here { count } else { before };
            reaches.push(Self {
                prefix: reach(level.prefix, before.prefix),
                postfix: reach(level.postfix, before.postfix),
                two_sided: reach(level.infix || level.chain, before.two_sided),
                twofold: reach(level.twofold, before.twofold),
            });
        }
        reaches
    }
}

impl Bounds {
    pub const FREE: Self = Self { left: u32::MAX, right: u32::MAX, is_juxtaposed: false };
}

impl Table {
    /// The tightest bounds that allow the same trees, so that equal selectors are made once.
    ///
    /// A node that is open on both sides has to meet both bounds, and tightens its operands itself. So one
    /// bound matters beyond the other only for the sake of a prefix or a postfix.
    pub fn tightened(&self, Bounds { left, right, is_juxtaposed }: Bounds) -> Bounds {
        let below = |bound: u32| self.reaches[self.levels.len().min(bound as usize)];
        let (postfix, prefix) = (below(left).postfix, below(right).prefix);
        let (left, right) = (below(left).two_sided.max(postfix), below(right).two_sided.max(prefix));
        let two_sided = |bound| below(bound).two_sided;
        let (left, right) = (
            two_sided(left.min(right.max(postfix))).max(postfix),
            two_sided(right.min(left.max(prefix))).max(prefix),
        );
        let is_juxtaposed = is_juxtaposed && below(left.max(right)).twofold > 0;
        Bounds { left, right, is_juxtaposed }
    }

    pub fn operands(&self, level: u32, Bounds { left, right, is_juxtaposed }: Bounds) -> Operands {
        let (shapes, associativity) = (self.levels[level as usize], self.associativities[level as usize]);
        let up_to =
            |side| level + u32::from(associativity == side || associativity == Associativity::Unstated);
        let (inner_right, inner_left) = (up_to(Associativity::Left), up_to(Associativity::Right));
        let (may_open_left, may_open_right) = (level < left, level < right);
        let is_infix = shapes.infix && may_open_left && may_open_right;
        let bounds = |is_there: bool, left, right, is_juxtaposed| {
            is_there.then(|| self.tightened(Bounds { left, right, is_juxtaposed }))
        };
        Operands {
            first: bounds(is_infix || shapes.postfix && may_open_left, left, inner_right, is_juxtaposed),
            last: bounds(is_infix || shapes.prefix && may_open_right, inner_left, right, false),
            only: bounds(
                shapes.chain && may_open_left && may_open_right,
                left.min(inner_left),
                right.min(inner_right),
                is_juxtaposed,
            ),
            between: Bounds { left: inner_left, right: inner_right, is_juxtaposed: false },
            bars_twofold: is_juxtaposed && shapes.twofold && may_open_right,
        }
    }
}
