//! Finds the end of a run of bytes from one class, which is where a scanner spends most of its time.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH: u64 = ONES * 0x80;

/// Passes the bytes that lie in one of the sorted, inclusive `ranges`. They hold all bytes past ASCII, or none.
///
/// Runs of a large class, as in strings, comments and names, are long or of uneven length, and eight bytes are tested at
/// once. Other runs are short, and there a branch on each byte is quicker, except over indentation.
#[inline(always)]
pub fn end_of_run<const N: usize>(text: &[u8], mut at: usize, ranges: [(u8, u8); N]) -> usize {
    let passes = |byte: u8| {
        let mut inside = false;
        for (first, last) in ranges {
            inside |= byte.wrapping_sub(first) <= last - first;
        }
        inside
    };
    if !text.get(at).is_some_and(|&byte| passes(byte)) {
        return at;
    }
    at += 1;
    let is_large = ranges.iter().map(|&(first, last)| usize::from(last - first)).sum::<usize>() >= 24;
    while let Some(block) = text.get(at..at + 8).and_then(<[u8]>::first_chunk::<8>) {
        let word = u64::from_le_bytes(*block);
        if is_large {
            let stops = ascii_outside(word, ranges) | if passes(0xff) { 0 } else { word & HIGH };
            if stops != 0 {
                return at + stops.trailing_zeros() as usize / 8;
            }
        } else if !passes(b' ') || word != ONES * u64::from(b' ') {
            for (index, &byte) in block.iter().enumerate() {
                if !passes(byte) {
                    return at + index;
                }
            }
        }
        at += 8;
    }
    while text.get(at).is_some_and(|&byte| passes(byte)) {
        at += 1;
    }
    at
}

/// The high bit of each ASCII byte of `word` that lies in none of the `ranges`.
#[inline(always)]
fn ascii_outside<const N: usize>(word: u64, ranges: [(u8, u8); N]) -> u64 {
    // With the high bits cleared, no sum carries into the next byte, and each compares by its high bit.
    let low = word & !HIGH;
    let mut inside = word;
    for (first, last) in ranges {
        inside |= (low + ONES * u64::from(0x80 - first)) & !(low + ONES * u64::from(0x7f - last.min(0x7f)));
    }
    !inside & HIGH
}
