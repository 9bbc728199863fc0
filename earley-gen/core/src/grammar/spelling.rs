//! Finds what a mistyped name was meant to be.

/// The nearest of the known names, if it is near enough to be a slip.
pub fn nearest<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    let allowed = name.chars().count().clamp(3, 12) / 3;
    let is_near = |other: &&str| other.len().abs_diff(name.len()) <= allowed * 4 && other.len() < 100;
    // A swap of two neighbours is one edit, and a change of case is none.
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let (distance, other) = known.into_iter().filter(is_near).map(|other| (distance(other), other)).min()?;
    (distance <= allowed && distance < name.chars().count()).then_some(other)
}
