#[derive(earley_derive::Parser)]
#[grammar("changed.earley")]
struct NotAssigned;

#[derive(earley_derive::Parser)]
#[grammar = "changed.earley"]
#[grammar = "doubtful.earley"]
struct TwoGrammars;

#[derive(earley_derive::Parser)]
#[grammar = "changed.earley"]
#[earley(start = value)]
struct NotAString;

#[derive(earley_derive::Parser)]
#[grammar = "changed.earley"]
#[earley(engine = "lr")]
struct UnknownEngine;

#[derive(earley_derive::Parser)]
#[grammar = "changed.earley"]
#[earley(notation = "peg")]
struct UnknownNotation;

#[derive(earley_derive::Parser)]
#[grammar = "changed.earley"]
#[earley(skip = "[ ")]
struct BrokenSkip;

#[derive(earley_derive::Parser)]
#[grammar = "conflict.earley"]
#[earley(engine = "ll1")]
struct NotLl1;

mod taken {}

#[derive(earley_derive::Parser)]
#[grammar = "changed.earley"]
#[earley(views = "taken")]
struct ModuleTaken;

fn main() {}
