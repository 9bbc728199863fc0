//! Scannerless parsers, from published grammars that lie outside the project.

use crate::nodes;
use common::{Contender, Result, contender};
use earley_runtime::Parser;

pub const LOADED: &str = "ours, loaded at run time";
pub const GENERATED: &str = "ours, generated";

#[cfg(has_grammar = "toml")]
earley_runtime::include_parser!("toml");
#[cfg(has_grammar = "rfc8259")]
earley_runtime::include_parser!("rfc8259");

pub fn toml_parser() -> Result<Parser<'static>> {
    #[cfg(has_grammar = "toml")]
    return Ok(Toml::parser().untyped());
    #[cfg(not(has_grammar = "toml"))]
    Err(missing("toml/toml.abnf"))
}

pub fn json_parser() -> Result<Parser<'static>> {
    #[cfg(has_grammar = "rfc8259")]
    return Ok(Rfc8259::parser().untyped());
    #[cfg(not(has_grammar = "rfc8259"))]
    Err(missing("json/rfc8259.abnf"))
}

#[cfg(not(all(has_grammar = "toml", has_grammar = "rfc8259")))]
fn missing(path: &str) -> String {
    format!("../shared/corpus/{path} was not there when the crate `ours` was built")
}

/// It counts the values that are not tables.
pub fn toml<'g>(name: &'static str, parser: Parser<'g>) -> Contender<'g> {
    contender!(name, |text| parser.parse(text), |tree| {
        nodes(tree.node(), "val") - nodes(tree.node(), "inline-table")
    })
}

/// It counts values.
pub fn json() -> Result<Contender<'static>> {
    Ok(crate::counting("ours, by RFC 8259's ABNF", json_parser()?, "value"))
}
