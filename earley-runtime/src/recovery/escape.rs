//! The shortest sequence of tokens that leads from a kernel to the end of a sentence.

use super::shortest::{Shortest, Way};
use crate::base::ids::{EdgeId, RuleId, StateId};
use crate::base::lists::ListId;
use crate::base::pair_map::PairMap;
use crate::prefix::{Kernel, Recogniser};
use crate::tables::RuleTables;
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

pub(super) struct Escapes<'g> {
    rules: &'g RuleTables,
    shortest: Option<Shortest<'g>>,
    ways: Vec<Way>,
    /// A number for each rule with each token that it can start with, as far as gates tell those apart.
    starts: PairMap,
    /// By such a number and the symbol of a rule: the shortest way from a node of the first to a node of the second that
    /// starts with it. The value is an index into `ways`.
    climbs: PairMap,
    /// By an origin and a rule that started there and has ended: the shortest way on to the end of the sentence.
    exits: PairMap,
}

impl<'g> Escapes<'g> {
    pub fn new(rules: &'g RuleTables) -> Self {
        let (shortest, ways, starts, climbs, exits) = Default::default();
        Self { rules, shortest, ways, starts, climbs, exits }
    }

    pub fn shortest(&mut self) -> &Shortest<'g> {
        self.shortest.get_or_insert_with(|| Shortest::new(self.rules))
    }

    /// The shortest way from `kernel` to the end of a sentence. The end of the text counts as its last token.
    pub fn from(&mut self, recogniser: &Recogniser<'_>, kernel: Kernel) -> Way {
        let mut best = Way::NEVER;
        for seed in recogniser.seeds(kernel) {
            let exit = self.exit(recogniser, seed.origin, self.rules.rule_of(seed.state));
            best = best.min(self.shortest().from(seed.state).then(exit));
        }
        best
    }

    fn exit(&mut self, recogniser: &Recogniser<'_>, origin: ListId, rule: RuleId) -> Way {
        let (mut pending, mut best) = (vec![(origin, rule)], Way::NEVER);
        while let Some(&(origin, rule)) = pending.last() {
            if let Some(known) = self.exits.get((origin.0, rule.0)) {
                best = self.ways[known as usize];
                pending.pop();
                continue;
            }
            let count = pending.len();
            best = if recogniser.lists.waits(origin).is_empty() { Way::EMPTY } else { Way::NEVER };
            for &[symbol, state, outer] in recogniser.lists.waits(origin) {
                let Some(climb) = self.climb(rule, symbol, recogniser.lists.predicted(origin)) else {
                    continue;
                };
                let parent = self.rules.rule_of(StateId(state));
                match self.exits.get((outer, parent.0)).map(|exit| self.ways[exit as usize]) {
                    Some(exit) => {
                        best = best.min(climb.then(self.shortest().from(StateId(state))).then(exit))
                    }
                    None => pending.push((ListId(outer), parent)),
                }
            }
            if pending.len() == count {
                self.exits.insert((origin.0, rule.0), self.ways.len() as u32);
                self.ways.push(best);
            }
        }
        best
    }

    /// `predicted` are the predicted rules of the origin.
    fn climb(&mut self, rule: RuleId, symbol: u32, predicted: &[u32]) -> Option<Way> {
        let (rules, mut queue) = (self.rules, BinaryHeap::new());
        let token = predicted.last().copied().filter(|_| rules.is_refined()).unwrap_or(0);
        let start = self.starts.get_or_insert((rule.0, token), self.starts.len() as u32);
        if symbol == rules.symbol(rule) {
            return Some(Way::EMPTY);
        } else if self.climbs.get((start, rules.symbol(rule))).is_none() {
            queue.push(Reverse((Way::EMPTY, rules.symbol(rule))));
        }
        while let Some(Reverse((way, reached))) = queue.pop() {
            if self.climbs.get((start, reached)).is_some() {
                continue;
            }
            self.climbs.insert((start, reached), self.ways.len() as u32);
            self.ways.push(way);
            for corner in
                rules.corner_lists.range(reached).filter(|&corner| rules.is_corner_open(corner, predicted))
            {
                let rest = self.shortest().from(rules.target(EdgeId(rules.corner_edge[corner])));
                queue.push(Reverse((way.then(rest), rules.symbol(RuleId(rules.corner_rule[corner])))));
            }
        }
        Some(self.ways[self.climbs.get((start, symbol))? as usize])
    }
}
