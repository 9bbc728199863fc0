//! Cuts text into tokens, one at a time, among those that the parser allows.
//!
//! Each token's match at a position is the same in any context; the context only says which tokens compete. So a parser
//! may allow a superset: if the winner turns out to be acceptable, it was the right one.

mod closer;
mod every;
pub mod generated;
mod hosted;
mod longest;
mod memo;
mod runs;
mod standalone;
mod state;

use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::tables::LexerTables;
use alloc::{boxed::Box, vec::Vec};
pub use closer::Closers;
pub(crate) use hosted::{Host, Hosted, Progress, Stage};
pub use longest::Match;
pub(crate) use longest::{Candidate, Given};
pub use memo::Memo;
pub(crate) use standalone::{Anchor, Modes, Predicates};
pub use standalone::{Follower, Path, Predicate, Reached, StandaloneCode};
pub use state::ContextCode;
pub(crate) use state::{Block, Blocks, Context, Layout, Lines, Objection, Opening, Unfinished, phases};

/// The token stands between the offsets on purpose. Side by side, the compiler reads them with one load, which
/// must wait for the scanner's two stores to retire; that doubled the time to add a leaf.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Lexeme {
    pub start: u32,
    pub token: TokenKind,
    pub end: u32,
}

impl Lexeme {
    pub fn span(self) -> core::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Whether [`Lexer::peek`] looks past one space.
#[derive(Clone, Copy)]
pub enum Blank {
    Skipped,
    Kept,
}

/// Reads the next token, among the given set or any superset of it.
pub(crate) type Scan = fn(&mut Lexer<'_>, &[u32]);

pub struct Lexer<'a> {
    pub(crate) text: &'a str,
    /// What generated scanners see of the text. Once the memo is in use that is nothing, so they leave all to the
    /// tables without a test of their own.
    pub(crate) bytes: &'a [u8],
    pub(crate) current: Lexeme,
    pub(crate) memo: Memo<'a>,
    pub(crate) tables: &'a LexerTables,
    /// The tokens of the user's own lexer, and how many of them have been read.
    given: Option<(&'a [Lexeme], usize)>,
    pub(crate) hosted: Hosted<'a>,
    /// The fields from here on serve only a grammar with guards, layout or a rule's own skips.
    pub(crate) context: Option<Context<'a>>,
    pub(crate) lines: Lines,
    pub(crate) blocks: Blocks,
    /// Where no token matches, the class of the gap before that.
    pub(crate) gap_class: u32,
    /// Set while more text may come.
    pub(crate) unfinished: Option<Box<Unfinished>>,
}

/// All that the lexer needs to go on from a token again.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    current: Lexeme,
    /// How many given tokens have been read.
    given: usize,
    lines: Lines,
    around: [Progress; 2],
}

/// Where tokens start: after a byte-order mark.
pub(crate) fn text_start(text: &str) -> u32 {
    if text.starts_with('\u{feff}') { 3 } else { 0 }
}

impl LexerTables {
    /// The same as [`text_start`], unless a token of the grammar can start with the mark.
    #[inline]
    pub(crate) fn text_start(&self, text: &str) -> u32 {
        if self.standalone.as_ref().is_some_and(|it| it.keeps_mark == 1) { 0 } else { text_start(text) }
    }
}

impl<'a> Lexer<'a> {
    /// A copy of a lexer that has read nothing yet.
    pub(crate) fn afresh(&self) -> Self {
        Self { memo: self.memo.clone(), blocks: Blocks::default(), unfinished: None, ..*self }
    }

    /// The tokens and skips that text is cut into where no acceptable token matches.
    pub(crate) fn strays(&self) -> &'a [u32] {
        self.tables.set(self.context.map_or(self.tables.readable, |(context, _)| context.strays))
    }

    pub(crate) fn new(
        tables: &'a LexerTables,
        context: Option<Context<'a>>,
        text: &'a str,
        given: Option<&'a [Lexeme]>,
        memo: Memo<'a>,
    ) -> Self {
        let start = tables.text_start(text);
        let current = Lexeme { token: NO_MATCH, start, end: start };
        let given = given.map(|lexemes| (lexemes, 0));
        let (lines, blocks) = (Lines::new(Layout::default()), Blocks::default());
        Self {
            text,
            bytes: text.as_bytes(),
            current,
            memo,
            tables,
            given,
            hosted: Hosted::default(),
            context,
            lines,
            blocks,
            gap_class: 0,
            unfinished: None,
        }
    }

    /// Where the current token ends, and the search for the next one starts.
    #[inline]
    pub fn position(&self) -> usize {
        self.current.end as usize
    }

    /// The position of the next byte, and that byte.
    #[inline(always)]
    pub fn peek(&self, blank: Blank) -> (usize, Option<u8>) {
        let at = self.position();
        match self.bytes.get(at) {
            Some(b' ') if matches!(blank, Blank::Skipped) => (at + 1, self.bytes.get(at + 1).copied()),
            byte => (at, byte.copied()),
        }
    }

    #[inline]
    pub fn has_given_tokens(&self) -> bool {
        self.given.is_some()
    }

    pub(crate) fn given(&self) -> Option<&'a [Lexeme]> {
        self.given.map(|(lexemes, _)| lexemes)
    }

    /// Whether it makes the tokens of `%layout`.
    #[inline]
    pub(crate) fn has_layout(&self) -> bool {
        self.context.is_some_and(|(context, _)| context.has_layout()) && self.given.is_none()
    }

    /// The token as written, which a refined one stands for.
    pub(crate) fn base(&self, token: TokenKind) -> TokenKind {
        self.context.map_or(token, |(context, _)| context.base(token))
    }

    #[inline]
    pub fn found(&mut self, token: TokenKind, start: usize, end: usize) {
        self.current = Lexeme { token, start: start as u32, end: end as u32 };
    }

    /// Picks the refinement of a token that [`peek`](Self::peek) has seen at the byte `at`.
    #[inline(always)]
    pub fn refinement(&self, [glued, spaced]: [TokenKind; 2], at: usize) -> TokenKind {
        if at == self.position() { glued } else { spaced }
    }

    /// Reads the next token among exactly `allowed`.
    pub fn scan(&mut self, allowed: &[u32]) {
        match self.hosted.host {
            Some(host) if !self.hosted.is_busy => host.read(self, allowed),
            _ => self.scan_alone(allowed),
        }
    }

    /// The same without a user's scanner.
    #[inline]
    pub(crate) fn scan_alone(&mut self, allowed: &[u32]) {
        match &mut self.given {
            None => match self.context {
                None => self.scan_from(self.position(), allowed),
                Some((_, code)) => (code.scan)(self, allowed),
            },
            Some((lexemes, read)) => {
                let end = self.text.len() as u32;
                self.current = lexemes.get(*read).copied().unwrap_or(Lexeme { token: END, start: end, end });
                *read += 1;
            }
        }
    }

    /// Reads a token by the tables. Generated scanners leave their rare cases to this.
    #[inline(never)]
    pub fn scan_from(&mut self, mut at: usize, allowed: &[u32]) {
        self.heed_memo();
        while at < self.text.len() {
            match self.tables.token_at(self.text, at, allowed, &mut self.memo) {
                Match::Whole(token, end) if token.0 >= self.tables.first_skip => at = end,
                Match::Whole(token, end) => return self.found(token, at, end),
                Match::Unclosed(..) | Match::Nothing => return self.found(NO_MATCH, at, at),
            }
        }
        self.found(END, at, at);
    }

    /// The current token or, where that is not `allowed`, one that is never closed or that the skips were taken for.
    pub(crate) fn winner(&mut self, allowed: &[u32]) -> Option<TokenKind> {
        let (token, context) = (self.current.token, self.context.filter(|_| self.given.is_none()));
        if token != NO_MATCH && (context.is_none() || bits::contains(allowed, token.0)) {
            return Some(token);
        } else if let Some((_, code)) = self.context {
            return (code.winner)(self, allowed);
        }
        match self.tables.token_at(self.text, self.current.start as usize, allowed, &mut self.memo) {
            Match::Unclosed(token, _) if token.0 < self.tables.first_skip => Some(token),
            _ => None,
        }
    }

    /// Without a scanner: lists the `allowed` tokens that start `at` this byte, or after skips.
    #[inline]
    pub(crate) fn every_token(&mut self, at: u32, allowed: &[u32], found: &mut Vec<Lexeme>) {
        match self.context {
            None => self.tables.every_token(self.text, at as usize, allowed, found, &mut self.memo),
            Some((_, code)) => (code.every_token)(self, at, allowed, found),
        }
    }

    /// Whether the text is read without a scanner, as a lattice of all tokens that match.
    pub(crate) fn is_lattice(&self) -> bool {
        self.tables.is_scannerless == 1 && self.given.is_none()
    }

    /// Where [`read_at`](Self::read_at) starts.
    pub(crate) fn first_position(&self) -> u32 {
        if self.given.is_some() { 0 } else { self.tables.text_start(self.text) }
    }

    /// The token after the position `at`, and the position after that token. A position is a byte offset or, with the
    /// user's own tokens, the index of a token.
    pub(crate) fn read_at(&mut self, at: u32, allowed: &[u32]) -> (Lexeme, u32) {
        self.seek(at);
        self.scan(allowed);
        (self.current, self.position_after(at))
    }

    /// As [`read_at`](Self::read_at) over all tokens, but with no regard to layout and guards.
    pub(crate) fn glance_at(&mut self, at: u32) -> (Lexeme, u32) {
        self.seek(at);
        let all = self.tables.set(self.tables.readable);
        if self.given.is_some() {
            self.scan(all)
        } else {
            self.scan_from(at as usize, all)
        }
        (self.current, self.position_after(at))
    }

    /// Makes the token after the position `at` the next one.
    #[inline]
    pub(crate) fn seek(&mut self, at: u32) {
        match &mut self.given {
            Some((_, read)) => *read = at as usize,
            None => self.current.end = at,
        }
    }

    /// The position after the current token, which was read from `at`.
    #[inline]
    pub(crate) fn position_after(&self, at: u32) -> u32 {
        if self.given.is_some() { at + 1 } else { self.current.end }
    }

    /// The byte at which the token before the position `at` ends.
    pub(crate) fn end_before(&self, at: u32) -> u32 {
        match self.given {
            Some((lexemes, _)) if at > 0 => lexemes[at as usize - 1].end,
            Some(_) => self.tables.text_start(self.text),
            None => at,
        }
    }

    #[inline]
    pub(crate) fn checkpoint(&self) -> Checkpoint {
        let given = self.given.map_or(0, |(_, read)| read);
        Checkpoint { current: self.current, given, lines: self.lines, around: self.hosted.around }
    }

    #[inline]
    pub(crate) fn restore(&mut self, Checkpoint { current, given, lines, around }: Checkpoint) {
        (self.current, self.lines, self.hosted.around) = (current, lines, around);
        if let Some((_, read)) = &mut self.given {
            *read = given;
        }
    }

    /// Makes the token before the current one current again.
    pub(crate) fn back_to(&mut self, previous: Lexeme) {
        self.count_waste(previous.end);
        let (given, lines) =
            (self.checkpoint().given.saturating_sub(1), Lines::new(self.lines.before(previous.end)));
        self.restore(Checkpoint { current: previous, given, lines, around: [self.hosted.around[0]; 2] });
    }

    /// Notes that the text from `start` to the end of the current token will be read again.
    #[inline]
    pub(crate) fn count_waste(&mut self, start: u32) {
        // A generated scanner does not count what it reads.
        if !self.bytes.is_empty() {
            self.memo.count(self.current.end.saturating_sub(start) as usize);
            self.heed_memo();
        }
    }

    /// Hides the text from generated scanners once the memo is in use.
    fn heed_memo(&mut self) {
        if self.memo.is_in_use(self.text) {
            self.bytes = &[];
        }
    }
}
