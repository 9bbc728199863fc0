//! What every handle of a forest points to. It presents both forms of a forest, a graph or one flat tree, as nodes and
//! links.

use super::graph::{Graph, Link, NodeId};
use super::odometer::Odometer;
use super::sole::Sole;
use super::write::{Family, label};
use crate::base::ids::{AlternativeId, LabelId, TokenKind};
use crate::tables::Tables;
use alloc::boxed::Box;
use core::ops::Range;

#[derive(Clone)]
pub(super) struct Shared<'a> {
    pub text: &'a str,
    pub tables: &'a Tables,
    pub form: Form,
}

#[derive(Clone)]
pub(crate) enum Form {
    /// The only reading, found without the chart.
    Sole(Sole),
    Graph(Graph),
}

impl Shared<'_> {
    fn as_sole(&self) -> Option<&Sole> {
        if let Form::Sole(sole) = &self.form { Some(sole) } else { None }
    }

    fn as_graph(&self) -> Option<&Graph> {
        if let Form::Graph(graph) = &self.form { Some(graph) } else { None }
    }

    pub fn has_cycle(&self) -> bool {
        self.as_graph().is_some_and(|graph| graph.has_cycle)
    }

    /// An upper bound on the ids of nodes.
    pub fn node_count(&self) -> usize {
        match &self.form {
            Form::Sole(sole) => sole.node_count(),
            Form::Graph(graph) => graph.size().nodes,
        }
    }

    pub fn root(&self) -> NodeId {
        match &self.form {
            Form::Sole(sole) => sole.root(),
            Form::Graph(graph) => graph.root(),
        }
    }

    /// The nodes of all readings, the root last. Unless there is a cycle, each comes after its parts.
    pub fn order(&self) -> impl DoubleEndedIterator<Item = NodeId> {
        let of_graph = self.as_graph().map_or(&[][..], |graph| &graph.order);
        self.as_sole().into_iter().flat_map(Sole::order).chain(of_graph.iter().copied())
    }

    #[inline]
    pub fn is_rule(&self, id: NodeId) -> bool {
        match &self.form {
            Form::Sole(sole) => sole.is_rule(id),
            Form::Graph(graph) => graph.is_rule(id),
        }
    }

    /// One of the alternatives of a rule node. Any of them tells the rule, as it is written in the grammar.
    pub fn any_alternative(&self, id: NodeId) -> AlternativeId {
        match &self.form {
            Form::Sole(sole) => sole.entry(id).alternative(),
            Form::Graph(graph) => AlternativeId(graph.link(graph.node(id).first_link).tag),
        }
    }

    /// The token of a child, unless it is a rule node.
    pub fn token(&self, id: NodeId) -> Option<TokenKind> {
        (!self.is_rule(id)).then(|| match &self.form {
            Form::Sole(sole) => self.tables.rules.base(sole.entry(id).token()),
            Form::Graph(graph) => self.tables.rules.base(graph.token(id).token()),
        })
    }

    #[inline]
    pub fn links(&self, id: NodeId) -> impl Iterator<Item = Link> {
        let mut of_sole = self.as_sole().and_then(|sole| sole.link(id));
        let mut of_graph = self.as_graph().map(|graph| graph.links_of(id));
        core::iter::from_fn(move || match &mut of_graph {
            Some(links) => links.next().map(|(_, link)| link),
            None => of_sole.take(),
        })
    }

    /// The label of the child that a prefix's link adds.
    #[inline]
    pub fn label(&self, link: Link) -> LabelId {
        match &self.form {
            Form::Sole(_) => LabelId(link.tag),
            Form::Graph(_) => label(&self.tables.rules, link),
        }
    }

    pub fn is_ambiguous(&self, id: NodeId) -> bool {
        self.as_graph().is_some_and(|graph| !graph.has_one_family(id))
    }

    /// Each way to make a rule node, lazily.
    pub fn families(&self, id: NodeId) -> impl Iterator<Item = Family> {
        let (mut sole, mut odometer) = (self.as_sole(), Odometer::default());
        core::iter::from_fn(move || {
            if let Some(graph) = self.as_graph() {
                return odometer.next_family(graph, id);
            }
            let (sole, mut family) = (sole.take()?, Family::default());
            family.follow(id, |id| sole.link(id)).map(|()| family)
        })
    }

    pub fn span(&self, id: NodeId) -> Range<usize> {
        match &self.form {
            Form::Sole(sole) => sole.span(id),
            Form::Graph(graph) => graph.span(id, self.text),
        }
    }

    /// Gives each node's span, counted in tokens or, without a scanner, in bytes.
    pub fn token_spans(&self) -> Box<dyn Fn(NodeId) -> Range<u32> + '_> {
        match &self.form {
            _ if self.tables.lexer.is_scannerless == 1 => Box::new(|id| {
                let span = self.span(id);
                span.start as u32..span.end as u32
            }),
            Form::Sole(sole) => Box::new(sole.token_spans()),
            Form::Graph(graph) => Box::new(|id| graph.node(id).start..graph.node(id).end),
        }
    }
}
