//! The graph along which FIRST, FOLLOW and LALR lookahead sets are propagated.

use super::Lookahead;
use crate::diagram::StateId;
use crate::grammar::Id;
use crate::sets::{Pool, Set};
use std::collections::HashMap;

/// Each node has some tokens of its own, and inherits those of its successors, some of them only through a mask.
#[derive(Default)]
pub(crate) struct Inheritance {
    own: Vec<Vec<Set>>,
    successors: Vec<Vec<u32>>,
    masks: HashMap<u32, Set>,
}

impl Inheritance {
    pub fn new(nodes: usize) -> Self {
        Self { own: vec![Vec::new(); nodes], successors: vec![Vec::new(); nodes], masks: HashMap::new() }
    }

    /// Returns the first of the new nodes.
    pub fn add_nodes(&mut self, count: usize) -> u32 {
        let first = self.successors.len();
        self.own.resize(first + count, Vec::new());
        self.successors.resize(first + count, Vec::new());
        first as u32
    }

    pub fn give(&mut self, node: u32, tokens: Set) {
        self.own[node as usize].push(tokens);
    }

    /// A mask gets a node of its own.
    pub fn add(&mut self, heir: u32, from: u32, mask: Option<Set>) {
        let Some(mask) = mask else { return self.successors[heir as usize].push(from) };
        let between = self.successors.len() as u32;
        self.successors[heir as usize].push(between);
        self.successors.push(vec![from]);
        self.masks.insert(between, mask);
    }

    /// Gives `node` what can come at `state`, where the tokens of `follow` can come after its rule.
    pub fn add_next(&mut self, node: u32, sets: &Lookahead, state: StateId, follow: u32) {
        self.give(node, sets.first[state.index()]);
        if sets.can_end[state.index()] {
            self.add(node, follow, sets.end_mask(state));
        }
    }

    /// The tokens of each node.
    pub fn solve(&self, pool: &mut Pool) -> Vec<Set> {
        let mut own = |pool: &mut Pool, node: usize| match self.own.get(node) {
            Some(own) => pool.union(own.iter().copied()),
            None => Set::EMPTY,
        };
        let mut sets = pool.masked_closure(&self.successors, &self.masks, &mut own);
        sets.truncate(self.own.len());
        sets
    }
}
