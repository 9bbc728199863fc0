//! Shifts and reductions on the graph.

use super::children::{Child, ChildId, Kind, NO_CHILD};
use super::compare::Verdict;
use super::graph::{Graph, Link, NodeId};
use crate::base::ids::{Id, NO_LABEL, NONE};
use crate::lexer::Lexeme;
use crate::lr::Machine;
use crate::tables::{Action, Tables, state_flags};

pub(super) struct Stepper<'s> {
    pub graph: &'s mut Graph,
    pub tables: &'s Tables,
    pub machine: &'s Machine<'s>,
    /// Whether `%prefer` counts.
    pub can_settle: bool,
    pub most_steps: usize,
}

/// What is done with the children since a frame, once enough frames are popped.
#[derive(Clone, Copy)]
enum Then {
    Reduce(u32),
    GoTo(u32),
}

impl Stepper<'_> {
    /// Makes the real stack, in `state`, the only one.
    pub fn start(&mut self, state: u32) {
        let frame = self.machine.frames.len() - 1;
        let children = self.written(frame, state);
        self.offer(state, NodeId::real(frame), children);
    }

    pub fn shift(&mut self, from: NodeId, lexeme: u32, step: Action) {
        let token = self.graph.lexemes[lexeme as usize].token;
        self.attach(from, Child::new(Kind::Token, token.0, lexeme, self.graph.place), step);
    }

    /// Makes the reductions of this place that one of `tokens` calls for, or that need none. Tells whether the steps
    /// sufficed.
    pub fn reduce_all(&mut self, tokens: &[Lexeme]) -> bool {
        let (automaton, reduced) = (&self.tables.automaton, self.graph.next_link);
        if !tokens.is_empty() {
            self.graph.next_link = self.graph.first_link;
        }
        while self.graph.steps <= self.most_steps {
            let (index, is_stale) = if self.graph.next_link < self.graph.links.len() {
                self.graph.next_link += 1;
                (self.graph.next_link - 1, false)
            } else if let Some(index) = self.graph.stale.pop() {
                (index as usize, true)
            } else {
                return true;
            };
            let link = self.graph.links[index];
            let state = self.graph.state(link.node);
            if let Some(reduction) = automaton.sure_reduction(state) {
                if is_stale || index >= reduced || self.graph.is_current(link.below) {
                    self.act(link, state, reduction);
                }
                continue;
            }
            let mut last = Action(Action::FAIL);
            for lexeme in tokens {
                match automaton.action(state, lexeme.token) {
                    action if action == last => {}
                    conflict if conflict.operation() == Action::CONFLICT => {
                        automaton.rivals(conflict).for_each(|action| self.act(link, state, action));
                    }
                    action => {
                        self.act(link, state, action);
                        last = action;
                    }
                }
            }
        }
        false
    }

    #[inline]
    fn act(&mut self, link: Link, state: u32, action: Action) {
        let (automaton, operand) = (&self.tables.automaton, action.operand());
        match action.operation() {
            Action::REDUCE => self.pop(link.below, link.children, action.pops(), Then::Reduce(operand)),
            Action::EMPTY => {
                let empty = Child::new(Kind::Node, operand, NO_CHILD.0, self.graph.place);
                self.attach(link.node, empty, automaton.goto(state, automaton.rule(operand)));
            }
            Action::NARROW => {
                let children = match automaton.label(operand) {
                    NO_LABEL => link.children,
                    label => self.graph.add_child(self.graph.child(link.children).labelled(label)),
                };
                self.pop(link.below, children, action.pops(), Then::GoTo(operand));
            }
            _ => {}
        }
    }

    /// Takes a step on a child that starts at `frame`.
    #[inline]
    fn attach(&mut self, frame: NodeId, child: Child, step: Action) {
        let (target, child) = (step.operand(), child.labelled(self.tables.automaton.label(step.operand())));
        let Some(pops) = step.pops().checked_sub(1) else {
            let children = self.graph.add_child(child);
            return self.offer(target, frame, children);
        };
        self.for_each_link(frame, |stepper, below, before| {
            let children = stepper.graph.add_child(child.after(before));
            stepper.pop(below, children, pops, Then::GoTo(target));
        });
    }

    #[inline]
    fn pop(&mut self, frame: NodeId, children: ChildId, count: u32, then: Then) {
        match then {
            _ if count > 0 => self.pop_one(frame, children, count, then),
            Then::GoTo(state) => self.offer(state, frame, children),
            Then::Reduce(reduction) => self.complete(frame, children, reduction),
        }
    }

    fn pop_one(&mut self, frame: NodeId, children: ChildId, count: u32, then: Then) {
        self.for_each_link(frame, |stepper, below, before| {
            let joined = stepper.join(before, children);
            stepper.pop(below, joined, count - 1, then);
        });
    }

    fn complete(&mut self, frame: NodeId, children: ChildId, reduction: u32) {
        let automaton = &self.tables.automaton;
        let step = automaton.goto(self.state(frame), automaton.rule(reduction));
        self.attach(frame, Child::new(Kind::Node, reduction, children.0, self.graph.place), step);
    }

    /// A list of the children `before`, and then copies of `children`.
    #[inline]
    fn join(&mut self, before: ChildId, children: ChildId) -> ChildId {
        let graph = &mut *self.graph;
        let last = graph.child(children);
        if last.before == NO_CHILD {
            return graph.add_child(last.after(before));
        }
        let (first, mut next) = (graph.children.len(), children);
        while let Some(&child) = graph.children.get(next.index()) {
            graph.children.push(child);
            next = child.before;
        }
        graph.children[first..].reverse();
        graph.steps += graph.children.len() - first;
        let link = |before, (index, child): (usize, &mut Child)| {
            child.before = before;
            ChildId::new(index)
        };
        (first..).zip(&mut graph.children[first..]).fold(before, link)
    }

    #[inline]
    pub fn state(&self, node: NodeId) -> u32 {
        node.as_real().map_or_else(|| self.graph.state(node), |frame| self.machine.frames[frame].state)
    }

    #[inline(always)]
    fn for_each_link(&mut self, node: NodeId, mut visit: impl FnMut(&mut Self, NodeId, ChildId)) {
        if let Some(frame) = node.as_real() {
            let children = self.written(frame - 1, self.state(node));
            return visit(self, NodeId::real(frame - 1), children);
        }
        let mut next = self.graph.nodes[node.index()].first_link;
        while let Some(&link) =
            self.graph.links.get(next as usize).filter(|_| self.graph.steps <= self.most_steps)
        {
            visit(self, link.below, link.children);
            next = link.next;
        }
    }

    /// The children that a real frame has, which have led to `state`.
    pub fn written(&mut self, frame: usize, state: u32) -> ChildId {
        let Machine { frames, tree, .. } = self.machine;
        let (start, end) =
            (frames[frame].mark, frames.get(frame + 1).map_or(tree.mark(), |above| above.mark));
        let (kind, first_end) = match tree.entries[start as usize..end as usize] {
            [.., last] if last.end < tree.last_end => (Kind::Written, 0),
            [.., last]
                if end == tree.mark() && self.tables.automaton.is(state, state_flags::HAS_WHOLE_CHILDREN) =>
            {
                match (end - 1 - last.descendants()).checked_sub(1).filter(|&earlier| earlier >= start) {
                    None => (Kind::Written, 1),
                    Some(earlier) if tree.entries[earlier as usize].end < last.end => (Kind::Written, 0),
                    Some(_) => (Kind::Blurred, 1),
                }
            }
            _ => (Kind::Blurred, 1),
        };
        self.graph.add_child(Child::new(kind, 0, frame as u32, first_end))
    }

    /// Adds a stack, unless one with the same future is better.
    #[inline]
    fn offer(&mut self, state: u32, below: NodeId, children: ChildId) {
        self.graph.steps += 1;
        let node = self.graph.node(state);
        let next = self.graph.nodes[node.index()].first_link;
        if next != NONE && self.merge(Link { node, below, children, next }) {
            return;
        }
        self.graph.nodes[node.index()].first_link = self.graph.links.len() as u32;
        self.graph.links.push(Link { node, below, children, next });
        if self.graph.is_current(below) {
            self.graph.nodes[below.index()].is_under_empty = true;
        }
        if next != NONE {
            self.refresh_above(node);
        }
    }

    /// Tells whether the node has a link already that `new` beats or loses to.
    fn merge(&mut self, new: Link) -> bool {
        let (state, mut index) = (self.graph.state(new.node), new.next);
        while let Some(&old) = self.graph.links.get(index as usize) {
            self.graph.steps += 1;
            if old.below == new.below {
                let last = self.graph.child(old.children);
                let children = match self.compare(old.children, new.children, state) {
                    Verdict::Same | Verdict::First => return true,
                    Verdict::Unsure if last.is_in_doubt() => return true,
                    Verdict::Unsure => self.graph.add_child(last.in_doubt()),
                    Verdict::Second => new.children,
                };
                self.replace(index, Link { children, ..old });
                return true;
            }
            index = old.next;
        }
        index = new.next;
        while let Some(&old) = self.graph.links.get(index as usize) {
            match self.compare_twins(old.below, new.below, state) {
                Verdict::First => return true,
                Verdict::Second => {
                    self.replace(index, Link { next: old.next, ..new });
                    return true;
                }
                Verdict::Same | Verdict::Unsure => index = old.next,
            }
        }
        false
    }

    fn replace(&mut self, index: u32, link: Link) {
        self.graph.links[index as usize] = link;
        self.graph.stale.push(index);
        self.refresh_above(link.node);
    }

    /// After a node has changed: reductions that passed through it from its own place are made again (Nozohoor-Farshi,
    /// GLR Parsing for ε-Grammars, 1991).
    fn refresh_above(&mut self, node: NodeId) {
        let graph = &mut *self.graph;
        if graph.nodes[node.index()].is_under_empty {
            graph.steps += graph.links.len() - graph.first_link;
            for index in graph.first_link..graph.links.len() {
                if graph.is_current(graph.links[index].below) {
                    graph.stale.push(index as u32);
                }
            }
        }
    }
}
