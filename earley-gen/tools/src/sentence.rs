//! A sentence that the sampler or an intersection has generated.

use earley_gen::Grammar;
use earley_gen_core::grammar::Id;
use earley_gen_core::syntax::Role;
use earley_runtime::{Error, Forest, TokenKind};
use std::{fmt, ops::Range};

/// The longest sentence that is ever written out.
pub(crate) const MOST_TOKENS: u64 = 1_000_000;

/// Tokens that a grammar derives, and a text for them. `Display` gives the text.
#[derive(Clone)]
pub struct Sentence<'g> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) text: String,
    pub(crate) tokens: Vec<(TokenKind, Range<usize>)>,
}

impl<'g> Sentence<'g> {
    /// A sample's text lexes back to its tokens. In a sentence of an intersection, spaces stand between the
    /// tokens, and one that is no literal stands there as the grammar spells it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each token with its span in the text, as `Parser::parse_tokens` takes them.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = (TokenKind, Range<usize>)> {
        self.tokens.iter().cloned()
    }

    /// Each token as the grammar spells it: `NUMBER`, or `"+"` with its quotes.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &'g str> {
        let tokens = &self.grammar.__stages().grammar.tokens;
        self.tokens.iter().map(|(kind, _)| tokens[kind.index()].spelling.as_str())
    }

    /// Every reading of the tokens.
    ///
    /// # Errors
    /// If the forest passes its limit.
    pub fn forest(&self) -> Result<Forest<'_>, Error> {
        let (grammar, parser) = (self.grammar.__stages().grammar, self.grammar.parser());
        // Given tokens would pass for any rule's skips.
        if grammar.has_lexer_context() && !grammar.is_scannerless && !self.needs_own_lexer() {
            return parser.forest(&self.text);
        }
        parser.forest_tokens(&self.text, self.tokens())
    }

    /// Whether it has an `%extern` token that the grammar's lexer does not read.
    pub(crate) fn needs_own_lexer(&self) -> bool {
        let tokens = &self.grammar.__stages().grammar.tokens;
        let mut used = self.tokens.iter().map(|(kind, _)| &tokens[kind.index()]);
        used.any(|token| token.role == Role::Extern && token.terminal.is_none())
    }
}

impl fmt::Display for Sentence<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl fmt::Debug for Sentence<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Sentence").field(&self.text).finish()
    }
}
