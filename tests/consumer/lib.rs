//! A library under the strictest lints that generated code promises to pass.
#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms, clippy::pedantic)]

mod parsers;

pub use parsers::*;

/// How many names the text has, if it is a list of them.
#[must_use]
pub fn count_names(text: &str) -> Option<usize> {
    Some(List::parse(text).ok()?.root().name().len())
}
