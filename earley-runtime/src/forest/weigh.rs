//! Drops the readings that an imported grammar's weights speak against, before one is picked.

use super::graph::{Graph, Kind, Link, NO_LINK, NodeId};
use super::meter::Meter;
use crate::base::ids::{AlternativeId, Id};
use crate::budget::Config;
use crate::error::Error;
use crate::tables::RuleTables;
use alloc::vec::Vec;

/// It is reached through a pointer, so that only a grammar with weights links it.
#[derive(Clone, Copy, Debug)]
pub struct Weigh(pub(crate) fn(&mut Graph, &str, Config<'_>) -> Result<(), Error>);

impl Weigh {
    pub(crate) const LINKED: Self = Self(Graph::weigh);
}

impl Graph {
    fn weigh(&mut self, text: &str, config: Config<'_>) -> Result<(), Error> {
        let rules = config.rules;
        if rules.alternative_rank.is_empty() && rules.alternative_cost.is_empty() {
            return Ok(());
        }
        self.finish(text, config)?;
        let mut meter = Meter::new(self, text, config);
        if rules.alternative_cost.is_empty() {
            // The graph is copied.
            meter.spend(self, 0, self.bytes(), None)?;
            self.keep_highest_ranks(rules);
        } else {
            self.keep_most_probable(rules);
        }
        Ok(())
    }

    /// Bison's `%dprec`. Nothing is dropped if only cycles would be left.
    fn keep_highest_ranks(&mut self, rules: &RuleTables) {
        let highest = |node: NodeId| match self.node(node).kind() {
            Kind::Rule(_) => self.links_of(node).map(|(_, link)| rules.rank(link.tag)).max(),
            _ => None,
        };
        let mut ranks = alloc::vec![None; self.size().nodes];
        self.order.iter().for_each(|&node| ranks[node.index()] = highest(node));
        if let Some(kept) =
            self.filtered(|node, alternative| ranks[node.index()] == Some(rules.rank(alternative.0)))
        {
            *self = kept;
        }
    }

    /// Viterbi's reading. A tie goes to the earlier alternative, and then to the longer last child.
    fn keep_most_probable(&mut self, rules: &RuleTables) {
        let cost = |_, alternative: AlternativeId| {
            let [low, high] =
                [0, 1].map(|half| u64::from(rules.alternative_cost.at(alternative.0 * 2 + half)));
            f64::from_bits(high << 32 | low)
        };
        let key = |link: Link| (link.right.get().map(|child| self.node(child).start), link.tag);
        let (cheapest, _) = self.cheapest_links_by(cost, key);
        let chosen = self.order.iter().map(|&node| (node, cheapest[node.index()]));
        let chosen: Vec<_> =
            chosen.filter(|&(node, link)| link != NO_LINK && self.only_link(node).is_none()).collect();
        chosen.into_iter().for_each(|(node, link)| self.keep_only_link(node, link));
    }
}
