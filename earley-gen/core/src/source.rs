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
    let (mut text, mut rest) = (String::new(), bytes);
    if width == 1 {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        (text, rest) = (valid.to_owned(), &bytes[valid.len()..]);
    }
    let unit = |bytes: &[u8]| {
        let bytes = bytes.get(..width).filter(|_| width > 1)?;
        Some((0..width).fold(0, |unit, at| {
            unit << 8 | u32::from(bytes[if is_big_endian { at } else { width - 1 - at }])
        }))
    };
    while let Some(first) = unit(rest) {
        let (code, units) = match (first, unit(&rest[width..])) {
            (0xd800..0xdc00, Some(low @ 0xdc00..0xe000)) => {
                (0x10000 + ((first - 0xd800) << 10 | (low - 0xdc00)), 2)
            }
            _ => (first, 1),
        };
        let Some(character) = char::from_u32(code) else { break };
        text.push(character);
        rest = &rest[units * width..];
    }
    let text = text.trim_start_matches('\u{feff}').to_owned();
    if rest.is_empty() { Ok(text) } else { Err((text, encoding)) }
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
