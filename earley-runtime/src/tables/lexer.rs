use super::column::table;

table! {
    /// One automaton for all tokens and skips, over classes of characters that no pattern tells apart.
    ///
    /// State 0 is dead and state 1 is the start.
    LexerTables {
        /// Tokens from here on are skips, which are allowed everywhere.
        first_skip: Number,
        extern_count: Number,
        /// How many tokens and skips are `until` or `nested`.
        opener_count: Number,
        /// 1 under `%scannerless`.
        is_scannerless: Number,
        class_count: Number,
        ascii_class: Column,
        /// Sorted code points past ASCII, at each of which the class changes.
        range_start: Column,
        range_class: Column,
        /// The next state, at `state * class_count + class`.
        next: Narrow,
        /// For each state, the tokens that end there, the winner of a tie first.
        accept_lists: Column,
        accepts: Column,
        /// Words in each token set. A set is named by its offset in `sets`.
        set_width: Number,
        sets: Column,
        /// For a state on a loop, the tokens for which it pays to go on. `NONE` always goes on.
        alive: Column,
        /// The tokens whose shorter matches no longer count, because a `%word` has matched this far.
        voids: Column,
        /// For each token, the text that closes it, or an empty string.
        closers: Strings,
        /// For each `nested` token, the text that opens it, or an empty string.
        openers: Strings,
        /// For a token whose closer holds `$1`, where its opener starts in `instructions`.
        capture_start: Column,
        /// Three words each: an [`Instruction`] and its operands.
        instructions: Column,
    }
}

/// A step of the program that finds an opener's group.
#[derive(Clone, Copy)]
pub enum Instruction {
    /// Takes a character of the class `a`, and goes to `b`.
    Class,
    /// Tries `a`, then `b`.
    Split,
    /// Notes the start (`a` is 0) or the end (1) of the group, and goes to `b`.
    Save,
    Match,
    Fail,
}

impl super::LexerTables {
    #[inline]
    pub(crate) fn set(&self, offset: u32) -> &[u32] {
        &self.sets[offset as usize..][..self.set_width as usize]
    }

    #[inline]
    pub(crate) fn class(&self, character: char) -> u32 {
        match self.ascii_class.get(character as usize) {
            Some(&class) => class,
            None => {
                self.range_class[self.range_start.partition_point(|&start| start <= character as u32) - 1]
            }
        }
    }
}
