//! Tree-sitter, which parses again after an edit.

use crate::TreeSitter;
use std::ops::Range;
use tree_sitter::{InputEdit, Point, Tree};

pub struct Edited {
    parser: TreeSitter,
    text: String,
    tree: Tree,
}

impl TreeSitter {
    pub fn document(mut self, text: &str) -> Edited {
        let tree = self.0.parse(text, None).expect("nothing cancels it");
        Edited { parser: self, text: text.to_owned(), tree }
    }
}

impl Edited {
    /// Changes the text and counts lines, which an editor would have done anyway.
    pub fn prepare(&mut self, range: Range<usize>, new: &str) -> InputEdit {
        let (start_position, old_end_position) = (self.point(range.start), self.point(range.end));
        self.text.replace_range(range.clone(), new);
        let (start_byte, old_end_byte, new_end_byte) = (range.start, range.end, range.start + new.len());
        let new_end_position = self.point(new_end_byte);
        InputEdit {
            start_byte,
            old_end_byte,
            new_end_byte,
            start_position,
            old_end_position,
            new_end_position,
        }
    }

    pub fn edit(&mut self, edit: &InputEdit) {
        self.tree.edit(edit);
        self.tree = self.parser.0.parse(&self.text, Some(&self.tree)).expect("nothing cancels it");
    }

    fn point(&self, offset: usize) -> Point {
        let before = &self.text[..offset];
        Point::new(before.matches('\n').count(), offset - before.rfind('\n').map_or(0, |end| end + 1))
    }
}
