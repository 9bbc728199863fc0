//! Sorted lists of pairs, which serve as multimaps. With an index for their second number, they also give the order of a
//! stable sort. Each further type that is sorted would add kilobytes to every parser.

/// Those of the `sorted` pairs whose first number is `key`.
pub(crate) fn with_key(sorted: &[(u32, u32)], key: u32) -> &[(u32, u32)] {
    let rest = &sorted[sorted.partition_point(|pair| pair.0 < key)..];
    &rest[..rest.iter().position(|pair| pair.0 != key).unwrap_or(rest.len())]
}
