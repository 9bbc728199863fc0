//! Every user compiles this crate, and the standard sorts would be compiled anew for each type.

use alloc::vec::Vec;

/// A stable sort.
pub(crate) fn sort_by_key<T: Copy>(items: &mut [T], key: impl Fn(&T) -> u64) {
    let mut keys = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        keys.push((key(item), index));
    }
    keys.sort_unstable();
    let unsorted = items.to_vec();
    for (place, &(_, index)) in keys.iter().enumerate() {
        items[place] = unsorted[index];
    }
}
