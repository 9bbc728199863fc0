//! What the lexer keeps in a grammar with guards, layout or a rule's own skips. The code is in `context`.

use super::{Lexeme, Lexer};
use crate::base::ids::{NONE, TokenKind};
use crate::tables::ContextTables;
use alloc::vec::Vec;
use core::ops::Range;

/// That code, which is reached through pointers so that only such a grammar links it.
#[derive(Debug)]
pub struct ContextCode {
    pub(crate) scan: fn(&mut Lexer<'_>, &[u32]),
    pub(crate) winner: fn(&mut Lexer<'_>, &[u32]) -> Option<TokenKind>,
    pub(crate) every_token: fn(&mut Lexer<'_>, u32, &[u32], &mut Vec<Lexeme>),
    /// Takes the layout past tokens that an engine has read.
    pub(crate) skim: fn(&mut Lexer<'_>, &mut dyn Iterator<Item = Lexeme>),
    /// Turns the token at fault, which follows this byte, and the expected tokens into those that a user knows. Tells
    /// what is wrong with it.
    pub(crate) explain: fn(&mut Lexer<'_>, u32, &mut Lexeme, &mut [u32]) -> Objection,
}

/// Why a token is refused.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Objection {
    /// The rules have no place for it here.
    Token,
    /// Its line is indented as no open block is.
    Indentation,
    /// They have one, but the text around it does not fit. These words say how, after the token's name.
    Surroundings(&'static str),
}

pub(crate) type Context<'a> = (&'a ContextTables, &'static ContextCode);

/// Where in its line the lexer stands.
pub(crate) mod phases {
    /// No token is on the line so far, and its indentation is yet to be compared.
    pub const FRESH: u32 = 0;
    /// The same, once all that the indentation calls for has come.
    pub const READY: u32 = 1;
    /// After a token.
    pub const IN_LINE: u32 = 2;
    /// After a token, and recovery has dropped the end of the line.
    pub const JOINED: u32 = 3;
}

/// The state of the layout between two tokens.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Layout {
    pub phase: u32,
    /// How many pairs are open.
    pub depth: u32,
    /// The innermost open block, as an index into [`Blocks`].
    pub block: u32,
    /// Layout tokens stand at the end of the token before them. The text up to this byte has been passed all the same.
    pub resume: u32,
}

/// The state after the current token, and a way back to the one before it.
#[derive(Clone, Copy)]
pub(crate) struct Lines {
    pub now: Layout,
    /// The position from which the last token that changed the state was read, and the state before that.
    pub undo: (u32, Layout),
}

impl Lines {
    #[inline]
    pub fn new(now: Layout) -> Self {
        Self { now, undo: (NONE, now) }
    }

    /// The state before the token that was read from `position`.
    #[inline]
    pub fn before(&self, position: u32) -> Layout {
        if self.undo.0 == position { self.undo.1 } else { self.now }
    }
}

/// Every block that has been open. They never change and are stored once, so an index stands for a whole stack.
#[derive(Clone, Default)]
pub(crate) struct Blocks {
    pub list: Vec<Block>,
    pub indentations: Vec<u8>,
}

#[derive(Clone, Default)]
pub(crate) struct Block {
    pub parent: u32,
    pub indentation: Range<usize>,
    /// The length of that if it is all spaces, and else `NONE`.
    pub spaces: u32,
    /// Recovery opened or closed it against the text, so no token comes at its end.
    pub is_silent: bool,
    /// Its latest inner block, and the inner block of its parent before it. 0 means none.
    pub last_child: u32,
    pub sibling: u32,
}

/// A token or skip that more text could change.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    pub start: u32,
    /// The state of the lexer's automaton at the end of the text, or 0.
    pub state: u32,
    /// The class of the gap before it.
    pub class: u32,
    /// A token or skip that has matched there, but waits for its closer or for what its guard looks at.
    pub waiting: Option<TokenKind>,
}

/// What a lexer notes on a text that is not yet complete.
#[derive(Clone, Default)]
pub(crate) struct Unfinished {
    /// Whether more text could change what has been read.
    pub saw_end: bool,
    pub openings: Vec<Opening>,
    /// Whether the last line holds only skipped text so far, so that its indentation does not count yet.
    pub is_line_blank: bool,
    /// The other refinements that the current token may turn out to be.
    pub rivals: Vec<TokenKind>,
}
