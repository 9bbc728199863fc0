#[derive(earley_derive::Parser)]
#[grammar = "broken.earley"]
struct List;

fn main() {}
