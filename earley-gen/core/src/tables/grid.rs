//! Sparse rows, cut into blocks that are each stored once.

use earley_runtime::__private::BLOCK;
use std::collections::HashMap;

/// Lists of words, each stored once.
#[derive(Default)]
pub(super) struct Rows {
    pub cells: Vec<u32>,
    known: HashMap<Vec<u32>, u32>,
}

impl Rows {
    /// Gives where the row starts.
    pub fn add(&mut self, row: &[u32]) -> u32 {
        self.add_over(row, 0)
    }

    /// The same, but the zeros that start the row may be those that end the one before.
    fn add_sparse(&mut self, row: &[u32]) -> u32 {
        let most = row.len().min(self.cells.len());
        let overlap = (0..most).find(|&it| row[it] != 0 || self.cells[self.cells.len() - 1 - it] != 0);
        self.add_over(row, overlap.unwrap_or(most))
    }

    fn add_over(&mut self, row: &[u32], overlap: usize) -> u32 {
        if let Some(&start) = self.known.get(row) {
            return start;
        }
        let start = (self.cells.len() - overlap) as u32;
        self.cells.extend_from_slice(&row[overlap..]);
        self.known.insert(row.to_vec(), start);
        start
    }
}

pub(super) struct Grid {
    /// The rows, as the numbers of their blocks.
    pub blocks: Rows,
    pub cells: Rows,
}

impl Grid {
    pub fn new() -> Self {
        let mut cells = Rows::default();
        cells.add(&[0; BLOCK as usize]);
        Self { blocks: Rows::default(), cells }
    }

    /// Adds a row of `width` cells, of which those that are not listed hold zero. `cells` are sorted by column.
    pub fn add(&mut self, cells: &[(u32, u32)], width: u32) -> u32 {
        let mut row = vec![0; width.div_ceil(BLOCK) as usize];
        for cells in cells.chunk_by(|one, other| one.0 / BLOCK == other.0 / BLOCK) {
            let mut block = [0; BLOCK as usize];
            cells.iter().for_each(|&(column, cell)| block[(column % BLOCK) as usize] = cell);
            row[(cells[0].0 / BLOCK) as usize] = self.cells.add(&block) / BLOCK;
        }
        self.blocks.add_sparse(&row)
    }
}
