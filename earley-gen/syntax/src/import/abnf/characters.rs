//! Finds the items that always match just one character.

use crate::by_name::ByName;
use crate::graph;
use crate::import::CharSet;
use crate::import::rules::Uses;
use crate::syntax::{Expr, ExprKind, Rule};

/// A chain of rules that each add a character would otherwise take quadratic time.
const MOST_RANGES: usize = 256;

/// The characters of each such rule.
pub(super) struct Characters(ByName<CharSet>);

impl Characters {
    pub fn new(rules: &[Rule]) -> Self {
        let mut known = Self(ByName::default());
        for index in graph::bottom_up(&Uses::new(rules, &[]).successors) {
            let Rule { name, alternatives, .. } = &rules[index as usize];
            let set = known.of_all(&mut alternatives.iter().map(|alternative| &alternative.body));
            known.0.group(&name.text).extend(set);
        }
        known
    }

    pub fn of(&self, expr: &Expr) -> Option<CharSet> {
        match &expr.kind {
            ExprKind::Terminal(terminal) => CharSet::of_terminal(terminal),
            ExprKind::Choice(choices) => self.of_all(&mut choices.iter()),
            ExprKind::Name(name, sides) => match sides.split_first() {
                Some((any, except)) => Some(self.of(any)?.without(&self.of_all(&mut except.iter())?)),
                None => self.0.get(name).last().cloned(),
            },
            _ => None,
        }
    }

    fn of_all(&self, choices: &mut dyn Iterator<Item = &Expr>) -> Option<CharSet> {
        let mut ranges = Vec::new();
        for choice in choices {
            ranges.extend_from_slice(self.of(choice)?.ranges());
        }
        Some(CharSet::new(&ranges)).filter(|it| it.ranges().len() <= MOST_RANGES)
    }
}
