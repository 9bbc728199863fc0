//! Grammars as a person would write them, each with a twin that one token decides and that reads the same text.

use common::{Contender, contender, programs};
use earley_runtime::{Event, Node, Parser};

earley_runtime::include_parser!("arrows");
earley_runtime::include_parser!("arrows_twin");
earley_runtime::include_parser!("generics");
earley_runtime::include_parser!("generics_twin");
earley_runtime::include_parser!("branches");
earley_runtime::include_parser!("branches_twin");
earley_runtime::include_parser!("labels");
earley_runtime::include_parser!("labels_twin");

pub const NATURAL: &str = "ours, the natural grammar";
pub const TWIN: &str = "ours, its LL(1) twin";

pub struct Pair {
    pub name: &'static str,
    pub construct: &'static str,
    /// How many times the twin's time the natural grammar may take.
    pub target: f64,
    pub text: fn() -> String,
    parsers: [Parser<'static>; 2],
    /// Whether a node is a use of the construct, in the tree of either grammar.
    is_counted: fn(Node<'_>) -> bool,
}

pub fn pairs() -> [Pair; 4] {
    [
        Pair {
            name: "arrows",
            construct: "Arrow functions and patterns",
            target: 6.0,
            text: programs::arrows,
            parsers: [Arrows::parser().untyped(), ArrowsTwin::parser().untyped()],
            is_counted: |node| has_token(node, "=>") || has_token(node, "="),
        },
        Pair {
            name: "generics",
            construct: "Generics beside comparisons",
            target: 6.0,
            text: programs::generics,
            parsers: [Generics::parser().untyped(), GenericsTwin::parser().untyped()],
            is_counted: |node| node.rule() == "declaration",
        },
        Pair {
            name: "branches",
            construct: "An optional else",
            target: 2.0,
            text: programs::branches,
            parsers: [Branches::parser().untyped(), BranchesTwin::parser().untyped()],
            is_counted: |node| has_token(node, "else"),
        },
        Pair {
            name: "labels",
            construct: "Labels, assignments and expressions",
            target: 2.0,
            text: programs::labels,
            parsers: [Labels::parser().untyped(), LabelsTwin::parser().untyped()],
            is_counted: |node| node.rule() == "statement",
        },
    ]
}

impl Pair {
    /// The natural grammar, then its twin.
    pub fn contenders(&self) -> [Contender<'static>; 2] {
        let is_counted = self.is_counted;
        [(NATURAL, self.parsers[0]), (TWIN, self.parsers[1])].map(|(name, parser)| {
            contender!(name, |text| parser.parse(text), |tree| {
                tree.node()
                    .walk()
                    .filter(|event| matches!(event, &Event::Enter(node) if is_counted(node)))
                    .count()
            })
        })
    }
}

fn has_token(node: Node<'_>, text: &str) -> bool {
    node.children().any(|child| child.as_token().is_some_and(|token| token.text() == text))
}
