//! Sets of characters. `Display` gives one as a class in a pattern.
//!
//! `ClassUnicode` of `regex-syntax` gives a wrong complement where two ranges meet at the surrogates.

use crate::syntax::{Case, ExprKind, Terminal};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use std::fmt;

pub(super) const LAST: u32 = char::MAX as u32;
const BEFORE_SURROGATES: u32 = 0xd7ff;
const AFTER_SURROGATES: u32 = 0xe000;

/// Sorted inclusive ranges that do not touch, and hold no surrogate.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CharSet(Vec<(u32, u32)>);

impl CharSet {
    /// Numbers that are no characters are left out.
    pub fn new(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let halves = |(low, high): (u32, u32)| {
            [(low, high.min(BEFORE_SURROGATES)), (low.max(AFTER_SURROGATES), high.min(LAST))]
        };
        let mut ranges: Vec<_> =
            ranges.into_iter().flat_map(halves).filter(|(low, high)| low <= high).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    pub fn of(characters: impl IntoIterator<Item = char>) -> Self {
        Self::new(characters.into_iter().map(|character| (character.into(), character.into())))
    }

    /// The characters of a terminal that always matches just one.
    pub(super) fn of_terminal(terminal: &Terminal) -> Option<Self> {
        match terminal {
            Terminal::Literal(text, case) => {
                let character = text.parse().ok()?;
                let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
                if *case == Case::Ignored {
                    class.case_fold_simple();
                }
                Some(Self::of_class(&Class::Unicode(class)))
            }
            Terminal::Pattern(pattern) => match regex_syntax::parse(pattern).ok()?.kind() {
                HirKind::Class(class) => Some(Self::of_class(class)),
                _ => None,
            },
        }
    }

    /// The same for a parsed pattern.
    pub(super) fn of_pattern(pattern: &Hir) -> Option<Self> {
        match pattern.kind() {
            HirKind::Class(class) => Some(Self::of_class(class)),
            HirKind::Literal(text) => Some(Self::of([str::from_utf8(&text.0).ok()?.parse().ok()?])),
            _ => None,
        }
    }

    /// A class of bytes holds only ASCII.
    pub(super) fn of_class(class: &Class) -> Self {
        match class {
            Class::Unicode(class) => Self::new(class.iter().map(|it| (it.start().into(), it.end().into()))),
            Class::Bytes(class) => Self::new(class.iter().map(|it| (it.start().into(), it.end().into()))),
        }
    }

    pub fn ranges(&self) -> impl Iterator<Item = (u32, u32)> {
        self.0.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.ranges().chain(other.ranges()))
    }

    pub fn without(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.without(&other.complement())
    }

    pub fn is_within(&self, low: u32, high: u32) -> bool {
        self.ranges().all(|range| low <= range.0 && range.1 <= high)
    }

    pub fn complement(&self) -> Self {
        let lows = [0].into_iter().chain(self.ranges().map(|(_, high)| high + 1));
        let ends = self.ranges().map(|(low, _)| low).chain([LAST + 1]);
        Self::new(lows.zip(ends).filter_map(|(low, end)| Some((low, end.checked_sub(1)?))))
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        other.ranges().any(|(low, high)| {
            self.0.get(self.0.partition_point(|range| range.1 < low)).is_some_and(|range| range.0 <= high)
        })
    }

    /// The character, if there is exactly one.
    pub fn only(&self) -> Option<char> {
        match self.0[..] {
            [(low, high)] if low == high => char::from_u32(low),
            _ => None,
        }
    }

    pub fn to_pattern(&self) -> Hir {
        let range = |(low, high)| Some(ClassUnicodeRange::new(char::from_u32(low)?, char::from_u32(high)?));
        Hir::class(Class::Unicode(ClassUnicode::new(self.ranges().filter_map(range))))
    }

    /// The expression that matches any one of these characters.
    pub fn to_item(&self) -> ExprKind {
        match self.only() {
            Some(character) => ExprKind::Terminal(Terminal::Literal(character.into(), Case::Exact)),
            None if self.is_empty() => ExprKind::Choice(Vec::new()),
            None => ExprKind::Terminal(Terminal::Pattern(self.to_string())),
        }
    }
}

impl fmt::Display for CharSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let others = self.complement();
        let is_negated = self.is_empty() || !others.is_empty() && others.0.len() < self.0.len();
        let mut ranges = if is_negated { others.0 } else { self.0.clone() };
        ranges.dedup_by(|next, kept| {
            let touches = (kept.1, next.0) == (BEFORE_SURROGATES, AFTER_SURROGATES);
            if touches {
                kept.1 = next.1;
            }
            touches
        });
        out.write_str(if is_negated { "[^" } else { "[" })?;
        for (low, high) in ranges {
            out.write_str(&escaped(low, r"\[]^-&~"))?;
            if low < high {
                write!(out, "{}{}", if low + 1 < high { "-" } else { "" }, escaped(high, r"\[]^-&~"))?;
            }
        }
        out.write_str("]")
    }
}

/// Writes a character for a pattern, where the `special` ones need a backslash.
pub(super) fn escaped(code: u32, special: &str) -> String {
    match char::from_u32(code).unwrap_or_default() {
        '\t' => r"\t".into(),
        '\n' => r"\n".into(),
        '\r' => r"\r".into(),
        character if character == '/' || special.contains(character) => format!("\\{character}"),
        character @ ' '..='~' => character.into(),
        _ if code < 0x100 => format!(r"\x{code:02X}"),
        _ => format!(r"\u{{{code:X}}}"),
    }
}

/// Writes a character for a pattern, outside any class.
pub(super) fn plain(character: char) -> String {
    escaped(character.into(), r"\.+*?()|[]{}^$")
}
