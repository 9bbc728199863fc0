//! Generates the parser.

fn main() {
    earley_gen::build("src/c.earley");
}
