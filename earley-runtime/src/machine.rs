//! What generated code runs on: the lexer, the tree and the automaton's stack, and the steps that it is made of.

use crate::base::ids::{AlternativeId, LabelId, NO_MATCH, TokenKind};
use crate::lexer::Lexer;
use crate::tree::Builder;
use alloc::vec::Vec;

/// How many small rules recursive descent may have open at once. Unoptimised, their frames fit a small thread's stack.
const MAX_DEPTH: u32 = 400;

/// Recursive descent uses no frames.
pub type Descent<'a> = Machine<'a>;

/// What a function of recursive descent gives. `None` stops at the current token.
pub type Step = Option<()>;

/// A place at which some open rule starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Frame {
    /// The state that predicted the rule.
    pub state: u32,
    /// Where the rule's children start in the tree.
    pub mark: u32,
}

/// Goes on from a state whose token has been read, as far as nothing unusual happens.
pub type Run = fn(&mut Machine<'_>, u32) -> Halt;

/// What is to be done next, and in which state.
#[derive(Clone, Copy)]
pub enum Halt {
    Read(u32),
    /// The token was read among more than are acceptable, and may hide the right one.
    Verify(u32),
    /// The token has been read. Its action may be a conflict, a failure or the end.
    Act(u32),
}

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

    /// The depth below `depth`, unless that is too deep. Unoptimised, a frame grows with its rule, and counts as `weight`.
    #[inline]
    pub fn deeper(&mut self, depth: u32, weight: u32) -> Option<u32> {
        if depth < MAX_DEPTH {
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

    /// The place after the last child so far.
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

    /// The same where there are some.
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
