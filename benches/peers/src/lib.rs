//! The other parsers, as contenders. Each builds the tree that its own documentation teaches.

mod arena;
pub mod arithmetic;
mod edited;
mod flat;
pub mod general;
mod glue;
pub mod json;
mod tolerant;

use common::{Contender, contender};
use full_moon::{ast::FunctionBody, visitors::Visitor};
pub use tolerant::TreeSitter;

pub const LALRPOP: &str = "lalrpop + logos";
pub const ASCENT: &str = "lalrpop ascent + logos";
pub const LELWEL: &str = "lelwel + logos";
pub const PEST: &str = "pest";
pub const BY_HAND: &str = "hand-written on logos";
pub const FULL_MOON: &str = "full_moon";
pub const GEARLEY: &str = "gearley";
pub const SERDE_JSON: &str = "serde_json::Value";
pub const TOML: &str = "toml";
pub const TREE_SITTER: &str = "tree-sitter-lua";

/// It counts functions.
pub fn lua() -> Contender<'static> {
    struct Functions(u64);

    impl Visitor for Functions {
        fn visit_function_body(&mut self, _: &FunctionBody) {
            self.0 += 1;
        }
    }

    contender!(FULL_MOON, |text| full_moon::parse(text), |tree| {
        let mut functions = Functions(0);
        functions.visit_ast(&tree);
        functions.0
    })
}

/// It counts the values that are not tables.
pub fn toml() -> Contender<'static> {
    fn values(value: &toml::Value) -> u64 {
        match value {
            toml::Value::Table(table) => table.values().map(values).sum(),
            // An array that `[[name]]` makes is not written as a value.
            toml::Value::Array(array) => {
                u64::from(!array.first().is_some_and(toml::Value::is_table))
                    + array.iter().map(values).sum::<u64>()
            }
            _ => 1,
        }
    }

    contender!(TOML, |text| text.parse::<toml::Table>(), |table| values(&table.into()))
}
