//! Drops the readings that an imported grammar's weights speak against, before one is picked.

use super::cheapest::Tie;
use super::graph::{Graph, NO_LINK};
use super::meter::Meter;
use crate::base::ids::{AlternativeId, Id};
use crate::budget::Config;
use crate::error::Error;
use crate::tables::RuleTables;
use alloc::vec;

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
        let mut highest = vec![0; self.size().nodes];
        for &node in self.order.iter().filter(|&&node| self.is_rule(node)) {
            for (_, link) in self.links_of(node) {
                highest[node.index()] = rules.rank(link.tag).max(highest[node.index()]);
            }
        }
        if let Some(kept) = self.filtered(&mut |node, it| rules.rank(it.0) == highest[node.index()]) {
            *self = kept;
        }
    }

    /// Viterbi's reading. A tie goes to the earlier alternative, and then to the longer last child.
    fn keep_most_probable(&mut self, rules: &RuleTables) {
        let mut cost = |_, alternative: AlternativeId| {
            let half = |half| u64::from(rules.alternative_cost.at(alternative.0 * 2 + half));
            f64::from_bits(half(1) << 32 | half(0))
        };
        let (cheapest, _) = self.cheapest_links(&mut cost, Tie::Leftmost);
        for (node, &link) in cheapest.iter().enumerate().filter(|&(_, &link)| link != NO_LINK) {
            self.retain_links(Id::new(node), &mut |id, _| id == link);
        }
    }
}
