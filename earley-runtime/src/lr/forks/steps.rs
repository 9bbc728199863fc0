//! Shifts and reductions on the graph.

use super::children::{Child, ChildId, Kind, NO_CHILD};
use super::graph::{Graph, Link, NodeId};
use crate::base::ids::{Id, NO_LABEL, NONE, RuleId, TokenKind};
use crate::lexer::Lexeme;
use crate::lr::{Driver, Goal};
use crate::machine::Machine;
use crate::tables::{Action, Tables, state_flags};
use core::cmp::Ordering::{Equal, Greater, Less};

/// A run of reductions that has popped this many frames looks for the top of its [chain](super::chains).
const LONG_RUN: u32 = 8;

pub(super) struct Stepper<'s> {
    pub graph: &'s mut Graph,
    pub tables: &'s Tables,
    pub machine: &'s Machine<'s>,
    /// Whether `%prefer` may drop a reading. It may not when the goal is to show that there is only one.
    pub can_settle: bool,
    pub most_steps: usize,
    /// The next token, if it has been read and is the only one.
    pub lookahead: Option<TokenKind>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pace {
    /// Goes on for as long as there is just one thing to do.
    Onward,
    /// Takes one step. Where stacks part, each gets a node at once, so that those that meet again merge before they
    /// multiply.
    OneStep,
    /// Stops at the first reduction, and gives back its node.
    OneNode,
}

impl<'s> Stepper<'s> {
    pub fn new(graph: &'s mut Graph, driver: &'s Driver<'_>, most_steps: usize) -> Self {
        let (tables, can_settle) = (driver.source.tables, driver.goal == Goal::Preferred);
        Self { graph, tables, machine: &driver.machine, can_settle, most_steps, lookahead: None }
    }

    /// Makes the real stack, in `state`, the only one.
    pub fn start(&mut self, state: u32) {
        let frame = self.machine.frames.len() - 1;
        let children = self.written(frame, state);
        self.offer(state, NodeId::real(frame), children);
    }

    pub fn shift(&mut self, from: NodeId, lexeme: u32, step: Action) {
        let token = self.graph.lexemes[lexeme as usize].token;
        self.attach(from, Child::new(Kind::Token, token.0, lexeme, self.graph.position), step);
    }

    /// Makes the reductions at this position that one of `tokens` calls for, or that need no token. Tells whether the
    /// steps sufficed.
    pub fn reduce_all(&mut self, tokens: &[Lexeme]) -> bool {
        let (automaton, reduced) = (&self.tables.automaton, self.graph.reduced_unread);
        self.lookahead = if let [only] = tokens { Some(only.token) } else { None };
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
                if tokens.is_empty() {
                    self.graph.reduced_unread = self.graph.links.len();
                }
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

    #[inline(always)]
    fn act(&mut self, link: Link, state: u32, action: Action) {
        match action.operation() {
            Action::REDUCE | Action::NARROW => _ = self.run(link.below, link.children, action, Pace::Onward),
            Action::EMPTY => {
                let (automaton, reduction) = (&self.tables.automaton, action.operand());
                let empty = Child::new(Kind::Node, reduction, NO_CHILD.0, self.graph.position);
                self.attach(link.node, empty, automaton.goto(state, automaton.rule(reduction)));
            }
            _ => {}
        }
    }

    /// Takes a step on a child that starts at `frame`.
    #[inline]
    pub fn attach(&mut self, frame: NodeId, child: Child, step: Action) {
        let children = self.graph.add_child(child);
        self.run(frame, children, step, Pace::Onward);
    }

    /// Takes a step or makes a reduction, on the `children` since `frame`. While that leaves the stack just one thing
    /// to do, it goes on without a node, as Elkhound does (McPeak and Necula, 2004).
    ///
    /// Only at [`Pace::OneNode`] does it give anything: the frame at which the new node starts, and that node.
    pub fn run(
        &mut self,
        mut frame: NodeId,
        mut children: ChildId,
        mut action: Action,
        pace: Pace,
    ) -> Option<(NodeId, ChildId)> {
        let (automaton, mut all_pops) = (&self.tables.automaton, 0);
        // Whether no other list holds the last child, so that it can be changed in place.
        let mut is_own = action.operation() == Action::STEP && pace == Pace::Onward;
        loop {
            self.graph.steps += 1;
            for popped in 1..=action.pops() {
                let Some((below, before)) = self.only_link(frame) else {
                    let rest = Action::new(action.operation(), action.pops() - popped, action.operand());
                    self.run_each(frame, children, rest);
                    return None;
                };
                (frame, children, is_own) = (below, self.join(before, children, is_own), true);
                all_pops += 1;
            }
            if action.operation() == Action::REDUCE {
                let node = Child::new(Kind::Node, action.operand(), children.0, self.graph.position);
                let mut reduction = action.operand();
                (children, is_own) = (self.graph.add_child(node), true);
                if pace == Pace::OneNode {
                    return Some((frame, children));
                } else if all_pops >= LONG_RUN && pace == Pace::Onward && !self.graph.is_current(frame) {
                    (frame, children) = self.skip_chain(frame, children);
                    reduction = self.graph.child(children).symbol();
                }
                action = automaton.goto(self.state(frame), automaton.rule(reduction));
                continue;
            }
            let (state, label) = (action.operand(), automaton.label(action.operand()));
            if label != NO_LABEL {
                if !is_own {
                    (children, is_own) = (self.graph.add_child(self.graph.child(children)), true);
                }
                self.graph.children[children.index()].set_label(label);
            }
            let Some(next) = self.next_action(state) else { break };
            match next.operation() {
                Action::FAIL => return None,
                Action::REDUCE | Action::NARROW if pace != Pace::OneStep => action = next,
                Action::EMPTY if pace != Pace::OneStep => {
                    let Some(step) = self.step_on_empty(state, next) else { break };
                    let empty = Child::new(Kind::Node, next.operand(), NO_CHILD.0, self.graph.position);
                    (children, is_own, action) = (self.graph.add_child(empty.after(children)), true, step);
                }
                _ => break,
            }
        }
        self.offer(action.operand(), frame, children);
        None
    }

    /// What `state` does next, if that is known without another token.
    #[inline]
    pub fn next_action(&self, state: u32) -> Option<Action> {
        let automaton = &self.tables.automaton;
        self.lookahead.map(|token| automaton.action(state, token)).or_else(|| automaton.sure_reduction(state))
    }

    /// The step on the node that the action `empty` makes in `state`, unless that node needs a frame of its own.
    #[inline]
    pub fn step_on_empty(&self, state: u32, empty: Action) -> Option<Action> {
        let step = self.tables.automaton.goto(state, self.tables.automaton.rule(empty.operand()));
        Some(Action::new(step.operation(), step.pops().checked_sub(1)?, step.operand()))
    }

    /// Pops `frame` by each of its links.
    fn run_each(&mut self, frame: NodeId, children: ChildId, action: Action) {
        let mut next = self.graph.nodes[frame.index()].first_link;
        while let Some(&link) =
            self.graph.links.get(next as usize).filter(|_| self.graph.steps <= self.most_steps)
        {
            let joined = self.join(link.children, children, false);
            self.run(link.below, joined, action, Pace::OneStep);
            next = link.next;
        }
    }

    #[inline(always)]
    fn only_link(&mut self, node: NodeId) -> Option<(NodeId, ChildId)> {
        match node.as_real() {
            Some(frame) => Some((NodeId::real(frame - 1), self.written(frame - 1, self.state(node)))),
            None => self.graph.sole_link(node).map(|link| (link.below, link.children)),
        }
    }

    /// A list of the children `before`, and then copies of `children`.
    #[inline]
    fn join(&mut self, before: ChildId, children: ChildId, is_own: bool) -> ChildId {
        let graph = &mut *self.graph;
        let last = graph.child(children);
        // The child can be changed in place only if the ids along the list still rise.
        if last.before == NO_CHILD && is_own && before < children {
            graph.children[children.index()].before = before;
            return children;
        } else if last.before == NO_CHILD {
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
    pub fn rule(&self, node: Child) -> RuleId {
        self.tables.automaton.rule(node.symbol())
    }

    #[inline]
    pub fn alternative(&self, node: Child) -> u32 {
        self.tables.automaton.reduction_alternative.at(node.symbol())
    }

    #[inline]
    pub fn state(&self, node: NodeId) -> u32 {
        node.as_real().map_or_else(|| self.graph.state(node), |frame| self.machine.frames[frame].state)
    }

    /// One child that stands for all those of a real frame, which have led to `state`.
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
    #[inline(always)]
    fn offer(&mut self, state: u32, below: NodeId, children: ChildId) {
        self.graph.steps += 1;
        let node = self.graph.node(state);
        let next = self.graph.nodes[node.index()].first_link;
        let link = Link { node, below, children, has_spread_doubt: false, next };
        if next != NONE && self.merge(link) {
            return;
        }
        self.graph.nodes[node.index()].first_link = self.graph.links.len() as u32;
        self.graph.links.push(link);
        if self.graph.is_current(below) {
            self.graph.nodes[below.index()].is_under_empty = true;
        }
        if next != NONE {
            self.refresh_above(node);
        }
    }

    /// Tells whether the node already has a link with the same future as `new`. If so, only the better of the two is
    /// kept.
    #[inline(never)]
    fn merge(&mut self, new: Link) -> bool {
        let (state, mut index) = (self.graph.state(new.node), new.next);
        while let Some(&old) = self.graph.links.get(index as usize) {
            self.graph.steps += 1;
            if old.below == new.below {
                let last = self.graph.child(old.children);
                let (children, has_spread_doubt) = match self.compare(old.children, new.children, state) {
                    Some(Less | Equal) => return true,
                    None if old.has_spread_doubt => return true,
                    None => {
                        self.graph.doubts += 1;
                        (self.graph.add_child(last.in_doubt()), true)
                    }
                    Some(Greater) => (new.children, false),
                };
                self.replace(index, Link { children, has_spread_doubt, ..old });
                return true;
            }
            index = old.next;
        }
        index = new.next;
        while let Some(&old) = self.graph.links.get(index as usize) {
            match self.compare_twins(old.below, new.below, state) {
                Some(Less) => return true,
                Some(Greater) => {
                    self.replace(index, Link { next: old.next, ..new });
                    return true;
                }
                Some(Equal) | None => index = old.next,
            }
        }
        false
    }

    fn replace(&mut self, index: u32, link: Link) {
        self.graph.links[index as usize] = link;
        self.graph.stale.push(index);
        self.refresh_above(link.node);
    }

    /// Once `node` has changed, the reductions that passed through it over empty children must be made again
    /// (Nozohoor-Farshi, GLR Parsing for ε-Grammars, 1991).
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
