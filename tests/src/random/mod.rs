//! Seeded grammars and texts.

mod additions;
pub mod antlr;
mod brackets;
mod grammars;
mod guards;
mod helpers;
mod layout;
mod lexicon;
mod operators;
mod templates;
mod texts;
pub mod yacc;

pub use additions::Addition;
pub use grammars::Family;
pub use operators::{Fixity, OperatorTable};
pub use texts::text;

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

/// The first `count` seeds, or the range that `EARLEY_SEEDS` gives, such as `5000..90000`.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("EARLEY_SEEDS") else { return 0..count };
    let bounds = range.split_once("..").and_then(|(start, end)| Some(start.parse().ok()?..end.parse().ok()?));
    bounds.expect("EARLEY_SEEDS is a range, such as 5000..90000")
}
