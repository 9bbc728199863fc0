#[derive(earley_derive::Parser)]
#[grammar = "too_large.earley"]
struct TooLarge;

#[derive(earley_derive::Parser)]
#[grammar = "/dev/zero"]
struct Endless;

fn main() {}
