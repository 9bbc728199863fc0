//! Grammars and texts that are huge, hostile or oddly saved.

mod large_grammars;
mod lexing;
mod limits;
mod names;
