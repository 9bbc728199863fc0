//! A parser that is given its text piece by piece.

mod context;
mod outlook;
mod reachable;
mod stream;
mod unfinished;

use crate::base::bits;
use crate::base::ids::{END, TokenKind};
use crate::error::Error;
use crate::tree::view::View;
use crate::tree::{Node, Tree};
use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};
use stream::Saved;
pub(crate) use stream::Stream;

/// Takes text in chunks cut anywhere, or tokens, and tells at any point what can come next.
///
/// A push and a question cost as much as the new text, however much came before.
/// A question takes `&mut self` because its work is remembered. [`Parser::push_parser`](crate::Parser::push_parser)
/// makes one.
pub struct PushParser<'g, V = Node<'g>> {
    stream: Stream<'g>,
    /// The checkpoints that can still be used, each with its serial number.
    saved: Vec<(u64, Saved)>,
    serial: u64,
    root: PhantomData<fn() -> V>,
}

/// A point that a [`PushParser`] can go back to. It means nothing to any other than the one that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checkpoint {
    index: usize,
    serial: u64,
}

/// A token that the end of the text so far may be the start of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Partial {
    /// Which token it could become.
    pub kind: TokenKind,
    /// The byte at which it starts.
    pub start: usize,
}

impl<'g, V> PushParser<'g, V> {
    pub(crate) fn new(stream: Stream<'g>) -> Self {
        Self { stream, saved: Vec::new(), serial: 0, root: PhantomData }
    }

    /// Adds text. It may end inside a token.
    ///
    /// # Errors
    /// Only at a limit, or after bytes that end inside a character. It then takes nothing. Whether the text is right
    /// is for [`is_viable`](Self::is_viable) to say.
    pub fn push(&mut self, text: &str) -> Result<(), Error> {
        self.stream.push(text.as_bytes())
    }

    /// Adds UTF-8. It may end inside a character.
    ///
    /// # Errors
    /// If it is no UTF-8, or at a limit. It then takes nothing.
    pub fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.stream.push(bytes)
    }

    /// Adds a whole token of your own lexer, with its text, which may be empty. Any token before it ends here.
    ///
    /// # Errors
    /// As for [`push`](Self::push), or if the token is not of this grammar.
    pub fn push_token(&mut self, token: TokenKind, text: &str) -> Result<(), Error> {
        self.stream.push_token(token, text)
    }

    /// Whether some sentence starts with the text so far.
    pub fn is_viable(&mut self) -> bool {
        self.stream.outlook().is_viable
    }

    /// Whether the text so far is a sentence.
    pub fn is_sentence(&mut self) -> bool {
        bits::contains(&self.stream.outlook().next, END.0)
    }

    /// Exactly the tokens that can come next if the last one ends here, in the order of the grammar. There are none if
    /// it cannot end here.
    pub fn expected(&mut self) -> Vec<TokenKind> {
        bits::members(&self.stream.outlook().next).map(TokenKind).filter(|&token| token != END).collect()
    }

    /// The tokens that can come where the last one starts, and that more text would make of it.
    pub fn partial(&mut self) -> Vec<Partial> {
        self.stream.outlook().partial.clone()
    }

    /// All whole characters so far.
    pub fn text(&self) -> &str {
        &self.stream.text
    }

    /// Notes this point, in constant time.
    pub fn checkpoint(&mut self) -> Checkpoint {
        // A loop that tries something and takes it back would otherwise leave a record each time.
        let now = self.stream.save();
        if self.saved.last().is_none_or(|(_, last)| last.progress() != now.progress()) {
            self.serial += 1;
            self.saved.push((self.serial, now));
        }
        let index = self.saved.len() - 1;
        Checkpoint { index, serial: self.saved[index].0 }
    }

    /// Forgets all that was pushed since `checkpoint`, in constant time. It can be used again, but later checkpoints
    /// cannot: for one of those, this does nothing and returns `false`.
    pub fn rollback(&mut self, checkpoint: Checkpoint) -> bool {
        let known = self.saved.get(checkpoint.index).filter(|&&(serial, _)| serial == checkpoint.serial);
        let Some(&(_, saved)) = known else { return false };
        self.saved.truncate(checkpoint.index + 1);
        self.stream.restore(saved);
        true
    }

    /// The tree of the text so far, the same as [`Parser::parse`](crate::Parser::parse) gives. It is built anew on
    /// each call.
    ///
    /// # Errors
    /// If the text is no sentence, or has several readings that the grammar does not settle.
    pub fn tree<'a>(&'a mut self) -> Result<Tree<'a, V::At<'a>>, Error>
    where
        V: View<'g>,
    {
        let entries = self.stream.entries()?;
        Ok(Tree::new(&self.stream.text, self.stream.reader.tables, entries))
    }

    /// The steps so far, for tests.
    #[doc(hidden)]
    pub fn __steps(&self) -> usize {
        self.stream.reader.recogniser.steps
    }
}

impl<V> fmt::Debug for PushParser<'_, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("PushParser").field("text", &self.text()).finish_non_exhaustive()
    }
}
