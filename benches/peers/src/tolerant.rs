//! Tree-sitter, which gives a tree for any text.

use common::{Contender, contender};
use std::cell::RefCell;
use tree_sitter::{Node, Parser};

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

thread_local! {
    /// Its docs advise keeping one parser for many texts.
    static KEPT: RefCell<TreeSitterLua> = RefCell::default();
}

impl TreeSitterLua {
    /// It counts functions.
    pub fn contender() -> Contender<'static> {
        fn functions(node: Node<'_>) -> usize {
            usize::from(node.kind() == "parameters")
                + node.children(&mut node.walk()).map(functions).sum::<usize>()
        }

        contender!(
            crate::TREE_SITTER,
            |text| KEPT.with_borrow_mut(|kept| kept.0.parse(text, None).ok_or(())),
            |tree| functions(tree.root_node())
        )
    }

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
