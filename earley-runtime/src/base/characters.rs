//! Questions about single characters.

#[inline(always)]
pub(crate) fn is_line_end(byte: u8) -> bool {
    (byte == b'\n') | (byte == b'\r')
}

/// The end of the character at the byte `at`, or `at` where the text ends.
pub(crate) fn end_of_character(text: &str, at: usize) -> usize {
    at + text[at..].chars().next().map_or(0, char::len_utf8)
}

/// Whether it is unsafe to print as it is: it can move the cursor of a terminal, break a line or change
/// the direction of text.
#[inline]
pub fn is_disruptive(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
