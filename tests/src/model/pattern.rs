//! Regular expressions, matched by trying everything.

use std::collections::BTreeSet;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    /// One of these characters, none of which is special in a class.
    OneOf(&'static str),
    NoneOf(&'static str),
    Sequence(Vec<Pattern>),
    Either(Box<[Pattern; 2]>),
    Optional(Box<Pattern>),
    Plus(Box<Pattern>),
    LazyStar(Box<Pattern>),
}

impl Pattern {
    pub fn plus(self) -> Self {
        Self::Plus(Box::new(self))
    }

    pub fn optional(self) -> Self {
        Self::Optional(Box::new(self))
    }

    /// The length of each match at the start of `text`.
    pub fn lengths(&self, text: &str) -> BTreeSet<usize> {
        self.ends(text, [0].into())
    }

    /// The longest match, or the shortest if there is a lazy repetition.
    pub fn length(&self, text: &str) -> Option<usize> {
        let lengths = self.lengths(text);
        if self.is_lazy() { lengths.first().copied() } else { lengths.last().copied() }
    }

    pub fn is_lazy(&self) -> bool {
        match self {
            Self::OneOf(_) | Self::NoneOf(_) => false,
            Self::Sequence(parts) => parts.iter().any(Self::is_lazy),
            Self::Either(parts) => parts.iter().any(Self::is_lazy),
            Self::Optional(part) | Self::Plus(part) => part.is_lazy(),
            Self::LazyStar(_) => true,
        }
    }

    fn ends(&self, text: &str, starts: BTreeSet<usize>) -> BTreeSet<usize> {
        let repeated = |part: &Self, mut all: BTreeSet<usize>| loop {
            let more = &all | &part.ends(text, all.clone());
            if more == all {
                return all;
            }
            all = more;
        };
        match self {
            Self::OneOf(set) | Self::NoneOf(set) => {
                let fits = |next: &char| set.contains(*next) == matches!(self, Self::OneOf(_));
                let step = |at: usize| Some(at + text[at..].chars().next().filter(fits)?.len_utf8());
                starts.into_iter().filter_map(step).collect()
            }
            Self::Sequence(parts) => parts.iter().fold(starts, |starts, part| part.ends(text, starts)),
            Self::Either(parts) => &parts[0].ends(text, starts.clone()) | &parts[1].ends(text, starts),
            Self::Optional(part) => &part.ends(text, starts.clone()) | &starts,
            Self::Plus(part) => repeated(part, part.ends(text, starts)),
            Self::LazyStar(part) => repeated(part, starts),
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OneOf(set) => write!(out, "[{}]", set.escape_debug()),
            Self::NoneOf(set) => write!(out, "[^{}]", set.escape_debug()),
            Self::Sequence(parts) => parts.iter().try_for_each(|part| part.fmt(out)),
            Self::Either(parts) => write!(out, "({}|{})", parts[0], parts[1]),
            Self::Optional(part) => write!(out, "({part})?"),
            Self::Plus(part) => write!(out, "({part})+"),
            Self::LazyStar(part) => write!(out, "({part})*?"),
        }
    }
}
