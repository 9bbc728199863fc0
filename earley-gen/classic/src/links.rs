//! The top-down filter of the corner parsers: which symbols a goal can be built up from.

use crate::rules::{Production, Rules};
use earley_tools::bnf::Symbol;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::BitOr;

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Sides {
    pub left: bool,
    pub right: bool,
}

/// A production's corner, and the sides of it on which the other symbols can stand.
pub(crate) type Corner = fn(&Production) -> Option<(Symbol, Sides)>;

pub(crate) struct Links<'a> {
    rules: &'a Rules,
    pub corner: Corner,
    /// A goal's links are worked out when it first comes up.
    known: RefCell<HashMap<Symbol, HashMap<Symbol, Sides>>>,
    /// How many links have been asked for or worked out.
    pub asked: Cell<usize>,
}

impl<'a> Links<'a> {
    pub fn new(rules: &'a Rules, corner: Corner) -> Self {
        Self { rules, corner, known: RefCell::default(), asked: Cell::new(0) }
    }

    pub fn of_left_corners(rules: &'a Rules) -> Self {
        Self::new(rules, |production| Some((*production.symbols.first()?, Sides::default())))
    }

    /// If `symbol` is a corner of `goal`, through one production or more: the sides on which those can add symbols.
    pub fn between(&self, symbol: Symbol, goal: Symbol) -> Option<Sides> {
        self.read(goal, |links| links.get(&symbol).copied())
    }

    /// The sides on which anything can be added on the way up to `goal`.
    pub fn sides_below(&self, goal: Symbol) -> Sides {
        self.read(goal, |links| links.values().fold(Sides::default(), |all, &sides| all | sides))
    }

    fn read<T>(&self, goal: Symbol, read: impl FnOnce(&HashMap<Symbol, Sides>) -> T) -> T {
        self.asked.set(self.asked.get() + 1);
        read(self.known.borrow_mut().entry(goal).or_insert_with(|| self.search(goal)))
    }

    fn search(&self, goal: Symbol) -> HashMap<Symbol, Sides> {
        let (mut links, mut pending) = (HashMap::new(), vec![(goal, Sides::default())]);
        while let Some((symbol, above)) = pending.pop() {
            let productions = symbol.as_rule().into_iter().flat_map(|rule| self.rules.of(rule));
            for (corner, own) in productions.filter_map(self.corner) {
                let sides = above | own | links.get(&corner).copied().unwrap_or_default();
                if links.insert(corner, sides) != Some(sides) {
                    pending.push((corner, sides));
                }
            }
        }
        self.asked.set(self.asked.get() + links.len());
        links
    }
}

impl BitOr for Sides {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { left: self.left || other.left, right: self.right || other.right }
    }
}
