//! The error of `FromStr` on an enum.

use std::fmt;

/// A name that is none of an enum's. `Display` lists those.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName {
    known: Vec<String>,
}

/// The one of `all` that displays as `name`.
pub fn find_named<T: Copy + fmt::Display>(all: &[T], name: &str) -> Result<T, UnknownName> {
    let known: Vec<String> = all.iter().map(ToString::to_string).collect();
    known.iter().position(|it| it == name).map(|index| all[index]).ok_or(UnknownName { known })
}

impl fmt::Display for UnknownName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "expected one of `{}`", self.known.join("`, `"))
    }
}

impl std::error::Error for UnknownName {}
