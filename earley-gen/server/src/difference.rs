//! The one edit that turns a text into another.

use std::ops::Range;

/// The least span of `old` to replace, and with what. An editor may send a whole text for one letter.
pub fn difference<'n>(old: &str, new: &'n str) -> (Range<usize>, &'n str) {
    let mut start = old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count();
    while !old.is_char_boundary(start) {
        start -= 1;
    }
    let from_the_end = old[start..].bytes().rev().zip(new[start..].bytes().rev());
    let mut kept = from_the_end.take_while(|(old, new)| old == new).count();
    while !old.is_char_boundary(old.len() - kept) {
        kept -= 1;
    }
    (start..old.len() - kept, &new[start..new.len() - kept])
}
