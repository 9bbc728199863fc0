//! Right recursion in linear time. This is to the forks what Leo's shortcut is to the chart.
//!
//! After each item of a right-recursive list, a fork may end the list, by a chain of reductions down the whole stack.
//! Such a fork mostly dies soon after. So the top of each chain is remembered, and a fork goes straight there. The
//! nodes in between are made only if they are compared or written.

use super::children::{Child, ChildId, Kind};
use super::graph::NodeId;
use super::steps::{Pace, Stepper};
use crate::base::ids::{NONE, RuleId, TokenKind};
use crate::base::pair_map::PairMap;
use crate::lr::stack_memo::StackMemo;
use crate::tables::Action;
use alloc::vec::Vec;

/// A chain whose upper nodes have not been made.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    /// The highest node that has been made, and the frame at which it starts.
    pub node: ChildId,
    pub frame: NodeId,
    /// How many nodes are missing above it.
    height: u32,
    lookahead: Option<TokenKind>,
}

/// The last reduction of a chain, the frame at which its node starts, and how many reductions lead up to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Top {
    reduction: u32,
    frame: u32,
    height: u32,
}

/// Where the chains that have been walked lead.
#[derive(Default)]
pub(super) struct Tops {
    /// Numbers the pairs of a rule and a lookahead, to serve as keys below.
    keys: PairMap,
    /// By a node of the graph and a key, an index into `of_nodes`.
    indexes: PairMap,
    of_nodes: Vec<Top>,
    /// These outlive the graph.
    pub of_real_frames: StackMemo<Top>,
}

impl Tops {
    pub fn bytes(&self) -> usize {
        self.indexes.bytes() + size_of_val(&self.of_nodes[..])
    }

    /// The nodes of the graph have lost their ids.
    pub fn forget_nodes(&mut self) {
        self.indexes.clear();
        self.of_nodes.clear();
    }
}

impl Stepper<'_> {
    /// The top node of the chain from `node`, which starts at `frame`, and the frame at which that starts.
    #[cold]
    pub fn skip_chain(&mut self, frame: NodeId, node: ChildId) -> (NodeId, ChildId) {
        let Top { reduction, frame: top_frame, height } = self.top(frame, self.graph.child(node).symbol());
        if height == 0 {
            return (frame, node);
        }
        let mut top = Child::new(Kind::Node, reduction, NONE, self.graph.position);
        top.set_chain(self.graph.chains.len() as u32);
        self.graph.chains.push(Chain { node, frame, height, lookahead: self.lookahead });
        (NodeId(top_frame), self.graph.add_child(top))
    }

    fn top(&mut self, mut frame: NodeId, mut reduction: u32) -> Top {
        let (real, token) = (&self.machine.frames[..], self.lookahead.map_or(NONE, |token| token.0));
        let mut path = Vec::new();
        let mut top = loop {
            let (rule, tops) = (self.tables.automaton.rule(reduction), &mut self.graph.chain_tops);
            let key = tops.keys.get_or_insert((rule.0, token), tops.keys.len() as u32);
            let known = match frame.as_real() {
                Some(index) => tops.of_real_frames.get(real, index, key),
                None => tops.indexes.get((frame.0, key)).map(|index| tops.of_nodes[index as usize]),
            };
            if let Some(top) = known {
                break top;
            }
            let Some(next) = self.next_reduction(frame, rule) else {
                break Top { reduction, frame: frame.0, height: 0 };
            };
            path.push((frame, key));
            (frame, reduction) = next;
        };
        let tops = &mut self.graph.chain_tops;
        while let Some((frame, key)) = path.pop() {
            top.height += 1;
            if let Some(index) = frame.as_real() {
                tops.of_real_frames.insert(real, index, key, top);
            } else {
                tops.indexes.insert((frame.0, key), tops.of_nodes.len() as u32);
                tops.of_nodes.push(top);
            }
        }
        top
    }

    /// The reduction that must follow a node of `rule` at `frame`, and the frame at which its own node starts. These
    /// are the steps of [`run`](Self::run), without the children.
    fn next_reduction(&mut self, mut frame: NodeId, rule: RuleId) -> Option<(NodeId, u32)> {
        let mut action = self.tables.automaton.goto(self.state(frame), rule);
        loop {
            self.graph.steps += 1;
            frame = (0..action.pops()).try_fold(frame, |frame, _| self.only_below(frame))?;
            if action.operation() == Action::REDUCE {
                return Some((frame, action.operand()));
            }
            let next = self.next_action(action.operand())?;
            action = match next.operation() {
                Action::REDUCE | Action::NARROW => next,
                Action::EMPTY => self.step_on_empty(action.operand(), next)?,
                _ => return None,
            };
        }
    }

    /// The same node with its children, if it is the top of a chain.
    #[inline]
    pub fn unfold(&mut self, node: Child) -> Child {
        let Some(chain) = node.chain() else { return node };
        while self.graph.chains[chain].height > 0 {
            self.climb(chain);
        }
        self.graph.child(self.graph.chains[chain].node)
    }

    /// The same for two rivals. Where their chains have joined they are alike, so this gives the nodes just below.
    pub fn unfold_rivals(&mut self, [left, right]: [Child; 2]) -> [Child; 2] {
        while let (Some(one), Some(other)) = (left.chain(), right.chain()) {
            let node = |chain: usize| self.graph.child(self.graph.chains[chain].node);
            let progress = |chain: usize| {
                let Chain { frame, height, lookahead, .. } = self.graph.chains[chain];
                (height, frame, self.rule(node(chain)), lookahead)
            };
            let (first, second) = (progress(one), progress(other));
            if first == second {
                return [node(one), node(other)];
            } else if first.0.max(second.0) == 0 {
                break;
            }
            self.climb(if first > second { one } else { other });
        }
        [self.unfold(left), self.unfold(right)]
    }

    /// Makes the next node of a chain, as it would have been made when the chain was skipped.
    fn climb(&mut self, index: usize) {
        let Chain { node, frame, height, lookahead } = self.graph.chains[index];
        let (child, now) = (self.graph.child(node), (self.graph.position, self.lookahead));
        (self.graph.position, self.lookahead) = (child.end(), lookahead);
        let step = self.tables.automaton.goto(self.state(frame), self.rule(child));
        let (frame, node) = self.run(frame, node, step, Pace::OneNode).expect("the chain has been walked");
        self.graph.chains[index] = Chain { node, frame, height: height - 1, lookahead };
        (self.graph.position, self.lookahead) = now;
    }
}
