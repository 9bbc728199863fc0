//! Which child can come next in an alternative, by Thompson's construction, and what precedence asks of it.

use crate::model::{Alternative, Associativity, Atom, Grammar, Item, Label, Suffix};

/// A rule, with the limits that precedence puts on it.
#[derive(Clone, Copy, PartialEq)]
pub struct Role {
    pub rule: usize,
    /// Down its first children, each node that is open on the left has a level below this.
    left: usize,
    /// The mirror image.
    right: usize,
    /// What an inlined rule hands on to its children.
    label: Option<Label>,
}

/// The entry point's role is the first.
pub struct Roles {
    pub roles: Vec<Role>,
    /// For each role, its rule's alternatives.
    pub machines: Vec<Vec<Machine>>,
}

pub struct Machine {
    pub alternative: usize,
    pub can_be_empty: bool,
    /// From each state. The start is state 0, and each other one follows a symbol of the alternative.
    pub moves: Vec<Vec<Move>>,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub symbol: Symbol,
    pub label: Option<Label>,
    /// The state after the child. States are numbered in the order in which their symbols are written.
    pub occurrence: usize,
    pub is_last: bool,
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Token(usize),
    Role(usize),
}

impl Roles {
    pub fn new(grammar: &Grammar) -> Self {
        let mut all = Self { roles: vec![Role::free(0)], machines: Vec::new() };
        while let Some(&role) = all.roles.get(all.machines.len()) {
            let alternatives = &grammar.rules[role.rule].alternatives;
            let text = |index: usize| (&alternatives[index].items, alternatives[index].name);
            let once = (0..alternatives.len())
                .filter(|&index| (0..index).all(|earlier| text(earlier) != text(index)));
            let machines = once.map(|index| all.machine(grammar, role, index)).collect();
            all.machines.push(machines);
        }
        all
    }

    fn machine(&mut self, grammar: &Grammar, role: Role, index: usize) -> Machine {
        let alternative = &grammar.rules[role.rule].alternatives[index];
        let mut net = Net::default();
        let (start, end) = (net.point(), net.point());
        net.items(&alternative.items, role.label, start, end);
        let reached: Vec<Vec<usize>> = [start]
            .into_iter()
            .chain(net.symbols.iter().map(|symbol| symbol.to))
            .map(|point| net.reach(point))
            .collect();

        let mut moves = vec![Vec::new(); reached.len()];
        for (state, moves) in moves.iter_mut().enumerate() {
            for (occurrence, written) in
                (1..).zip(&net.symbols).filter(|(_, next)| reached[state].contains(&next.from))
            {
                for is_last in [false, true]
                    .into_iter()
                    .filter(|&is_last| !is_last || reached[occurrence].contains(&end))
                {
                    let symbol = match *written.atom {
                        Atom::Token(token) => Some(Symbol::Token(token)),
                        Atom::Rule(rule) => {
                            let label = written.label.filter(|_| grammar.rules[rule].is_inlined());
                            let child = role.of_child(grammar, alternative, rule, [state == 0, is_last]);
                            child.map(|child| Symbol::Role(self.index(Role { label, ..child })))
                        }
                        Atom::Group(_) => unreachable!("a group is no symbol"),
                    };
                    moves.extend(symbol.map(|symbol| Move {
                        symbol,
                        label: written.label,
                        occurrence,
                        is_last,
                    }));
                }
            }
        }
        Machine { alternative: index, can_be_empty: reached[0].contains(&end), moves }
    }

    fn index(&mut self, role: Role) -> usize {
        self.roles.iter().position(|&known| known == role).unwrap_or_else(|| {
            self.roles.push(role);
            self.roles.len() - 1
        })
    }
}

impl Role {
    fn free(rule: usize) -> Self {
        Self { rule, left: usize::MAX, right: usize::MAX, label: None }
    }

    /// `None` if such a child would open this node on a side where it may not be open.
    fn of_child(
        self,
        grammar: &Grammar,
        alternative: &Alternative,
        rule: usize,
        [is_first, is_last]: [bool; 2],
    ) -> Option<Self> {
        let (level, mut child) = (alternative.level, Self::free(rule));
        let associativity = grammar.rules[self.rule].levels[level];
        if rule != self.rule || grammar.rules[rule].levels == [Associativity::Unstated] {
            return Some(child);
        }
        let bound = |barred| {
            if associativity == barred || associativity == Associativity::Nonassoc {
                level
            } else {
                level + 1
            }
        };
        if is_first {
            (child.left, child.right) = (self.left, bound(Associativity::Right));
        }
        if is_last {
            (child.left, child.right) =
                (child.left.min(bound(Associativity::Left)), child.right.min(self.right));
        }
        (!(is_first && level >= self.left || is_last && level >= self.right)).then_some(child)
    }
}

/// Points, joined by symbols and by free steps.
#[derive(Default)]
struct Net<'g> {
    free_steps: Vec<Vec<usize>>,
    symbols: Vec<Written<'g>>,
}

struct Written<'g> {
    from: usize,
    atom: &'g Atom,
    label: Option<Label>,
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
            _ => self.symbols.push(Written { from, atom, label, to }),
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
