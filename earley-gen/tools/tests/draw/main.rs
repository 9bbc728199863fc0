//! Pictures are read back as XML, and what they show is compared with what was drawn.

mod additions;
mod grammars;
mod picture;
mod texts;
mod transitions;
