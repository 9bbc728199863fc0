//! The Earley chart, which builds the forest of a text.
//!
//! Items are states of a rule's transition diagram. Predicted items are never made: a set records which
//! rules it predicts, and a rule's item appears once its first child is there. Empty rules are passed over
//! as by Aycock and Horspool (Practical Earley Parsing, 2002).

mod chart;
mod frontier;
mod lattice;
mod leo;
mod line;
mod sets;

use crate::base::ids::StateId;
use crate::budget::{Budget, Work};
use crate::error::Error;
use crate::forest::Graph;
use crate::lexer::{Lexer, Scan};
use crate::tables::Tables;
use crate::tree::Builder;
use alloc::vec::Vec;
pub(crate) use chart::Chart;
pub(crate) use frontier::Lookahead;
pub(crate) use lattice::{arrive, lookahead};
use leo::Shortcuts;
use sets::{SetId, Sets, Wait};

/// The unfinished forest, unless the text is no sentence. A reader can then say why.
pub(crate) fn run(
    tables: &Tables,
    entry: u32,
    lexer: Lexer<'_>,
    scan: Option<Scan>,
    budget: Budget,
    work: &mut Work,
) -> Result<Option<Graph>, Error> {
    let mut chart = Chart::new(&tables.rules, Builder::new(Vec::new(), 0, lexer.text), budget, work);
    chart.seed(StateId(tables.rules.entry_state.at(entry)));
    let graph = if lexer.is_lattice() {
        lattice::run(chart, &tables.lexer, lexer)?
    } else {
        line::run(chart, lexer, scan.unwrap_or(|lexer, allowed| lexer.scan(allowed)))?
    };
    work.steps += graph.as_ref().map_or(0, |graph| graph.size().links + graph.built.len());
    Ok(graph)
}
