//! Whole trees: all of them, and the one that `%prefer` picks.

use super::first::Reading;
use super::readings::{Node, Part, Readings, Way};
use super::{Pick, Summary};
use crate::model::{Label, Rule};
use std::collections::BTreeSet;
use std::ops::Range;

const MOST_TREES: u128 = 60;

#[derive(Clone)]
struct Tree {
    label: Option<Label>,
    name: String,
    /// That of an empty node is not yet held inside its parent's.
    span: Range<usize>,
    children: Option<Vec<Tree>>,
}

/// What stands in the way of one tree.
#[derive(Default)]
struct Doubts {
    ambiguous: BTreeSet<Node>,
    is_unspecified: bool,
}

impl Readings<'_> {
    pub fn summary(&self) -> Summary {
        let count = self.count();
        let trees = count.filter(|&count| count <= MOST_TREES).map(|_| {
            let trees = self.roots.iter().flat_map(|&root| self.all(None, root));
            let mut shown: Vec<String> = trees.map(|root| root[0].show(0)).collect();
            shown.sort();
            shown
        });
        Summary { count, trees, pick: self.pick() }
    }

    pub fn rule(&self, node: Node) -> &Rule {
        &self.grammar.rules[self.chart.roles.roles[node.role].rule]
    }

    /// For each reading, what the node gives to its parent.
    fn all(&self, label: Option<Label>, node: Node) -> Vec<Vec<Tree>> {
        let of_way = |way| self.build(label, node, way, &mut |label, child| self.all(label, child));
        self.nodes[&node].whole.iter().flat_map(of_way).collect()
    }

    fn build(
        &self,
        label: Option<Label>,
        node: Node,
        way: &Way,
        below: &mut dyn FnMut(Option<Label>, Node) -> Vec<Vec<Tree>>,
    ) -> Vec<Vec<Tree>> {
        let mut lists = vec![Vec::new()];
        for &(label, part) in &way.children {
            let tails = match part {
                Part::Node(child) => below(label, child),
                Part::Token { token, start_byte, end_byte } => {
                    vec![vec![Tree {
                        label,
                        name: self.grammar.spelling(token),
                        span: start_byte..end_byte,
                        children: None,
                    }]]
                }
            };
            lists = lists
                .iter()
                .flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()))
                .collect();
        }
        let (rule, end) = (self.rule(node), self.chart.lattice.offsets[node.end]);
        let close = |children: Vec<Tree>| {
            let start =
                children.iter().find(|child| child.holds_token()).map_or(end, |child| child.span.start);
            let name = format!("{}/{}", rule.name, rule.alternatives[way.alternative].name.unwrap_or(""));
            vec![Tree { label, name, span: start..end, children: Some(children) }]
        };
        if rule.is_inlined() { lists } else { lists.into_iter().map(close).collect() }
    }

    fn pick(&self) -> Pick {
        let [root] = self.roots[..] else { return Pick::Unspecified };
        if self.nodes.keys().any(|&node| self.rule(node).prefers_first) {
            return match self.first(root) {
                None => Pick::Unspecified,
                Some(None) => Pick::Ambiguous(self.nodes.keys().flat_map(|&node| self.spans(node)).collect()),
                Some(Some(best)) => Pick::Tree(self.of_reading(None, &best)[0][0].show(0)),
            };
        }
        let mut doubts = Doubts::default();
        let trees = self.preferred(None, root, &[], &mut doubts);
        let spans = || doubts.ambiguous.iter().flat_map(|&node| self.spans(node));
        match spans().map(|span| span.len()).min() {
            _ if doubts.is_unspecified => Pick::Unspecified,
            // Where skips can be tokens too, a node can start at several bytes, and has no one length.
            Some(_) if self.grammar.is_scannerless => Pick::Ambiguous(spans().collect()),
            Some(least) => Pick::Ambiguous(spans().filter(|span| span.len() == least).collect()),
            None => Pick::Tree(trees[0][0].show(0)),
        }
    }

    fn of_reading(&self, label: Option<Label>, reading: &Reading) -> Vec<Vec<Tree>> {
        let mut below = reading.below.iter();
        let mut next = |label, _| self.of_reading(label, below.next().expect("each node has its reading"));
        self.build(label, reading.node, &reading.way, &mut next)
    }

    fn spans(&self, node: Node) -> Vec<Range<usize>> {
        let lattice = self.chart.lattice;
        let end = lattice.offsets[node.end];
        let starts = lattice.edges[node.start].iter().map(|(_, span, _)| span.start);
        if node.start == node.end {
            Vec::from_iter(Some(end..end))
        } else {
            starts.map(|start| start..end).collect()
        }
    }

    fn preferred(
        &self,
        label: Option<Label>,
        node: Node,
        above: &[Node],
        doubts: &mut Doubts,
    ) -> Vec<Vec<Tree>> {
        let (ways, open) = (&self.nodes[&node], &[above, &[node]].concat());
        // It is left open whether a rule that comes back with other flags is a cycle.
        let flags = |node: Node| self.chart.roles.roles[node.role].scope.flags;
        doubts.is_unspecified |=
            above.iter().any(|&it| self.is_among(node, &[it]) && flags(it) != flags(node));
        if self.is_among(node, above) || doubts.ambiguous.contains(&node) {
            doubts.is_unspecified |= doubts.ambiguous.is_empty();
            return Vec::new();
        }
        let below = |way: &Way, doubts: &mut Doubts| {
            self.build(label, node, way, &mut |label, child| self.preferred(label, child, open, doubts))
        };
        if ways.whole.len() == 1 && ways.circling.is_empty() {
            return below(&ways.whole[0], doubts);
        }
        if !self.rule(node).is_preferred {
            doubts.ambiguous.insert(node);
            ways.whole.iter().chain(&ways.circling).for_each(|way| _ = below(way, doubts));
            return Vec::new();
        }
        let rank = |way: &&Way| way.rank(node);
        let is_usable = |way: &&Way| way.nodes().all(|child| self.avoids(child, open));
        let mut usable: Vec<&Way> = ways.whole.iter().filter(is_usable).collect();
        usable.sort_by_cached_key(rank);
        let at_end = |way: &&Way| way.steps.last().is_some_and(|&(_, end)| end == node.end);
        let mut circling = ways.circling.iter().filter(at_end).filter(is_usable);
        match usable[..] {
            // One more empty round would always be better still.
            [best, ..] if circling.any(|way| rank(&way) < rank(&best)) => {}
            // The same tokens, starting before or after a skip.
            [best, second, ..] if rank(&best) == rank(&second) => {}
            [best, ..] => return below(best, doubts),
            [] => {}
        }
        doubts.is_unspecified = true;
        Vec::new()
    }

    pub fn is_among(&self, node: Node, others: &[Node]) -> bool {
        let identity = |node: Node| (self.chart.roles.roles[node.role].rule, node.start, node.end);
        others.iter().any(|&other| identity(other) == identity(node))
    }

    /// Whether the node has a reading that enters no cycle.
    fn avoids(&self, node: Node, above: &[Node]) -> bool {
        let open = &[above, &[node]].concat();
        let is_fine =
            |child: Node| (child.start, child.end) != (node.start, node.end) || self.avoids(child, open);
        !self.is_among(node, above) && self.nodes[&node].whole.iter().any(|way| way.nodes().all(is_fine))
    }
}

impl Tree {
    fn holds_token(&self) -> bool {
        self.children.as_ref().is_none_or(|children| children.iter().any(Self::holds_token))
    }

    /// As `agreement::describe` shows the parser's trees.
    fn show(&self, parent_start: usize) -> String {
        let (start, end) = (self.span.start.max(parent_start), self.span.end.max(parent_start));
        let head = format!("{}:{}@{start}..{end} ", self.label.unwrap_or(""), self.name);
        let Some(children) = &self.children else { return head };
        format!("({head}{}) ", children.iter().map(|child| child.show(start)).collect::<String>())
    }
}
