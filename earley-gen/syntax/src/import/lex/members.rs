//! What a class of lex holds.
//!
//! Lex matches bytes, and a text here is characters. So a byte that starts some characters in UTF-8 stands for those, and
//! a class of only the bytes that go on with a character stands for no text.

use crate::import::CharSet;
use crate::syntax::Case;
use regex_syntax::{ast::ClassAsciiKind, hir::Hir};

/// A character that is written as itself, or an escape past ASCII.
#[derive(Clone, Copy)]
pub(super) enum Unit {
    Character(char),
    Byte(u8),
}

#[derive(Default)]
pub(super) struct Members {
    characters: CharSet,
    /// Those from 0x80 to 0xBF, which go on with a character.
    continuations: CharSet,
}

const CONTINUATIONS: (u32, u32) = (0x80, 0xbf);

impl Members {
    /// `None` if it ends before it starts. It has another case only if both ends are ASCII letters of one case.
    pub fn range(low: Unit, high: Unit, case: Case) -> Option<Self> {
        let number = |unit| match unit {
            Unit::Character(character) => u32::from(character),
            Unit::Byte(byte) => byte.into(),
        };
        let (is_bytes, low, high) = (matches!(high, Unit::Byte(_)), number(low), number(high));
        let mut ranges = Vec::new();
        if low > high {
            return None;
        } else if is_bytes {
            (low..=high).for_each(|byte| ranges.extend(characters_from(byte)));
            let continuations = CharSet::new(&[(low.max(CONTINUATIONS.0), high.min(CONTINUATIONS.1))]);
            return Some(Self { characters: CharSet::new(&ranges), continuations });
        }
        ranges.push((low, high));
        if case == Case::Ignored && matches!((low, high), (0x41.., ..=0x5a) | (0x61.., ..=0x7a)) {
            ranges.push((low ^ 0x20, high ^ 0x20));
        }
        Some(Self { characters: CharSet::new(&ranges), ..Self::default() })
    }

    /// A class of POSIX, such as `alpha`.
    pub fn named(name: &str) -> Option<Self> {
        // Rust's patterns have these classes too, and two more.
        ClassAsciiKind::from_name(name).filter(|_| !matches!(name, "ascii" | "word"))?;
        let characters = CharSet::of_pattern(&regex_syntax::parse(&format!("[[:{name}:]]")).ok()?)?;
        Some(Self { characters, ..Self::default() })
    }

    pub fn join(&self, other: &Self, operation: fn(&CharSet, &CharSet) -> CharSet) -> Self {
        Self {
            characters: operation(&self.characters, &other.characters),
            continuations: operation(&self.continuations, &other.continuations),
        }
    }

    pub fn complement(&self) -> Self {
        let continuations = CharSet::new(&[CONTINUATIONS]).without(&self.continuations);
        Self { characters: self.characters.complement(), continuations }
    }

    pub fn to_pattern(&self) -> Hir {
        let only_goes_on = self.characters.is_empty() && !self.continuations.is_empty();
        if only_goes_on { Hir::empty() } else { self.characters.to_pattern() }
    }
}

/// The characters whose UTF-8 starts with `byte`.
fn characters_from(byte: u32) -> Option<(u32, u32)> {
    let (bits, shift, least) = match byte {
        0..0x80 => (byte, 0, 0),
        0xc2..0xe0 => (byte & 0x1f, 6, 0x80),
        0xe0..0xf0 => (byte & 0xf, 12, 0x800),
        0xf0..0xf5 => (byte & 0x7, 18, 0x1_0000),
        _ => return None,
    };
    Some(((bits << shift).max(least), ((bits + 1) << shift) - 1))
}
