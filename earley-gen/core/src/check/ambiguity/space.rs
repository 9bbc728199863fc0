//! What the search for an example knows beforehand: the items, and a shortest sentence around each of them.

use super::items::{ItemId, Items};
use crate::analysis::Lookahead;
use crate::check::shortest::{Shortest, capped};
use crate::diagram::{Diagrams, Edge};
use crate::grammar::TokenKind;
use crate::graph;
use earley_runtime::__private::Agenda;

pub(super) struct SearchSpace<'a> {
    pub diagrams: &'a Diagrams,
    pub sets: &'a Lookahead,
    pub items: &'a Items<'a>,
    pub shortest: Shortest<'a>,
    /// For each state, its rank in a topological order: the states that its text can begin in rank no higher.
    pub heights: Vec<usize>,
    /// For each item, the fewest tokens before it and after its rule, and the source item on that way.
    contexts: Agenda<(ItemId, &'a Edge)>,
}

impl<'a> SearchSpace<'a> {
    pub fn new(diagrams: &'a Diagrams, sets: &'a Lookahead, items: &'a Items<'a>) -> Self {
        let shortest = Shortest::new(diagrams);
        let mut onward = vec![Vec::new(); items.list.len()];
        for (id, item) in (0..).zip(&items.list) {
            for &(source, edge) in &item.sources {
                let length =
                    if item.is_predicted { shortest.rest(edge.target) } else { shortest.of(edge.symbol) };
                onward[source as usize].push((id, edge, length));
            }
        }
        let mut contexts = Agenda::new(items.list.len(), 0..diagrams.entries.len() as ItemId);
        while let Some((source, length)) = contexts.settle() {
            for &(item, edge, more) in &onward[source as usize] {
                contexts.offer(item, length + u64::from(more), (source, edge));
            }
        }
        let heights = graph::component_numbers(&diagrams.begins_with(&sets.can_end));
        Self { diagrams, sets, items, shortest, heights, contexts }
    }

    pub fn context_length(&self, item: ItemId) -> u32 {
        capped(self.contexts.costs[item as usize])
    }

    /// The entry point and the tokens of a shortest sentence in which `middle` runs from `item` to its rule's end.
    pub fn sentence(&self, mut item: ItemId, middle: &[TokenKind]) -> (u32, Vec<TokenKind>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let Some((source, edge)) = self.contexts.steps[item as usize] {
            match self.items.list[item as usize].is_predicted {
                true => after.push(edge.target),
                false => before.push(edge.symbol),
            }
            item = source;
        }
        let mut tokens = Vec::new();
        before.iter().rev().for_each(|&symbol| self.shortest.write(symbol, &mut tokens));
        tokens.extend_from_slice(middle);
        after.iter().for_each(|&state| self.shortest.write_rest(state, &mut tokens));
        // The last token is the end of the text.
        tokens.pop();
        (item, tokens)
    }
}
