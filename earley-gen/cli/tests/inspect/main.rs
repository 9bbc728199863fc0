//! `earley tokens` and `earley profile`.

mod command;
mod profile;
mod tokens;
