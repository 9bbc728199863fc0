//! Which file a definition is in, and which files import which.

use crate::graph;
use crate::source::{FileId, Source, Span};
use std::cell::OnceCell;

pub(super) struct Files<'s> {
    source: &'s Source,
    imports: Vec<Vec<u32>>,
    /// For each file, whether its imports lead to each other.
    reached: Vec<OnceCell<Vec<bool>>>,
}

impl<'s> Files<'s> {
    pub fn new(source: &'s Source) -> Self {
        let imports = source.files.iter().map(|file| file.imports.iter().map(|it| it.0).collect()).collect();
        Self { source, imports, reached: vec![OnceCell::new(); source.files.len()] }
    }

    pub fn of(&self, span: impl Into<Option<Span>>) -> FileId {
        self.source.locate(span.into().unwrap_or_default()).0
    }

    pub fn imports(&self, file: FileId) -> &'s [FileId] {
        &self.source.file(file).imports
    }

    /// Whether `upper` imports `lower`, directly or not. In a cycle, the file that was opened first is over the other.
    pub fn is_over(&self, upper: FileId, lower: FileId) -> bool {
        upper != lower && self.reaches(upper, lower) && (upper < lower || !self.reaches(lower, upper))
    }

    fn reaches(&self, from: FileId, to: FileId) -> bool {
        self.reached[from.0 as usize].get_or_init(|| graph::reachable(&self.imports, [from.0]))[to.0 as usize]
    }
}
