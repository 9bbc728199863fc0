//! One way to look into any value of an AST: it has a tag, and parts.

use super::Token;
use super::schema::{Enum, Struct};
use alloc::{boxed::Box, vec::Vec};
use core::{any::Any, ops::Range};

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Token(&'a Token),
    Span(&'a Range<usize>),
    /// Its tag is its length.
    List,
    /// Its tag is how many parts it has.
    Optional,
    /// Its parts are its fields, and its span is the last.
    Struct(&'static Struct),
    /// Its tag is its variant, and its parts are what that holds.
    Enum(&'static Enum),
}

pub trait Part: Any {
    fn kind(&self) -> Kind<'_>;

    fn tag(&self) -> usize {
        0
    }

    /// New parts are defaults.
    fn set_tag(&mut self, _tag: usize) {}

    fn part(&self, _index: usize) -> Option<&dyn Part> {
        None
    }

    /// Appends its parts. A list leaves out the first `skipped`.
    fn parts_mut<'a>(&'a mut self, _skipped: usize, _parts: &mut Vec<&'a mut dyn Part>) {}
}

impl dyn Part {
    pub(super) fn parts(&self) -> impl Iterator<Item = &dyn Part> {
        (0..).map_while(|index| self.part(index))
    }

    /// It must be of that type.
    pub(super) fn assign<T: Part>(&mut self, value: T) {
        *(self as &mut dyn Any).downcast_mut().expect("its kind tells its type") = value;
    }
}

impl Part for Token {
    fn kind(&self) -> Kind<'_> {
        Kind::Token(self)
    }
}

impl Part for Range<usize> {
    fn kind(&self) -> Kind<'_> {
        Kind::Span(self)
    }
}

impl<T: Part + Default> Part for Vec<T> {
    fn kind(&self) -> Kind<'_> {
        Kind::List
    }

    fn tag(&self) -> usize {
        self.len()
    }

    fn set_tag(&mut self, length: usize) {
        self.resize_with(length, T::default);
    }

    fn part(&self, index: usize) -> Option<&dyn Part> {
        self.get(index).map(|item| item as _)
    }

    fn parts_mut<'a>(&'a mut self, skipped: usize, parts: &mut Vec<&'a mut dyn Part>) {
        parts.extend(self[skipped..].iter_mut().map(|item| item as &mut dyn Part));
    }
}

impl<T: Part + Default> Part for Option<T> {
    fn kind(&self) -> Kind<'_> {
        Kind::Optional
    }

    fn tag(&self) -> usize {
        self.is_some().into()
    }

    fn set_tag(&mut self, count: usize) {
        *self = (count > 0).then(T::default);
    }

    fn part(&self, index: usize) -> Option<&dyn Part> {
        self.as_ref().filter(|_| index == 0).map(|item| item as _)
    }

    fn parts_mut<'a>(&'a mut self, _: usize, parts: &mut Vec<&'a mut dyn Part>) {
        parts.extend(self.as_mut().map(|item| item as &mut dyn Part));
    }
}

/// A box is not seen.
impl<T: Part> Part for Box<T> {
    fn kind(&self) -> Kind<'_> {
        T::kind(self)
    }

    fn tag(&self) -> usize {
        T::tag(self)
    }

    fn set_tag(&mut self, tag: usize) {
        T::set_tag(self, tag);
    }

    fn part(&self, index: usize) -> Option<&dyn Part> {
        T::part(self, index)
    }

    fn parts_mut<'a>(&'a mut self, skipped: usize, parts: &mut Vec<&'a mut dyn Part>) {
        T::parts_mut(self, skipped, parts);
    }
}
