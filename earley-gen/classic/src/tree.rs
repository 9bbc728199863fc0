//! Derivations, and the trees that they stand for in the grammar as written.

use crate::input::Token;
use crate::rules::Production;
use crate::{Exhausted, Parser};
use earley_runtime::__private::{OneLineStep, write_one_line};
use earley_tools::bnf::{Id, RuleId};
use std::fmt;
use std::ops::Range;

/// One reading of a text. `Display` gives the one-line form, `(rule child …)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree<'a> {
    events: Vec<Event<'a>>,
}

/// What a walk through a [`Tree`] meets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A node of the rule with this name begins.
    Enter(&'a str),
    /// A leaf.
    #[non_exhaustive]
    Token {
        /// The token, spelled as in the grammar.
        name: &'a str,
        /// What it matched.
        text: &'a str,
        /// Where that is, in bytes.
        span: Range<usize>,
    },
    /// The innermost node ends.
    Leave,
}

/// A token by its position, or a node by its index in [`Nodes`].
#[derive(Clone, Copy)]
pub(crate) enum NodeId {
    Leaf(u32),
    Inner(u32),
}

/// For each inner node, the grammar's rule of which it is a node, and its children.
#[derive(Default)]
pub(crate) struct Nodes(Vec<(Option<RuleId>, Vec<NodeId>)>);

/// Builds a derivation from the moves of a parser, which may begin a node before all its children are there.
pub(crate) struct Builder<'a> {
    nodes: &'a mut Nodes,
    /// The nodes that have no parent yet.
    pub finished: Vec<NodeId>,
    /// The nodes that are begun, each with its rule and the indexes that its children get among the finished ones.
    open: Vec<(Option<RuleId>, Range<usize>, Destination)>,
    shifted: usize,
}

/// Where a node goes once it has all its children.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Destination {
    /// It is the next child of the node that was begun before it.
    Attached,
    /// It waits for a later move to make it a child.
    Loose,
}

impl<'a> Tree<'a> {
    /// Unfolds a derivation. A chart shares empty nodes, so a tree can be far larger than the work that found it,
    /// and this gives up after as many nodes as the parser may take steps.
    pub(crate) fn new(
        parser: &Parser<'a>,
        text: &'a str,
        tokens: &[Token],
        nodes: &Nodes,
        root: NodeId,
    ) -> Result<Self, Exhausted> {
        let grammar = parser.grammar.__stages().grammar;
        let (mut events, mut pending) = (Vec::new(), vec![Some(root)]);
        // The root is a node even if its rule is inlined.
        let start = grammar.rule(parser.rules.start);
        if start.is_inlined {
            events.push(Event::Enter(&start.name));
            pending.insert(0, None);
        }
        let mut visited = 0;
        while let Some(next) = pending.pop() {
            match next {
                None => events.push(Event::Leave),
                Some(NodeId::Leaf(at)) => {
                    let (kind, span) = tokens[at as usize].clone();
                    let name = &grammar.tokens[kind.index()].spelling;
                    events.push(Event::Token { name, text: &text[span.clone()], span });
                }
                Some(NodeId::Inner(_)) if visited == parser.max_steps => return Err(Exhausted),
                Some(NodeId::Inner(index)) => {
                    visited += 1;
                    let (rule, children) = &nodes.0[index as usize];
                    if let Some(rule) = *rule {
                        events.push(Event::Enter(&grammar.rule(rule).name));
                        pending.push(None);
                    }
                    pending.extend(children.iter().rev().copied().map(Some));
                }
            }
        }
        Ok(Self { events })
    }

    /// Its nodes and leaves, in the order of the text.
    pub fn walk(&self) -> impl Iterator<Item = Event<'a>> {
        self.events.iter().cloned()
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps = self.walk().map(|event| match event {
            Event::Enter(rule) => OneLineStep::Enter(rule),
            Event::Token { text, .. } => OneLineStep::Token(text),
            Event::Leave => OneLineStep::Leave,
        });
        write_one_line(steps, out)
    }
}

impl NodeId {
    pub fn leaf(at: usize) -> Self {
        Self::Leaf(at as u32)
    }
}

impl Nodes {
    pub fn add(&mut self, rule: Option<RuleId>, children: Vec<NodeId>) -> NodeId {
        self.0.push((rule, children));
        NodeId::Inner(self.0.len() as u32 - 1)
    }
}

impl<'a> Builder<'a> {
    pub fn new(nodes: &'a mut Nodes) -> Self {
        Self { nodes, finished: Vec::new(), open: Vec::new(), shifted: 0 }
    }

    /// Adds the next token to the finished nodes.
    pub fn shift(&mut self) -> &mut Self {
        self.finished.push(NodeId::leaf(self.shifted));
        self.shifted += 1;
        self
    }

    /// Begins a node, whose first `children` are the last of the finished nodes.
    pub fn begin(&mut self, production: &Production, children: usize, destination: Destination) {
        let first = self.finished.len() - children;
        self.open.push((production.node, first..first + production.symbols.len(), destination));
        self.attach();
    }

    /// Makes the last finished node the next child of the innermost open one, and closes the nodes that this completes.
    pub fn attach(&mut self) {
        while let Some((rule, children, destination)) =
            self.open.pop_if(|(_, children, _)| children.end == self.finished.len())
        {
            let node = self.nodes.add(rule, self.finished.split_off(children.start));
            self.finished.push(node);
            if destination == Destination::Loose {
                break;
            }
        }
    }

    /// As [`attach`](Self::attach), but before the children that are already there.
    pub fn attach_first(&mut self) {
        let first = self.open.last().map_or(0, |(_, children, _)| children.start);
        self.finished[first..].rotate_right(1);
        self.attach();
    }
}
