//! `%prefer first`: lists every reading with the choices that a backtracking parser makes in it, and compares them.

use super::moves::Machine;
use super::readings::{Node, Part, Readings, Way};
use super::symbols::leaves;
use crate::model::{Atom, Item, Suffix};
use std::cmp::Ordering::{self, Equal, Less};
use std::rc::Rc;

/// How many steps the listing of one text may take.
const FUEL: usize = 6_000;

pub struct Reading {
    pub node: Node,
    pub way: Way,
    /// Under `first`: the choices before each child, and after the last.
    choices: Vec<Vec<usize>>,
    /// Those of the children that are nodes.
    pub below: Vec<Rc<Reading>>,
}

/// What is left to do in an alternative.
#[derive(Clone, Copy)]
enum Task<'g> {
    Item(&'g Item),
    Atom(&'g Atom),
    /// Leave the item, or take another turn of it.
    Repeat(&'g Item),
    /// A turn that began at this position has ended. It may be empty only as the one turn of a `+`.
    Turned(&'g Item, usize, bool),
}

#[derive(Clone)]
struct Attempt<'g> {
    tasks: Vec<Task<'g>>,
    way: Way,
    choices: Vec<Vec<usize>>,
    at: usize,
    has_last: bool,
}

struct Lister<'r, 'a> {
    all: &'r Readings<'a>,
    fuel: usize,
}

impl Readings<'_> {
    /// The reading that beats all others, if any. The outer `None` means that there are too many, or that the notation
    /// leaves it open.
    pub fn first(&self, root: Node) -> Option<Option<Rc<Reading>>> {
        if self.count().is_none() && !self.nodes.keys().all(|&node| self.rule(node).prefers_first) {
            return None;
        }
        let readings = Lister { all: self, fuel: FUEL }.readings(root, &[])?;
        let best = readings
            .iter()
            .reduce(|best, it| if self.compare(it, best) == Some(Less) { it } else { best })?;
        let is_tied =
            |other: &Rc<Reading>| !Rc::ptr_eq(best, other) && self.compare(best, other) == Some(Equal);
        // The same tokens, starting before or after a skip.
        if readings.iter().any(is_tied) {
            return None;
        }
        Some(
            readings
                .iter()
                .all(|other| self.compare(best, other).is_some_and(Ordering::is_le))
                .then(|| best.clone()),
        )
    }

    /// `None` if they first differ in a choice that no `%prefer` settles.
    fn compare(&self, one: &Reading, other: &Reading) -> Option<Ordering> {
        let rule = self.rule(one.node);
        let own = match (rule.is_preferred, rule.prefers_first) {
            (true, false) => one.way.rank(one.node).cmp(&other.way.rank(other.node)),
            _ => one.way.alternative.cmp(&other.way.alternative),
        };
        if own != Equal {
            return rule.is_preferred.then_some(own);
        }
        let mut below = one.below.iter().zip(&other.below);
        for index in 0.. {
            let order = one.choices.get(index).cmp(&other.choices.get(index));
            let order = match [one, other].map(|it| it.way.children.get(index).copied()) {
                _ if order != Equal => order,
                [None, None] => break,
                [Some((left, _)), Some((right, _))] if left != right => return None,
                [Some((_, Part::Node(_))), Some((_, Part::Node(_)))] => {
                    let (left, right) = below.next()?;
                    let child = self.rule(left.node);
                    let is_longest = child.is_preferred && !child.prefers_first;
                    if child.name != self.rule(right.node).name
                        || is_longest && !rule.is_preferred && left.node.end != right.node.end
                    {
                        return None;
                    }
                    self.compare(left, right)?
                }
                [Some((_, left)), Some((_, right))] if left == right => Equal,
                [
                    Some((_, Part::Token { end_byte: left, .. })),
                    Some((_, Part::Token { end_byte: right, .. })),
                ] => rule.is_preferred.then_some(right.cmp(&left))?,
                _ => return None,
            };
            if order != Equal {
                return Some(order);
            }
        }
        Some(Equal)
    }
}

impl<'a> Lister<'_, 'a> {
    fn readings(&mut self, node: Node, above: &[Node]) -> Option<Vec<Rc<Reading>>> {
        let (all, mut ways, mut readings) = (self.all, Vec::new(), Vec::new());
        if all.is_among(node, above) {
            // Only a rule under `%prefer` passes over the choice to enter a cycle.
            return above.iter().all(|&it| all.rule(it).is_preferred).then_some(readings);
        } else if all.rule(node).prefers_first {
            for machine in &all.chart.roles.machines[node.role] {
                self.backtrack(node, machine, &mut ways)?;
            }
        } else {
            ways.extend(all.nodes.get(&node)?.whole.iter().map(|way| (way.clone(), Vec::new())));
        }
        let open = [above, &[node]].concat();
        // Precedence can force a node to take an empty turn.
        ways.first()?;
        for (way, choices) in ways {
            let mut lists = vec![Vec::new()];
            for child in way.nodes() {
                let tails = self.readings(child, &open)?;
                // It can also force a node to enter a cycle.
                if tails.is_empty() && (child.start, child.end) != (node.start, node.end) {
                    return None;
                }
                self.fuel = self.fuel.checked_sub(lists.len() * tails.len())?;
                let longer = |head: &Vec<_>| {
                    tails.iter().map(|tail| [head, std::slice::from_ref(tail)].concat()).collect::<Vec<_>>()
                };
                lists = lists.iter().flat_map(longer).collect();
            }
            let reading =
                |below| Rc::new(Reading { node, way: way.clone(), choices: choices.clone(), below });
            readings.extend(lists.into_iter().map(reading));
        }
        Some(readings)
    }

    /// Adds each way through the alternative that makes `node`, with its choices.
    fn backtrack(
        &mut self,
        node: Node,
        machine: &Machine,
        ways: &mut Vec<(Way, Vec<Vec<usize>>)>,
    ) -> Option<()> {
        let all = self.all;
        let items: &'a [Item] =
            &all.grammar.rules[all.chart.roles.roles[node.role].rule].alternatives[machine.alternative].items;
        let (leaves, tasks) =
            (leaves(items), |items: &'a [Item]| items.iter().rev().map(Task::Item).collect::<Vec<_>>());
        let way = Way { alternative: machine.alternative, ..Way::default() };
        let mut pending = vec![Attempt {
            tasks: tasks(items),
            way,
            choices: vec![Vec::new()],
            at: node.start,
            has_last: false,
        }];
        while let Some(mut attempt) = pending.pop() {
            self.fuel = self.fuel.checked_sub(1)?;
            let at = attempt.at;
            // Each option is a list of tasks, from the last.
            let options: Vec<Vec<Task<'a>>> = match attempt.tasks.pop() {
                None => {
                    let is_done = at == node.end && (attempt.has_last || attempt.way.children.is_empty());
                    ways.extend(is_done.then_some((attempt.way, attempt.choices)));
                    continue;
                }
                Some(Task::Item(item)) => {
                    let (atom, more) = (Task::Atom(&item.atom), Task::Repeat(item));
                    match item.suffix {
                        Suffix::Once => vec![vec![atom]],
                        Suffix::Optional => vec![vec![atom], vec![]],
                        Suffix::Star => vec![vec![more]],
                        Suffix::Plus => vec![vec![Task::Turned(item, at, true), atom]],
                        Suffix::StarSeparated(_) => vec![vec![more, atom], vec![]],
                        Suffix::PlusSeparated(_) => vec![vec![more, atom]],
                    }
                }
                Some(Task::Repeat(item)) => {
                    let mut turn = vec![Task::Turned(item, at, false), Task::Atom(&item.atom)];
                    if let Suffix::StarSeparated(atom) | Suffix::PlusSeparated(atom) = &item.suffix {
                        turn.push(Task::Atom(atom));
                    }
                    vec![turn, vec![]]
                }
                Some(Task::Turned(item, start, _)) if start < at => vec![vec![Task::Repeat(item)]],
                Some(Task::Turned(.., may_be_empty)) => Vec::from_iter(may_be_empty.then(Vec::new)),
                Some(Task::Atom(Atom::Group(choices))) => choices.iter().map(|items| tasks(items)).collect(),
                Some(Task::Atom(_)) if attempt.has_last => continue,
                Some(Task::Atom(atom)) => {
                    let occurrence = 1 + leaves.iter().position(|&leaf| std::ptr::eq(leaf, atom))?;
                    for step in
                        machine.moves[attempt.way.state()].iter().filter(|it| it.occurrence == occurrence)
                    {
                        for (part, end) in all.fitting_parts(node, machine, step, at) {
                            let mut next = Attempt { at: end, has_last: step.is_last, ..attempt.clone() };
                            next.way.push(step, part, end);
                            next.choices.push(Vec::new());
                            pending.push(next);
                        }
                    }
                    continue;
                }
            };
            for (choice, tasks) in options.into_iter().enumerate() {
                let mut next = attempt.clone();
                next.tasks.extend(tasks);
                next.choices.last_mut()?.push(choice);
                pending.push(next);
            }
        }
        Some(())
    }
}
