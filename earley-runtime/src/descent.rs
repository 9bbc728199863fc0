//! The state of generated recursive descent.
//!
//! That code only finds where a text goes wrong. Past a fixed depth it gives up, and the automaton reads the text again.

use crate::base::ids::{AlternativeId, LabelId, TokenKind};
use crate::lexer::Lexer;
use crate::tree::Builder;

/// How many rules may be open at once. Unoptimised, that many frames fit a small thread's stack.
const MAX_DEPTH: u32 = 400;

/// `None` gives up.
pub type Step = Option<()>;

pub struct Descent<'a> {
    pub lexer: Lexer<'a>,
    pub(crate) tree: Builder,
    pub(crate) is_too_deep: bool,
}

impl Descent<'_> {
    /// The depth below `depth`, unless that is too deep.
    #[inline]
    pub fn deeper(&mut self, depth: u32) -> Option<u32> {
        if depth < MAX_DEPTH {
            return Some(depth + 1);
        }
        self.is_too_deep = true;
        None
    }

    #[inline]
    pub fn token(&self) -> TokenKind {
        self.lexer.current.token
    }

    #[inline]
    pub fn expect(&self, token: TokenKind) -> Step {
        (self.token() == token).then_some(())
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

    /// Labels the child just before `mark`.
    #[inline]
    pub fn label(&mut self, mark: u32, label: u32) {
        self.tree.label(mark, LabelId(label));
    }
}
