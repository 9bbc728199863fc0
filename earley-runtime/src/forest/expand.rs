//! Finishes the graph that the chart leaves. The chart skips empty nodes, for which it links stand-ins, and the inner
//! nodes of right recursions, for which it links shortcuts. This makes those that some reading needs, and sorts the
//! nodes.

use super::graph::{Graph, Kind, Link, LinkId, NO_NODE, NodeId, Reference};
use super::meter::Meter;
use crate::base::ids::{END, EdgeId, Id, RuleId, StateId};
use crate::base::pair_map::PairMap;
use crate::budget::Config;
use crate::error::Error;
use crate::tables::{RuleTables, rule_flags};
use alloc::vec::Vec;

crate::__ids! {
    pub(crate) ShortcutId;
}

/// One step of a chain of right recursion that the chart passed over.
#[derive(Clone, Copy)]
pub(crate) struct Shortcut {
    /// The children of the only item that waits, and its edge.
    pub left: Reference,
    pub edge: EdgeId,
    /// Where that item starts.
    pub start: u32,
    /// The step that the item's rule takes in turn.
    pub next: Option<ShortcutId>,
}

impl Graph {
    /// Notes how to make the nodes that the chart passed over. An [`Expander`] makes them as they are needed.
    ///
    /// `accepted` are the prefixes of the entry point's `rule END` that hold the rule. Without a scanner there can
    /// be several, in order, since the last token may end before or after skipped text.
    pub fn finish_later(&mut self, steps: Vec<Shortcut>, accepted: &[NodeId]) {
        self.unfinished = Some(Unfinished { steps, accepted: accepted.into() });
    }

    /// Makes every node of some reading, unless that has been done.
    pub fn finish(&mut self, text: &str, config: Config<'_>) -> Result<(), Error> {
        let mut meter = Meter::new(self, text, config);
        Expander::new(self, config.rules).map_or(Ok(()), |expander| expander.finish(self, &mut meter))
    }

    /// Lets `change` rewrite the links of each node that the root still leads to, and sorts those nodes anew.
    pub(super) fn rewrite(&mut self, change: &mut dyn FnMut(&mut Self, NodeId)) {
        let prepare = |graph: &mut Self, node| {
            change(graph, node);
            Ok(())
        };
        self.put_in_order(self.root(), prepare).expect("only the closure could fail");
        self.find_exits();
    }

    /// A depth-first search that calls `prepare` on each node before it reads the node's links. It gives up if that
    /// fails.
    fn put_in_order(
        &mut self,
        root: NodeId,
        mut prepare: impl FnMut(&mut Self, NodeId) -> Result<(), Error>,
    ) -> Result<(), Error> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }

        let mut visits = Vec::new();
        let mut open: Vec<(NodeId, LinkId)> = Vec::new();
        let mut entering = Some(root);
        (self.order, self.has_cycle) = (Vec::new(), false);
        loop {
            if let Some(node) = entering.take() {
                prepare(self, node)?;
                visits.resize(self.size().nodes, Visit::New);
                visits[node.index()] = Visit::Open;
                open.push((node, self.node(node).first_link));
            }
            let Some((node, next)) = open.last_mut() else { break };
            'links: while let Some((id, link)) = self.advance(next) {
                for part in link.parts() {
                    match visits[part.index()] {
                        Visit::New => {
                            (entering, *next) = (Some(part), id);
                            break 'links;
                        }
                        Visit::Open => self.has_cycle = true,
                        Visit::Done => {}
                    }
                }
            }
            if entering.is_none() {
                visits[node.index()] = Visit::Done;
                self.order.push(*node);
                open.pop();
            }
        }
        self.find_first_bytes();
        Ok(())
    }

    /// The nodes must be in order.
    fn find_exits(&mut self) {
        self.exits = if self.has_cycle { self.finite_links() } else { Vec::new() };
    }
}

#[derive(Clone)]
pub(super) struct Unfinished {
    steps: Vec<Shortcut>,
    accepted: Vec<NodeId>,
}

pub(super) struct Expander<'a> {
    pub root: NodeId,
    rules: &'a RuleTables,
    /// Without empty rules there are no stand-ins, and looking for them would read every link.
    has_empty_rules: bool,
    steps: Vec<Shortcut>,
    /// The empty node of each state and rule, by position.
    empties: PairMap,
    /// For each step of the chains that are being expanded, the node that is its child.
    local: PairMap,
    states: Vec<(StateId, NodeId)>,
}

impl<'a> Expander<'a> {
    /// `None` if the graph is finished.
    pub fn new(graph: &mut Graph, rules: &'a RuleTables) -> Option<Self> {
        let Unfinished { steps, accepted } = graph.unfinished.take()?;
        let (empties, local, states) = Default::default();
        let has_empty_rules = rules.has_any(rule_flags::NULLABLE);
        let mut expander = Self { root: NO_NODE, rules, has_empty_rules, steps, empties, local, states };
        let mut roots = Vec::new();
        for &prefix in &accepted {
            expander.prepare(graph, prefix);
            // With a rule's own skips the text starts with several sets, and the root may come from each.
            for (_, link) in graph.links_of(prefix) {
                roots.push(link.right.node());
            }
        }
        expander.root = if let [only] = roots[..] { only } else { expander.merge(graph, &roots) };
        Some(expander)
    }

    /// Prepares every node of some reading.
    pub fn finish(mut self, graph: &mut Graph, meter: &mut Meter<'_>) -> Result<(), Error> {
        let mut checked = 0;
        graph.put_in_order(self.root, |graph, node| {
            self.prepare(graph, node);
            let has_grown = core::mem::replace(&mut checked, graph.size().links) < graph.size().links;
            if has_grown { meter.spend(graph, 0, self.bytes(), None) } else { Ok(()) }
        })?;
        if graph.has_cycle {
            meter.spend(graph, 0, graph.bytes_to_find_cheapest(), None)?;
        }
        graph.find_exits();
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.steps[..]) + self.empties.bytes() + self.local.bytes()
    }

    /// Replaces the node's stand-ins and shortcuts by real nodes. A second call changes nothing.
    #[inline]
    pub fn prepare(&mut self, graph: &mut Graph, node: NodeId) {
        match graph.node(node).kind() {
            Kind::Token => {}
            Kind::Prefix if self.has_empty_rules => self.replace_stand_ins(graph, node),
            Kind::Prefix => {}
            Kind::Rule(rule) => {
                self.expand_shortcuts(graph, node);
                if self.rules.is(rule, rule_flags::SELECTOR) {
                    self.take_links_of_variants(graph, node);
                }
            }
        }
    }

    /// One node with the readings of all `roots`.
    fn merge(&mut self, graph: &mut Graph, roots: &[NodeId]) -> NodeId {
        let last = graph.node(roots[roots.len() - 1]);
        let start = roots.iter().fold(last.start, |start, &root| start.min(graph.node(root).start));
        graph.has_uneven_starts |= roots.iter().any(|&root| graph.node(root).start != start);
        let merged = graph.add_rule(last.rule(), start..last.end);
        for &root in roots {
            self.expand_shortcuts(graph, root);
            graph.copy_links(root, merged);
        }
        merged
    }

    fn replace_stand_ins(&mut self, graph: &mut Graph, id: NodeId) {
        let node = graph.node(id);
        let mut next = node.first_link;
        while let Some((id, mut link)) = graph.advance(&mut next) {
            if let Some(state) = link.left.as_empty() {
                self.empty_rule(graph, self.rules.rule_of(StateId(state)), node.start);
                link.left =
                    NodeId(self.empties.get((state, node.start)).expect("empty children reach it")).into();
                graph.set_link(id, link);
            }
            if let Some(rule) = link.right.as_empty() {
                link.right = self.empty_rule(graph, RuleId(rule), node.end).into();
                graph.set_link(id, link);
            }
        }
    }

    /// The node of `rule` with no tokens at `position`. Its prefixes are made too.
    fn empty_rule(&mut self, graph: &mut Graph, rule: RuleId, position: u32) -> NodeId {
        if let Some(node) = self.empties.get((!rule.0, position)) {
            return NodeId(node);
        }
        let node = graph.add_rule(rule, position..position);
        let prefix = graph.add_prefix(position..position);
        graph.add_link(prefix, Link::no_children());
        self.end_with_empty_children(graph, StateId(self.rules.rule_start.at(rule)), prefix, node);
        self.empties.insert((!rule.0, position), node.0);
        for &(state, prefix) in &self.states {
            self.empties.insert((state.0, position), prefix.0);
        }
        node
    }

    /// Links `parent` to every way to go on from `prefix`, which stands at `state`, without a token.
    fn end_with_empty_children(&mut self, graph: &mut Graph, state: StateId, prefix: NodeId, parent: NodeId) {
        let (rules, span) = (self.rules, graph.node(parent));
        let token = graph.next_tokens.get(span.end as usize).copied().unwrap_or(END);
        self.states.clear();
        self.states.push((state, prefix));
        let mut next = 0;
        while let Some(&(state, prefix)) = self.states.get(next) {
            next += 1;
            for alternative in rules.accepted_before(state, token) {
                graph.add_link(parent, Link::alternative(prefix, alternative));
            }
            for (edge, rule) in rules.rule_edges(state) {
                if !rules.can_pass_over(edge, rule, token) {
                    continue;
                }
                let known = self.states.iter().position(|&(state, _)| state == rules.target(edge));
                if known.is_none() {
                    self.states.push((rules.target(edge), graph.add_prefix(span.start..span.end)));
                }
                let (_, target) = self.states[known.unwrap_or(self.states.len() - 1)];
                graph.add_link(target, Link::child(prefix.into(), Reference::empty(rule.0), edge));
            }
        }
    }

    /// Makes the nodes between `top` and the bottom of each chain that ends in it. Chains may join.
    fn expand_shortcuts(&mut self, graph: &mut Graph, top: NodeId) {
        if graph.links_of(top).all(|(_, link)| link.as_shortcut().is_none()) {
            return;
        }
        let mut links = graph.take_links(top);
        let mut again = links;
        self.local.clear();
        while let Some((_, link)) = graph.advance(&mut links) {
            match link.as_shortcut() {
                Some((step, bottom)) => self.local.insert((step.0, 0), bottom.0),
                None => graph.add_link(top, link),
            }
        }
        let end = graph.node(top).end;
        while let Some((_, link)) = graph.advance(&mut again) {
            let mut pending = link.as_shortcut();
            while let Some((step, child)) = pending.take() {
                let step = self.steps[step.index()];
                let state = self.rules.target(step.edge);
                let parent = step.next.map_or(top, |next| {
                    NodeId(self.local.get_or_insert_with((next.0, 0), || {
                        let parent = graph.add_rule(self.rules.rule_of(state), step.start..end);
                        pending = Some((next, parent));
                        parent.0
                    }))
                });
                let prefix = graph.add_prefix(step.start..end);
                graph.add_link(prefix, Link::child(step.left, child.into(), step.edge));
                self.end_with_empty_children(graph, state, prefix, parent);
            }
        }
    }

    /// Merges a selector with its only child, which is a precedence variant of the same written rule.
    fn take_links_of_variants(&mut self, graph: &mut Graph, selector: NodeId) {
        graph.has_variants = true;
        let (mut links, mut rule) = (graph.take_links(selector), None);
        while let Some((_, link)) = graph.advance(&mut links) {
            self.replace_stand_ins(graph, link.left.node());
            let mut children = graph.node(link.left.node()).first_link;
            while let Some((_, child)) = graph.advance(&mut children) {
                let variant = child.right.node();
                graph.set_rule(selector, *rule.get_or_insert(graph.node(variant).rule()));
                self.expand_shortcuts(graph, variant);
                graph.copy_links(variant, selector);
            }
        }
    }
}
