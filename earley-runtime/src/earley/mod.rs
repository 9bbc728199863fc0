//! The Earley engine: a stack wherever the lookahead leaves one step, and a chart across the rest.
//!
//! Items are states of a rule's transition diagram. Predicted items are never made: a set records which
//! rules it predicts, and a rule's item appears once its first child is there. Empty rules are passed over
//! as by Aycock and Horspool (Practical Earley Parsing, 2002).

mod chart;
mod frontier;
mod lattice;
mod leo;
mod line;
mod probe;
mod replay;
mod sets;
mod stack;
mod stretch;

use crate::error::Error;
use crate::forest::Graph;
use crate::ids::StateId;
use crate::input::Input;
use crate::tree::{Builder, Entry};
use alloc::vec::Vec;
use leo::Shortcuts;
pub(crate) use replay::replay;
use sets::{SetId, Sets, Wait};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    StackAndChart,
    /// Keeps every node in the forest.
    ChartOnly,
}

/// What a parse took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// Items tried, forest links made, tree entries written, and bytes that the lexer took in long reads.
    pub steps: usize,
    pub switches_to_stack: usize,
    pub switches_to_chart: usize,
}

pub(crate) enum Outcome {
    /// The stack did it all.
    Tree(Vec<Entry>),
    Forest(Graph),
    /// The text is no sentence. The engines leave it to a reader to say why.
    Rejected,
}

pub(crate) fn run(input: &Input<'_>, tree: Builder, mode: Mode, work: &mut Work) -> Result<Outcome, Error> {
    let tables = &input.program.tables;
    let start = StateId(tables.rules.entry_state.at(input.entry));
    let outcome = if input.lexer.is_lattice() {
        lattice::run(input, start, tree, mode, work)?
    } else {
        line::run(input, start, tree, mode, work)?
    };
    work.steps += match &outcome {
        Outcome::Tree(entries) => entries.len(),
        Outcome::Forest(graph) => graph.size().links + graph.built.len(),
        Outcome::Rejected => 0,
    };
    Ok(outcome)
}
