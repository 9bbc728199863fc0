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
        let skips_spaces = state(starts.start).ascii.iter().any(|(id, it)| has_space(it) && ends_skip(*id));
        let (mut sources, mut neighbours) = (vec![Vec::new(); ids.len()], vec![Vec::new(); ids.len()]);
        let (mut ending, mut wanted) = (Vec::new(), Vec::new());
        for id in ids {
            for target in self.targets(id) {
                sources[target as usize].push(id);
                // A state passes on what the next gives, so both must count.
                if is_inside(id) && is_inside(target) {
                    neighbours[id as usize].push(target);
                    neighbours[target as usize].push(id);
                }
            }
            if !state(id).accepts.is_empty() {
                ending.push(id);
                for (target, ranges) in &state(id).ascii {
                    if is_inside(*target) && (ends_skip(id) || skips_spaces && has_space(ranges)) {
                        wanted.push(*target);
                    }
                }
            }
        }
        let gives_nothing = graph::reachable(&neighbours, wanted);
        ending.retain(|&id| self.targets(id).iter().any(|&target| gives_nothing[target as usize]));
        Backing { has_later_match: graph::reachable(&sources, ending), gives_nothing }
    }
}
