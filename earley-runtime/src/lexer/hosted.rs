//! What the lexer keeps while a user's scanner is at work. The code is in `scanner`.

use super::Lexer;
use crate::base::ids::{Id, TokenKind};

/// That code, which is reached through a pointer so that only a program with a scanner links it.
pub(crate) trait Host {
    /// Reads the next token by the tables, and lets the scanner put another in its place.
    fn read(&self, lexer: &mut Lexer<'_>, allowed: &[u32]);

    /// The same with the generated lexer, for the automaton's sets.
    fn read_quickly(&self, lexer: &mut Lexer<'_>, allowed: &[u32]);

    /// Asks for the first of `tokens` alone, if that is `%extern`, for a guard that stands before the second. `gap` is the
    /// skipped text there. Gives the token's end, and the stage after it.
    fn probe(
        &self,
        lexer: &mut Lexer<'_>,
        stage: Stage,
        tokens: [TokenKind; 2],
        gap: [u32; 2],
    ) -> Option<(usize, Stage)>;
}

/// Names a state of the scanner, by what it has been told. The lexer goes back by copying this, and the scanner follows
/// when it is next asked.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Stage(pub u32);

/// Where the lexer stands between two tokens.
#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    pub stage: Stage,
    /// How many lines of recovery's script come before the text is read again.
    pub scripted: u32,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Hosted<'a> {
    pub host: Option<&'a dyn Host>,
    /// Before and after the current token.
    pub around: [Progress; 2],
    /// The tokens that the scanner took for acceptable when it was last asked, and those whose numbers are the same
    /// modulo 64. If one is not, the answer does not count.
    pub trusted: u64,
    /// If the current token is the scanner's: how many in a row have taken no text.
    pub empties: u32,
    /// How many tokens and nodes the scanner had to be told before it could be asked for the current token.
    pub travelled: usize,
    /// Set while the host has the lexer read, since a generated lexer may call [`Lexer::scan`].
    pub is_busy: bool,
}

impl Hosted<'_> {
    #[inline]
    pub fn bit(token: TokenKind) -> u64 {
        1 << (token.index() % 64)
    }

    /// The stage after the current token.
    #[inline]
    pub fn stage(&self) -> Stage {
        self.around[1].stage
    }

    #[inline]
    pub fn stand_at(&mut self, stage: Stage) {
        self.around = [Progress { stage, scripted: 0 }; 2];
    }

    /// Whether the current token is the scanner's.
    pub fn has_given(&self) -> bool {
        self.around[0].stage != self.around[1].stage
    }
}

impl Lexer<'_> {
    #[inline]
    pub(crate) fn has_scanner(&self) -> bool {
        self.hosted.host.is_some()
    }

    /// Whether the scanner might answer otherwise if the current token proved unacceptable.
    #[inline]
    pub(crate) fn is_taken_on_trust(&self) -> bool {
        self.hosted.trusted != 0 && self.hosted.trusted & Hosted::bit(self.base(self.current.token)) != 0
    }
}
