//! Compares the nesting that a reader found with the indentation, to tell where a closer is missing.
//!
//! A block that lacks its closer takes that of the block around it, which takes the next, and so on up to the block that
//! is open at the error. Each such closer is indented as the outer block is, not as the one that takes it. So the
//! innermost of those blocks is the culprit, and its closer belongs before the first line that is not indented past it.

use super::{MoveKind, Reader};
use crate::base::characters::is_line_end;
use crate::base::ids::TokenKind;
use crate::error::first_line_end;
use crate::lexer::text_start;
use crate::tables::token_shapes::{CLOSER, OPENER, WORD};
use alloc::vec::Vec;

const TAB_WIDTH: u32 = 8;
/// Blanks past this many make no difference.
const WIDEST: usize = 512;
/// How many tokens before an opener are looked at for the one that starts its line.
const MOST_BEFORE: usize = 16;

/// A block that seems to lack its closer.
#[derive(Clone, Copy)]
pub(super) struct Suspect {
    pub closer: TokenKind,
    /// The moves that start the first line that is not indented past the block, and the first that is left of it.
    pub outdents: [Option<usize>; 2],
    /// If not, the block may just be written without indentation.
    pub is_clear: bool,
}

/// The text from an opener on.
struct Block {
    depth: u32,
    indentation: u32,
    /// The indentation of its first line, once it has one.
    body: Option<u32>,
    own: Suspect,
    /// The level at which the first of its outdents was taken.
    outdent_level: u32,
    /// The culprit, if a block within this one has taken its closer.
    inner: Option<Suspect>,
    /// The same, if that block is the last thing in this one. It is then the culprit however untidy this one is.
    last: Option<Suspect>,
}

impl Block {
    fn new(depth: u32, closer: TokenKind, indentation: u32) -> Self {
        let own = Suspect { closer, outdents: [None; 2], is_clear: false };
        Self { depth, indentation, body: None, own, outdent_level: 0, inner: None, last: None }
    }

    /// Notes a line that starts in this block with the move `index`, which a rule at `level` has taken.
    fn add_line(&mut self, index: usize, indentation: u32, level: u32) {
        self.last = None;
        let body = *self.body.get_or_insert(indentation);
        // A line may still start with the blank that followed its closer, as in `} else`.
        if indentation <= self.indentation + u32::from(body > self.indentation + 1) {
            if self.own.outdents[0].is_none() {
                (self.own.outdents[0], self.outdent_level) = (Some(index), level);
            }
            if indentation < self.indentation {
                self.own.outdents[1].get_or_insert(index);
            }
            self.own.is_clear |= body > self.indentation || indentation < self.indentation;
        } else if self.own.outdents[0].is_none() || level <= self.outdent_level {
            // The body goes on, and not just a statement in it. So what came before was only untidy.
            self.clear_suspicion();
        }
    }

    fn clear_suspicion(&mut self) {
        (self.own.outdents, self.own.is_clear, self.inner) = ([None; 2], false, None);
    }

    fn suspect(&self) -> Option<Suspect> {
        self.last.or(self.inner).or(self.own.outdents[0].map(|_| self.own))
    }

    /// Notes that a block within this one has ended on a line with this `indentation`.
    fn add_child(&mut self, child: &Self, indentation: u32) {
        let has_ended = self.body > Some(self.indentation) && self.own.outdents[0].is_some();
        let suspect = child.suspect().filter(|_| indentation <= self.indentation);
        if let Some(suspect) = suspect.filter(|_| !has_ended)
            && (suspect.is_clear || !self.suspect().is_some_and(|rival| rival.is_clear))
        {
            self.inner = Some(suspect);
        }
        self.last = suspect.filter(|it| it.is_clear);
    }
}

impl Reader<'_> {
    /// The block that seems to lack its closer, by the moves from `start` on. None of those is skimmed.
    #[inline(never)]
    pub(super) fn suspect(&mut self, text: &str, start: usize) -> Option<Suspect> {
        let mut blocks = Vec::new();
        for opener in self.openers(start).iter().rev() {
            blocks.push(Block::new(opener.depth, opener.closer, self.indentation_of(text, opener.index)));
        }
        let mut indentation = self.indentation_of(text, start - 1);
        let mut has_indentation = indentation > 0;
        for index in start..self.trail.len() {
            let step = self.trail[index];
            let line = indentation_before(text, step.lexeme.start).filter(|_| !step.kind.is_edit());
            indentation = line.unwrap_or(indentation);
            has_indentation |= indentation > 0;
            if step.kind == MoveKind::Dropped {
                continue;
            }
            while blocks.last().is_some_and(|block| block.depth > step.depth) {
                blocks.pop();
            }
            if let Some(block) = blocks.last_mut() {
                let is_own = block.depth == step.depth;
                let closes = is_own && self.tables.rules.base(step.lexeme.token) == block.own.closer;
                let waits_for_word = is_own && !closes && self.shape(block.own.closer) == WORD;
                match line {
                    // A word such as `else` may stand under the opener, like the closer.
                    Some(line) if is_own && line == block.indentation && waits_for_word => {
                        block.clear_suspicion()
                    }
                    Some(line) if is_own && line >= block.indentation => {}
                    Some(line) => {
                        let taken = self.recogniser.step(step.before.kernel, step.lexeme.token);
                        block.add_line(index, line, taken.map_or(0, |it| it.level));
                    }
                    None => {}
                }
                if closes && let Some(child) = blocks.pop() {
                    if let Some(parent) = blocks.last_mut().filter(|_| !step.kind.is_edit()) {
                        parent.add_child(&child, indentation);
                    }
                    // What follows goes on with the opener's line, as the brace does after a long condition.
                    indentation = indentation.min(child.indentation);
                }
            }
            if let Some(closer) = self.closer_after(index)
                && !(self.shape(closer) == WORD
                    && blocks.last().is_some_and(|it| (it.depth, it.own.closer) == (step.depth, closer)))
            {
                blocks.push(Block::new(step.depth, closer, indentation));
            }
        }
        blocks.last()?.suspect().filter(|_| has_indentation)
    }

    /// The indentation of the line on which the statement around this move starts.
    #[inline(never)]
    pub(super) fn indentation_of(&self, text: &str, index: usize) -> u32 {
        let mut is_in_brackets = false;
        for (_, open) in self.open_moves(index + 1, u32::MAX).take(MOST_BEFORE) {
            let shape = self.shape(open.lexeme.token);
            is_in_brackets = shape == CLOSER || is_in_brackets && shape != OPENER;
            if let Some(indentation) = indentation_before(text, open.lexeme.start).filter(|_| !is_in_brackets)
            {
                return indentation;
            }
        }
        0
    }
}

/// The width of the blanks before the byte `at`, if it is the first other one in its line.
#[inline(never)]
pub(super) fn indentation_before(text: &str, at: u32) -> Option<u32> {
    let (before, rest) = text.as_bytes().split_at(at as usize);
    rest.first().filter(|byte| !byte.is_ascii_whitespace())?;
    let mut width = 0;
    for &byte in before[before.len().min(text_start(text) as usize)..].iter().rev().take(WIDEST) {
        match byte {
            b' ' => width += 1,
            b'\t' => width += TAB_WIDTH,
            _ if is_line_end(byte) => break,
            _ => return None,
        }
    }
    Some(width)
}

/// Whether a line after the first one of `text` is indented by no more than `most`. A long text that has none need not be
/// read token by token.
#[inline(never)]
pub(super) fn has_outdent(text: &str, most: u32) -> bool {
    let mut rest = text.as_bytes();
    // An opener at the margin may span a whole file. Without a branch for each byte, many are compared at once.
    if most == 0 {
        let starts_line = |(&end, &first): (&u8, &u8)| is_line_end(end) & (first > b' ');
        let pairs = rest.iter().zip(rest.get(1..).unwrap_or_default());
        return pairs.fold(false, |found, pair| found | starts_line(pair));
    }
    while let Some(end) = first_line_end(rest) {
        rest = &rest[end + 1..];
        let start =
            rest[..rest.len().min(most as usize + 1)].iter().find(|byte| !matches!(byte, b' ' | b'\t'));
        if start.is_some_and(|byte| !byte.is_ascii_whitespace()) {
            return true;
        }
    }
    false
}
