//! Users' text, made safe for XML and HTML, and measured.

use std::fmt::{self, Write};
use unicode_width::UnicodeWidthChar;

/// A longer text is cut, and its tooltip has more.
const SHOWN_COLUMNS: usize = 64;
const TOOLTIP_COLUMNS: usize = 1_000;

/// How wide a character of the fixed-width font is, in tenths of a pixel.
#[derive(Clone, Copy)]
pub enum Size {
    Normal = 79,
    Small = 67,
}

/// Displays as character data or as the value of an attribute.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        visible(self.0).try_for_each(|character| match character {
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '&' => out.write_str("&amp;"),
            '"' => out.write_str("&quot;"),
            _ => out.write_char(character),
        })
    }
}

/// One line, short enough for a picture.
#[derive(Clone)]
pub struct Line {
    pub shown: String,
    /// The text, if it was cut.
    pub tooltip: Option<String>,
}

impl Line {
    pub fn new(text: &str) -> Self {
        let (shown, tooltip) = (cut(text, SHOWN_COLUMNS), cut(text, TOOLTIP_COLUMNS));
        Self { tooltip: (tooltip != shown).then_some(tooltip), shown }
    }

    /// In pixels.
    pub fn width(&self, size: Size) -> i32 {
        let columns: usize = self.shown.chars().filter_map(char::width).sum();
        (columns * size as usize).div_ceil(10) as i32
    }
}

fn cut(text: &str, most: usize) -> String {
    let (mut line, mut columns) = (String::new(), 0);
    for character in visible(text) {
        // A combining mark has no width, but counts as one so that a long run of them is cut too.
        columns += character.width().unwrap_or(0).max(1);
        if columns > most {
            line.push('…');
            break;
        }
        line.push(character);
    }
    line
}

/// Escapes the characters that XML forbids, that break the line, or that change the direction of text.
fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(|character| {
        let is_hidden = character.is_control()
            || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
        let escape = is_hidden.then(|| character.escape_default());
        escape.into_iter().flatten().chain((!is_hidden).then_some(character))
    })
}
