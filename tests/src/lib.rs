//! What the tests share: random grammars, and a naive reference that says what each one means.
#![allow(missing_docs)]

pub mod agreement;
pub mod model;
pub mod pratt;
pub mod random;
pub mod reference;
