//! Bit sets as slices of words. The tables hold them in that form, and `alloc` has no bit set.

#[inline]
pub fn contains(set: &[u32], bit: u32) -> bool {
    set[bit as usize / 32] >> (bit % 32) & 1 != 0
}

#[inline]
pub fn insert(set: &mut [u32], bit: u32) {
    set[bit as usize / 32] |= 1 << (bit % 32);
}

#[inline]
pub fn remove(set: &mut [u32], bit: u32) {
    set[bit as usize / 32] &= !(1 << (bit % 32));
}

#[inline]
pub(crate) fn intersects(left: &[u32], right: &[u32]) -> bool {
    left.iter().zip(right).any(|(left, right)| left & right != 0)
}

#[inline]
pub(crate) fn unite(into: &mut [u32], from: &[u32]) {
    for (into, from) in into.iter_mut().zip(from) {
        *into |= from;
    }
}

pub fn members(set: &[u32]) -> impl Iterator<Item = u32> {
    let (mut words, mut word, mut end) = (set.iter(), 0_u32, 0);
    core::iter::from_fn(move || {
        while word == 0 {
            (word, end) = (*words.next()?, end + 32);
        }
        let bit = end - 32 + word.trailing_zeros();
        word &= word - 1;
        Some(bit)
    })
}

#[inline(never)]
pub(crate) fn subtract(from: &mut [u32], set: &[u32]) {
    for (from, word) in from.iter_mut().zip(set) {
        *from &= !word;
    }
}

#[inline(never)]
pub(crate) fn count_common(left: &[u32], right: &[u32]) -> u32 {
    left.iter().zip(right).map(|(left, right)| (left & right).count_ones()).sum()
}
