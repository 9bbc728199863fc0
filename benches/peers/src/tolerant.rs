//! Tree-sitter, which gives a tree for any text.

use common::{Contender, contender};
use std::cell::RefCell;
use tree_sitter::{Language, Node, Parser};

/// As with our parsers, what goes wrong before this many more tokens have parsed is part of the same error.
const SOUND_TOKENS: usize = 3;

pub struct TreeSitter(pub(crate) Parser);

/// What it makes of a text.
pub struct Reading {
    /// The outermost nodes that are an error or missing.
    pub errors: usize,
    /// The kinds of the tokens that it has kept or inserted.
    pub kinds: Vec<u16>,
}

thread_local! {
    /// Its docs advise keeping one parser for many texts.
    static KEPT: RefCell<TreeSitter> = RefCell::new(TreeSitter::lua());
}

impl TreeSitter {
    pub fn lua() -> Self {
        Self::new(&tree_sitter_lua::LANGUAGE.into())
    }

    pub fn javascript() -> Self {
        Self::new(&tree_sitter_javascript::LANGUAGE.into())
    }

    pub fn python() -> Self {
        Self::new(&tree_sitter_python::LANGUAGE.into())
    }

    pub fn json() -> Self {
        Self::new(&tree_sitter_json::LANGUAGE.into())
    }

    fn new(language: &Language) -> Self {
        let mut parser = Parser::new();
        parser.set_language(language).expect("the versions fit");
        Self(parser)
    }

    /// It counts functions.
    pub fn lua_contender() -> Contender<'static> {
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

    pub fn read(&mut self, text: &str) -> Reading {
        let tree = self.0.parse(text, None).expect("nothing cancels it");
        let (mut cursor, mut errors, mut sound) = (tree.walk(), 0, SOUND_TOKENS);
        let mut kinds = Vec::new();
        loop {
            let node = cursor.node();
            if node.child_count() == 0 && !node.is_error() && !node.is_extra() {
                kinds.push(node.kind_id());
            }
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
                    return Reading { errors: errors.max(usize::from(tree.root_node().has_error())), kinds };
                }
            }
        }
    }
}
