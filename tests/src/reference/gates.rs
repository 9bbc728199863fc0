//! Which guards stand between two children of an alternative.

use std::collections::{BTreeMap, BTreeSet};

/// The checks on each path. It is open if all those of one path hold.
#[derive(Clone)]
pub struct Gate(Vec<BTreeSet<usize>>);

/// The gates that follow one state of a machine.
#[derive(Clone)]
pub struct Gates {
    /// Before each symbol, in the order in which they are written.
    pub to_symbols: Vec<Gate>,
    pub to_end: Gate,
}

impl Gate {
    pub fn is_open(&self, failing: &[usize]) -> bool {
        self.0.iter().any(|path| failing.iter().all(|check| !path.contains(check)))
    }
}

impl Gates {
    /// Follows every path of free steps from the point `from`. `checks` has the check that stands on a point.
    pub fn new(
        free_steps: &[Vec<usize>],
        checks: &BTreeMap<usize, usize>,
        from: usize,
        symbols: impl Iterator<Item = usize>,
        end: usize,
    ) -> Self {
        let mut paths: Vec<Vec<BTreeSet<usize>>> = vec![Vec::new(); free_steps.len()];
        let mut pending = vec![(from, BTreeSet::new())];
        while let Some((point, mut path)) = pending.pop() {
            path.extend(checks.get(&point));
            if !paths[point].iter().any(|known| known.is_subset(&path)) {
                pending.extend(free_steps[point].iter().map(|&next| (next, path.clone())));
                paths[point].push(path);
            }
        }
        let gate = |point: usize| Gate(paths[point].clone());
        Self { to_symbols: symbols.map(gate).collect(), to_end: gate(end) }
    }
}
