use super::StandaloneTables;
use super::column::{Column, Narrow, Shared, Strings};
use super::fields::table;

/// The states that every lexer has: the one in which nothing can match any more, and the first.
pub const DEAD: u32 = 0;
pub const START: u32 = 1;

table! {
    /// One automaton for all tokens and skips, over classes of characters that no pattern tells apart.
    ///
    /// State 0 is dead and state 1 is the start.
    LexerTables {
        /// The number of the first skip. Skips come after all tokens.
        first_skip: u32,
        /// From this number on, skips are in no set and are allowed everywhere.
        first_unlisted: u32,
        /// The set of all tokens and skips, but for those that stand only in guards.
        readable: u32,
        /// The set of the skips.
        skips: u32,
        /// How many tokens are `%extern`.
        extern_count: u32,
        /// How many tokens and skips are `until` or `nested`.
        opener_count: u32,
        /// 1 under `%scannerless`.
        is_scannerless: u32,
        /// How many classes of characters there are.
        class_count: u32,
        /// The class of each ASCII character.
        ascii_class: Column,
        /// The code points past ASCII at which the class changes, in order.
        range_start: Column,
        /// The class from each of those code points on.
        range_class: Column,
        /// The transitions: the next state stands at `state * class_count + class`.
        next: Narrow,
        /// For each state, where its list starts in `accepts`.
        accept_lists: Column,
        /// The tokens and skips that end in a state, the winner of a tie first.
        accepts: Column,
        /// How many words a set of tokens has.
        set_width: u32,
        /// Sets of tokens, with a bit for each token. A set is named by its offset here.
        sets: Column,
        /// For a state on a loop, the set of tokens that reading on can still affect. `NONE` means always read on.
        alive: Column,
        /// For each state, the set of tokens whose shorter matches no longer count, as a `%word` has matched more.
        voids: Column,
        /// For each token, the text that closes it, or an empty string.
        closers: Strings,
        /// For each `nested` token, the text that opens it, or an empty string.
        openers: Strings,
        /// For a token whose closer holds `$1`, where the program of its opener starts in `instructions`.
        capture_start: Column,
        /// The programs that find an opener's group, in steps of three words: an instruction and its operands.
        instructions: Column,
        /// If the lexer ignores the parser, as those of ANTLR and lex do.
        standalone: Option<Shared<StandaloneTables>>,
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

impl LexerTables {
    #[inline]
    pub fn set(&self, offset: u32) -> &[u32] {
        &self.sets[offset as usize..][..self.set_width as usize]
    }

    /// If a match in `state` is only the start of a token: the state in which the rest starts.
    pub(crate) fn onward(&self, state: u32) -> Option<u32> {
        self.standalone.as_ref()?.state_onward.get(state as usize).copied().filter(|&state| state != 0)
    }

    #[inline]
    pub fn class(&self, character: char) -> u32 {
        match self.ascii_class.get(character as usize) {
            Some(&class) => class,
            None => {
                self.range_class[self.range_start.partition_point(|&start| start <= character as u32) - 1]
            }
        }
    }
}
