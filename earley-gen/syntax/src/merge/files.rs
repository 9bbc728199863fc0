//! Which file a definition is in, and which files import which.

use crate::graph;
use crate::source::{Source, Span};
use std::cell::OnceCell;

/// A file is named by its index in the source.
pub(super) struct Files<'s> {
    source: &'s Source,
    pub imports: Vec<Vec<u32>>,
    /// For each file, whether its imports lead to each other.
    reached: Vec<OnceCell<Vec<bool>>>,
}

impl<'s> Files<'s> {
    pub fn new(source: &'s Source) -> Self {
        let imports = source.files.iter().map(|file| file.imports.iter().map(|it| it.0).collect()).collect();
        Self { source, imports, reached: vec![OnceCell::new(); source.files.len()] }
    }

    pub fn of(&self, span: impl Into<Option<Span>>) -> usize {
        self.source.locate(span.into().unwrap_or_default()).0.0 as usize
    }

    /// Whether `upper` imports `lower`, directly or not. In a cycle, the file that was opened first is over the other.
    pub fn is_over(&self, upper: usize, lower: usize) -> bool {
        upper != lower && self.reaches(upper, lower) && (upper < lower || !self.reaches(lower, upper))
    }

    fn reaches(&self, from: usize, to: usize) -> bool {
        self.reached[from].get_or_init(|| graph::reachable(&self.imports, [from as u32]))[to]
    }
}
