#[derive(earley_derive::Parser)]
#[grammar = "doubtful.earley"]
#[earley(deny_warnings)]
struct Doubtful;

fn main() {}
