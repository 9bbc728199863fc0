//! Generates the parsers.

fn main() {
    earley_gen::build("src/list.earley");
    earley_gen::build("src/names.earley");
    earley_gen::Builder::new("src/script.earley").engine(earley_gen::Engine::Earley).build();
}
