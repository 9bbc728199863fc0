//! The peer for error recovery.

use tree_sitter::Parser;

/// As with our parsers, what goes wrong before this many more tokens have parsed is part of the same error.
const SOUND_TOKENS: usize = 3;

pub struct TreeSitterLua(Parser);

impl Default for TreeSitterLua {
    fn default() -> Self {
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_lua::LANGUAGE.into()).expect("the versions fit");
        Self(parser)
    }
}

impl TreeSitterLua {
    /// It counts the outermost nodes that are an error or missing.
    pub fn errors(&mut self, text: &str) -> usize {
        let tree = self.0.parse(text, None).expect("nothing cancels it");
        let (mut cursor, mut errors, mut sound) = (tree.walk(), 0, SOUND_TOKENS);
        loop {
            let node = cursor.node();
            if node.is_error() || node.is_missing() {
                errors += usize::from(sound >= SOUND_TOKENS);
                sound = 0;
            } else if cursor.goto_first_child() {
                continue;
            } else {
                sound += 1;
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    // A missing token that the grammar hides has no node.
                    return errors.max(usize::from(tree.root_node().has_error()));
                }
            }
        }
    }
}
