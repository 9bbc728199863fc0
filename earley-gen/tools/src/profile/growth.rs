//! Finds work that grows faster than the text, in one run of the forks or the chart.
//!
//! While work is linear, the rules that are open nest like brackets. So of several that end at one position, all but the
//! outermost are gone at the next. Work grows faster where many stay open side by side, position after position. The counts
//! of steps then confirm it.
//!
//! Work can also grow with few rules open: where a token can end at any length, or each position ends a long chain of
//! rules. That shows as a ramp, on which the steps of a position rise steadily toward the costliest.

use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::iter::successors;
use std::ops::Range;

/// So many starts of one rule must each have stayed open beside others at so many positions.
const LEAST_SIDE: usize = 3;
/// The stretch must take this many times the steps of its first half. Linear work takes twice as many.
const LEAST_RATIO: f64 = 2.5;
/// A ramp is cut into so many parts, each of which must cost more than the one before.
const PARTS: usize = 8;
/// It has at least so many positions, which makes that unlikely by chance.
const SHORTEST_RAMP: usize = 32;

/// A stretch of the text that takes more than linear work.
#[derive(Clone, Debug)]
pub struct Growth {
    pub span: Range<usize>,
    /// From how many places one rule was open at once. A ramp does not tell.
    pub open: Option<usize>,
    pub steps: usize,
    /// Those of its first half or, if a ramp falls, of its second.
    pub steps_of_half: usize,
}

impl Growth {
    /// The power of the length that the steps grow with. A cheap first half overstates it, but no parse is worse than
    /// cubic.
    pub fn exponent(&self) -> f64 {
        (self.steps as f64 / self.steps_of_half as f64).log2().min(3.0)
    }

    fn is_steep(&self) -> bool {
        self.steps_of_half > 0 && self.steps as f64 >= LEAST_RATIO * self.steps_of_half as f64
    }
}

#[derive(Default)]
pub(super) struct Detector {
    /// Each position's byte, and the steps before it.
    positions: Vec<(u32, usize)>,
    steps: usize,
    /// For a state and an origin: at how many positions it has been open beside others, and the last of them.
    counts: FxHashMap<(u32, u32), (usize, usize)>,
    /// For each state, its largest square of origins and positions.
    squares: FxHashMap<u32, Square>,
    /// The costliest position at which a state was open: its steps, its index and that state.
    peak: Option<(usize, usize, u32)>,
}

#[derive(Clone, Copy)]
struct Square {
    side: usize,
    open: usize,
    origin: u32,
    /// One more than the index of its last position.
    end: usize,
}

#[derive(Clone, Copy)]
enum Slope {
    Rising,
    Falling,
}

impl Detector {
    /// `open` are the states and origins `at` this byte, in order and distinct. `steps` were taken there.
    pub fn add(&mut self, at: u32, steps: usize, open: &[(u32, u32)]) {
        if self.positions.last().is_none_or(|last| last.0 < at) {
            self.positions.push((at, self.steps));
        }
        self.steps += steps;
        let end = self.positions.len();
        self.peak = self.peak.max(open.first().map(|&(state, _)| (steps, end - 1, state)));
        for alike in open.chunk_by(|one, other| one.0 == other.0).filter(|alike| alike.len() > 1) {
            let count = |&item: &(u32, u32)| {
                let (count, last) = self.counts.entry(item).or_default();
                *count += usize::from(std::mem::replace(last, end) != end);
                (Reverse(*count), item.1)
            };
            let mut counts: Vec<_> = alike.iter().map(count).collect();
            counts.sort_unstable();
            let side = (1..).zip(&counts).take_while(|(rank, (count, _))| count.0 >= *rank).count();
            let origin = counts[..side].iter().map(|it| it.1).min().unwrap_or(at);
            let new = Square { side, open: alike.len(), origin, end };
            let old = self.squares.entry(alike[0].0).or_insert(new);
            if side > old.side || side == old.side && origin == old.origin {
                *old = new;
            }
        }
    }

    /// The stretches, each with the state that was open so often. They do not overlap, and the costliest square comes first.
    pub fn finish(self) -> Vec<(u32, Growth)> {
        let large = self.squares.iter().filter(|(_, square)| square.side >= LEAST_SIDE);
        let mut all: Vec<_> =
            large.filter_map(|(&state, square)| Some((state, self.measure(square)?))).collect();
        all.sort_by_key(|(state, growth)| (Reverse((growth.steps, growth.open)), *state));
        all.extend(self.ramp());
        let mut kept = Vec::<(u32, Growth)>::new();
        for (state, growth) in all {
            if kept.iter().all(|(_, it)| it.span.end <= growth.span.start || growth.span.end <= it.span.start)
            {
                kept.push((state, growth));
            }
        }
        kept
    }

    fn measure(&self, &Square { open, origin, end, .. }: &Square) -> Option<Growth> {
        let first = self.positions.partition_point(|position| position.0 < origin).min(end - 1);
        let [steps_of_half, steps] = [(first + end).div_ceil(2), end].map(|it| self.steps_in(first..it));
        let span = origin as usize..self.positions[end - 1].0 as usize;
        Some(Growth { span, open: Some(open), steps, steps_of_half }).filter(Growth::is_steep)
    }

    /// The longest ramp on either side of the peak. The peak itself is left out, since linear work may come all at once.
    fn ramp(&self) -> Option<(u32, Growth)> {
        let (_, peak, state) = self.peak?;
        let lengths = |room: usize| {
            let shorter = |&length: &usize| Some(length * 3 / 4);
            successors(Some(room), shorter).take_while(|&it| it >= SHORTEST_RAMP).map(|it| it - it % PARTS)
        };
        let rising = lengths(peak).map(|length| (peak - length..peak, Slope::Rising));
        let falling = lengths(self.positions.len() - peak - 1)
            .map(|length| (peak + 1..peak + 1 + length, Slope::Falling));
        let ramps =
            rising.chain(falling).filter_map(|(positions, slope)| self.measure_ramp(positions, slope));
        Some((state, ramps.max_by_key(|growth| growth.steps)?))
    }

    fn measure_ramp(&self, positions: Range<usize>, slope: Slope) -> Option<Growth> {
        let (Range { start, end }, part) = (positions.clone(), positions.len() / PARTS);
        let mut parts: Vec<usize> = positions.step_by(part).map(|at| self.steps_in(at..at + part)).collect();
        if let Slope::Falling = slope {
            parts.reverse();
        }
        let growth = Growth {
            span: self.positions[start].0 as usize..self.positions[end - 1].0 as usize,
            open: None,
            steps: parts.iter().sum(),
            steps_of_half: parts[..PARTS / 2].iter().sum(),
        };
        (parts.is_sorted_by(|one, next| one < next) && growth.is_steep()).then_some(growth)
    }

    fn steps_in(&self, positions: Range<usize>) -> usize {
        let before = |index: usize| self.positions.get(index).map_or(self.steps, |position| position.1);
        before(positions.end) - before(positions.start)
    }
}
