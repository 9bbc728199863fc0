//! What the language server and the runner of test files look up in a parser's tables.

use crate::tables::Tables;
use crate::{Node, Parser};

pub fn tables_of<'g>(parser: Parser<'g>) -> &'g Tables {
    parser.tables()
}

/// The same parser at each of its grammar's entry points, with that rule's name.
pub fn entry_points<'g>(parser: Parser<'g>) -> impl Iterator<Item = (&'g str, Parser<'g>)> {
    let names = &parser.tables().names;
    names.entry_rule.iter().zip(0..).map(move |(&rule, entry)| {
        let mut parser = parser;
        parser.entry = entry;
        (names.rules.at(rule), parser)
    })
}

/// The index of the node's alternative in its rule. An `%error` node has none.
pub fn alternative_index(node: Node<'_>) -> Option<usize> {
    let indexes = &node.flat.tables.names.alternative_index;
    (!node.is_error()).then(|| indexes.at(node.entry().alternative()) as usize)
}
