//! Earley's algorithm with the states of an automaton in the role of a text's positions. It gives the useful part of
//! the product of Bar-Hillel, Perles and Shamir (On Formal Properties of Simple Phrase Structure Grammars, 1961).
//!
//! The automaton may loop, so no set is ever finished: an item that waits for a rule meets each of its ends,
//! whichever of the two comes first.

use super::deterministic::State;
use super::links::{ByHead, Link, Part};
use crate::expanded;
use earley_gen_core::analysis::Lookahead;
use earley_gen_core::diagram::{Accept, Diagrams, Edge, StateId};
use earley_gen_core::grammar::{END, Id, RuleId, Symbol};
use earley_gen_core::limits::{self, Passed};
use rustc_hash::FxHashMap;

/// Steps are weighed by the memory that they take, at about 8 bytes each.
const MOST_STEPS: usize = 1 << 25;
const STEPS_OF_A_LINK: usize = 2;
const STEPS_OF_A_NODE: usize = 8;

pub(super) const ROOT: u32 = 0;

/// The intersection as a grammar of numbered nodes. Each node is part of some tree of the root.
pub(super) struct Product {
    pub nodes: Vec<Node>,
    /// For an item: the item before it and a child, tagged with the label; or nothing, at the start of its rule.
    /// For a rule: its last item, tagged with the alternative. For the root: a node of the start rule.
    pub links: Vec<Link>,
    pub by_head: ByHead,
}

/// What is derived between two states of the automaton.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub kind: Kind,
    pub from: u32,
    pub to: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Root,
    Rule(RuleId),
    /// The children of a rule up to this state of its diagram.
    Item(StateId),
}

/// A rule that is predicted at some state.
#[derive(Default)]
struct Call<'a> {
    waiting: Vec<(u32, &'a Edge)>,
    ends: Vec<u32>,
}

struct Chart<'a> {
    diagrams: &'a Diagrams,
    sets: Lookahead,
    automaton: &'a [State],
    nodes: Vec<Node>,
    known: FxHashMap<Node, u32>,
    links: Vec<Link>,
    calls: FxHashMap<(RuleId, u32), Call<'a>>,
    steps: usize,
}

impl Product {
    pub fn new(diagrams: &Diagrams, token_count: usize, automaton: &[State]) -> Result<Self, Passed> {
        let (sets, root) = (Lookahead::new(diagrams, token_count), Node { kind: Kind::Root, from: 0, to: 0 });
        let (known, links, calls, steps) = Default::default();
        let mut chart = Chart { diagrams, sets, automaton, nodes: vec![root], known, links, calls, steps };
        let mut node = ROOT;
        while (node as usize) < chart.nodes.len() {
            chart.visit(node)?;
            node += 1;
        }
        let Chart { nodes, links, .. } = { chart };
        Ok(Self::cleaned(&nodes, links))
    }

    /// Numbers the nodes in the order in which the root leads to them.
    fn cleaned(nodes: &[Node], mut links: Vec<Link>) -> Self {
        let by_head = ByHead::new(nodes.len(), &links);
        let (mut numbers, mut kept, mut next) = (vec![None; nodes.len()], vec![ROOT], 0);
        numbers[ROOT as usize] = Some(ROOT);
        while let Some(&node) = kept.get(next) {
            for part in by_head.of(node).iter().flat_map(|&link| links[link as usize].nodes()) {
                numbers[part as usize].get_or_insert_with(|| {
                    kept.push(part);
                    kept.len() as u32 - 1
                });
            }
            next += 1;
        }
        let renumber =
            |part: Part| part.as_node().and_then(|it| numbers[it as usize]).map_or(part, Part::node);
        links.retain_mut(|link| {
            let Some(head) = numbers[link.head as usize] else { return false };
            (link.head, link.parts) = (head, link.parts.map(renumber));
            true
        });
        links.shrink_to_fit();
        let nodes: Vec<Node> = kept.into_iter().map(|node| nodes[node as usize]).collect();
        Self { by_head: ByHead::new(nodes.len(), &links), nodes, links }
    }

    /// For each node, how often it is a part of a link.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.nodes.len()];
        self.links.iter().flat_map(Link::nodes).for_each(|part| uses[part as usize] += 1);
        uses
    }

    pub fn links_of(&self, node: u32) -> impl ExactSizeIterator<Item = &Link> {
        self.by_head.of(node).iter().map(|&link| &self.links[link as usize])
    }
}

impl<'a> Chart<'a> {
    fn visit(&mut self, node: u32) -> Result<(), Passed> {
        let Node { kind, from, to } = self.nodes[node as usize];
        match kind {
            Kind::Root => expanded::root(self.diagrams).map_or(Ok(()), |rule| self.predict(rule, 0)),
            Kind::Rule(rule) => self.complete(node, rule, from, to),
            Kind::Item(state) => {
                let state = self.diagrams.state(state);
                for Accept { alternative, .. } in &state.accepts {
                    let whole = Node { kind: Kind::Rule(state.rule), from, to };
                    self.link(whole, alternative.0, [Part::node(node), Part::NOTHING])?;
                }
                state.edges.iter().try_for_each(|edge| self.follow(node, edge, to))
            }
        }
    }

    fn follow(&mut self, item: u32, edge: &'a Edge, at: u32) -> Result<(), Passed> {
        match edge.symbol {
            Symbol::Token(token) => match self.automaton[at as usize].after(token) {
                Some(to) => self.advance(item, edge, Part::token(token), to),
                None => Ok(()),
            },
            Symbol::Rule(rule) if self.can_go_on(self.diagrams.start(rule), at) => {
                self.predict(rule, at)?;
                self.spend(STEPS_OF_A_LINK)?;
                let call = self.calls.entry((rule, at)).or_default();
                call.waiting.push((item, edge));
                let ends = call.ends.clone();
                let advance = |end| self.advance(item, edge, Part::node(end), self.nodes[end as usize].to);
                ends.into_iter().try_for_each(advance)
            }
            Symbol::Rule(_) => Ok(()),
        }
    }

    fn predict(&mut self, rule: RuleId, at: u32) -> Result<(), Passed> {
        if self.calls.contains_key(&(rule, at)) {
            return Ok(());
        }
        self.calls.insert((rule, at), Call::default());
        self.spend(STEPS_OF_A_NODE)?;
        let start = Node { kind: Kind::Item(self.diagrams.start(rule)), from: at, to: at };
        self.link(start, 0, [Part::NOTHING; 2])
    }

    fn complete(&mut self, node: u32, rule: RuleId, from: u32, to: u32) -> Result<(), Passed> {
        if from == 0 && self.automaton[to as usize].accepts && expanded::root(self.diagrams) == Some(rule) {
            self.links.push(Link { head: ROOT, tag: 0, parts: [Part::NOTHING, Part::node(node)] });
        }
        let call = self.calls.entry((rule, from)).or_default();
        call.ends.push(node);
        let waiting = call.waiting.clone();
        waiting.into_iter().try_for_each(|(item, edge)| self.advance(item, edge, Part::node(node), to))
    }

    fn advance(&mut self, item: u32, edge: &Edge, child: Part, to: u32) -> Result<(), Passed> {
        if !self.can_go_on(edge.target, to) {
            return self.spend(1);
        }
        let next = Node { kind: Kind::Item(edge.target), from: self.nodes[item as usize].from, to };
        self.link(next, edge.label.0, [Part::node(item), child])
    }

    /// Whether the automaton at `at` can read a token that may come next at `state`.
    fn can_go_on(&self, state: StateId, at: u32) -> bool {
        let (at, next) = (&self.automaton[at as usize], self.sets.next[state.index()]);
        let tokens = at.edges.iter().map(|&(token, _)| token).chain(at.accepts.then_some(END));
        // A token of another grammar may lie beyond the set.
        let mut tokens = tokens.filter(|token| token.index() < self.sets.pool.width * 32);
        at.otherwise.is_some() || tokens.any(|token| self.sets.pool.contains(next, token.0))
    }

    fn link(&mut self, node: Node, tag: u32, parts: [Part; 2]) -> Result<(), Passed> {
        let head = *self.known.entry(node).or_insert_with(|| {
            self.steps += STEPS_OF_A_NODE;
            self.nodes.push(node);
            self.nodes.len() as u32 - 1
        });
        self.links.push(Link { head, tag, parts });
        self.spend(STEPS_OF_A_LINK)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Passed> {
        self.steps += steps;
        limits::check("the size of the intersection", self.steps, MOST_STEPS)
    }
}
