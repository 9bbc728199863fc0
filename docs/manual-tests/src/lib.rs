//! Makes doctests of the Rust in the manual. The command's own tests run its grammars and transcripts.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../api.md")]
struct Api;

#[cfg(doctest)]
#[doc = include_str!("../../diagrams.md")]
struct Diagrams;
