//! `%prefer longest` on a finished forest: which family of a node wins. `lr::forks` follows the same order.
//!
//! Children are compared from the left by where they end, and the first that ends later wins. Then the earlier
//! alternative wins, then the child written earlier, then fewer children. An occurrence is one mention of a symbol in
//! the grammar's text, and occurrences are numbered in the order in which they are written.

use super::graph::{Graph, Kind, Link, LinkId, NodeId, Reference};
use super::meter::Meter;
use super::write::Family;
use crate::base::ids::{AlternativeId, NONE, RuleId};
use crate::base::pair_map::PairMap;
use crate::error::Error;
use crate::tables::RuleTables;
use alloc::{collections::BTreeSet, vec, vec::Vec};

type NodeSet = BTreeSet<NodeId>;

/// The links among the prefixes of one rule node, reversed so that they run from the first child to the last.
struct Paths<'g> {
    graph: &'g Graph,
    rule: RuleId,
    /// Each link with a child, sorted: the prefix that it starts from, a serial number, the link, and the prefix that
    /// it makes. There can be as many as the graph has links, so they are small and sorted without a copy.
    steps: Vec<(Reference, u32, LinkId, NodeId)>,
    starts: Vec<Reference>,
}

impl Graph {
    pub(super) fn prefer(
        &self,
        meter: &mut Meter<'_>,
        node: NodeId,
        ancestors: &[NodeId],
        family: &mut Family,
    ) -> Result<(), Error> {
        let rules = meter.config.rules;
        let mut dead_ends = self.dead_ends(rules, node, ancestors);
        let found = self.best_family(meter, node, &dead_ends, family)?;
        debug_assert!(found, "the longest ends lie on some path");
        if !self.has_variants {
            return Ok(());
        }
        // A child that precedence forces through its own rule again is a cycle too, and is the last resort.
        loop {
            let is_forced = |&child: &NodeId| {
                matches!(self.node(child).kind(), Kind::Rule(_))
                    && !self.node(child).has_span_of(self.node(node))
                    && !self.leads_past(child, &self.repeating(rules, child, &[child]))
            };
            let Some(forced) = family.children.iter().map(|link| link.right.node()).find(is_forced) else {
                return Ok(());
            };
            dead_ends.insert(forced);
            if !self.best_family(meter, node, &dead_ends, family)? {
                self.best_family(meter, node, &self.dead_ends(rules, node, ancestors), family)?;
                return Ok(());
            }
        }
    }

    /// Fills `family` with the best one that avoids `dead_ends`, and tells whether there is any.
    fn best_family(
        &self,
        meter: &mut Meter<'_>,
        node: NodeId,
        dead_ends: &NodeSet,
        family: &mut Family,
    ) -> Result<bool, Error> {
        let paths = Paths::new(self, meter, node, dead_ends)?;
        let ends = paths.longest_ends(node);
        let mut endings: Vec<Link> = self.links_of(node).map(|(_, link)| link).collect();
        endings.sort_by_key(|link| link.tag);
        for endings in endings.chunk_by(|left, right| left.tag == right.tag) {
            family.alternative = AlternativeId(endings[0].tag);
            if paths.written_earliest(meter, &ends, endings, &mut family.children)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether `node` has a reading that enters no cycle through its ancestors.
    pub(super) fn has_way_out(&self, rules: &RuleTables, node: NodeId, ancestors: &[NodeId]) -> bool {
        self.leads_past(node, &self.dead_ends(rules, node, ancestors))
    }

    fn leads_past(&self, node: NodeId, dead_ends: &NodeSet) -> bool {
        self.links_of(node).any(|(_, link)| !dead_ends.contains(&link.left.node()))
    }

    /// The nodes below `node` that have no reading without its rule, or an ancestor's, over the same span.
    pub(super) fn dead_ends(&self, rules: &RuleTables, node: NodeId, ancestors: &[NodeId]) -> NodeSet {
        if !self.has_cycle && !self.has_variants {
            return NodeSet::default();
        }
        let same_span = |&other: &NodeId| self.node(other).has_span_of(self.node(node));
        let open: Vec<NodeId> = ancestors.iter().copied().rev().take_while(same_span).chain([node]).collect();
        let dead = self.repeating(rules, node, &open);
        // With precedence, every reading of a span may pass through its own rule again, as another variant.
        if self.leads_past(node, &dead) { dead } else { self.needing(node, |part| open.contains(&part)) }
    }

    /// The nodes below `node`, over its span, that have no reading without the rule of an `open` node.
    fn repeating(&self, rules: &RuleTables, node: NodeId, open: &[NodeId]) -> NodeSet {
        let written = |node| self.written_rule(rules, node);
        self.needing(node, |part| open.iter().any(|&other| written(other) == written(part)))
    }

    /// The nodes below `node`, over its span, that have no reading without a barred node.
    fn needing(&self, node: NodeId, is_barred: impl Fn(NodeId) -> bool) -> NodeSet {
        let same_span = |&other: &NodeId| self.node(other).has_span_of(self.node(node));
        let mut dead = NodeSet::default();
        let (mut pending, mut undecided) = (vec![node], Vec::new());
        while let Some(parent) = pending.pop() {
            for part in self.links_of(parent).flat_map(|(_, link)| link.parts()).filter(same_span) {
                if self.node(part).kind() != Kind::Token && dead.insert(part) && !is_barred(part) {
                    pending.push(part);
                    undecided.push(part);
                }
            }
        }
        undecided.reverse();
        loop {
            let before = undecided.len();
            undecided.retain(|&node| {
                let is_alive =
                    self.links_of(node).any(|(_, link)| link.parts().all(|part| !dead.contains(&part)));
                if is_alive {
                    dead.remove(&node);
                }
                !is_alive
            });
            if undecided.len() == before {
                return dead;
            }
        }
    }
}

impl<'g> Paths<'g> {
    fn new(
        graph: &'g Graph,
        meter: &mut Meter<'_>,
        node: NodeId,
        dead_ends: &NodeSet,
    ) -> Result<Self, Error> {
        let rule = graph.node(node).rule();
        let (mut steps, mut starts) = (Vec::new(), vec![Reference::NOTHING]);
        let (mut pending, mut seen) = (vec![node], NodeSet::default());
        while let Some(prefix) = pending.pop() {
            let before = steps.len();
            for (id, link) in graph.links_of(prefix) {
                if link.parts().any(|part| dead_ends.contains(&part)) {
                    continue;
                }
                pending.extend(link.left.get().filter(|&left| seen.insert(left)));
                match link.right.get() {
                    _ if prefix == node => {}
                    Some(_) => steps.push((link.left, steps.len() as u32, id, prefix)),
                    None => starts.push(prefix.into()),
                }
            }
            meter.spend(graph, steps.len() - before, size_of_val(&steps[..]), Some(rule))?;
        }
        steps.sort_unstable_by_key(|&(left, serial, ..)| (left, serial));
        Ok(Self { graph, rule, steps, starts })
    }

    fn steps_from(&self, prefix: Reference) -> impl Iterator<Item = (Link, NodeId)> {
        let first = self.steps.partition_point(|step| step.0 < prefix);
        let steps = self.steps[first..].iter().take_while(move |step| step.0 == prefix);
        steps.map(|&(.., link, to)| (self.graph.link(link), to))
    }

    /// Where the winner's children end, up to the first that ends with the node.
    fn longest_ends(&self, node: NodeId) -> Vec<u32> {
        let node = self.graph.node(node);
        let (mut ends, mut reached, mut tied) = (Vec::new(), node.start, self.starts.clone());
        let mut seen = NodeSet::default();
        while reached < node.end {
            // Coming back to a prefix by empty children gets no further in the text.
            seen.extend(tied.iter().map(|prefix| prefix.node()));
            let steps = tied.iter().flat_map(|&from| self.steps_from(from));
            let is_new = |&to: &NodeId| !seen.contains(&to);
            let next: Vec<NodeId> = steps.map(|(_, to)| to).filter(is_new).collect();
            // A root that was merged from several can have readings that end before it does.
            let Some(furthest) = next.iter().map(|&to| self.graph.node(to).end).max() else { break };
            reached = furthest;
            ends.push(reached);
            let longest: NodeSet =
                next.into_iter().filter(|&to| self.graph.node(to).end == reached).collect();
            tied = longest.into_iter().map(Reference::from).collect();
        }
        ends
    }

    /// Among the paths whose children have these `ends`, finds the one whose children are written earliest in the
    /// alternative of `endings`. Fills `children`, and tells whether there is such a path.
    ///
    /// Paths through the same occurrences are followed together, since precedence splits them where a child may be the
    /// last.
    fn written_earliest(
        &self,
        meter: &mut Meter<'_>,
        ends: &[u32],
        endings: &[Link],
        children: &mut Vec<Link>,
    ) -> Result<bool, Error> {
        let (rules, alternative) = (meter.config.rules, endings[0].tag);
        let start = |&prefix| Reached { prefix, occurrence: NONE, depth: 0, from: None };
        let mut reached: Vec<Reached> = self.starts.iter().map(start).collect();
        let (mut pending, mut seen) = (Vec::from_iter(Some(0..reached.len())), PairMap::default());
        let mut visits = PairMap::default();
        while let Some(group) = pending.pop() {
            let first_new = reached.len();
            for index in group {
                let Reached { prefix, occurrence, depth, .. } = reached[index];
                let visit = visits.get_or_insert_with((prefix.node().0, depth as u32), || index as u32);
                if !seen.add((visit, occurrence)) {
                    continue;
                }
                let can_end = occurrence == NONE || rules.occurrence_ends.at(occurrence) == alternative;
                if depth == ends.len() && can_end && endings.iter().any(|ending| ending.left == prefix) {
                    let back =
                        core::iter::successors(reached[index].from, |&(before, _)| reached[before].from);
                    children.clear();
                    children.extend(back.map(|(_, link)| link));
                    return Ok(true);
                }
                let fits = |&(_, to): &(Link, NodeId)| {
                    ends.get(depth).is_none_or(|&end| end == self.graph.node(to).end)
                };
                for (link, to) in self.steps_from(prefix).filter(fits) {
                    let (depth, from) = (ends.len().min(depth + 1), Some((index, link)));
                    let next = occurrences_after(rules, occurrence, link);
                    reached.extend(next.map(|occurrence| Reached {
                        prefix: to.into(),
                        occurrence,
                        depth,
                        from,
                    }));
                }
            }
            let bytes =
                size_of_val(&self.steps[..]) + size_of_val(&reached[..]) + seen.bytes() + visits.bytes();
            meter.spend(self.graph, reached.len() - first_new, bytes, Some(self.rule))?;
            reached[first_new..].sort_by_key(Reached::rank);
            let mut end = reached.len();
            for group in reached[first_new..].chunk_by(|one, other| one.rank() == other.rank()).rev() {
                pending.push(end - group.len()..end);
                end -= group.len();
            }
        }
        Ok(false)
    }
}

/// The end of a path in the search.
#[derive(Clone, Copy)]
struct Reached {
    prefix: Reference,
    /// `NONE` before the first child.
    occurrence: u32,
    /// How many of the wanted ends it has passed.
    depth: usize,
    from: Option<(usize, Link)>,
}

impl Reached {
    /// An empty child that leads back to the same prefix is taken only where the alternative cannot do without it.
    fn rank(&self) -> u64 {
        u64::from(self.from.is_some_and(|(_, link)| link.left == self.prefix)) << 32
            | u64::from(self.occurrence)
    }
}

/// The occurrences that the child of `link` can be, if the child before it is `occurrence`.
fn occurrences_after(rules: &RuleTables, occurrence: u32, link: Link) -> impl Iterator<Item = u32> {
    let all = rules.occurrences_of(link.tag);
    let follows = move |next: &u32| {
        occurrence == NONE
            || rules.successors[rules.successor_lists.range(occurrence)].binary_search(next).is_ok()
    };
    all.iter().copied().filter(follows)
}
