//! Which role derives which span, as a least fixed point.

use super::moves::{Machine, Roles, Symbol};
use std::ops::Range;

/// A set of positions is one word.
pub const MOST_POSITIONS: usize = 128;
type Positions = u128;

/// Positions, joined by tokens that never lead backwards.
#[derive(Clone)]
pub struct Lattice {
    /// For each position, where the token before it ends.
    pub offsets: Vec<usize>,
    /// From each position: a token, its span and the position after it.
    pub edges: Vec<Vec<(usize, Range<usize>, usize)>>,
    pub finals: Vec<usize>,
}

impl Lattice {
    pub fn new(offset: usize) -> Self {
        Self { offsets: vec![offset], edges: vec![Vec::new()], finals: Vec::new() }
    }

    pub fn add_position(&mut self, offset: usize) -> usize {
        self.offsets.push(offset);
        self.edges.push(Vec::new());
        self.offsets.len() - 1
    }

    pub fn connect(&mut self, from: usize, token: usize, span: Range<usize>, to: usize) {
        self.edges[from].push((token, span, to));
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
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for (role, machines) in roles.machines.iter().enumerate().rev() {
                    for machine in machines {
                        let ends = chart.ends_from(machine, 0, start)
                            | Positions::from(machine.can_be_empty) << start;
                        has_grown |= ends & !chart.ends[start][role] != 0;
                        chart.ends[start][role] |= ends;
                    }
                }
            }
        }
        chart
    }

    pub fn derives(&self, role: usize, start: usize, end: usize) -> bool {
        self.ends[start][role] >> end & 1 == 1
    }

    /// Whether one or more further children lead from `state` at `start` to the end of the node at `end`.
    pub fn can_finish(&self, machine: &Machine, state: usize, start: usize, end: usize) -> bool {
        self.ends_from(machine, state, start) >> end & 1 == 1
    }

    fn ends_from(&self, machine: &Machine, state: usize, start: usize) -> Positions {
        let mut seen: Vec<Positions> = vec![0; machine.moves.len()];
        let (mut ends, mut pending) = (0, vec![(state, start)]);
        while let Some((state, at)) = pending.pop() {
            for step in &machine.moves[state] {
                let after = self.after(step.symbol, at);
                if step.is_last {
                    ends |= after;
                    continue;
                }
                let mut fresh = after & !seen[step.state];
                seen[step.state] |= fresh;
                while fresh != 0 {
                    pending.push((step.state, fresh.trailing_zeros() as usize));
                    fresh &= fresh - 1;
                }
            }
        }
        ends
    }

    fn after(&self, symbol: Symbol, at: usize) -> Positions {
        match symbol {
            Symbol::Role(role) => self.ends[at][role],
            Symbol::Token(token) => {
                let mut after = 0;
                for edge in &self.lattice.edges[at] {
                    after |= Positions::from(edge.0 == token) << edge.2;
                }
                after
            }
        }
    }
}
