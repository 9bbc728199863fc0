//! The characters that are never printed as they are.

/// Whether it can move the cursor of a terminal, break a line or change the direction of text.
#[inline]
pub fn is_disruptive(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
