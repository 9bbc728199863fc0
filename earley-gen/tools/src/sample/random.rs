//! The SplitMix64 generator. It is written here, with 64-bit numbers throughout, so that a seed gives the same samples
//! on every machine and with every version of our dependencies.

pub(super) struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        // The seed is mixed first, or two seeds that differ by the increment would give the same numbers.
        Self(Self(seed).next())
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.0;
        for (shift, factor) in [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)] {
            bits = (bits ^ bits >> shift).wrapping_mul(factor);
        }
        bits
    }

    /// Both ends included.
    pub fn between(&mut self, least: u64, most: u64) -> u64 {
        least + self.next() % (most - least + 1)
    }

    pub fn one_in(&mut self, count: u64) -> bool {
        self.between(1, count) == 1
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> Option<&'a T> {
        choices.get(self.between(0, choices.len().checked_sub(1)? as u64) as usize)
    }
}
