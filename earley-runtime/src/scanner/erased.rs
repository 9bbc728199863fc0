//! A scanner without its type, so that all else is compiled only once.

use super::{Place, Scanner};
use crate::base::ids::TokenKind;
use crate::lexer::Lexeme;
use crate::tree::Node;
use alloc::vec::Vec;
use core::ops::Range;

/// A saved state is known by its depth: how many things the scanner had been told.
pub(crate) trait Erased {
    fn rules(&self) -> &[&str];
    fn scan(&self, place: &Place<'_>) -> Option<(TokenKind, Range<usize>)>;
    fn token(&mut self, lexeme: Lexeme, text: &str);
    fn node(&mut self, node: Node<'_>);
    /// Saves the present state, unless it is saved already.
    fn save(&mut self, depth: u32);
    fn forget(&mut self, depth: u32);
    fn forget_after(&mut self, depth: u32);
    /// Restores the last saved state, and gives its depth.
    fn restore(&mut self) -> u32;
}

pub(crate) struct WithSaves<'s, S: Scanner + ?Sized> {
    scanner: &'s mut S,
    /// In the order of their depths. The first is the state before the text, and always stays.
    saves: Vec<(u32, S::Saved)>,
}

impl<'s, S: Scanner + ?Sized> WithSaves<'s, S> {
    pub fn new(scanner: &'s mut S) -> Self {
        Self { saves: alloc::vec![(0, scanner.save())], scanner }
    }
}

impl<S: Scanner + ?Sized> Erased for WithSaves<'_, S> {
    fn rules(&self) -> &[&str] {
        self.scanner.rules()
    }

    fn scan(&self, place: &Place<'_>) -> Option<(TokenKind, Range<usize>)> {
        self.scanner.scan(place)
    }

    fn token(&mut self, lexeme: Lexeme, text: &str) {
        self.scanner.token(lexeme.token, lexeme.span(), text);
    }

    fn node(&mut self, node: Node<'_>) {
        self.scanner.node(node);
    }

    fn save(&mut self, depth: u32) {
        if self.saves.last().is_some_and(|last| last.0 < depth) {
            self.saves.push((depth, self.scanner.save()));
        }
    }

    fn forget(&mut self, depth: u32) {
        if let Ok(index @ 1..) = self.saves.binary_search_by_key(&depth, |save| save.0) {
            self.saves.remove(index);
        }
    }

    fn forget_after(&mut self, depth: u32) {
        while self.saves.pop_if(|last| last.0 > depth).is_some() {}
    }

    fn restore(&mut self) -> u32 {
        let (depth, saved) = &self.saves[self.saves.len() - 1];
        self.scanner.restore(saved);
        *depth
    }
}
