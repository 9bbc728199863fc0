//! Derivations, and the trees that they stand for in the grammar as written.

use crate::Exhausted;
use crate::input::Input;
use crate::rules::{ProductionId, Rules};
use earley_gen::Grammar;
use earley_runtime::__private::{OneLineStep, write_one_line};
use earley_tools::bnf::Id;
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

#[derive(Default)]
pub(crate) struct Nodes(Vec<(ProductionId, Vec<NodeId>)>);

/// Builds a derivation whose nodes are begun before their children are there.
pub(crate) struct Builder<'b> {
    rules: &'b Rules,
    nodes: &'b mut Nodes,
    open: Vec<(ProductionId, Vec<NodeId>, Destination)>,
    /// A finished node that has no parent yet.
    pub loose: Option<NodeId>,
}

/// Where a node goes once it has all its children.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Destination {
    /// It is the next child of the node that was begun before it.
    Attached,
    /// It waits to be the first child of the next node that is begun.
    Loose,
}

impl<'a> Tree<'a> {
    /// Unfolds a derivation. A chart shares empty nodes, so a tree can be far larger than the work that found it,
    /// and this gives up after `most_nodes`.
    pub(crate) fn new(
        grammar: &'a Grammar,
        input: Input<'a, '_>,
        nodes: &Nodes,
        root: NodeId,
        most_nodes: usize,
    ) -> Result<Self, Exhausted> {
        let grammar = grammar.__stages().grammar;
        let (mut events, mut pending) = (Vec::new(), vec![Some(root)]);
        // The root is a node even if its rule is inlined.
        let start = grammar.rule(input.rules.start);
        if start.is_inlined {
            events.push(Event::Enter(&start.name));
            pending.insert(0, None);
        }
        let mut visited = 0;
        while let Some(next) = pending.pop() {
            match next {
                None => events.push(Event::Leave),
                Some(NodeId::Leaf(at)) => {
                    let (kind, span) = input.tokens[at as usize].clone();
                    let name = &grammar.tokens[kind.index()].spelling;
                    events.push(Event::Token { name, text: &input.text[span.clone()], span });
                }
                Some(NodeId::Inner(_)) if visited == most_nodes => return Err(Exhausted),
                Some(NodeId::Inner(index)) => {
                    visited += 1;
                    let (production, children) = &nodes.0[index as usize];
                    if let Some(rule) = input.rules[*production].node {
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
    pub fn add(&mut self, production: ProductionId, children: Vec<NodeId>) -> NodeId {
        self.0.push((production, children));
        NodeId::Inner(self.0.len() as u32 - 1)
    }
}

impl<'b> Builder<'b> {
    pub fn new(rules: &'b Rules, nodes: &'b mut Nodes) -> Self {
        Self { rules, nodes, open: Vec::new(), loose: None }
    }

    /// Begins a node. The loose one, if any, is its first child.
    pub fn begin(&mut self, production: ProductionId, destination: Destination) {
        self.open.push((production, self.loose.take().into_iter().collect(), destination));
        self.close_finished();
    }

    pub fn attach(&mut self, node: NodeId) {
        self.deliver(node, Destination::Attached);
        self.close_finished();
    }

    fn deliver(&mut self, node: NodeId, destination: Destination) {
        match self.open.last_mut().filter(|_| destination == Destination::Attached) {
            Some((_, children, _)) => children.push(node),
            None => self.loose = Some(node),
        }
    }

    fn close_finished(&mut self) {
        while let Some((production, children, destination)) = self
            .open
            .pop_if(|(production, children, _)| children.len() == self.rules[*production].symbols.len())
        {
            let node = self.nodes.add(production, children);
            self.deliver(node, destination);
        }
    }
}
