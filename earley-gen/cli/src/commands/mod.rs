//! One module for each command.

pub mod check;
pub mod classify;
pub mod complete;
pub mod completions;
pub mod convert;
pub mod diagram;
pub mod fmt;
pub mod forest;
pub mod generate;
pub mod intersect;
pub mod lsp;
pub mod parse;
pub mod profile;
pub mod sample;
pub mod serve;
pub mod sets;
pub mod test;
pub mod tokens;
pub mod trace;
pub mod transform;

use crate::input::OnRejection;
use serde_json::Value;

/// The formats that most commands offer.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum ReportFormat {
    /// For a person
    Text,
    /// One line of JSON
    Json,
    /// Does the work, and prints no result
    None,
}

impl ReportFormat {
    /// A rejected input prints `object` in JSON, and nothing in the other formats.
    fn on_rejection(self, object: Value) -> OnRejection {
        if self == Self::Json { OnRejection::Json(object) } else { OnRejection::Nothing }
    }
}
