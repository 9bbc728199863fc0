//! A grammar's text: spans in it, and how it is decoded from bytes.

pub use earley_runtime::__private::printable;
use std::ops::Range;

#[derive(Debug)]
pub struct Source {
    /// The file name that diagnostics show.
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

/// Reads UTF-8, UTF-16 or UTF-32, and drops a byte-order mark. Without a mark, the first character is taken to be
/// ASCII, and the zero bytes around it tell the encoding.
///
/// On failure gives the text up to the fault, and the encoding that it is not valid in.
pub fn decode(bytes: &[u8]) -> Result<String, (String, &'static str)> {
    let (width, is_big_endian, encoding) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => (4, false, "UTF-32"),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => (4, true, "UTF-32"),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => (2, false, "UTF-16"),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => (2, true, "UTF-16"),
        _ => (1, false, "UTF-8"),
    };
    let units = bytes.chunks_exact(width).map(|unit| {
        let push = |code: u32, &byte: &u8| code << 8 | u32::from(byte);
        if is_big_endian { unit.iter().fold(0, push) } else { unit.iter().rfold(0, push) }
    });
    let text: String = match width {
        1 => bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()).to_owned(),
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map_while(Result::ok).collect(),
        _ => units.map_while(char::from_u32).collect(),
    };
    let decoded_units = match width {
        1 => text.len(),
        2 => text.encode_utf16().count(),
        _ => text.chars().count(),
    };
    let text = text.trim_start_matches('\u{feff}').to_owned();
    if decoded_units * width == bytes.len() { Ok(text) } else { Err((text, encoding)) }
}

/// Whether it is white space, or invisible in an editor: the byte-order mark of a concatenated file, a zero-width
/// space from a web page, or the character with which DOS ends a file.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// The message for a character that starts no token.
pub fn stray(character: char) -> String {
    let typed = match character {
        '“' | '”' | '„' => "\"",
        '‘' | '’' | '‚' => "'",
        '‐'..='—' | '−' => "-",
        '→' => "->",
        _ => return format!("{character:?} has no meaning here"),
    };
    format!("`{character}` is typeset text; write `{typed}`")
}
