//! Generates the parsers.

fn main() {
    earley_gen::build("src/list.earley");
    earley_gen::Builder::new("src/names.earley").ast().visitors().actions().build();
    earley_gen::Builder::new("src/script.earley").engine(earley_gen::Engine::Earley).ast().visitors().actions().operators().build();
}
