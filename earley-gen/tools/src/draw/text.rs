//! Users' text, made safe for XML and HTML, and measured.

use earley_runtime::__private::is_disruptive;
use unicode_width::UnicodeWidthChar;

/// A longer text is cut, and its tooltip has more.
const SHOWN_COLUMNS: usize = 64;
pub const TOOLTIP_COLUMNS: usize = 1_000;

/// What a text stands for, as the CSS classes that decide how it looks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Role(pub &'static str);

impl Role {
    pub const RULE: Self = Self("rule");
    /// An inlined rule, or some first children of a node.
    pub const INLINED: Self = Self("rule inlined");
    pub const AMBIGUOUS: Self = Self("ambiguous");
    pub const TOKEN: Self = Self("token");
    /// A guard or a condition, which takes no text.
    pub const GUARD: Self = Self("guard");
    /// `%error`, or a token that is missing.
    pub const BROKEN: Self = Self("broken");
    pub const NOTE: Self = Self("note");
    pub const HEADING: Self = Self("heading");
    /// The number of a state.
    pub const NUMBER: Self = Self("number");
}

pub struct Caption {
    /// One line, short enough for a picture.
    pub shown: String,
    /// The text, if it was cut.
    pub tooltip: Option<String>,
    pub role: Role,
    /// The id that it links to.
    pub link: Option<String>,
}

impl Caption {
    pub fn new(text: &str, role: Role) -> Self {
        let (shown, tooltip) = (cut(text, SHOWN_COLUMNS), cut(text, TOOLTIP_COLUMNS));
        Self { tooltip: (tooltip != shown).then_some(tooltip), shown, role, link: None }
    }

    /// In pixels.
    pub fn width(&self) -> i32 {
        let columns: usize = self.shown.chars().filter_map(char::width).sum();
        let tenths_per_column = if self.role == Role::NOTE { 67 } else { 79 };
        (columns * tenths_per_column).div_ceil(10) as i32
    }

    /// The width of the box around it. It is even, so that the middle is a whole pixel.
    pub fn box_width(&self) -> i32 {
        (self.width() + 21) / 2 * 2
    }
}

/// As character data, or as the value of an attribute.
pub fn escaped(text: &str) -> String {
    let text: String = visible(text).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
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
        let is_hidden = is_disruptive(character) || matches!(character, '\u{fffe}' | '\u{ffff}');
        let escape = is_hidden.then(|| character.escape_default());
        escape.into_iter().flatten().chain((!is_hidden).then_some(character))
    })
}
