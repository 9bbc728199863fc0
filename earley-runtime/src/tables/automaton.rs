use super::column::{Column, Packed};
use super::fields::table;
use crate::base::ids::{AlternativeId, LabelId, NONE, RuleId, TokenKind};

table! {
    /// The LALR(1) automaton of the rules, with its conflicts. A grammar that is too large for one leaves it empty.
    ///
    /// The stack has a frame for each position at which an open rule starts, not one for each child. A step over a
    /// child pushes a frame before that child, and then pops the frames at which no rule of the next state starts.
    AutomatonTables {
        /// The first state of each entry point.
        entry_state: Column,
        /// 1 if the automaton lacks readings that `%prefer` could never pick.
        is_pruned: u32,
        /// 1 if some rule can derive just itself.
        has_cycle: u32,
        /// The tokens that can hide another from the lexer, as `>>` hides `>`: an offset in `token_sets`.
        hiding: u32,
        /// The state under a node that forks hand back to the automaton, and after that node. Without one, `NONE`.
        floor: u32,

        /// For each state, the bits of `state_flags` that hold.
        state_flags: Column,
        /// For each state, the label that a step to it gives the last child.
        state_label: Column,
        /// For each state, the action that `USUAL` stands for in its row.
        state_reduction: Column,
        /// For each state, the rule that all its items belong to, or `NONE`.
        state_owner: Column,
        /// For each state, the tokens on which it has an action: an offset in `token_sets`.
        state_allowed: Column,
        /// For each state, the allowed tokens that the stack may yet refuse and that hide another allowed one.
        state_contested: Column,
        /// For each state, where its list starts in `items`.
        item_lists: Column,
        /// The kernel items, as states of the rules' diagrams. Only the comments of generated code need them.
        items: Column,

        /// For each state, where its ACTION row starts in `blocks`. The row has an action for each token.
        state_actions: Column,
        /// For each state, where its GOTO row starts in `blocks`. The row has a step for each predicted rule.
        state_gotos: Column,
        /// The rows, with one number for every 16 cells: which block of `cells` holds those.
        blocks: Packed<2>,
        /// The distinct blocks of 16 actions. An action is an operation, the frames to pop, and an operand.
        cells: Packed<3>,
        /// For each conflict, where its list starts in `conflicts`.
        conflict_lists: Column,
        /// The actions that compete in the conflicts.
        conflicts: Column,

        /// For each reduction, the rule that it ends.
        reduction_rule: Column,
        /// For each reduction, the alternative that it ends.
        reduction_alternative: Column,
        /// For each reduction, the alternative that it makes a node of, or `NONE` if the rule is inlined.
        reduction_node: Column,
        /// For each reduction, the label that it gives its first token. Most grammars leave it empty.
        reduction_label: Column,
        /// For each rule, the bits of `choice_flags` that hold: what `%prefer` can settle in it.
        rule_choices: Column,
        /// If there is a `floor`: for each rule that can be handed back, one of its reductions.
        rule_reduction: Column,

        /// Under `%scannerless`: for each state, where its row starts in `characters`.
        state_characters: Column,
        /// For each class of ASCII characters, the only allowed token that it can be, or else `NO_MATCH`.
        characters: Packed<4>,
    }
}

/// Rows are cut into blocks of this many cells, and equal blocks are stored once.
pub const BLOCK: u32 = 16;

pub mod state_flags {
    /// It makes its one reduction whatever comes next.
    pub const REDUCES_AT_ONCE: u32 = 1;
    /// `%prefer longest` settles the choices of all its rules.
    pub const SETTLES: u32 = 2;
    /// Some of its rules start below the top frame.
    pub const REACHES_BELOW: u32 = 4;
    /// None of its rules has an inlined child, so each child is one subtree.
    pub const HAS_WHOLE_CHILDREN: u32 = 8;
    /// Its kernel is a single item.
    pub const HAS_ONE_ITEM: u32 = 16;
    /// Its moves may be made only before their own tokens, since they pass gates.
    pub const IS_GATED: u32 = 32;
    /// All its rules are [clear](super::choice_flags::IS_CLEAR).
    pub const IS_CLEAR: u32 = 64;
    /// It is in just one rule, which starts in the top frame. That rule ends with a token, whatever comes next.
    pub const ENCLOSES: u32 = 128;
}

pub mod choice_flags {
    /// `%prefer longest` settles the rule's choices, and no cycle gets in the way.
    pub const SETTLES: u32 = 1;
    /// The children so far always tell which symbol of an alternative the next child stands for.
    pub const HAS_KNOWN_OCCURRENCES: u32 = 2;
    /// The rule is under `%prefer first`, and no cycle gets in the way.
    pub const IS_FIRST: u32 = 4;
    /// In a grammar with such a rule: two readings of this one first differ at or in the first children that do.
    pub const IS_CLEAR: u32 = 8;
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
    /// Only in a cell: the state's own reduction. Rows that differ only in their reduction can then be shared.
    pub const USUAL: u32 = 7;

    /// Operands lie below this, so that an action fits a cell of three bytes.
    pub const OPERANDS: usize = 1 << 18;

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
    /// Whether there is an automaton, and one token decides each of its steps.
    #[inline]
    pub fn has_no_conflict(&self) -> bool {
        !self.entry_state.is_empty() && self.conflicts.is_empty()
    }

    /// The same, and `%prefer` had no part in that. So no text has two readings.
    #[inline]
    pub fn never_chooses(&self) -> bool {
        self.has_no_conflict() && self.is_pruned == 0
    }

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
        self.cells.at(self.blocks.at(row + column / BLOCK) * BLOCK + column % BLOCK)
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

    #[inline]
    pub fn first_label(&self, reduction: u32) -> LabelId {
        LabelId(self.reduction_label.get(reduction as usize).copied().unwrap_or(0))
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
