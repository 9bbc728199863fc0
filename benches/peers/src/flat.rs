//! What the hand-written parsers share: one token of lookahead, and a flat tree without punctuation.

use logos::{Lexer, Logos};

/// Nodes stand in post-order. Each is known by the token that opens it, or by its operator.
#[allow(dead_code, reason = "the tree is built in full, and read only in part")]
pub struct Node<T> {
    pub kind: T,
    pub start: u32,
    pub end: u32,
    /// How many nodes lie below it.
    pub size: u32,
}

/// Where a node starts, in the text and in the tree.
#[derive(Clone, Copy)]
pub struct Mark(u32, u32);

/// Reserves as many nodes as our parsers do.
pub fn room_for<N>(text: &str) -> Vec<N> {
    Vec::with_capacity(text.len() / 8 + 64)
}

/// An error is its offset.
pub type Step = Result<(), usize>;

pub struct Parser<'a, T: Logos<'a>> {
    lexer: Lexer<'a, T>,
    /// `None` at the end of the text, or where no token matches.
    pub next: Option<T>,
    last_end: u32,
    nodes: Vec<Node<T>>,
}

impl<'a, T: Logos<'a, Source = str, Extras = ()> + Copy + PartialEq> Parser<'a, T> {
    pub fn parse(text: &'a str, rule: impl Fn(&mut Self) -> Step) -> Result<Vec<Node<T>>, usize> {
        let nodes = room_for(text);
        let mut parser = Self { lexer: T::lexer(text), next: None, last_end: 0, nodes };
        parser.advance();
        rule(&mut parser)?;
        if parser.lexer.span().start == text.len() { Ok(parser.nodes) } else { Err(parser.offset()) }
    }

    #[inline]
    pub fn advance(&mut self) {
        self.last_end = self.lexer.span().end as u32;
        self.next = self.lexer.next().and_then(Result::ok);
    }

    #[inline]
    pub fn eat(&mut self, token: T) -> bool {
        let is_next = self.next == Some(token);
        if is_next {
            self.advance();
        }
        is_next
    }

    #[inline]
    pub fn expect(&mut self, token: T) -> Step {
        if self.eat(token) { Ok(()) } else { Err(self.offset()) }
    }

    /// Expects the token, and makes a node of it.
    #[inline]
    pub fn leaf(&mut self, token: T) -> Step {
        let mark = self.mark();
        self.expect(token)?;
        self.close(token, mark);
        Ok(())
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.lexer.span().start
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.offset() as u32, self.nodes.len() as u32)
    }

    #[inline]
    pub fn close(&mut self, kind: T, Mark(start, first): Mark) {
        if self.nodes.len() == self.nodes.capacity() {
            self.grow();
        }
        self.nodes.push(Node { kind, start, end: self.last_end, size: self.nodes.len() as u32 - first });
    }

    /// As our parsers do: by what the text so far suggests for the rest.
    #[cold]
    fn grow(&mut self) {
        let (length, read) = (self.nodes.len(), self.offset().max(1));
        let expected = length * self.lexer.source().len().saturating_sub(read) / read;
        self.nodes.reserve_exact(expected.min(length * 3) + length / 4 + 16);
    }
}
