//! `%prefer longest` on a finished forest: which family of a node wins. `lr::forks` follows the same order.
//!
//! Children are compared from the left by where they end, and the first that ends later wins. Then the earlier
//! alternative wins, then the child written earlier, then fewer children. An occurrence is one mention of a symbol in
//! the grammar's text, and occurrences are numbered in the order in which they are written.

use super::cycles::DeadEnds;
use super::graph::{Graph, Link, LinkId, NodeId, Reference};
use super::meter::Meter;
use super::write::Family;
use crate::base::ids::{AlternativeId, Id, NONE, RuleId};
use crate::base::pair_map::PairMap;
use crate::base::pairs::with_key;
use crate::error::Error;
use alloc::{vec, vec::Vec};

/// The links among the prefixes of one rule node, reversed so that they run from the first child to the last.
struct Paths<'g> {
    graph: &'g Graph,
    rule: RuleId,
    /// Each link with a child, and the prefix that it makes. There can be as many as the graph has links.
    steps: Vec<(LinkId, NodeId)>,
    /// Sorted: the prefix that each step starts from, and the step's index.
    departures: Vec<(u32, u32)>,
    /// The prefixes without children. One of them is [`Reference::NOTHING`].
    starts: Vec<NodeId>,
}

/// The end of a path in the search.
#[derive(Clone, Copy)]
struct Reached {
    prefix: NodeId,
    /// That of the last child, or `NONE` before the first.
    occurrence: u32,
    /// How many of the wanted ends it has passed.
    depth: usize,
    /// The index of the path without the last child, and that child.
    from: Option<(u32, Link)>,
}

impl Graph {
    /// The family that wins at `node`, whose ancestors are `above`.
    pub(super) fn prefer(&self, meter: &mut Meter, node: NodeId, above: &[NodeId]) -> Result<Family, Error> {
        let rules = meter.config.rules;
        let mut dead_ends = self.dead_ends(rules, node, above);
        let best = self.best(meter, node, &dead_ends)?.expect("the longest ends lie on some path");
        // A child that precedence forces through its own rule again is a cycle too, and is the last resort.
        let is_forced = |link: &&Link| {
            let child = link.right.node();
            self.is_rule(child) && !self.have_same_span(child, node) && self.must_repeat(rules, child)
        };
        let mut other = None;
        while self.has_variants
            && let Some(forced) = other.as_ref().unwrap_or(&best).children.iter().find(is_forced)
        {
            dead_ends.set(forced.right.node(), true);
            other = self.best(meter, node, &dead_ends)?;
            if other.is_none() {
                break;
            }
        }
        Ok(other.unwrap_or(best))
    }

    /// The best family that avoids the `dead` ends.
    fn best(&self, meter: &mut Meter<'_>, node: NodeId, dead: &DeadEnds) -> Result<Option<Family>, Error> {
        let paths = Paths::new(self, meter, node, dead)?;
        let (ends, mut endings) = (paths.longest_ends(node), Vec::new());
        for (_, link) in self.links_of(node) {
            endings.push((link.tag, link.left.node().0));
        }
        endings.sort_unstable();
        for endings in endings.chunk_by(have_same_key) {
            if let Some(family) = paths.written_earliest(meter, &ends, endings)? {
                return Ok(Some(family));
            }
        }
        Ok(None)
    }
}

impl<'g> Paths<'g> {
    fn new(graph: &'g Graph, meter: &mut Meter<'_>, node: NodeId, dead: &DeadEnds) -> Result<Self, Error> {
        let (rule, starts) = (graph.node(node).rule(), vec![Reference::NOTHING.node()]);
        let mut paths = Self { graph, rule, steps: Vec::new(), departures: Vec::new(), starts };
        let (mut pending, mut seen) = (vec![node], PairMap::default());
        while let Some(prefix) = pending.pop() {
            let before = paths.steps.len();
            for (id, link) in graph.links_of(prefix) {
                if dead.block(link) {
                    continue;
                } else if link.left != Reference::NOTHING && seen.add((0, link.left.node().0)) {
                    pending.push(link.left.node());
                }
                if link.right != Reference::NOTHING {
                    paths.departures.push((link.left.node().0, paths.steps.len() as u32));
                    paths.steps.push((id, prefix));
                } else if prefix != node {
                    paths.starts.push(prefix);
                }
            }
            meter.spend(graph, paths.steps.len() - before, paths.bytes(), Some(rule))?;
        }
        paths.departures.sort_unstable();
        Ok(paths)
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.steps[..]) + size_of_val(&self.departures[..])
    }

    /// Where the winner's children end, up to the first that ends with the node.
    fn longest_ends(&self, node: NodeId) -> Vec<u32> {
        let node = self.graph.node(node);
        let (mut ends, mut tied, mut seen) = (Vec::new(), self.starts.clone(), PairMap::default());
        while *ends.last().unwrap_or(&node.start) < node.end {
            let (mut next, mut furthest) = (Vec::new(), None);
            // Coming back to a prefix by empty children gets no further in the text.
            tied.retain(|prefix| seen.add((0, prefix.0)));
            for from in &tied {
                for &(_, step) in with_key(&self.departures, from.0) {
                    let (_, to) = self.steps[step.index()];
                    let end = Some(self.graph.node(to).end);
                    if end < furthest || seen.get((0, to.0)).is_some() {
                        continue;
                    } else if end > furthest {
                        furthest = end;
                        next.clear();
                    }
                    next.push(to);
                }
            }
            // A root that was merged from several can have readings that end before it does.
            let Some(end) = furthest else { break };
            ends.push(end);
            tied = next;
        }
        ends
    }

    /// Among the paths whose children have these `ends`, finds the one whose children are written earliest. `endings`
    /// pair one alternative with each prefix that it ends.
    ///
    /// Paths through the same occurrences are followed as a group, since precedence splits them where a child may be the
    /// last.
    fn written_earliest(
        &self,
        meter: &mut Meter<'_>,
        ends: &[u32],
        endings: &[(u32, u32)],
    ) -> Result<Option<Family>, Error> {
        let (rules, alternative) = (meter.config.rules, endings[0].0);
        // `ranked` has the rank and the index of each path. A group is a range of it with one rank.
        let (mut reached, mut ranked) = (Vec::new(), Vec::new());
        for &prefix in &self.starts {
            ranked.push((0, reached.len() as u32));
            reached.push(Reached { prefix, occurrence: NONE, depth: 0, from: None });
        }
        let (mut visits, mut seen) = (PairMap::default(), PairMap::default());
        let mut groups = vec![(0, reached.len())];
        while let Some((start, end)) = groups.pop() {
            let first_new = reached.len();
            for member in start..end {
                let (_, index) = ranked[member];
                let Reached { prefix, occurrence, depth, mut from } = reached[index.index()];
                if !seen.add((visits.get_or_insert((prefix.0, depth as u32), index), occurrence)) {
                    continue;
                }
                let can_end = occurrence == NONE || rules.occurrence_ends.at(occurrence) == alternative;
                if depth == ends.len() && can_end && endings.contains(&(alternative, prefix.0)) {
                    let mut children = Vec::new();
                    while let Some((before, child)) = from {
                        children.push(child);
                        from = reached[before.index()].from;
                    }
                    return Ok(Some(Family { alternative: AlternativeId(alternative), children }));
                }
                for &(_, step) in with_key(&self.departures, prefix.0) {
                    let (link, to) = self.steps[step.index()];
                    if depth < ends.len() && ends[depth] != self.graph.node(to).end {
                        continue;
                    }
                    let (link, depth) = (self.graph.link(link), ends.len().min(depth + 1));
                    let from = Some((index, link));
                    for &next in rules.occurrences_of(link.tag) {
                        if occurrence == NONE || rules.can_follow(occurrence, next) {
                            // An empty child that leads back to the same prefix is taken only where nothing else will do.
                            ranked.push((u32::from(to == prefix) << 31 | next, reached.len() as u32));
                            reached.push(Reached { prefix: to, occurrence: next, depth, from });
                        }
                    }
                }
            }
            let bytes = size_of_val(&reached[..]) + size_of_val(&ranked[..]) + seen.bytes() + visits.bytes();
            meter.spend(self.graph, reached.len() - first_new, self.bytes() + bytes, Some(self.rule))?;
            ranked[first_new..].sort_unstable();
            let mut end = ranked.len();
            for group in ranked[first_new..].chunk_by(have_same_key).rev() {
                groups.push((end - group.len(), end));
                end -= group.len();
            }
        }
        Ok(None)
    }
}

fn have_same_key(one: &(u32, u32), other: &(u32, u32)) -> bool {
    one.0 == other.0
}
