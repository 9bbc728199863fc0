use super::column::{Column, Strings};
use super::fields::table;
use crate::base::ids::{NONE, TokenKind};
use core::ops::Range;

table! {
    /// What the lexer needs for guards, layout and a rule's own skips. Its sets are offsets in the lexer's `sets`.
    ///
    /// The lexer refines a token by the class of the gap before it, and by what guards find there. The parser then
    /// reads the refined token, whose number comes after those of the skips.
    ContextTables {
        /// The number of the first skip.
        first_skip: u32,
        /// The number of the first refined token.
        first_refined: u32,
        /// For each token and skip, whether it has a guard (1), and opens (2) or closes (4) a pair of the layout.
        token_roles: Column,
        /// How many of them have a guard.
        guarded_count: u32,
        /// For each token and skip, the decision that gives 1 if its guards hold.
        token_guard: Column,
        /// If any has a guard: four words for each, with a bit for each ASCII character before which its guards must hold.
        guard_passes: Column,

        /// The sets of skips that rules have, the general one first.
        skip_sets: Column,
        /// Four words, with a bit for each ASCII character that can start a skip.
        skip_starts: Column,
        /// How many classes of gaps there are. The empty gap is in class 0.
        class_count: u32,
        /// For each class, a bit for each set of skips that allows its gaps.
        class_sets: Column,
        /// For each class and each skip, the class once that skip is taken too. It is `NONE` if no rule allows that.
        class_after: Column,

        /// For each token and each class, the decision that gives its refined token. Without gates it is empty.
        refinement: Column,
        /// If some guard asks about the gap: each entry of that once more for an empty gap, for blanks and for a line end.
        refinement_by_gap: Column,
        /// For each token, the number of the first that refines it.
        refined_lists: Column,
        /// The class of each refined token.
        refined_class: Column,
        /// For each refined token, the kinds of gap that it can come after: none (1), blanks (2) and a line end (4).
        refined_kinds: Column,
        /// Four numbers for each decision: its probe, which of the `shortcuts` applies to that, and
        /// what comes if it fails and if it holds. That is a result or, with the top bit set, another decision.
        decisions: Column,

        /// For each probe, the probe after whose token it looks, or `NONE`.
        probe_after: Column,
        /// The set of skips that each probe passes over. It is `NONE` in the guard of a token.
        probe_skips: Column,
        /// The token or the condition that each probe looks for.
        probe_subject: Column,
        /// For each probe, the set of just its token.
        probe_set: Column,
        /// Four words for each probe, with a bit for each ASCII character that its token can start with.
        probe_starts: Column,
        /// For each probe, the text of its token if that is a literal with one spelling.
        probe_prefix: Strings,

        /// The layout's token that ends a line, or `NONE`.
        newline: u32,
        /// Its token that opens a block, or `NONE`.
        indent: u32,
        /// Its token that closes a block, or `NONE`.
        dedent: u32,
        /// Its skip of one line end, or `NONE`.
        line_end: u32,
        /// The set of the general skips and of the tokens that can start a line.
        line_starters: u32,
        /// For each ASCII character that only spaces stand before on its line, which of the `line_starts` it is.
        line_starts: Column,
        /// 1 if a run of spaces is one general skip, and nothing else starts with a space.
        skips_spaces: u32,
        /// The set of the tokens and skips that text is cut into where no acceptable token matches.
        strays: u32,
    }
}

/// Marks the index of a decision, where a result could stand.
pub const DECISION: u32 = 1 << 31;

pub mod token_roles {
    pub const GUARDED: u32 = 1;
    pub const OPENS: u32 = 2;
    pub const CLOSES: u32 = 4;
}

/// What `%space` and `%newline` can tell of a gap.
pub mod gap_kinds {
    pub const GLUED: u32 = 1;
    pub const BLANK: u32 = 2;
    pub const LINE: u32 = 4;
    pub const ANY: u32 = GLUED | BLANK | LINE;
}

/// What is known of a probe, so that a decision need not look at all the text that it covers.
pub mod shortcuts {
    pub const UNKNOWN: u32 = 0;
    /// From here on, the guard's skips end where the next token starts.
    pub const ALIGNED: u32 = 1;
    /// The probe asks if that gap is not empty, or if it holds a line end.
    pub const SPACE: u32 = 2;
    pub const NEWLINE: u32 = 3;
    /// The probe fails unless the next token starts with the byte that is added to this.
    pub const FIRST_BYTE: u32 = 256;
}

pub mod line_starts {
    /// It starts a token, or is an error.
    pub const TOKEN: u32 = 0;
    pub const LINE_END: u32 = 1;
    /// Only the lexer can tell.
    pub const UNKNOWN: u32 = 2;
    /// It starts a general skip that takes all up to the line end, and nothing else.
    pub const COMMENT: u32 = 3;
}

/// The subjects of probes that are no tokens.
pub mod subjects {
    pub const SPACE: u32 = u32::MAX - 1;
    pub const NEWLINE: u32 = u32::MAX - 2;
}

impl ContextTables {
    #[inline(always)]
    pub(crate) fn is_refined(&self) -> bool {
        !self.refinement.is_empty()
    }

    #[inline(always)]
    pub(crate) fn has_layout(&self) -> bool {
        self.newline != NONE
    }

    pub(crate) fn is_layout_token(&self, token: TokenKind) -> bool {
        [self.newline, self.indent, self.dedent].contains(&token.0)
    }

    #[inline(always)]
    pub(crate) fn class_after_skip(&self, class: u32, skip: TokenKind) -> u32 {
        if self.class_count == 1 || class == NONE {
            return class;
        }
        self.class_after.at(class * (self.first_refined - self.first_skip) + skip.0 - self.first_skip)
    }

    /// Whether the guards of `token` are sure to hold before the byte `next`.
    #[inline(always)]
    pub(crate) fn passes_guards(&self, token: TokenKind, next: Option<&u8>) -> bool {
        let is_harmless = |&next: &u8| has_character(&self.guard_passes, token.0, next) == Some(true);
        self.guarded_count == 0
            || self.token_roles.at(token) & token_roles::GUARDED == 0
            || next.is_some_and(is_harmless)
    }

    /// Whether a skip may start with the byte `next`.
    #[inline(always)]
    pub(crate) fn may_skip(&self, next: Option<&u8>) -> bool {
        next.is_some_and(|&next| has_character(&self.skip_starts, 0, next) != Some(false))
    }

    /// Whether the token of `probe` may start with the byte `next`.
    #[inline(always)]
    pub(crate) fn may_find(&self, probe: u32, next: Option<&u8>) -> bool {
        next.is_none_or(|&next| has_character(&self.probe_starts, probe, next) != Some(false))
    }

    #[inline(always)]
    pub(crate) fn decision(&self, branch: u32) -> [u32; 4] {
        self.decisions.as_chunks().0[(branch - DECISION) as usize]
    }

    /// The decision that refines `token` after a gap of `class`.
    pub(crate) fn refinement_of(&self, token: TokenKind, class: u32) -> u32 {
        self.refinement.at(token.0 * self.class_count + class)
    }

    /// The tokens that refine `token`.
    pub(crate) fn refinements(&self, token: TokenKind) -> Range<u32> {
        self.refined_lists.at(token)..self.refined_lists.at(token.0 + 1)
    }

    /// The token as written.
    pub(crate) fn base(&self, token: TokenKind) -> TokenKind {
        match token.0 < self.first_refined {
            true => token,
            false => TokenKind(self.refined_lists.partition_point(|&first| first <= token.0) as u32 - 1),
        }
    }

    /// The class of the gap before a token. It is 0 unless the token is refined.
    pub fn class_of(&self, token: TokenKind) -> u32 {
        token.0.checked_sub(self.first_refined).map_or(0, |index| self.refined_class.at(index))
    }

    /// The `gap_kinds` that a refined token can come after.
    pub(crate) fn kinds_of(&self, token: TokenKind) -> u32 {
        token.0.checked_sub(self.first_refined).map_or(gap_kinds::ANY, |index| self.refined_kinds.at(index))
    }
}

/// Whether the set of ASCII characters with this index holds `byte`. `None` if that is no such character.
#[inline(always)]
fn has_character(sets: &Column, index: u32, byte: u8) -> Option<bool> {
    byte.is_ascii().then(|| sets.at(index * 4 + u32::from(byte) / 32) >> (byte % 32) & 1 != 0)
}
