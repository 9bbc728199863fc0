//! Which symbol can follow which in an alternative, by Thompson's construction.

use super::gates::Gates;
use super::guards;
use crate::model::{Atom, Flags, Item, Label, Look, Suffix};
use std::collections::BTreeMap;

/// An alternative's symbols, numbered from 1. Number 0 stands for its start.
pub struct Symbols<'g> {
    pub written: Vec<Written<'g>>,
    pub next: Vec<Vec<usize>>,
    pub can_end: Vec<bool>,
}

/// Adds `value` unless it is there.
pub fn position_in<T: PartialEq>(values: &mut Vec<T>, value: T) -> usize {
    values.iter().position(|known| *known == value).unwrap_or_else(|| {
        values.push(value);
        values.len() - 1
    })
}

/// The symbols of an alternative, in the order in which they are written.
pub fn leaves(items: &[Item]) -> Vec<&Atom> {
    let mut net = Net::default();
    let point = net.point();
    net.items(items, None, point, point);
    net.symbols.iter().map(|symbol| symbol.atom).collect()
}

/// In a node that has these `flags`: the gates after the start and after each symbol, and the flags of each symbol.
/// `number` gives the check for a guard that looks at the text.
pub fn gates(
    items: &[Item],
    flags: Flags,
    mut number: impl FnMut(&Look, Flags) -> usize,
) -> (Vec<Gates>, Vec<Flags>) {
    let mut net = Net { flags, ..Net::default() };
    let (start, end, mut checks) = (net.point(), net.point(), BTreeMap::new());
    net.items(items, None, start, end);
    for &(point, look, flags) in &net.guards {
        match guards::settled(look, flags) {
            Some(true) => {}
            Some(false) => net.free_steps[point].clear(),
            None => _ = checks.insert(point, number(look, flags)),
        }
    }
    let points = [start].into_iter().chain(net.symbols.iter().map(|symbol| symbol.to));
    let gates =
        |point| Gates::new(&net.free_steps, &checks, point, net.symbols.iter().map(|it| it.from), end);
    (points.map(gates).collect(), net.symbols.iter().map(|symbol| symbol.flags).collect())
}

impl<'g> Symbols<'g> {
    /// It leaves out what leads to no text, and takes all guards to hold.
    pub fn new(items: &'g [Item], label: Option<Label>, productive: &[bool]) -> Self {
        let mut net = Net::default();
        let (start, end) = (net.point(), net.point());
        net.items(items, label, start, end);
        let points = [start].into_iter().chain(net.symbols.iter().map(|symbol| symbol.to));
        let reached: Vec<Vec<usize>> = points.map(|point| net.reach(point)).collect();
        let is_usable = |it: &Written<'_>| !matches!(*it.atom, Atom::Rule(rule) if !productive[rule]);
        let next = |points: &Vec<usize>| {
            let next = (1..).zip(&net.symbols).filter(|(_, it)| points.contains(&it.from) && is_usable(it));
            next.map(|(occurrence, _)| occurrence).collect()
        };
        let (next, can_end) =
            (reached.iter().map(next).collect(), reached.iter().map(|it| it.contains(&end)).collect());
        let mut all = Self { written: net.symbols, next, can_end };
        let is_live: Vec<bool> = (0..reached.len())
            .map(|from| all.can_end[from] || all.later(from).iter().any(|&it| all.can_end[it]))
            .collect();
        all.next.iter_mut().for_each(|next| next.retain(|&it| is_live[it]));
        all
    }

    pub fn atom(&self, occurrence: usize) -> &'g Atom {
        self.written[occurrence - 1].atom
    }

    pub fn rule(&self, occurrence: usize) -> Option<usize> {
        if let Atom::Rule(rule) = self.atom(occurrence) { Some(*rule) } else { None }
    }

    fn later(&self, occurrence: usize) -> Vec<usize> {
        let (mut later, mut done) = (self.next[occurrence].clone(), 0);
        while let Some(&from) = later.get(done) {
            self.next[from].iter().for_each(|&it| _ = position_in(&mut later, it));
            done += 1;
        }
        later
    }

    /// Whether it can be the last child, and a repetition can add more such children of its rule.
    pub fn is_listed(&self, occurrence: usize) -> bool {
        let repeats = |&it: &usize| {
            self.atom(it) == self.atom(occurrence) && self.can_end[it] && self.later(it).contains(&it)
        };
        self.rule(occurrence).is_some()
            && self.can_end[occurrence]
            && self.later(occurrence).iter().any(repeats)
    }

    /// The rule that must follow `occurrence`, and then end the alternative.
    pub fn prefix_of(&self, occurrence: usize) -> Option<usize> {
        let (next, rule) = (&self.next[occurrence], self.rule(*self.next[occurrence].first()?));
        rule.filter(|_| {
            !self.can_end[occurrence]
                && next.iter().all(|&it| self.rule(it) == rule && self.next[it].is_empty())
        })
    }
}

/// Points, joined by symbols and by free steps.
#[derive(Default)]
struct Net<'g> {
    free_steps: Vec<Vec<usize>>,
    symbols: Vec<Written<'g>>,
    /// Each with the point that it stands on.
    guards: Vec<(usize, &'g Look, Flags)>,
    /// Those of the item that is being added.
    flags: Flags,
}

pub struct Written<'g> {
    from: usize,
    pub atom: &'g Atom,
    pub label: Option<Label>,
    flags: Flags,
    to: usize,
}

impl<'g> Net<'g> {
    fn point(&mut self) -> usize {
        self.free_steps.push(Vec::new());
        self.free_steps.len() - 1
    }

    fn items(&mut self, items: &'g [Item], label: Option<Label>, mut from: usize, to: usize) {
        for item in items {
            let [before, after, next] = [(); 3].map(|()| self.point());
            self.free_steps[from].push(before);
            self.atom(&item.atom, item.label.or(label), before, after);
            self.free_steps[after].push(next);
            if matches!(item.suffix, Suffix::Optional | Suffix::Star | Suffix::StarSeparated(_)) {
                self.free_steps[from].push(next);
            }
            match &item.suffix {
                Suffix::Once | Suffix::Optional => {}
                Suffix::Star | Suffix::Plus => self.free_steps[after].push(before),
                Suffix::StarSeparated(atom) | Suffix::PlusSeparated(atom) => {
                    self.atom(atom, None, after, before)
                }
            }
            from = next;
        }
        self.free_steps[from].push(to);
    }

    fn atom(&mut self, atom: &'g Atom, label: Option<Label>, from: usize, to: usize) {
        match atom {
            Atom::Group(choices) => choices.iter().for_each(|items| self.items(items, label, from, to)),
            Atom::Parameter(argument) => self.atom(argument, label, from, to),
            Atom::Flagged(atom, settings) => {
                let outer = self.flags;
                for &(flag, is_on) in settings {
                    self.flags = self.flags & !(1 << flag) | Flags::from(is_on) << flag;
                }
                self.atom(atom, label, from, to);
                self.flags = outer;
            }
            Atom::Guard(look) => {
                let point = self.point();
                self.free_steps[from].push(point);
                self.free_steps[point].push(to);
                self.guards.push((point, look, self.flags));
            }
            Atom::Token(_) | Atom::Rule(_) => {
                self.symbols.push(Written { from, atom, label, flags: self.flags, to })
            }
        }
    }

    fn reach(&self, point: usize) -> Vec<usize> {
        let (mut reached, mut pending) = (Vec::new(), vec![point]);
        while let Some(point) = pending.pop() {
            if !reached.contains(&point) {
                reached.push(point);
                pending.extend(&self.free_steps[point]);
            }
        }
        reached
    }
}
