//! For `earley tokens` and `earley profile`: a parse that is observed, and the lexer and the reader behind it.
//!
//! All of it is inlined, so that only the tools compile it to code.

use crate::base::ids::TokenKind;
use crate::base::lists::ListId;
use crate::engine::{Attempt, Input};
use crate::forest::Findings;
use crate::lexer::{Lexeme, Lexer, Match};
use crate::observer::Observer;
use crate::prefix::{Move, Reader, TAIL, before_tail};
use crate::tree::{Buffers, Entry};
use crate::{Error, Parser};
use alloc::vec::Vec;
use core::ops::Range;

/// One text, and what the engines have made of it.
pub struct Inspection<'a> {
    input: Input<'a>,
    lexer: Lexer<'a>,
    /// The tree, in one of its readings. For a text that is no sentence, some of what came before the error.
    pub entries: Vec<Entry>,
    pub is_whole: bool,
    /// What `parse` gives.
    pub error: Option<Error>,
}

/// A reader of the same text.
pub struct Prefix<'a> {
    reader: Reader<'a>,
}

impl<'a> Inspection<'a> {
    /// Fails if the text is refused unread.
    #[inline]
    pub fn new(parser: Parser<'a>, text: &'a str, observer: Option<Observer<'a>>) -> Result<Self, Error> {
        let (input, mut findings) = (parser.input(text, None)?, Findings::default());
        let observed = Input { observer, lexer: input.lexer.afresh(), ..input };
        let (error, entries, is_whole) = match observed.attempt(Buffers::default(), Some(&mut findings)) {
            Ok(Attempt::Tree(entries)) => (None, entries, true),
            Ok(Attempt::Stopped(taken)) => (Some(input.rejection(&taken)), taken, false),
            Err(limit) => (Some(limit), Vec::new(), false),
        };
        let (lexer, error) = (input.lexer.afresh(), findings.ambiguity.or(error));
        Ok(Self { input, lexer, entries, is_whole, error })
    }

    /// A reader that has passed the first `count` entries but for their last tokens, and how many it has passed.
    #[inline]
    pub fn prefix(&mut self, count: usize) -> (Prefix<'a>, usize) {
        let Input { program, entry, budget, .. } = self.input;
        let settled = before_tail(&self.entries[..count], TAIL);
        self.lexer = self.input.lexer.afresh();
        let mut reader = program.reader(&program.tables.rules, entry, self.lexer.first_position(), budget);
        reader.skim(&mut self.lexer, settled);
        (Prefix { reader }, settled.len())
    }

    /// Reads on as far as the text and the budget allow. It tells `visit` each position, the kernel there and the tokens
    /// that were taken, and gives what it found after the last.
    #[inline]
    pub fn read_on(
        &mut self,
        Prefix { reader }: &mut Prefix<'a>,
        visit: &mut dyn FnMut(u32, u32, &[Lexeme]),
    ) -> Lexeme {
        let lexer = &mut self.lexer;
        _ = reader.read_on(lexer);
        for index in reader.skimmed..reader.trail.len() {
            let Move { lexeme, before, .. } = reader.trail[index];
            let taken = if lexer.is_lattice() { reader.matches(lexer, before) } else { &[lexeme] };
            visit(before.at, before.kernel.0, taken);
        }
        visit(reader.cursor.at, reader.cursor.kernel.0, &[]);
        reader.read_expected(lexer, reader.cursor).0
    }

    /// The longest match among `allowed` and the skips that are in no set, whatever their guards say.
    #[inline]
    pub fn unguarded_match(&mut self, start: usize, allowed: &[u32]) -> Match {
        self.lexer.tables.token_at(self.lexer.text, start, allowed, &mut self.lexer.memo)
    }

    /// Whether the guards that end the definition of `token` hold at the byte `end`.
    #[inline]
    pub fn own_guards_hold(&mut self, token: TokenKind, end: usize) -> bool {
        !self.lexer.is_ruled_out(token, end)
    }

    /// The skips that fill as much of `gap` as any do. `next` is the refined token after it.
    #[inline]
    pub fn skips_in(&mut self, gap: Range<usize>, next: Option<TokenKind>) -> Vec<Lexeme> {
        self.lexer.skips_in(gap, next)
    }

    /// The mode of a standalone lexer between two tokens.
    #[inline]
    pub fn mode_at(&mut self, position: usize) -> u32 {
        let Lexer { tables, text, memo, .. } = &mut self.lexer;
        tables.anchor_at(text, position as u32, memo).map_or(0, |anchor| anchor.modes.current)
    }

    /// Where tokens start, after any byte-order mark.
    #[inline]
    pub fn text_start(&self) -> usize {
        self.lexer.first_position() as usize
    }
}

impl Prefix<'_> {
    /// The number that stands for all that can follow.
    #[inline]
    pub fn kernel(&self) -> u32 {
        self.reader.cursor.kernel.0
    }

    /// The kernel after `token`, if some sentence allows that.
    #[inline]
    pub fn step(&mut self, kernel: u32, token: TokenKind) -> Option<u32> {
        Some(self.reader.recogniser.step(ListId(kernel), token)?.list.0)
    }

    /// The set of the tokens that the rules allow, whatever the guards before them say.
    #[inline]
    pub fn expected(&mut self, kernel: u32) -> &[u32] {
        self.reader.expected(ListId(kernel))
    }
}
