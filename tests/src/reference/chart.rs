//! Which role derives which span, as a least fixed point.

use super::moves::{Machine, Move, Roles, Symbol};
use crate::model::{GENERAL, SkipSet};
use std::ops::Range;

/// A set of positions is one word.
pub const MOST_POSITIONS: usize = 128;
type Positions = u128;

/// A token, after a gap that these skips allow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Terminal {
    /// `None` is the end of the text.
    pub token: Option<usize>,
    pub skips: SkipSet,
}

/// Positions, joined by tokens that never lead backwards.
#[derive(Clone)]
pub struct Lattice {
    /// For each position, where the token before it ends.
    pub offsets: Vec<usize>,
    /// From each position: a token, its span and the position after it.
    pub edges: Vec<Vec<(Terminal, Range<usize>, usize)>>,
    /// For each position, the checks that fail there.
    pub failing: Vec<Vec<usize>>,
    pub finals: Vec<usize>,
    /// So many positions at the end are alike: every terminal leads from each back to itself.
    pub loops: usize,
}

impl Lattice {
    pub fn new(offset: usize) -> Self {
        Self {
            offsets: vec![offset],
            edges: vec![Vec::new()],
            failing: vec![Vec::new()],
            finals: Vec::new(),
            loops: 0,
        }
    }

    pub fn add_position(&mut self, offset: usize) -> usize {
        self.offsets.push(offset);
        self.edges.push(Vec::new());
        self.failing.push(Vec::new());
        self.offsets.len() - 1
    }

    pub fn connect(&mut self, from: usize, token: usize, span: Range<usize>, to: usize) {
        self.edges[from].push((Terminal { token: Some(token), skips: GENERAL }, span, to));
    }

    pub fn push(&mut self, token: usize, span: Range<usize>) {
        let to = self.add_position(span.end);
        self.connect(to - 1, token, span, to);
    }
}

pub struct Chart<'a> {
    pub roles: &'a Roles,
    pub lattice: &'a Lattice,
    /// For each start and role.
    ends: Vec<Vec<Positions>>,
}

impl<'a> Chart<'a> {
    pub fn new(roles: &'a Roles, lattice: &'a Lattice) -> Self {
        let mut chart =
            Self { roles, lattice, ends: vec![vec![0; roles.roles.len()]; lattice.offsets.len()] };
        for start in (0..lattice.offsets.len()).rev() {
            if (2..=lattice.loops).contains(&(lattice.offsets.len() - start)) {
                chart.ends[start] = chart.ends[start + 1].iter().map(|ends| ends >> 1).collect();
                continue;
            }
            while chart.grow(start) {}
        }
        chart
    }

    /// For a lattice whose tokens may lead backwards.
    pub fn with_cycles(roles: &'a Roles, lattice: &'a Lattice) -> Self {
        let mut chart = Self::new(roles, lattice);
        while (0..lattice.offsets.len()).rev().filter(|&start| chart.grow(start)).count() > 0 {}
        chart
    }

    /// Tells whether any role has got a further end.
    fn grow(&mut self, start: usize) -> bool {
        let mut has_grown = false;
        for (role, machines) in self.roles.machines.iter().enumerate().rev() {
            for machine in machines {
                let ends = self.ends_from(machine, 0, [start, start])
                    | Positions::from(self.can_end(machine, 0, start)) << start;
                has_grown |= ends & !self.ends[start][role] != 0;
                self.ends[start][role] |= ends;
            }
        }
        has_grown
    }

    pub fn derives(&self, role: usize, start: usize, end: usize) -> bool {
        self.ends[start][role] >> end & 1 == 1
    }

    /// Whether the guards let the node end after `state`.
    pub fn can_end(&self, machine: &Machine, state: usize, at: usize) -> bool {
        machine.gates[state].to_end.is_open(&self.lattice.failing[at])
    }

    /// Whether the child can come `at` a position, in a node that starts at `origin`.
    pub fn can_move(&self, machine: &Machine, step: &Move, [origin, at]: [usize; 2]) -> bool {
        step.follows_token.is_none_or(|follows| follows == (at != origin))
            && machine.gates[step.from].to_symbols[step.occurrence - 1].is_open(&self.lattice.failing[at])
    }

    /// Whether one or more further children lead from `state` at `at` to the end of the node.
    pub fn can_finish(&self, machine: &Machine, state: usize, [origin, at, end]: [usize; 3]) -> bool {
        self.ends_from(machine, state, [origin, at]) >> end & 1 == 1
    }

    fn ends_from(&self, machine: &Machine, state: usize, [origin, start]: [usize; 2]) -> Positions {
        let mut seen: Vec<Positions> = vec![0; machine.moves.len()];
        let (mut ends, mut pending) = (0, vec![(state, start)]);
        while let Some((state, at)) = pending.pop() {
            for step in &machine.moves[state] {
                let after = self.after(step.symbol, at);
                if after == 0 || !self.can_move(machine, step, [origin, at]) {
                    continue;
                }
                let mut fresh = after & !if step.is_last { ends } else { seen[step.state] };
                while fresh != 0 {
                    let next = fresh.trailing_zeros() as usize;
                    if step.is_last {
                        ends |= Positions::from(self.can_end(machine, step.state, next)) << next;
                    } else {
                        seen[step.state] |= 1 << next;
                        pending.push((step.state, next));
                    }
                    fresh &= fresh - 1;
                }
            }
        }
        ends
    }

    fn after(&self, symbol: Symbol, at: usize) -> Positions {
        match symbol {
            Symbol::Role(role) => self.ends[at][role],
            Symbol::Token(terminal) => {
                let mut after = 0;
                for edge in &self.lattice.edges[at] {
                    after |= Positions::from(edge.0 == terminal) << edge.2;
                }
                after
            }
        }
    }
}
