//! What the search knows beforehand: the automaton, and how each item and state is completed most briefly.

use super::items::{ItemId, Items};
use crate::analysis::Lookahead;
use crate::check::shortest::{HUGE, NEVER, Shortest};
use crate::diagram::{Diagrams, Edge};
use crate::grammar::{Id, Symbol, TokenKind};
use crate::graph;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) struct Ground<'a> {
    pub diagrams: &'a Diagrams,
    pub sets: &'a Lookahead,
    pub items: &'a Items<'a>,
    pub shortest: Shortest<'a>,
    /// For each state, a number that is no less than that of any state that its text can start in.
    pub heights: Vec<u32>,
    /// For each item, the fewest tokens before it and after its rule, and the source that leads to those.
    contexts: Vec<(u32, Option<(ItemId, &'a Edge)>)>,
}

impl<'a> Ground<'a> {
    pub fn new(diagrams: &'a Diagrams, sets: &'a Lookahead, items: &'a Items<'a>) -> Self {
        let shortest = Shortest::new(diagrams);
        let contexts = contexts(diagrams, items, &shortest);
        Self { diagrams, sets, items, shortest, heights: heights(diagrams, sets), contexts }
    }

    pub fn context_length(&self, item: ItemId) -> u32 {
        self.contexts[item as usize].0
    }

    /// The entry point and the tokens of a shortest sentence in which `middle` runs from `item` to its rule's end.
    pub fn sentence(&self, mut item: ItemId, middle: &[TokenKind]) -> (u32, Vec<TokenKind>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let Some((source, edge)) = self.contexts[item as usize].1 {
            match self.items.list[item as usize].is_predicted {
                true => after.push(edge.target),
                false => before.push(edge.symbol),
            }
            item = source;
        }
        let mut tokens = Vec::new();
        before.into_iter().rev().for_each(|symbol| self.shortest.write(symbol, &mut tokens));
        tokens.extend(middle);
        after.into_iter().for_each(|state| self.shortest.write_rest(state, &mut tokens));
        // The end of the text.
        tokens.pop();
        (item, tokens)
    }
}

fn contexts<'a>(
    diagrams: &Diagrams,
    items: &Items<'a>,
    shortest: &Shortest<'_>,
) -> Vec<(u32, Option<(ItemId, &'a Edge)>)> {
    let mut onward = vec![Vec::new(); items.list.len()];
    for (id, item) in (0..).zip(&items.list) {
        for &(source, edge) in &item.sources {
            let length =
                if item.is_predicted { shortest.rest(edge.target) } else { shortest.of(edge.symbol) };
            onward[source as usize].push((id, edge, length));
        }
    }
    let mut contexts = vec![(NEVER, None); items.list.len()];
    contexts[..diagrams.entries.len()].fill((0, None));
    let mut pending: BinaryHeap<_> =
        (0..diagrams.entries.len() as ItemId).map(|entry| Reverse((0, entry))).collect();
    while let Some(Reverse((length, source))) = pending.pop() {
        if length > contexts[source as usize].0 {
            continue;
        }
        for &(item, edge, more) in &onward[source as usize] {
            let length = HUGE.min(length + more);
            if length < contexts[item as usize].0 {
                contexts[item as usize] = (length, Some((source, edge)));
                pending.push(Reverse((length, item)));
            }
        }
    }
    contexts
}

fn heights(diagrams: &Diagrams, sets: &Lookahead) -> Vec<u32> {
    let mut starts_in = vec![Vec::new(); diagrams.states.len()];
    for (state, edge) in diagrams.edges() {
        let Symbol::Rule(rule) = edge.symbol else { continue };
        starts_in[state.index()].push(diagrams.start(rule).0);
        starts_in[state.index()].extend(sets.is_nullable(rule).then_some(edge.target.0));
    }
    let mut heights = vec![0; starts_in.len()];
    for (height, states) in (0..).zip(graph::components(&starts_in)) {
        states.into_iter().for_each(|state| heights[state as usize] = height);
    }
    heights
}
