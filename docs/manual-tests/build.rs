//! Generates the parser that the manual's examples include.

fn main() {
    earley_gen::build("../../examples/json/src/json.earley");
}
