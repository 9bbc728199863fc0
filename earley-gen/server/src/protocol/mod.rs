//! What any language server needs: messages, the life of a connection, open texts and positions in them. Nothing here
//! knows of grammars or trees.

mod client;
mod params;
mod text;
mod wire;

pub use client::{Client, Ending, Event};
pub use params::{Params, Refusal};
pub use text::Text;
