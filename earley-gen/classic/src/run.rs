//! What a parse gathers on its way: a count of its steps, their table, and nodes.

use crate::Exhausted;
use crate::tree::{NodeId, Nodes};

/// Later steps are only counted.
const MOST_ROWS: usize = 10_000;

/// A table for a person to read. The wording of its cells may change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// The title of each column.
    pub columns: Vec<String>,
    /// A cell for each column, in each row.
    pub rows: Vec<Vec<String>>,
    /// How many more rows there would be. A table keeps its first 10,000.
    pub omitted: usize,
}

#[derive(Default)]
pub(crate) struct Run {
    pub steps: usize,
    pub max_steps: usize,
    pub max_stack: Option<usize>,
    pub max_list: Option<usize>,
    /// The first is for the steps. With none, nothing is written down.
    pub tables: Vec<Table>,
    pub nodes: Nodes,
}

/// The root of a reading, if the text has one.
pub(crate) type Outcome = Result<Option<NodeId>, Exhausted>;

impl Run {
    /// Counts a step, without a row in the table.
    pub fn attempt(&mut self) -> Result<(), Exhausted> {
        if self.steps == self.max_steps {
            return Err(Exhausted);
        }
        self.steps += 1;
        Ok(())
    }

    /// Adds the row of the last step to the table.
    pub fn note<const N: usize>(&mut self, cells: impl FnOnce() -> [String; N]) {
        match self.tables.first_mut() {
            Some(Table { rows, .. }) if rows.len() < MOST_ROWS => {
                rows.push([self.steps.to_string()].into_iter().chain(cells()).collect());
            }
            Some(table) => table.omitted += 1,
            None => {}
        }
    }

    pub fn step<const N: usize>(&mut self, cells: impl FnOnce() -> [String; N]) -> Result<(), Exhausted> {
        self.attempt().map(|()| self.note(cells))
    }
}
