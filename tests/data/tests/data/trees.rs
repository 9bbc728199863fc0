//! Owned trees, and the ways up and to an offset, against a walk from the root.

use crate::{Json, Mistakes, json};
use earley_runtime::{Event, Node, OwnedTree, Recovery, View};

fn assert_ways_agree_with_a_walk(root: Node<'_>, length: usize) {
    let (mut open, mut nodes, mut tokens) =
        (Vec::<Node<'_>>::new(), vec![None; length + 2], vec![None; length + 2]);
    let placed = |node: Node<'_>| node.span();
    for event in root.walk() {
        match event {
            Event::Enter(node) => {
                assert!(node.ancestors().eq(open.iter().rev().copied()));
                assert!(node.ancestors().map(placed).eq(open.iter().rev().copied().map(placed)));
                nodes[node.span()].fill(Some(node));
                open.push(node);
            }
            Event::Token(token) => {
                assert_eq!(
                    (token.parent(), token.parent().span()),
                    (open[open.len() - 1], open[open.len() - 1].span())
                );
                tokens[token.span()].fill(Some(token));
            }
            Event::Leave(_) => drop(open.pop()),
        }
    }
    for offset in 0..length + 2 {
        assert_eq!(
            (root.node_at(offset), root.token_at(offset)),
            (nodes[offset], tokens[offset]),
            "{offset}"
        );
    }
}

#[test]
fn in_large_and_small_trees() {
    for rows in [0, 1, 5, 40, 400] {
        let row = |index: usize| format!(r#" {{"é": [{}] }}"#, vec!["[ 1 ]"; index * 7 % 23].join(" ,"));
        let text = format!(" [{} ] ", (0..rows).map(row).collect::<Vec<_>>().join(","));
        assert_ways_agree_with_a_walk(Json::parse(&text).unwrap().node(), text.len());
    }
}

#[test]
fn among_empty_nodes_and_inserted_tokens() {
    for text in ["", "  ", " f( ) ; ", " f( g( ; ", " ; ( ) ", " f( ) g h ; ("] {
        for recovery in [Recovery::Local, Recovery::Panic] {
            let recovered = Mistakes::parser().recovery(recovery).recover(text).unwrap();
            assert_ways_agree_with_a_walk(recovered.tree().node(), text.len());
        }
    }
}

#[test]
fn a_node_finds_only_what_is_below_it() {
    let tree = Json::parse("[[1], 2]").unwrap();
    let inner = tree.node().node_at(1).unwrap();
    assert_eq!([0, 2, 6].map(|offset| inner.node_at(offset).map(Node::text)), [None, Some("1"), None]);
    assert!(inner.token_at(0).is_none() && inner.token_at(4).is_none());
}

#[test]
fn an_owned_tree_outlives_its_text_and_has_the_same_views() {
    let tree: OwnedTree<json::Value<'static>> = Json::parse(&String::from("[1, 2] ")).unwrap().into_owned();
    let copy = std::thread::spawn(move || tree.clone()).join().unwrap();
    let json::Value::Array(array) = copy.root() else { panic!("{copy}") };
    assert_eq!(array.elements().map(|it| it.text()).collect::<Vec<_>>(), ["1", "2"]);
    assert_eq!((copy.text(), copy.skipped_at_end().text()), ("[1, 2] ", " "));
    assert_eq!(copy, Json::parse("[1, 2] ").unwrap().into_owned());

    let untyped: OwnedTree = Json::parse("null").unwrap().untyped().into_owned();
    assert!(json::ValueNull::cast(untyped.root()).is_some());
}

#[test]
fn an_edited_document_gives_the_same_ast() {
    let mut document = Json::document(format!("[{}]", vec![r#"{"a": [1, 2]}"#; 500].join(", "))).unwrap();
    for at in [6000, 10, 3000] {
        let at = at + document.text()[at..].find('1').unwrap();
        document.edit(at..at, "7, 8").unwrap();
        let json::Value::Array(array) = document.tree().root() else { panic!("{document:?}") };
        let fresh = serde_json::to_value(crate::json_ast(document.text())).unwrap();
        assert_eq!(serde_json::to_value(json::ast::Value::from(document.tree().root())).unwrap(), fresh);
        let last =
            serde_json::to_value(json::ast::Value::from(array.elements().next_back().unwrap())).unwrap();
        assert_eq!(last[0], fresh[0]["Array"]["elements"][499]);
    }
}

/// Clippy would warn here if it could see the tree's cache of parents.
#[test]
fn a_view_can_be_a_key() {
    let tree = Json::parse("[1]").unwrap();
    let keys: std::collections::HashSet<json::Value<'_>> = [tree.root(), tree.root()].into();
    assert_eq!(keys.len(), 1);
}
