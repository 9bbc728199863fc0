use super::column::{Column, Narrow, Strings};
use super::fields::table;

table! {
    /// What a lexer that ignores the parser, as those of ANTLR and lex do, needs beside its deterministic automaton.
    ///
    /// Each mode has two entries: `2 * mode`, and the next for the start of a line. An *ending* is what happens once a
    /// lexer rule has matched.
    StandaloneTables {
        /// 1 if a byte-order mark at the start of a text is read as any other character, and not dropped.
        keeps_mark: u32,
        /// For each entry, its first state.
        entry_state: Column,
        /// For each state, the ending of the earliest rule that has matched there, or `NONE`.
        state_ending: Column,
        /// The same where the text ends in that state. It is empty if no rule looks for the end.
        state_last_ending: Column,
        /// The state that stands for all that the automaton lacks, such as deep recursion.
        escape: u32,
        /// For each ending, its token or skip. With `NONE` the text becomes the start of the next match.
        ending_token: Column,
        /// For each ending, how many characters of the match count, or `NONE` for all.
        ending_kept: Column,
        /// For each ending, how many characters at the end of the match do not count.
        ending_returned: Column,
        /// For each ending, where its list starts in `mode_changes`.
        change_lists: Column,
        /// A mode to go to, `PUSH` plus a mode, or `POP`.
        mode_changes: Column,
        /// For each state whose match becomes the start of the next: the first state of that one. It is 0 if that
        /// is not known.
        state_onward: Column,
        /// For each token, the mode that always comes after it, or `NONE`.
        token_mode: Column,
        /// The skip for a start that the text leaves without a next match.
        leftover: u32,
        /// For each entry, where its list starts in `entry_steps`.
        entry_lists: Column,
        /// The first step of each rule, in the order of the rules.
        entry_steps: Column,
        /// The rules as a nondeterministic automaton, in steps of three cells: an operation and its operands.
        steps: Narrow,
        /// For each set of characters and each class, 1 if the set holds the class.
        set_classes: Narrow,
        /// How many paths through the rules one match may have at once.
        most_paths: u32,
        /// The code of each predicate.
        predicates: Strings,
        /// For each predicate, the token that guards find where it fails, if a parser rule has it.
        predicate_token: Column,
    }
}

/// The operations in [`StandaloneTables::steps`], whose operands are `a` and `b`.
pub mod operations {
    /// Takes a character of the set `a`, and goes to `b`.
    pub const TAKE: u32 = 0;
    /// Tries `a`, then `b`.
    pub const SPLIT: u32 = 1;
    /// The same in a repetition that is not greedy.
    pub const LAZY_SPLIT: u32 = 2;
    /// Goes through the rule that starts at `a`, and then to `b`.
    pub const CALL: u32 = 3;
    /// Goes to `b` if the predicate `a` holds.
    pub const TEST: u32 = 4;
    /// Goes to `b` at the end of the text.
    pub const AT_END: u32 = 5;
    /// Ends a rule. If no other has called it, that is a match with the ending `a`.
    pub const RETURN: u32 = 6;
    pub const FAIL: u32 = 7;
}

/// The marks in [`StandaloneTables::mode_changes`].
pub mod mode_changes {
    pub const PUSH: u32 = 1 << 30;
    pub const POP: u32 = 1 << 31;
}

impl StandaloneTables {
    #[inline]
    pub fn step(&self, step: u32) -> [u32; 3] {
        [self.steps.at(3 * step), self.steps.at(3 * step + 1), self.steps.at(3 * step + 2)]
    }
}
