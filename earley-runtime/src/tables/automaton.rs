use super::column::table;
use crate::base::ids::{AlternativeId, LabelId, NONE, RuleId, TokenKind};

table! {
    /// The LR automaton of the rules, conflicts and all. A grammar that is too large for one leaves it empty.
    ///
    /// The stack has a frame for each place at which an open rule starts, not for each child. A step on a child
    /// counts as pushing a frame before it, and then pops those at which no rule of the next state starts.
    AutomatonTables {
        /// The first state of each entry point.
        entry_state: Column,
        /// 1 if it lacks readings that `%prefer` could never pick.
        is_pruned: Number,
        /// 1 if some rule can derive just itself.
        has_cycle: Number,
        /// The tokens that can hide another from the lexer, in the rules' `token_sets`.
        hiding: Number,

        /// Some of the [`state_flags`].
        state_flags: Column,
        /// What a step to the state labels the last child.
        state_label: Column,
        /// The [`Action`] that `USUAL` stands for.
        state_reduction: Column,
        /// The rule that all its items are of, or `NONE`.
        state_owner: Column,
        /// The tokens that it has an action on, in the rules' `token_sets`.
        state_allowed: Column,
        /// Those of them that may prove unacceptable, and hide another that is allowed.
        state_contested: Column,

        /// For each state, where its row starts in `blocks`. A row has an [`Action`] for each token.
        state_actions: Column,
        /// The same for a row with a `STEP` for each rule that the state predicts.
        state_gotos: Column,
        /// For each [`BLOCK`] cells of a row, where they start in `cells`.
        blocks: Packed,
        cells: Packed,
        /// The actions of each `CONFLICT`.
        conflict_lists: Column,
        conflicts: Column,

        reduction_rule: Column,
        reduction_alternative: Column,
        /// The same alternative, or `NONE` if the rule is inlined.
        reduction_node: Column,
        /// For each rule, some of the [`choice_flags`].
        rule_choices: Column,

        /// Without a scanner: for each state, where its row starts in `characters`.
        state_characters: Column,
        /// For each class of ASCII characters, the one allowed token that it is, or `NO_MATCH` if that takes a search.
        characters: Packed,
    }
}

/// Rows are stored in pieces of this many cells, each piece once.
pub const BLOCK: u32 = 16;

pub mod state_flags {
    /// It makes its one reduction whatever comes next.
    pub const REDUCES_AT_ONCE: u32 = 1;
    /// `%prefer` settles the choices of all its rules.
    pub const SETTLES: u32 = 2;
    /// Some of its rules start below the top frame.
    pub const REACHES_BELOW: u32 = 4;
    /// None of its rules has an inlined child, so each child is one subtree.
    pub const HAS_WHOLE_CHILDREN: u32 = 8;
    pub const HAS_ONE_ITEM: u32 = 16;
}

pub mod choice_flags {
    /// `%prefer` settles the rule's choices, and no cycle gets in the way.
    pub const SETTLES: u32 = 1;
    /// The children so far always tell at which place of an alternative the next one is written.
    pub const HAS_KNOWN_PLACES: u32 = 2;
}

/// An operation in three bits, the frames to pop in three, and an operand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Action(pub u32);

impl Action {
    pub const FAIL: u32 = 0;
    /// Takes the token, or a node, and goes to the operand.
    pub const STEP: u32 = 1;
    /// Pops frames, and makes a node of all since the top one. The operand is a reduction.
    pub const REDUCE: u32 = 2;
    /// Makes a node without children.
    pub const EMPTY: u32 = 3;
    /// Pops frames, and goes to a state with only some of the items, which agree on the last child's label.
    pub const NARROW: u32 = 4;
    pub const ACCEPT: u32 = 5;
    /// The operand is a list of actions.
    pub const CONFLICT: u32 = 6;
    /// Only in a cell: the state's own reduction. Rows that differ in no more than that are then equal.
    pub const USUAL: u32 = 7;

    pub const fn new(operation: u32, pops: u32, operand: u32) -> Self {
        Self(operation | pops << 3 | operand << 6)
    }

    #[inline]
    pub fn operation(self) -> u32 {
        self.0 & 7
    }

    #[inline]
    pub fn pops(self) -> u32 {
        self.0 >> 3 & 7
    }

    #[inline]
    pub fn operand(self) -> u32 {
        self.0 >> 6
    }
}

impl AutomatonTables {
    #[inline]
    pub fn action(&self, state: u32, token: TokenKind) -> Action {
        let cell = self.cell(self.state_actions.at(state), token.0);
        Action(if cell == Action::USUAL { self.state_reduction.at(state) } else { cell })
    }

    /// The step on a node of `rule` that starts in `state`.
    #[inline]
    pub fn goto(&self, state: u32, rule: RuleId) -> Action {
        Action(self.cell(self.state_gotos.at(state), rule.0))
    }

    #[inline]
    fn cell(&self, row: u32, column: u32) -> u32 {
        self.cells.at(self.blocks.at(row + column / BLOCK) + column % BLOCK)
    }

    #[inline]
    pub fn is(&self, state: u32, flag: u32) -> bool {
        self.state_flags.at(state) & flag != 0
    }

    /// The reduction that `state` makes without looking at the next token.
    #[inline]
    pub fn sure_reduction(&self, state: u32) -> Option<Action> {
        self.is(state, state_flags::REDUCES_AT_ONCE).then(|| Action(self.state_reduction.at(state)))
    }

    #[inline]
    pub fn label(&self, state: u32) -> LabelId {
        LabelId(self.state_label.at(state))
    }

    #[inline]
    pub fn rule(&self, reduction: u32) -> RuleId {
        RuleId(self.reduction_rule.at(reduction))
    }

    /// The alternative that a reduction makes a node of, unless its rule is inlined.
    #[inline]
    pub fn node(&self, reduction: u32) -> Option<AlternativeId> {
        Some(self.reduction_node.at(reduction)).filter(|&node| node != NONE).map(AlternativeId)
    }

    #[inline]
    pub fn rivals(&self, conflict: Action) -> impl ExactSizeIterator<Item = Action> {
        self.conflicts[self.conflict_lists.range(conflict.operand())].iter().map(|&action| Action(action))
    }
}
