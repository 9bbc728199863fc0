//! An automaton that decodes UTF-8. It reads sets of octets, and its states are made as they are needed.

use super::LAST_ASCII;
use crate::import::char_set::{CharSet, LAST};
use crate::numbering::Numbering;

/// [`BETWEEN`], or one more than the number of a [`Partial`].
pub(super) type State = u32;
pub(super) const BETWEEN: State = 0;

pub(super) const TAILS: (u32, u32) = (0x80, 0xbf);
const TAIL_BITS: u32 = 6;
/// For characters of two, three and four octets: the marker in the first octet, and their first and last code.
const FORMS: [(u32, (u32, u32)); 3] =
    [(0xc0, (0x80, 0x7ff)), (0xe0, (0x800, 0xffff)), (0xf0, (0x1_0000, LAST))];

/// A character of which some octets have been read.
#[derive(PartialEq, Eq, Hash)]
struct Partial {
    missing: u32,
    candidates: CharSet,
}

pub(super) struct Step {
    /// The characters of which the octet takes one as its token.
    pub token: Option<CharSet>,
    pub to: State,
}

pub(super) struct Decoder {
    /// Whether some value tells the later octets of a character apart. If not, the first takes the token, and so
    /// three states are enough.
    tells_tails_apart: bool,
    partials: Numbering<Partial>,
    /// The ranges that have been worked out.
    pub work: usize,
}

impl Decoder {
    /// `values` are all that it will read.
    pub fn new(values: &[CharSet]) -> Self {
        let all = CharSet::new(&[TAILS]);
        let tells_tails_apart = values.iter().any(|set| set.overlaps(&all) && !all.without(set).is_empty());
        Self { tells_tails_apart, partials: Numbering::default(), work: 0 }
    }

    pub fn steps(&mut self, from: State, octets: &CharSet) -> Vec<Step> {
        let mut outcomes = match from.checked_sub(1) {
            None => first_octet(octets),
            Some(number) => vec![self.partials.values[number as usize].after(octets)],
        };
        outcomes.retain(|it| !it.candidates.is_empty());
        let mut steps = Vec::new();
        for Partial { missing, mut candidates } in outcomes {
            self.work += candidates.ranges().len();
            let takes_token = if self.tells_tails_apart { missing == 0 } else { from == BETWEEN };
            let token = takes_token.then(|| std::mem::replace(&mut candidates, CharSet::all()));
            let to = if missing == 0 {
                BETWEEN
            } else {
                self.partials.number(Partial { missing, candidates }) + 1
            };
            steps.push(Step { token, to });
        }
        steps
    }
}

fn first_octet(octets: &CharSet) -> Vec<Partial> {
    let mut all =
        vec![Partial { missing: 0, candidates: octets.intersection(&CharSet::new(&[(0, LAST_ASCII)])) }];
    for &(marker, codes) in &FORMS {
        let (missing, leads) = (all.len() as u32, octets.intersection(&CharSet::new(&[(marker, 0xff)])));
        let starting = CharSet::new(&spread(&leads, marker, missing * TAIL_BITS));
        all.push(Partial { missing, candidates: starting.intersection(&CharSet::new(&[codes])) });
    }
    all
}

impl Partial {
    fn after(&self, octets: &CharSet) -> Self {
        let (missing, all) = (self.missing - 1, CharSet::new(&[TAILS]));
        let tails = octets.intersection(&all);
        if tails == all {
            return Self { missing, candidates: self.candidates.clone() };
        } else if tails.is_empty() {
            return Self { missing, candidates: tails };
        }
        // The octets so far have fixed the bits above those that are missing.
        let (unknown, mut ranges) = (self.missing * TAIL_BITS, Vec::new());
        let within = spread(&tails, TAILS.0, missing * TAIL_BITS);
        for &(first, last) in self.candidates.ranges() {
            for block in first >> unknown..=last >> unknown {
                let base = block << unknown;
                within.iter().for_each(|(low, high)| ranges.push((base | low, base | high)));
            }
        }
        Self { missing, candidates: CharSet::new(&ranges).intersection(&self.candidates) }
    }
}

/// The codes whose bits above the lowest `shift` are those that the `octets` hold beside their `marker`.
fn spread(octets: &CharSet, marker: u32, shift: u32) -> Vec<(u32, u32)> {
    let codes = |&(low, high): &(u32, u32)| ((low - marker) << shift, ((high - marker + 1) << shift) - 1);
    octets.ranges().iter().map(codes).collect()
}
