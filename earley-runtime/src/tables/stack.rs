use super::column::table;
use crate::ids::{LabelId, NO_LABEL};

table! {
    /// The one step that a lookahead leaves, wherever it leaves only one.
    ///
    /// A point is a state of a rule or, numbered after those, a choice between the uses of the child that
    /// has just been read.
    StackTables {
        /// For each point, where its row starts in `actions`.
        point_row: Column,
        /// For each point, a superset of the tokens that can come next, in the rules' `token_sets`.
        point_lookahead: Column,
        /// Rows with an [`Action`] for each token.
        actions: Packed,
        /// The steps that a `STOP` stands between, by its point.
        conflict_lists: Column,
        conflicts: Column,
        /// For each state that waits for a rule, where its row starts in `returns`.
        state_returns: Column,
        /// Rows with an `ATTACH` or `PROJECT` for each rule that can end above the state.
        returns: Packed,
        /// For each state, the alternative that `FINISH` makes a node of, or `NONE` if it is inlined.
        state_node: Column,
    }
}

/// An operation in three bits, then a label in twelve, then the point to go to.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Action(pub u32);

impl Action {
    /// No step fits, or several may. The point names a list of those.
    pub const STOP: u32 = 0;
    /// Takes the token within the current rule.
    pub const SHIFT: u32 = 1;
    /// Suspends the current rule, and takes the token as the start of another.
    pub const ENTER: u32 = 2;
    /// Ends the current rule.
    pub const FINISH: u32 = 3;
    /// Suspends the current rule, and ends another at its first state.
    pub const EMPTY: u32 = 4;
    /// Gives the last child to the suspended rule, which goes on.
    pub const ATTACH: u32 = 5;
    /// Makes the last child the first of a new rule.
    pub const PROJECT: u32 = 6;
    pub const ACCEPT: u32 = 7;

    /// No step fits.
    pub const DEAD: Self = Self::new(Self::STOP, NO_LABEL, 0);
    /// The tables do not say which steps fit.
    pub const UNKNOWN: Self = Self::new(Self::STOP, NO_LABEL, 1);

    pub const MAX_POINTS: usize = 1 << 17;

    pub const fn new(operation: u32, label: LabelId, point: u32) -> Self {
        Self(operation | label.0 << 3 | point << 15)
    }

    #[inline]
    pub fn operation(self) -> u32 {
        self.0 & 7
    }

    #[inline]
    pub fn label(self) -> LabelId {
        LabelId(self.0 >> 3 & 0xfff)
    }

    #[inline]
    pub fn point(self) -> u32 {
        self.0 >> 15
    }
}

impl super::StackTables {
    #[inline]
    pub fn action(&self, point: u32, token: crate::TokenKind) -> Action {
        Action(self.actions.at(self.point_row.at(point) + token.0))
    }

    /// What becomes of a node of `rule` that ends above `state`.
    #[inline]
    pub fn on_return(&self, state: u32, rule: u32) -> Action {
        Action(self.returns.at(self.state_returns.at(state).wrapping_add(rule)))
    }
}
