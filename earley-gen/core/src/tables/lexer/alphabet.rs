//! The coarsest classes of characters that no token tells apart.

use crate::numbering::Numbering;
use crate::sets::distinct;
use std::collections::HashMap;
use std::rc::Rc;

/// Sorted, inclusive ranges of code points.
pub(super) type CharacterSet = Vec<(u32, u32)>;

const ASCII: u32 = 0x80;
const SURROGATES: std::ops::Range<u32> = 0xd800..0xe000;
const PAST_UNICODE: u32 = 0x11_0000;

#[derive(Debug)]
pub struct Alphabet {
    pub count: usize,
    /// The class of each ASCII character.
    pub ascii: Vec<u32>,
    /// Past ASCII: where each run of one class starts, and that class.
    pub ranges: Vec<(u32, u32)>,
    /// The classes that make up each set.
    pub(super) of_set: Vec<Vec<u32>>,
}

impl Alphabet {
    pub fn class(&self, character: char) -> u32 {
        let run = || self.ranges.partition_point(|&(start, _)| start <= character as u32) - 1;
        self.ascii.get(character as usize).copied().unwrap_or_else(|| self.ranges[run()].1)
    }

    pub(super) fn new(sets: &[Rc<CharacterSet>]) -> Self {
        // No text holds a surrogate, so they join the run before them.
        let start_at = |bound| if SURROGATES.contains(&bound) { SURROGATES.end } else { bound };
        let mut starts: Vec<u32> = (0..ASCII + 1).collect();
        for set in sets {
            for &(first, last) in set.iter() {
                starts.extend_from_slice(&[start_at(first), start_at(last + 1)]);
            }
        }
        starts.retain(|&start| start < PAST_UNICODE);
        let starts = distinct(starts);
        let runs_of = |set: &CharacterSet| {
            let (mut runs, run_at) =
                (Vec::new(), |bound| starts.partition_point(|&start| start < bound) as u32);
            set.iter().for_each(|&(first, last)| runs.extend(run_at(first)..run_at(last + 1)));
            runs
        };

        // Each set splits the classes so far into the runs inside it and those outside.
        let (mut classes, mut unused) = (vec![0; starts.len()], 1_u32..);
        for set in sets {
            let mut split = HashMap::new();
            for run in runs_of(set) {
                let class = &mut classes[run as usize];
                *class = *split.entry(*class).or_insert_with(|| unused.next().unwrap_or_default());
            }
        }
        let (mut numbers, mut ranges, mut of_set) = (Numbering::default(), Vec::new(), Vec::new());
        for (run, class) in classes.iter_mut().enumerate() {
            *class = numbers.number(*class);
            if run >= ASCII as usize && ranges.last().is_none_or(|(_, last)| last != class) {
                ranges.push((starts[run], *class));
            }
        }
        for set in sets {
            of_set.push(distinct(runs_of(set).iter().map(|&run| classes[run as usize]).collect()));
        }
        Self { count: numbers.values.len(), ascii: classes[..ASCII as usize].to_vec(), ranges, of_set }
    }
}
