//! What precedence asks of each child.

use crate::model::{Associativity, Atom, Flags, Grammar, Item, Label, SkipSet, Suffix};

/// A rule, with the limits that precedence puts on it.
#[derive(Clone, PartialEq)]
pub struct Role {
    pub rule: usize,
    limits: Limits,
    /// The alternatives of other rules that this node is the whole of, each with its rule, level and limits.
    wholes: Vec<(usize, usize, Limits)>,
    /// The tokens that it may not be, as the operator of a prefix.
    barred: Vec<usize>,
    /// What an inlined rule hands on to its children.
    pub label: Option<Label>,
    pub scope: Scope,
}

/// What a node takes over from those around it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Scope {
    pub flags: Flags,
    /// Between its own children.
    pub skips: SkipSet,
    /// Before its first token.
    pub skips_before: SkipSet,
}

#[derive(Clone, Copy, PartialEq)]
struct Limits {
    /// Down its first children, each node that is open on the left has a level below this.
    left: usize,
    /// The mirror image.
    right: usize,
    is_juxtaposed: bool,
}

/// Where a child stands in its alternative.
#[derive(Clone, Copy)]
pub struct Position {
    pub is_first: bool,
    pub is_last: bool,
    /// The alternative has one child, however it is read.
    pub is_whole: bool,
    /// It is in a list of operands, and could be the last.
    pub is_listed: bool,
    /// Whatever comes next can also follow a first operand.
    pub precedes_operator: bool,
    /// All children before it are of its rule.
    pub follows_operands: bool,
    /// The rule `e`, if the child is the `T` of a `T e`.
    pub prefix_of: Option<usize>,
}

const FREE: Limits = Limits { left: usize::MAX, right: usize::MAX, is_juxtaposed: false };

impl Role {
    pub fn free(rule: usize) -> Self {
        Self {
            rule,
            limits: FREE,
            wholes: Vec::new(),
            barred: Vec::new(),
            label: None,
            scope: Scope::default(),
        }
    }

    /// The nodes whose operands the children of this one are, at `level`.
    fn operators(&self, grammar: &Grammar, level: usize) -> Vec<(usize, usize, Limits)> {
        let has_levels = grammar.rules[self.rule].levels != [Associativity::Unstated];
        self.wholes.iter().copied().chain(has_levels.then_some((self.rule, level, self.limits))).collect()
    }

    /// The tokens that a child may not be. `infixes` gives each `T` of an `e T e`.
    pub fn barred(
        &self,
        grammar: &Grammar,
        level: usize,
        at: Position,
        infixes: &[Vec<usize>],
    ) -> Vec<usize> {
        let operators = self.operators(grammar, level);
        match operators.iter().find(|(rule, _, limits)| limits.is_juxtaposed && at.prefix_of == Some(*rule)) {
            Some(&(rule, ..)) => infixes[rule].clone(),
            None if at.is_whole => self.barred.clone(),
            None => Vec::new(),
        }
    }

    /// `None` if such a child would open a node on a side where it may not be open.
    pub fn of_child(
        &self,
        grammar: &Grammar,
        level: usize,
        rule: usize,
        at: Position,
        barred: Vec<usize>,
    ) -> Option<Self> {
        let (mut operators, mut child) = (self.operators(grammar, level), Self::free(rule));
        let Some(&(_, level, own)) = operators.iter().find(|operator| operator.0 == rule) else {
            operators.retain(|&(rule, level, _)| at.is_whole && (rule != self.rule || level > 0));
            let has_levels = grammar.rules[rule].levels != [Associativity::Unstated];
            return Some(Self {
                wholes: operators,
                barred: if has_levels { Vec::new() } else { barred },
                ..child
            });
        };
        let associativity = grammar.rules[rule].levels[level];
        let bound =
            |barred| level + usize::from(associativity != barred && associativity != Associativity::Nonassoc);
        let (left, right, limits) =
            (bound(Associativity::Left), bound(Associativity::Right), &mut child.limits);
        if at.is_first {
            *limits = Limits { right, ..own };
        } else {
            limits.is_juxtaposed = at.follows_operands;
        }
        if at.is_last {
            (limits.left, limits.right) = (limits.left.min(left), limits.right.min(own.right));
        } else if at.is_listed && !at.is_first {
            (limits.left, limits.right) = (left, if at.precedes_operator { right } else { usize::MAX });
        }
        (!(at.is_first && level >= own.left || at.is_last && level >= own.right)).then_some(child)
    }
}

impl Scope {
    /// The skips before a child, by whether the node holds a token before it.
    pub fn gaps(self) -> Vec<(Option<bool>, SkipSet)> {
        if self.skips == self.skips_before {
            vec![(None, self.skips)]
        } else {
            vec![(Some(false), self.skips_before), (Some(true), self.skips)]
        }
    }
}

/// The symbols of an alternative that is one symbol or a choice of symbols, and else `None`.
pub fn whole(items: &[Item]) -> Option<Vec<&Atom>> {
    let children: Vec<&Item> = items.iter().filter(|item| !matches!(item.atom, Atom::Guard(_))).collect();
    let [Item { atom, suffix: Suffix::Once, .. }] = children[..] else { return None };
    match atom.bare() {
        Atom::Group(choices) => {
            choices.iter().map(|items| whole(items)).collect::<Option<Vec<_>>>().map(|all| all.concat())
        }
        atom => Some(vec![atom]),
    }
}

/// `atoms`, and all that they lead to by whole alternatives of the rules that `is_open` accepts.
pub fn through_wholes<'g>(
    grammar: &'g Grammar,
    mut atoms: Vec<&'g Atom>,
    is_open: impl Fn(usize) -> bool,
) -> Vec<&'g Atom> {
    let mut next = 0;
    while let Some(&atom) = atoms.get(next) {
        if let Atom::Rule(rule) = *atom
            && is_open(rule)
            && !atoms[..next].contains(&atom)
        {
            atoms.extend(grammar.rules[rule].alternatives.iter().filter_map(|it| whole(&it.items)).flatten());
        }
        next += 1;
    }
    atoms
}
