#[derive(earley_derive::Parser)]
struct NoGrammar;

#[derive(earley_derive::Parser)]
#[grammar = "missing.earley"]
struct Missing;

#[derive(earley_derive::Parser)]
#[grammar = "doubtful.earley"]
#[earley(fast)]
struct UnknownOption;

#[derive(earley_derive::Parser)]
#[grammar = "doubtful.earley"]
#[earley(start = "mian")]
struct UnknownStart;

#[derive(earley_derive::Parser)]
#[grammar = "doubtful.earley"]
struct Generic<T>(T);

fn main() {}
