//! Prints the tree of its argument, or the error.
#![deny(warnings, clippy::pedantic)]

// Most of a private parser is never used.
mod parsers;

fn main() {
    let text = std::env::args().nth(1).unwrap_or_default();
    match parsers::List::parse(&text) {
        Ok(tree) => println!("{:?} {tree}", library::count_names(&text)),
        Err(error) => println!("{error}"),
    }
}
