#[derive(earley_derive::Parser)]
#[grammar = "doubtful.earley"]
struct Doubtful;

// Only a failing build has its output compared.
compile_error!("the end");

fn main() {
    Doubtful::parse("m").unwrap();
}
