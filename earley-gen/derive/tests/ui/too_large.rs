#[derive(earley_derive::Parser)]
#[grammar = "too_large.earley"]
struct TooLarge;

fn main() {}
