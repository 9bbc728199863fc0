//! Where the scanner's code backs up to a shorter match, and does not leave that to the tables.
//!
//! Most texts need it only where a skip may yet become a longer one, or be part of a token. A state in which nothing ends
//! then gives `nothing`, and the last state in which something did turns that into its own match.

use super::Scanner;
use super::states::has_space;
use crate::graph;

#[derive(Default)]
pub(super) struct Backing {
    /// For each state, whether it may give `nothing`.
    pub gives_nothing: Vec<bool>,
    /// For each state, whether a state in which something ends lies ahead of it, and may back up.
    pub has_later_match: Vec<bool>,
}

impl Scanner<'_> {
    pub(super) fn find_backing(&self) -> Backing {
        let (ids, starts) = (0..self.states.len() as u32, self.emitter.modes.starts());
        let state = |id: u32| &self.states[id as usize];
        let is_inside = |id: u32| id >= starts.end && state(id).accepts.is_empty();
        let ends_skip = |id: u32| state(id).accepts.iter().any(|&token| self.emitter.is_skip(token));
        let skips_spaces =
            state(starts.start).ascii.iter().any(|(&id, ranges)| has_space(ranges) && ends_skip(id));
        let (mut sources, mut neighbours) = (vec![Vec::new(); ids.len()], vec![Vec::new(); ids.len()]);
        for (id, target) in ids.clone().flat_map(|id| self.targets(id).map(move |target| (id, target))) {
            sources[target as usize].push(id);
            // A state passes on what the next gives, so both must count.
            if is_inside(id) && is_inside(target) {
                neighbours[id as usize].push(target);
                neighbours[target as usize].push(id);
            }
        }
        let ending = ids.filter(|&id| !state(id).accepts.is_empty());
        let wanted = ending.clone().flat_map(|id| {
            let edges = state(id).ascii.iter();
            edges
                .filter(move |(_, ranges)| ends_skip(id) || skips_spaces && has_space(ranges))
                .map(|edge| *edge.0)
        });
        let gives_nothing = graph::reachable(&neighbours, wanted.filter(|&target| is_inside(target)));
        let backing_up = ending.filter(|&id| self.targets(id).any(|target| gives_nothing[target as usize]));
        Backing { has_later_match: graph::reachable(&sources, backing_up), gives_nothing }
    }
}
