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
    pub fn new(given: &[(u32, u32)]) -> Self {
        let mut ranges = Vec::new();
        for &(low, high) in given {
            ranges.push((low, high.min(BEFORE_SURROGATES)));
            ranges.push((low.max(AFTER_SURROGATES), high.min(LAST)));
        }
        ranges.retain(|(low, high)| low <= high);
        ranges.sort_unstable();
        Self(joined(ranges, |end, start| start <= end + 1))
    }

    pub fn of(characters: impl IntoIterator<Item = char>) -> Self {
        let mut ranges = Vec::new();
        for character in characters {
            ranges.push((character.into(), character.into()));
        }
        Self::new(&ranges)
    }

    pub fn all() -> Self {
        Self::new(&[(0, LAST)])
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
        let ranges: Vec<_> = match class {
            Class::Unicode(class) => class.iter().map(|it| (it.start().into(), it.end().into())).collect(),
            Class::Bytes(class) => class.iter().map(|it| (it.start().into(), it.end().into())).collect(),
        };
        Self::new(&ranges)
    }

    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::new(&[self.ranges(), other.ranges()].concat())
    }

    pub fn without(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.without(&other.complement())
    }

    pub fn is_within(&self, low: u32, high: u32) -> bool {
        self.0.iter().all(|range| low <= range.0 && range.1 <= high)
    }

    pub fn complement(&self) -> Self {
        let (mut gaps, mut next) = (Vec::new(), 0);
        for &(low, high) in &self.0 {
            gaps.extend((low > 0).then(|| (next, low - 1)));
            next = high + 1;
        }
        gaps.push((next, LAST));
        Self::new(&gaps)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        other.0.iter().any(|&(low, high)| {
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
        let character = |code| char::from_u32(code).expect("a set holds only characters");
        let range = |&(low, high): &_| ClassUnicodeRange::new(character(low), character(high));
        Hir::class(Class::Unicode(ClassUnicode::new(self.0.iter().map(range))))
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
        let ranges = if is_negated { others.0 } else { self.0.clone() };
        out.write_str(if is_negated { "[^" } else { "[" })?;
        for (low, high) in joined(ranges, |end, start| (end, start) == (BEFORE_SURROGATES, AFTER_SURROGATES))
        {
            out.write_str(&escaped(low, r"\[]^-&~"))?;
            if low < high {
                write!(out, "{}{}", if low + 1 < high { "-" } else { "" }, escaped(high, r"\[]^-&~"))?;
            }
        }
        out.write_str("]")
    }
}

/// Makes one of each two neighbours among sorted `ranges` whose end and start `touch`.
fn joined(mut ranges: Vec<(u32, u32)>, touch: fn(u32, u32) -> bool) -> Vec<(u32, u32)> {
    ranges.dedup_by(|next, kept| {
        let touches = touch(kept.1, next.0);
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
    ranges
}

/// Writes a character for a pattern, where the `special` ones need a backslash.
fn escaped(code: u32, special: &str) -> String {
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

/// Writes a text for a pattern, outside any class.
pub(super) fn plain(text: &str) -> String {
    text.chars().map(|character| escaped(character.into(), r"\.+*?()|[]{}^$")).collect()
}
