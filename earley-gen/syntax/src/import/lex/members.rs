//! What a class of lex holds.
//!
//! Lex matches bytes, and a text here is characters. So a byte that starts some characters in UTF-8 stands for those, and
//! a class of only the bytes that go on with a character stands for no text.

use crate::import::CharSet;
use crate::syntax::Case;
use regex_syntax::hir::Hir;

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
        let written = CharSet::new([Some((number(low), number(high))).filter(|(low, high)| low <= high)?]);
        if let Unit::Character(_) = high {
            let (low, high) = (number(low), number(high));
            let has_case =
                [0x41..=0x5a, 0x61..=0x7a].iter().any(|it| it.contains(&low) && it.contains(&high));
            let other =
                CharSet::new((has_case && case == Case::Ignored).then_some((low ^ 0x20, high ^ 0x20)));
            return Some(Self { characters: written.union(&other), continuations: CharSet::default() });
        }
        let characters = CharSet::new((number(low)..=number(high)).filter_map(characters_from));
        Some(Self { characters, continuations: written.intersection(&CharSet::new([CONTINUATIONS])) })
    }

    /// A class of POSIX, such as `alpha`.
    pub fn named(name: &str) -> Option<Self> {
        let holds: fn(&char) -> bool = match name {
            "alnum" => char::is_ascii_alphanumeric,
            "alpha" => char::is_ascii_alphabetic,
            "blank" => |it| matches!(it, ' ' | '\t'),
            "cntrl" => char::is_ascii_control,
            "digit" => char::is_ascii_digit,
            "graph" => char::is_ascii_graphic,
            "lower" => char::is_ascii_lowercase,
            "print" => |it| matches!(it, ' '..='~'),
            "punct" => char::is_ascii_punctuation,
            "space" => |it| matches!(it, ' ' | '\t'..='\r'),
            "upper" => char::is_ascii_uppercase,
            "xdigit" => char::is_ascii_hexdigit,
            _ => return None,
        };
        Some(Self {
            characters: CharSet::of(('\0'..='\x7f').filter(holds)),
            continuations: CharSet::default(),
        })
    }

    pub fn join(&self, other: &Self, operation: fn(&CharSet, &CharSet) -> CharSet) -> Self {
        Self {
            characters: operation(&self.characters, &other.characters),
            continuations: operation(&self.continuations, &other.continuations),
        }
    }

    pub fn complement(&self) -> Self {
        let continuations = CharSet::new([CONTINUATIONS]).without(&self.continuations);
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
