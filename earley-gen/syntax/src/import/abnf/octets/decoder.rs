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
        let all = CharSet::new([TAILS]);
        let tells_tails_apart = values.iter().any(|set| set.overlaps(&all) && !all.without(set).is_empty());
        Self { tells_tails_apart, partials: Numbering::default(), work: 0 }
    }

    pub fn steps(&mut self, from: State, octets: &CharSet) -> Vec<Step> {
        let outcomes = match from.checked_sub(1) {
            None => first_octet(octets),
            Some(number) => vec![self.partials.values[number as usize].after(octets)],
        };
        let possible = outcomes.into_iter().filter(|it| !it.candidates.is_empty());
        let step = |Partial { missing, mut candidates }| {
            self.work += candidates.ranges().count();
            let takes_token = if self.tells_tails_apart { missing == 0 } else { from == BETWEEN };
            let token = takes_token.then(|| std::mem::replace(&mut candidates, CharSet::new([(0, LAST)])));
            let to = if missing == 0 {
                BETWEEN
            } else {
                self.partials.number(Partial { missing, candidates }) + 1
            };
            Step { token, to }
        };
        possible.map(step).collect()
    }
}

fn first_octet(octets: &CharSet) -> Vec<Partial> {
    let ascii = Partial { missing: 0, candidates: octets.intersection(&CharSet::new([(0, LAST_ASCII)])) };
    let longer = (1..).zip(FORMS).map(|(missing, (marker, codes))| {
        let leads = octets.intersection(&CharSet::new([(marker, 0xff)]));
        let starting = CharSet::new(spread(&leads, marker, missing * TAIL_BITS));
        Partial { missing, candidates: starting.intersection(&CharSet::new([codes])) }
    });
    [ascii].into_iter().chain(longer).collect()
}

impl Partial {
    fn after(&self, octets: &CharSet) -> Self {
        let (missing, all) = (self.missing - 1, CharSet::new([TAILS]));
        let tails = octets.intersection(&all);
        if tails == all {
            return Self { missing, candidates: self.candidates.clone() };
        } else if tails.is_empty() {
            return Self { missing, candidates: tails };
        }
        // The octets so far have fixed the bits above those that are missing.
        let unknown = self.missing * TAIL_BITS;
        let blocks = self.candidates.ranges().flat_map(|(low, high)| low >> unknown..=high >> unknown);
        let within = |block: u32| {
            let ranges = spread(&tails, TAILS.0, missing * TAIL_BITS);
            ranges.map(move |(low, high)| (block << unknown | low, block << unknown | high))
        };
        Self { missing, candidates: CharSet::new(blocks.flat_map(within)).intersection(&self.candidates) }
    }
}

/// The codes whose bits above the lowest `shift` are those that the `octets` hold beside their `marker`.
fn spread(octets: &CharSet, marker: u32, shift: u32) -> impl Iterator<Item = (u32, u32)> {
    octets.ranges().map(move |(low, high)| ((low - marker) << shift, ((high - marker + 1) << shift) - 1))
}
