#![deny(warnings)]

#[derive(earley_derive::Parser)]
#[grammar = "doubtful.earley"]
#[earley(deny_warnings, allow = "unreachable")]
struct Doubtful;

compile_error!("the end, with no warning before it");

fn main() {
    Doubtful::parse("m").unwrap();
}
