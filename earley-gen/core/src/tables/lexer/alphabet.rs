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
        let bounds = sets
            .iter()
            .flat_map(|set| set.iter())
            .flat_map(|&(first, last)| [first, last + 1])
            .chain(0..=ASCII);
        // No text holds a surrogate, so they join the run before them.
        let mut starts: Vec<u32> =
            bounds.map(|bound| if SURROGATES.contains(&bound) { SURROGATES.end } else { bound }).collect();
        starts.retain(|&start| start < PAST_UNICODE);
        let starts = distinct(starts);
        let runs_of = |set: &CharacterSet| -> Vec<usize> {
            let runs = |&(first, last): &(u32, u32)| {
                starts.partition_point(|&start| start < first)..starts.partition_point(|&start| start <= last)
            };
            set.iter().flat_map(runs).collect()
        };

        // Each set splits the classes so far into the runs inside it and those outside.
        let (mut classes, mut unused) = (vec![0; starts.len()], 1..);
        for set in sets {
            let mut split = HashMap::new();
            for run in runs_of(set) {
                classes[run] =
                    *split.entry(classes[run]).or_insert_with(|| unused.next().unwrap_or_default());
            }
        }
        let mut numbers = Numbering::default();
        classes.iter_mut().for_each(|class| *class = numbers.number(*class));

        let classes_of = |set: &Rc<_>| distinct(runs_of(set).into_iter().map(|run| classes[run]).collect());
        let of_set = sets.iter().map(classes_of).collect();
        let mut ranges: Vec<(u32, u32)> =
            starts.iter().copied().zip(classes.iter().copied()).skip(ASCII as usize).collect();
        ranges.dedup_by_key(|&mut (_, class)| class);
        Self { count: numbers.values.len(), ascii: classes[..ASCII as usize].to_vec(), ranges, of_set }
    }
}
