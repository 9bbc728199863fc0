//! Generates the parsers that the features ask for.

fn main() {
    if cfg!(feature = "python") {
        earley_gen::build("../../examples/python/src/python.earley");
    }
    if cfg!(feature = "javascript") {
        earley_gen::build("../../examples/javascript/src/javascript.earley");
    }
}
