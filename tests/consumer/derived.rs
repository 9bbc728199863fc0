/// Lists of names.
#[derive(Debug, earley_derive::Parser)]
#[grammar = "src/list.earley"]
pub struct List;

/// Awkward names.
#[derive(Debug, earley_derive::Parser)]
#[grammar = "src/names.earley"]
#[earley(engine = "earley")]
pub struct Names;

/// A small language.
#[derive(Debug, earley_derive::Parser)]
#[grammar = "src/script.earley"]
#[earley(ast, visitors, actions, operators)]
pub struct Script;
