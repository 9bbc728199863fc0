//! What generated code runs on: the lexer, the tree and the automaton's stack, and the steps that it is made of.

use crate::base::ids::{AlternativeId, LabelId, NO_LABEL, NO_MATCH, TokenKind};
use crate::lexer::Lexer;
use crate::tree::Builder;
use alloc::vec::Vec;

/// How many small rules recursive descent may have open at once. Unoptimised, their frames fit a small thread's stack.
pub const MAX_DEPTH: u32 = 400;
/// At a lesser depth, too few rules end at one token for the tree to pass its limit.
const SHALLOW: u32 = 16;

/// Recursive descent runs on the same machine, but uses no frames.
pub type Descent<'a> = Machine<'a>;

/// The label of a child that has none.
pub const UNLABELLED: u32 = NO_LABEL.0;

/// What a function of recursive descent gives. `None` stops at the current token.
pub type Step = Option<()>;

/// An entry of the automaton's stack: a position at which some open rule starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Frame {
    /// The state that predicted the rule.
    pub state: u32,
    /// Where the rule's children start in the tree.
    pub mark: u32,
}

/// Goes on from a state whose token has been read, as far as nothing unusual happens.
pub type Run = fn(&mut Machine<'_>, u32) -> Halt;

/// Why the automaton's code hands control back: what the driver must do next, and in which state.
#[derive(Clone, Copy)]
pub enum Halt {
    /// The next token is yet to be read.
    Read(u32),
    /// The token was read among more than are acceptable, and may hide the right one.
    Verify(u32),
    /// The token has been read. Its action may be a conflict, a failure or the end.
    Act(u32),
}

/// A [`Halt`] in one word. The compiler turns the calls between states into jumps only if they return a single value.
#[derive(Clone, Copy)]
pub struct Pause(u32);

impl Pause {
    #[inline]
    pub fn to_act(state: u32) -> Self {
        Self(state)
    }

    #[inline]
    pub fn to_read(state: u32) -> Self {
        Self(1 << 30 | state)
    }

    #[inline]
    pub fn to_verify(state: u32) -> Self {
        Self(2 << 30 | state)
    }

    #[inline]
    pub fn halt(self) -> Halt {
        let state = self.0 % (1 << 30);
        match self.0 >> 30 {
            0 => Halt::Act(state),
            1 => Halt::Read(state),
            _ => Halt::Verify(state),
        }
    }
}

/// The state of a parse.
pub struct Machine<'a> {
    pub lexer: Lexer<'a>,
    pub(crate) tree: Builder,
    pub(crate) frames: Vec<Frame>,
    pub(crate) most_entries: usize,
    /// Whether recursive descent stopped for its depth, and not for the text.
    pub(crate) is_too_deep: bool,
}

impl<'a> Machine<'a> {
    #[inline]
    pub(crate) fn new(lexer: Lexer<'a>, tree: Builder) -> Self {
        Self { lexer, tree, frames: Vec::new(), most_entries: usize::MAX, is_too_deep: false }
    }

    /// The depth inside one more rule, unless that is too deep or the tree is full. In a debug build a large rule has a
    /// large stack frame, so there it counts as `weight` rules.
    #[inline]
    pub fn deeper(&mut self, depth: u32, weight: u32) -> Option<u32> {
        if depth < SHALLOW || depth < MAX_DEPTH && !self.is_full() {
            return Some(depth + if cfg!(debug_assertions) { weight } else { 1 });
        }
        self.is_too_deep = true;
        None
    }

    #[inline]
    pub fn expect(&self, token: TokenKind) -> Step {
        (self.token() == token).then_some(())
    }

    #[inline]
    pub fn token(&self) -> TokenKind {
        self.lexer.current.token
    }

    /// Without a scanner: reads the next character, if `tokens` knows which token it is.
    #[inline]
    pub fn read_character(&mut self, tokens: &[u32; 128]) -> bool {
        let at = self.lexer.position();
        let known = self.lexer.text.as_bytes().get(at).and_then(|&byte| tokens.get(usize::from(byte)));
        let Some(&token) = known.filter(|&&token| token != NO_MATCH.0) else { return false };
        self.lexer.found(TokenKind(token), at, at + 1);
        true
    }

    /// The length of the tree so far, which is where the next child will start.
    #[inline]
    pub fn mark(&self) -> u32 {
        self.tree.mark()
    }

    /// Adds the current token to the tree.
    #[inline]
    pub fn leaf(&mut self, label: u32) {
        self.tree.leaf(self.lexer.current, LabelId(label));
    }

    /// Makes a node of the children since `mark`.
    #[inline]
    pub fn close(&mut self, mark: u32, alternative: u32) {
        self.tree.close(mark, AlternativeId(alternative), self.lexer.current.start);
    }

    /// A quicker [`close`](Self::close), for a node that is known to have children.
    #[inline]
    pub fn wrap(&mut self, mark: u32, alternative: u32) {
        self.tree.wrap(mark, AlternativeId(alternative));
    }

    /// Labels the child just before `mark`.
    #[inline]
    pub fn label(&mut self, mark: u32, label: u32) {
        self.tree.label(mark, LabelId(label));
    }

    #[inline]
    pub fn label_last(&mut self, label: u32) {
        self.label(self.mark(), label);
    }

    #[inline]
    pub fn push(&mut self, state: u32, mark: u32) {
        self.frames.push(Frame { state, mark });
    }

    #[inline]
    pub fn pop(&mut self, count: u32) {
        self.frames.truncate(self.frames.len() - count as usize);
    }

    /// The state and the mark of the top frame.
    #[inline]
    pub fn top(&self) -> (u32, u32) {
        let Frame { state, mark } = self.frames[self.frames.len() - 1];
        (state, mark)
    }

    /// Whether the tree has passed its limit.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.tree.entries.len() > self.most_entries
    }
}
