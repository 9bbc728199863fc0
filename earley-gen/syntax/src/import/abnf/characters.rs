//! Finds the items that always match just one character.

use crate::import::CharSet;
use crate::import::rules::Uses;
use crate::syntax::{Expr, ExprKind, Rule};
use std::collections::HashMap;

/// A chain of rules that each add a character would otherwise take quadratic time.
const MOST_RANGES: usize = 256;

/// The characters of each such rule.
pub(super) struct Characters(HashMap<String, CharSet>);

impl Characters {
    pub fn new(rules: &[Rule]) -> Self {
        let mut known = Self(HashMap::new());
        for rule in Uses::new(rules, &[]).bottom_up().map(|index| &rules[index]) {
            let set = known.of_all(rule.alternatives.iter().map(|alternative| &alternative.body));
            known.0.extend(set.map(|set| (rule.name.text.clone(), set)));
        }
        known
    }

    pub fn of(&self, expr: &Expr) -> Option<CharSet> {
        match &expr.kind {
            ExprKind::Terminal(terminal) => CharSet::of_terminal(terminal),
            ExprKind::Choice(choices) => self.of_all(choices.iter()),
            ExprKind::Name(name, sides) => match sides.split_first() {
                Some((any, except)) => Some(self.of(any)?.without(&self.of_all(except.iter())?)),
                None => self.0.get(name).cloned(),
            },
            _ => None,
        }
    }

    fn of_all<'e>(&self, choices: impl Iterator<Item = &'e Expr>) -> Option<CharSet> {
        let sets = choices.map(|choice| self.of(choice)).collect::<Option<Vec<_>>>()?;
        Some(CharSet::new(sets.iter().flat_map(CharSet::ranges)))
            .filter(|it| it.ranges().count() <= MOST_RANGES)
    }
}
