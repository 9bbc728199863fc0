//! A grammar in plain BNF: each alternative is a row of tokens and rules. `earley-classic` parses with it, and
//! [`transform`](crate::transform) rewrites it. It has no stable API.
#![allow(missing_docs)]

mod analysis;
mod lower;
mod paths;

pub use earley_gen_core::grammar::{Id, RuleId, Symbol, TokenKind};
use earley_gen_core::import::convert::names::Names;
use std::collections::{HashMap, HashSet};
use std::ops::{Index, IndexMut};

pub use crate::additions::demand_plain;
pub use crate::faults::refusal;
pub use analysis::{Derivers, Graph};
pub use paths::Style;

pub struct Bnf {
    /// The grammar's rules under their own ids, then those that were added. A rule that is gone has no alternatives.
    pub rules: Vec<Rule>,
    pub starts: Vec<RuleId>,
    /// How each token is written in a rule.
    pub tokens: Vec<String>,
    names: Names,
}

#[derive(Clone)]
pub struct Rule {
    /// Valid in the notation, and like no other.
    pub name: String,
    /// The grammar's rule that it is, or that it was made for.
    pub written: RuleId,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Alternative {
    pub symbols: Vec<Symbol>,
    /// The index of the symbol that `^` marks.
    pub head: Option<usize>,
    /// The grammar's rule of which it makes a node. Without one, its children go to its parent.
    pub node: Option<RuleId>,
}

/// How many more items may be made.
pub(crate) struct Budget(pub usize);

/// The error of a [`Budget`] that has run out.
pub(crate) struct Spent;

impl Bnf {
    pub fn ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    pub fn alternatives(&self) -> impl Iterator<Item = (RuleId, &Alternative)> {
        self.ids().flat_map(|rule| self[rule].alternatives.iter().map(move |alternative| (rule, alternative)))
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token.index()],
            Symbol::Rule(rule) => &self[rule].name,
        }
    }

    /// A right side, in the notation.
    pub fn spell(&self, symbols: &[Symbol]) -> String {
        let names: Vec<&str> = symbols.iter().map(|&symbol| self.name(symbol)).collect();
        if names.is_empty() { "%empty".into() } else { names.join(" ") }
    }

    /// Adds a rule on behalf of `parent`. It gets a number if the name is taken.
    pub(crate) fn add(&mut self, parent: RuleId, name: &str, alternatives: Vec<Alternative>) -> RuleId {
        self.rules.push(Rule { name: self.names.fresh(name), written: self[parent].written, alternatives });
        RuleId::new(self.rules.len() - 1)
    }

    /// Adds `E_2` for `E`.
    pub(crate) fn add_numbered(&mut self, parent: RuleId, alternatives: Vec<Alternative>) -> RuleId {
        self.add(parent, &self[self[parent].written].name.clone(), alternatives)
    }

    /// Adds `E'` for `E`, or `E''` if that is taken.
    pub(crate) fn add_primed(&mut self, parent: RuleId) -> RuleId {
        let stem = self[parent].name.trim_end_matches('\'');
        match (1..=3).map(|count| stem.to_owned() + &"'".repeat(count)).find(|it| !self.is_taken(it)) {
            Some(name) => self.add(parent, &name, Vec::new()),
            None => self.add_numbered(parent, Vec::new()),
        }
    }

    pub(crate) fn is_taken(&self, name: &str) -> bool {
        self.names.taken.contains(name)
    }

    /// Lets `edit` change each alternative. It may add rules, which are left as they are.
    pub(crate) fn edit_alternatives(&mut self, mut edit: impl FnMut(&mut Self, RuleId, &mut Alternative)) {
        for rule in self.ids() {
            let mut alternatives = std::mem::take(&mut self[rule].alternatives);
            alternatives.iter_mut().for_each(|alternative| edit(self, rule, alternative));
            self[rule].alternatives = alternatives;
        }
    }

    /// `A = x y z` becomes `A = x A_2` and `A_2 = y z`. Alternatives that end alike share the new rules, and
    /// those make no nodes.
    pub fn make_binary(&mut self) {
        let mut pairs = HashMap::new();
        self.edit_alternatives(|bnf, rule, alternative| {
            while let [_, .., left, right] = alternative.symbols[..] {
                alternative.fold_tail(alternative.symbols.len() - 2, |pair| {
                    let key = (left, right, pair.head);
                    *pairs.entry(key).or_insert_with(|| bnf.add_numbered(rule, vec![pair]))
                });
            }
        });
    }

    /// Of alternatives with the same symbols, the first stays.
    pub(crate) fn drop_duplicates(&mut self) {
        for rule in &mut self.rules {
            let mut seen = HashSet::new();
            rule.alternatives.retain(|alternative| seen.insert(alternative.symbols.clone()));
        }
    }

    /// Drops the rules that are not kept, and every alternative that uses one.
    pub fn retain(&mut self, kept: &[bool]) {
        for (rule, &is_kept) in self.rules.iter_mut().zip(kept) {
            rule.alternatives.retain(|it| is_kept && it.rules().all(|used| kept[used.index()]));
        }
    }
}

impl Index<RuleId> for Bnf {
    type Output = Rule;

    fn index(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }
}

impl IndexMut<RuleId> for Bnf {
    fn index_mut(&mut self, rule: RuleId) -> &mut Rule {
        &mut self.rules[rule.index()]
    }
}

impl Alternative {
    pub(crate) fn of(symbols: impl IntoIterator<Item = Symbol>) -> Self {
        Self { symbols: symbols.into_iter().collect(), ..Self::default() }
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.symbols.iter().filter_map(|symbol| symbol.as_rule())
    }

    /// The rule that is its only symbol, if it is a chain rule.
    pub fn chain(&self) -> Option<RuleId> {
        if let [Symbol::Rule(rule)] = self.symbols[..] { Some(rule) } else { None }
    }

    /// Replaces the symbols from `at` on with the rule that `rule_of` gives for them. A head among them moves along.
    pub(crate) fn fold_tail(&mut self, at: usize, rule_of: impl FnOnce(Self) -> RuleId) {
        let head = self.head.and_then(|head| head.checked_sub(at));
        let tail = Self { head, ..Self::of(self.symbols.split_off(at)) };
        self.symbols.push(Symbol::Rule(rule_of(tail)));
        self.head = self.head.map(|head| head.min(at));
    }

    /// Its number of items, as the limit on a grammar's items counts them.
    pub(crate) fn size(&self) -> usize {
        self.symbols.len() + usize::from(self.symbols.len() != 1)
    }
}

impl Budget {
    pub fn spend(&mut self, items: usize) -> Result<(), Spent> {
        self.0 = self.0.checked_sub(items).ok_or(Spent)?;
        Ok(())
    }

    pub fn pay_for(&mut self, alternative: Alternative) -> Result<Alternative, Spent> {
        self.spend(alternative.size()).map(|()| alternative)
    }
}
