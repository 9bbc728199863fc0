//! The text so far, and a reader that has taken every token that no further text can change.

use super::outlook::Outlook;
use super::reachable::{CutCharacter, Reachable};
use super::unfinished::{Walk, Walker};
use crate::base::ids::TokenKind;
use crate::base::stacks::Stacks;
use crate::budget::Budget;
use crate::engine::{Input, Program, check_length};
use crate::error::{Error, ErrorKind};
use crate::lexer::{Anchor, Blocks, Lexeme, Lexer, Memo, Predicates};
use crate::prefix::{Advance, Cursor, Describer, Inquiry, MoveKind, Reader};
use crate::recovery::parse_trail;
use crate::tree::{Buffers, Entry};
use alloc::{string::String, vec::Vec};

pub(crate) struct Stream<'g> {
    program: &'g Program,
    entry: u32,
    pub text: String,
    pub reader: Reader<'g>,
    pub(super) state: State,
    pub(super) reachable: Reachable,
    pub(super) outlook: Option<Outlook>,
    /// The layout's blocks, which the reader's cursors refer to.
    blocks: Blocks,
    /// The saved modes of a standalone lexer, which the state's anchor refers to.
    modes: Stacks,
    predicates: Option<Predicates<'g>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub cut_character: CutCharacter,
    /// How far the lexer has got with the unfinished token or skip.
    pub walk: Option<Walk>,
    /// Whether no further text can make a sentence of it.
    pub is_dead: bool,
    /// The pushed token that could not be taken.
    refused: Option<Lexeme>,
    has_tokens: bool,
    /// Where a standalone lexer stands after the tokens that are certain.
    anchor: Option<Anchor>,
}

#[derive(Clone, Copy)]
pub(super) struct Saved {
    state: State,
    cursor: Cursor,
    text: usize,
    trail: usize,
}

impl Saved {
    /// A value that changes with every push that takes something.
    pub fn progress(&self) -> (usize, usize, usize, bool, bool) {
        let State { cut_character, is_dead, has_tokens, .. } = self.state;
        (self.text, self.trail, cut_character.bytes().len(), is_dead, has_tokens)
    }
}

impl<'g> Stream<'g> {
    pub fn new(program: &'g Program, entry: u32, budget: Budget, predicates: Option<Predicates<'g>>) -> Self {
        let reader = program.reader(&program.tables.rules, entry, 0, budget);
        let (text, state, reachable, outlook, blocks, modes) = Default::default();
        Self { program, entry, text, reader, state, reachable, outlook, blocks, modes, predicates }
    }

    /// A memo for the text so far, with which the lexer need not read the certain tokens again.
    pub fn memo(&self) -> Memo<'g> {
        let mut memo = Memo::default();
        memo.predicates = self.predicates;
        if let Some(anchor) = self.state.anchor {
            memo.resume(anchor, self.modes.clone());
        }
        memo
    }

    /// Runs `work` with a lexer for the text so far, which the stream lends it meanwhile.
    pub fn with_lexer<T>(&mut self, work: impl FnOnce(&mut Self, &mut Lexer<'_>) -> T) -> T {
        let text = core::mem::take(&mut self.text);
        let mut lexer = self.program.lexer(&text, None);
        (lexer.blocks, lexer.memo) = (core::mem::take(&mut self.blocks), self.memo());
        let result = work(self, &mut lexer);
        self.blocks = lexer.blocks;
        self.text = text;
        result
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        check_length(self.text.len().saturating_add(bytes.len()), self.reader.budget)?;
        let (before, cut) = (self.save(), self.state.cut_character.bytes());
        let bytes = if cut.is_empty() { bytes } else { &[cut, bytes].concat() };
        if core::str::from_utf8(bytes).is_err_and(|fault| fault.error_len().is_some()) {
            return Err(self.error_at_end(ErrorKind::Encoding, "these bytes are not valid UTF-8"));
        }
        let (whole, rest) =
            bytes.utf8_chunks().next().map_or(("", &[][..]), |chunk| (chunk.valid(), chunk.invalid()));
        self.text += whole;
        self.outlook = None;
        self.state.cut_character = CutCharacter::new(rest);
        let text_start = self.program.tables.lexer.text_start(&self.text);
        if self.reader.cursor.at < text_start && !self.state.has_tokens {
            (self.reader.cursor.at, self.state.walk) = (text_start, None);
        }
        let settled =
            if self.program.tables.context.is_some() { self.settle_in_context() } else { self.settle() };
        settled.inspect_err(|_| self.restore(before))?;
        let mut memo = self.memo();
        self.state.anchor = self.program.tables.lexer.anchor_at(&self.text, self.reader.cursor.at, &mut memo);
        if self.state.anchor.is_some() {
            self.modes = core::mem::take(memo.mode_stacks());
        }
        Ok(())
    }

    pub fn push_token(&mut self, token: TokenKind, text: &str) -> Result<(), Error> {
        check_length(self.text.len().saturating_add(text.len()), self.reader.budget)?;
        self.check_whole_characters()?;
        if !self.reader.tables.lexer.is_own_token(token) {
            return Err(self.error_at_end(ErrorKind::InvalidToken, "this is not a token of this grammar"));
        }
        self.reader.check_budget(&self.program.lexer(&self.text, None))?;
        let (start, end) = (self.text.len() as u32, (self.text.len() + text.len()) as u32);
        let is_read = !self.state.is_dead && self.with_lexer(Self::read_to_end);
        self.text += text;
        if !self.state.is_dead {
            let given = [Lexeme { token, start, end }];
            let token =
                self.program.lexer(&self.text, Some(&given)).refine_given(given[0], self.reader.cursor.at, 0);
            let lexeme = Lexeme { token, start, end };
            if !(is_read
                && self.with_lexer(|stream, lexer| stream.reader.take(lexer, MoveKind::Given, lexeme, end)))
            {
                (self.state.is_dead, self.state.refused) = (true, Some(lexeme).filter(|_| is_read));
            }
        }
        (self.state.has_tokens, self.state.walk, self.outlook) = (true, None, None);
        Ok(())
    }

    pub fn entries(&mut self) -> Result<Vec<Entry>, Error> {
        self.check_whole_characters()?;
        let (before, program, entry) = (self.save(), self.program, self.entry);
        let outcome = self.with_lexer(|Self { reader, state, .. }, lexer| {
            let mut fresh = program.lexer(lexer.text, None);
            fresh.memo.predicates = lexer.memo.predicates;
            let input = Input { program, entry, budget: reader.budget, lexer: fresh, observer: None };
            let describer = &mut Describer::default();
            match state.refused {
                _ if !state.has_tokens => input.parse(Buffers::default()),
                Some(refused) => Err(Inquiry { describer, reader, lexer, settled: &[] }.error_at(refused)),
                None if !state.is_dead && reader.read_on(lexer)? => {
                    parse_trail(&input, reader, lexer, Vec::new(), None)
                }
                None => Err(describer.error(reader, lexer, &[])),
            }
        });
        self.restore(before);
        outcome
    }

    /// Takes the tokens that have become certain.
    fn settle(&mut self) -> Result<(), Error> {
        let mut walker = Walker::new(&self.program.tables.lexer, &self.text, self.memo());
        while !self.state.is_dead {
            self.reader.check_budget(&walker.lexer)?;
            let cursor = self.reader.cursor;
            let resumed = self.state.walk.take().unwrap_or(Walk::new(cursor.at));
            let set = self.reader.recogniser.expected(cursor.kernel).list;
            self.state.walk = walker.go_on(resumed, set, self.reader.recogniser.lists.get(set));
            if self.state.walk.is_some() {
                break;
            }
            self.state.is_dead = !matches!(self.reader.read(&mut walker.lexer), Advance::Read(_));
        }
        Ok(())
    }

    /// Takes the rest as if the text ended here. Tells whether only skipped text is left.
    fn read_to_end(&mut self, lexer: &mut Lexer<'_>) -> bool {
        // The last line goes on with the pushed token.
        lexer.unfinished = lexer.has_layout().then(Default::default);
        while !self.reader.is_at_end(lexer, self.reader.cursor) {
            if !matches!(self.reader.read(lexer), Advance::Read(_)) {
                return false;
            }
        }
        true
    }

    pub(super) fn save(&self) -> Saved {
        let (text, trail) = (self.text.len(), self.reader.trail.len());
        Saved { state: self.state, cursor: self.reader.cursor, text, trail }
    }

    pub(super) fn restore(&mut self, saved: Saved) {
        self.text.truncate(saved.text);
        self.reader.trail.truncate(saved.trail);
        (self.reader.cursor, self.state, self.outlook) = (saved.cursor, saved.state, None);
    }

    fn check_whole_characters(&self) -> Result<(), Error> {
        if !self.state.cut_character.bytes().is_empty() {
            return Err(self.error_at_end(ErrorKind::Encoding, "the text ends inside a character"));
        }
        Ok(())
    }

    fn error_at_end(&self, kind: ErrorKind, message: &str) -> Error {
        Error::new(kind, &self.text, self.text.len()..self.text.len(), message.into())
    }
}
