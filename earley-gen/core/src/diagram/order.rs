//! The order in which a backtracking parser would try the children of each rule under `%prefer first`.
//!
//! A *place* is where such a parser stands after a child. It knows the child's occurrence, and which turn of a
//! repetition has taken no token yet, since a turn may not stay empty. The places come from Thompson's construction,
//! whose empty edges have an order. Those of Glushkov's diagrams have none.

use super::{Diagrams, StateId};
use crate::grammar::{AlternativeId, Expr, Grammar, Id};
use crate::syntax::Times;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub struct Order {
    /// For each place, its steps from the first to be tried.
    pub places: Vec<Vec<Step>>,
    /// The places of each of the grammar's rules. The rule starts at the first, if it has any.
    pub rules: Vec<Range<u32>>,
}

#[derive(Clone, Copy)]
pub enum Step {
    /// Goes on at the place `target`, or at `if_empty` after a child without tokens.
    Child {
        occurrence: StateId,
        target: u32,
        if_empty: u32,
    },
    End(AlternativeId),
}

/// A turn that has no token yet, by how many repetitions lie around its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Turn {
    /// It cannot end.
    Optional(usize),
    /// The first turn of a `+`. It can end, but then no other follows it or any turn inside it.
    Demanded(usize),
}

#[derive(Clone, Copy)]
enum Way {
    Free,
    /// An occurrence, and whether it is a rule's.
    Child(StateId, bool),
    Begin(Turn),
    /// Ends a turn of the repetition at this depth.
    Finish(usize),
    /// Ends a turn of a `+` or a `*` in order to begin the next.
    Repeat,
    End(AlternativeId),
}

/// A point of the [`Net`], and the turn that has no token yet.
type Place = (usize, Option<Turn>);

/// Thompson's automaton of one rule: points, each with the ways that leave it in order.
#[derive(Default)]
struct Net {
    ways: Vec<Vec<(Way, usize)>>,
    /// Those of the current alternative that are still to be met, from the last.
    occurrences: Vec<StateId>,
    /// Whether `%error` has an occurrence, as it does for recovery.
    keeps_errors: bool,
}

impl Order {
    pub fn new(grammar: &Grammar, written: &Diagrams) -> Self {
        let mut order = Self { places: Vec::new(), rules: vec![0..0; grammar.rules.len()] };
        let mut occurrences = vec![Vec::new(); grammar.alternatives.len()];
        for id in (0..written.states.len()).rev().map(StateId::new) {
            if let Some((_, alternative)) = written.state(id).occurrence.filter(|it| it.0 == id) {
                occurrences[alternative.index()].push(id);
            }
        }
        for rule in grammar.rule_ids().filter(|&rule| grammar.rule(rule).prefers_first) {
            let mut net = Net::default();
            let start = net.point();
            for (id, alternative) in grammar.alternatives_of(rule).filter(|(_, it)| !it.is_duplicate) {
                net.occurrences = std::mem::take(&mut occurrences[id.index()]);
                net.keeps_errors = net.occurrences.len() > count_symbols(&alternative.body);
                let begin = net.step(start, Way::Free);
                let end = net.add(&alternative.body, begin, 0);
                net.step(end, Way::End(id));
            }
            let (first, mut places, mut numbers) = (order.places.len(), vec![(start, None)], HashMap::new());
            while let Some(&place) = places.get(order.places.len() - first) {
                order.places.push(net.steps(place, &mut |place| {
                    *numbers.entry(place).or_insert_with(|| {
                        places.push(place);
                        (first + places.len() - 1) as u32
                    })
                }));
            }
            order.rules[rule.index()] = first as u32..order.places.len() as u32;
        }
        order
    }

    /// Whether a rule that can end at `place` tries that only after all its children.
    pub fn ends_last(&self, place: u32) -> bool {
        let is_child = |step: &&Step| matches!(step, Step::Child { .. });
        !self.places[place.index()].iter().skip_while(is_child).any(|step| is_child(&step))
    }
}

fn count_symbols(expr: &Expr) -> usize {
    match expr {
        Expr::Symbol(..) => 1,
        Expr::Repeat(item, Times { min, max }) => count_symbols(item) * max.unwrap_or(*min.max(&1)) as usize,
        _ => expr.parts().fold(0, |sum, part| sum + count_symbols(part)),
    }
}

impl Net {
    fn point(&mut self) -> usize {
        self.ways.push(Vec::new());
        self.ways.len() - 1
    }

    /// Adds a way to a new point. It is tried after those that `from` already has.
    fn step(&mut self, from: usize, way: Way) -> usize {
        let to = self.point();
        self.ways[from].push((way, to));
        to
    }

    fn join(&mut self, ends: Vec<usize>) -> usize {
        let to = self.point();
        ends.iter().for_each(|&end| self.ways[end].push((Way::Free, to)));
        to
    }

    /// Adds `expr` after `from`, inside `depth` repetitions, and gives its end. It meets the occurrences in the same
    /// order as Glushkov's construction.
    fn add(&mut self, expr: &Expr, from: usize, depth: usize) -> usize {
        match expr {
            Expr::Error if !self.keeps_errors => self.point(),
            Expr::Symbol(..) | Expr::Error => {
                let is_rule = matches!(expr, Expr::Symbol(symbol, _) if symbol.as_rule().is_some());
                // The diagrams without mistakes lack the occurrences of a `%report`.
                let Some(occurrence) = self.occurrences.pop() else { return self.point() };
                self.step(from, Way::Child(occurrence, is_rule))
            }
            Expr::Choice(choices) => {
                let mut ends = Vec::new();
                for choice in choices {
                    let begin = self.step(from, Way::Free);
                    ends.push(self.add(choice, begin, depth));
                }
                self.join(ends)
            }
            Expr::Repeat(item, Times { min, max: Some(max) }) => {
                let (mut at, mut ends) = (from, Vec::new());
                for copy in 0..*max {
                    ends.extend((copy >= *min).then_some(at));
                    let begin = self.step(at, Way::Free);
                    at = self.add(item, begin, depth);
                }
                ends.push(at);
                self.join(ends)
            }
            Expr::Repeat(item, Times { min, max: None }) => {
                let from = (1..*min).fold(from, |at, _| self.add(item, at, depth));
                let turn = if *min == 0 { Turn::Optional(depth) } else { Turn::Demanded(depth) };
                let begin = self.step(from, Way::Begin(turn));
                let inside = self.step(begin, Way::Free);
                let end = self.add(item, inside, depth + 1);
                let again = self.step(end, Way::Repeat);
                self.ways[again].push((Way::Begin(Turn::Optional(depth)), begin));
                let after = self.step(end, Way::Finish(depth));
                self.join(if *min == 0 { vec![after, from] } else { vec![after] })
            }
            // A turn is a separator and the item after it.
            Expr::Separated(item, separator) => {
                let begin = self.step(from, Way::Free);
                let end = self.add(item, begin, depth + 1);
                let after = self.step(end, Way::Finish(depth));
                let again = self.step(after, Way::Begin(Turn::Optional(depth)));
                let between = self.add(separator, again, depth + 1);
                self.ways[between].push((Way::Free, begin));
                self.join(vec![after])
            }
            _ => expr.parts().fold(from, |at, part| self.add(part, at, depth)),
        }
    }

    /// The steps from a place, by a depth-first search. `number` names the places that they lead to.
    fn steps(&self, place: Place, number: &mut dyn FnMut(Place) -> u32) -> Vec<Step> {
        let leave = |(point, empty): Place, pending: &mut Vec<_>| {
            for &(way, to) in self.ways[point].iter().rev() {
                pending.push((way, to, empty));
            }
        };
        // No step comes twice, since each child and each end has a point of its own.
        let (mut steps, mut pending, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        leave(place, &mut pending);
        while let Some((way, to, empty)) = pending.pop() {
            let empty = match (way, empty) {
                (Way::Child(_, false) | Way::End(_), _) => None,
                (Way::Begin(turn @ Turn::Optional(_)), _) | (Way::Begin(turn), None) => Some(turn),
                (Way::Repeat, Some(_)) => continue,
                (Way::Finish(depth), Some(Turn::Optional(own))) if own == depth => continue,
                (Way::Finish(depth), Some(Turn::Demanded(own))) if own == depth => None,
                _ => empty,
            };
            match way {
                _ if !seen.insert((to, empty)) => {}
                Way::Child(occurrence, _) => steps.push(Step::Child {
                    occurrence,
                    target: number((to, None)),
                    if_empty: number((to, empty)),
                }),
                Way::End(alternative) => steps.push(Step::End(alternative)),
                _ => leave((to, empty), &mut pending),
            }
        }
        steps
    }
}
