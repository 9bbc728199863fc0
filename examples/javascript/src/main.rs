//! Parses JavaScript.

fn main() {}
