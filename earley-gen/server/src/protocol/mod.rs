//! What any language server needs: messages, the life of a connection, open texts and positions in them. Nothing here
//! knows of grammars or trees.

pub mod answers;
mod client;
pub mod legend;
mod painter;
mod params;
mod text;
mod wire;

pub use client::{Client, Ending, Event};
pub use painter::Painter;
pub use params::{Params, Refusal};
pub use text::{Encoding, Text};
