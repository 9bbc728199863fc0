//! A user's scanner: Rust that gives tokens beside the generated lexer, and keeps a state.
//!
//! The engines know nothing of it. They read ahead and go back as ever, and the `host` takes the scanner to the state
//! that belongs to each place before it asks. For that, `history` remembers all that the scanner has been told.

mod erased;
mod history;
mod host;
mod place;
mod script;

use crate::base::ids::TokenKind;
use crate::tree::Node;
use core::ops::Range;
pub(crate) use erased::{Erased, WithSaves};
pub(crate) use host::ScannerHost;
pub use place::Place;
pub(crate) use script::{Cue, Role};

/// Gives tokens beside the generated lexer, from a state of its own, such as a symbol table.
///
/// The parser reads ahead and goes back. So all that [`token`](Self::token) and [`node`](Self::node) change must be
/// undone by [`restore`](Self::restore). See [`Parser::parse_scanned`](crate::Parser::parse_scanned) for an example.
pub trait Scanner {
    /// What it takes to go back to a state.
    type Saved;

    /// The rules whose nodes [`node`](Self::node) is told of, by name. An unknown or inlined name is an error.
    fn rules(&self) -> &[&str] {
        &[]
    }

    /// The next token and its span, or `None` to leave it to the generated lexer.
    ///
    /// It is asked before every token, and may be asked again. The span starts at [`Place::position`] or later, and may
    /// be empty. A token that is not acceptable is the error there.
    fn scan(&self, place: &Place<'_>) -> Option<(TokenKind, Range<usize>)>;

    /// The parser has gone past a token that [`scan`](Self::scan) gave. `text` is the whole text, as in
    /// [`Place::text`].
    fn token(&mut self, kind: TokenKind, span: Range<usize>, text: &str) {
        let _ = (kind, span, text);
    }

    /// A node of one of the [`rules`](Self::rules) is certain. Inner nodes come first.
    ///
    /// Typed views can be cast from it, and its children walked. Its label and the text after it are not yet known.
    fn node(&mut self, node: Node<'_>) {
        let _ = node;
    }

    /// The present state.
    fn save(&self) -> Self::Saved;

    /// Goes back to a saved state, perhaps more than once. That is always an earlier state of the current line of
    /// reading, so `Saved` may be the length of an undo log.
    fn restore(&mut self, saved: &Self::Saved);
}
