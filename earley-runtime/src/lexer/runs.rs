//! The pieces that generated scanners are built from.

use crate::bits;
use crate::ids::TokenKind;

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH: u64 = ONES * 0x80;

/// What a run does with characters past ASCII.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NonAscii {
    Pass,
    Stop,
}

/// Passes the bytes that lie in one of the inclusive ASCII `ranges`, eight at a time.
#[inline(always)]
pub fn end_of_run<const N: usize>(
    text: &[u8],
    mut at: usize,
    ranges: [(u8, u8); N],
    rest: NonAscii,
) -> usize {
    while let Some(bytes) = text.get(at..at + 8) {
        let word = u64::from_le_bytes(bytes.try_into().expect("eight bytes"));
        // With the high bits cleared, no sum carries into the next byte, and each compares by its high bit.
        let low = word & !HIGH;
        let mut inside = 0;
        for (first, last) in ranges {
            inside |= (low + ONES * u64::from(0x80 - first)) & !(low + ONES * u64::from(0x7f - last));
        }
        let outside = HIGH & if rest == NonAscii::Pass { !(inside | word) } else { !inside | word };
        if outside != 0 {
            return at + outside.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    end_of_short_run(text, at, &ranges, rest)
}

#[inline(never)]
fn end_of_short_run(text: &[u8], at: usize, ranges: &[(u8, u8)], rest: NonAscii) -> usize {
    let passes = |&&byte: &&u8| match byte {
        0x80.. => rest == NonAscii::Pass,
        _ => ranges.iter().any(|&(first, last)| (first..=last).contains(&byte)),
    };
    at + text[at..].iter().take_while(passes).count()
}

/// The end of the character that starts at `at` and is not ASCII.
#[inline]
pub fn next_character(text: &[u8], at: usize) -> usize {
    at + text[at].leading_ones() as usize
}

#[inline]
pub fn allows(allowed: &[u32], token: TokenKind) -> bool {
    bits::contains(allowed, token.0)
}

#[inline]
pub fn allows_any(allowed: &[u32], tokens: &[u32]) -> bool {
    bits::intersects(allowed, tokens)
}

/// A generated scanner takes its set as an array, so that it needs no bounds checks.
#[inline]
pub fn as_array<const N: usize>(allowed: &[u32]) -> &[u32; N] {
    allowed.first_chunk().expect("every token set has the grammar's width")
}
