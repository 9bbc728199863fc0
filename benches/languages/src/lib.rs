//! Our parsers of Python, JavaScript and C, as contenders. They all count functions.

use earley_runtime::{Event, Node};

pub const OURS: &str = "ours";

#[cfg(feature = "python")]
earley_runtime::include_parser!("python");
#[cfg(feature = "javascript")]
earley_runtime::include_parser!("javascript");

/// Lambdas do not count.
#[cfg(feature = "python")]
pub fn python() -> common::Contender<'static> {
    common::contender!(OURS, |text| Python::parse(text), |tree| nodes(tree.node(), &["function"]))
}

/// Methods and arrow functions count too.
#[cfg(feature = "javascript")]
pub fn javascript(goal: common::Goal) -> common::Contender<'static> {
    const FUNCTIONS: &[&str] = &["arrow", "function", "function_declaration", "method"];
    match goal {
        common::Goal::Script => common::contender!(
            OURS,
            |text| Javascript::parse_script(text),
            |tree| nodes(tree.node(), FUNCTIONS)
        ),
        common::Goal::Module => common::contender!(
            OURS,
            |text| Javascript::parse_module(text),
            |tree| nodes(tree.node(), FUNCTIONS)
        ),
    }
}

/// Prototypes do not count.
#[cfg(feature = "c")]
pub fn c() -> common::Contender<'static> {
    common::contender!(OURS, |text| example_c::parse(text), |tree| nodes(tree.node(), &["function"]))
}

/// How many nodes are of these rules.
pub fn nodes(root: Node<'_>, rules: &[&str]) -> usize {
    root.walk().filter(|event| matches!(event, Event::Enter(node) if rules.contains(&node.rule()))).count()
}
