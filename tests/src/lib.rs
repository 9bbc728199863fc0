//! What the tests share: random grammars, a naive reference that says what each one means, the case files, and a
//! way to run the command.
#![allow(missing_docs)]

pub mod agreement;
pub mod cases;
pub mod command;
pub mod editing;
pub mod mending;
pub mod model;
pub mod pratt;
pub mod random;
pub mod reader;
pub mod reference;
pub mod short;

use std::path::Path;

/// The folder of the workspace.
pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate lies in the workspace")
}

/// Defines the modules `ll1` and `earley`. Each has the parser that the build script generated from this grammar
/// for that engine, and the items.
#[macro_export]
macro_rules! on_each_engine {
    ($stem:literal; $($item:item)*) => {
        mod ll1 {
            include!(concat!(env!("OUT_DIR"), "/", $stem, ".ll1.rs"));
            $($item)*
        }

        mod earley {
            include!(concat!(env!("OUT_DIR"), "/", $stem, ".earley.rs"));
            $($item)*
        }
    };
}
