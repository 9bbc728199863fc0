//! A grammar's text, and places in it.

use std::ops::Range;

#[derive(Debug)]
pub struct Source {
    /// What diagnostics call it.
    pub name: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

/// Reads UTF-8, or UTF-16 behind a byte-order mark, and drops the mark.
///
/// On failure gives the text up to the fault, and the encoding that it is not valid in.
pub fn decode(bytes: &[u8]) -> Result<String, (String, &'static str)> {
    match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => match std::str::from_utf8(rest) {
            Ok(text) => Ok(text.to_owned()),
            Err(fault) => Err((String::from_utf8_lossy(&rest[..fault.valid_up_to()]).into_owned(), "UTF-8")),
        },
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, (String, &'static str)> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::new();
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => return Err((text, "UTF-16")),
        }
    }
    if odd.is_empty() { Ok(text) } else { Err((text, "UTF-16")) }
}

/// A grammar's text for a terminal or a comment: nothing in it moves the cursor or turns the line around.
pub fn printable(line: &str) -> String {
    let is_hidden = |character: char| {
        character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    line.replace('\t', "    ").replace(is_hidden, "\u{fffd}")
}
