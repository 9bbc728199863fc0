//! The nullable, productive and reachable rules of plain BNF, and its graphs of left corners and chain rules.
//!
//! The generator finds such sets on diagrams. These follow the BNF as the passes rewrite it, and keep each round of the
//! fixpoint for `--explain`.

use super::{Alternative, Bnf, Id, RuleId, Symbol};
use earley_gen_core::graph;

/// For each rule, the rules that it leads to.
pub type Graph = Vec<Vec<u32>>;

/// The rules that derive a text of some kind: any text, or the empty one.
pub struct Derivers {
    /// The rules that each round finds, each with an alternative that uses only rules of earlier rounds.
    pub rounds: Vec<Vec<(RuleId, usize)>>,
    pub members: Vec<bool>,
}

impl Derivers {
    pub fn has(&self, symbol: Symbol) -> bool {
        symbol.as_rule().is_some_and(|rule| self.members.get(rule.index()) == Some(&true))
    }

    pub fn has_all(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.has(symbol))
    }

    /// How many of the first symbols are members.
    pub fn leading(&self, symbols: &[Symbol]) -> usize {
        symbols.iter().take_while(|&&symbol| self.has(symbol)).count()
    }
}

impl Bnf {
    /// The rules that derive some text.
    pub fn productive(&self) -> Derivers {
        self.derivers(|alternative| alternative.rules().count())
    }

    /// The rules that derive the empty text.
    pub fn nullable(&self) -> Derivers {
        self.derivers(|alternative| alternative.symbols.len())
    }

    /// Each alternative counts down the symbols that it `needs`, so all rounds together take linear time.
    fn derivers(&self, needs: impl Fn(&Alternative) -> usize) -> Derivers {
        let (mut counts, mut users) = (Vec::new(), vec![Vec::new(); self.rules.len()]);
        for rule in self.ids() {
            for (index, alternative) in self[rule].alternatives.iter().enumerate() {
                alternative.rules().for_each(|used| users[used.index()].push(counts.len()));
                counts.push((needs(alternative), (rule, index)));
            }
        }
        let mut found = Derivers { rounds: Vec::new(), members: vec![false; self.rules.len()] };
        let mut round: Vec<_> = counts.iter().filter(|(count, _)| *count == 0).map(|&(_, it)| it).collect();
        loop {
            round.sort_unstable();
            round.retain(|(rule, _)| !std::mem::replace(&mut found.members[rule.index()], true));
            if round.is_empty() {
                return found;
            }
            let mut next = Vec::new();
            for &user in round.iter().flat_map(|(rule, _)| &users[rule.index()]) {
                counts[user].0 -= 1;
                next.extend((counts[user].0 == 0).then_some(counts[user].1));
            }
            found.rounds.push(std::mem::replace(&mut round, next));
        }
    }

    /// The graph that leads from each rule to the rules among the symbols that `pick` takes from its alternatives.
    pub fn graph(&self, pick: impl Fn(&[Symbol]) -> &[Symbol]) -> Graph {
        let of_rule = |rule| {
            let picked = self[rule].alternatives.iter().flat_map(|alternative| pick(&alternative.symbols));
            picked.filter_map(|symbol| Some(symbol.as_rule()?.0)).collect()
        };
        self.ids().map(of_rule).collect()
    }

    pub fn reachable(&self, roots: impl IntoIterator<Item = RuleId>) -> Vec<bool> {
        graph::reachable(&self.graph(|all| all), roots.into_iter().map(|rule| rule.0))
    }

    /// The graph that leads from each rule to those that it can begin with. Its cycles are left recursion.
    pub fn left_corners(&self, nullable: &Derivers) -> Graph {
        self.graph(|symbols| &symbols[..symbols.len().min(nullable.leading(symbols) + 1)])
    }

    /// The graph that leads from each rule to those that it can derive alone. Its cycles are those of the grammar.
    pub fn units(&self, nullable: &Derivers) -> Graph {
        self.graph(|symbols| match nullable.leading(symbols) {
            all if all == symbols.len() => symbols,
            first if nullable.has_all(&symbols[first + 1..]) => &symbols[first..=first],
            _ => &[],
        })
    }

    /// The rules that are left-recursive behind a symbol that can be empty, as `A` is in `A = B A "x"`.
    pub fn hidden_left_recursion(&self, nullable: &Derivers) -> Vec<RuleId> {
        let component = graph::component_numbers(&self.left_corners(nullable));
        let is_hidden = |(rule, Alternative { symbols, .. }): &(RuleId, &Alternative)| {
            let behind = symbols.iter().skip(1).take(nullable.leading(symbols));
            behind.filter_map(|it| it.as_rule()).any(|it| component[it.index()] == component[rule.index()])
        };
        self.alternatives().filter(is_hidden).map(|(rule, _)| rule).collect()
    }
}
