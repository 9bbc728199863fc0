//! One module for each command.

pub mod check;
pub mod classify;
pub mod complete;
pub mod completions;
pub mod convert;
pub mod diagram;
pub mod forest;
pub mod generate;
pub mod intersect;
pub mod parse;
pub mod sample;
pub mod sets;
pub mod trace;
pub mod transform;

/// The formats of a command that reports on the grammar itself.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum ReportFormat {
    /// For a person
    Text,
    /// One line of JSON
    Json,
    /// Does the work, and prints no result
    None,
}
