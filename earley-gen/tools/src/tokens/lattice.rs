//! Without a scanner, a rejected text has many cuts. This finds one that gets furthest.

use earley_runtime::__private::{Lexeme, Prefix};
use rustc_hash::{FxHashMap, FxHashSet};

/// A position that some cut has come to, with the kernel of all those cuts and the tokens that can be taken there.
pub(super) struct Position {
    pub at: u32,
    pub kernel: u32,
    pub taken: Vec<Lexeme>,
}

/// The tokens of one reading, from the first position to the last. They are chosen backwards, the longest first.
pub(super) fn path(positions: &[Position], prefix: &mut Prefix<'_>) -> Vec<Lexeme> {
    let mut arriving = FxHashMap::<u32, Vec<(&Position, Lexeme)>>::default();
    for from in positions {
        for &lexeme in from.taken.iter().filter(|lexeme| lexeme.end > from.at) {
            arriving.entry(lexeme.end).or_default().push((from, lexeme));
        }
    }
    // The kernels from which the last so many tokens are known to be acceptable.
    let (mut known, mut path) = (FxHashSet::default(), Vec::<Lexeme>::new());
    let mut at = positions.last().map_or(0, |last| last.at);
    while let Some(arcs) = arriving.get(&at) {
        let mut leads_on = |&&(from, lexeme): &&(&Position, Lexeme)| {
            let (mut kernel, mut passed) = (from.kernel, Vec::new());
            for (next, left) in path.iter().chain([&lexeme]).rev().zip((0..=path.len()).rev()) {
                let Some(after) = prefix.step(kernel, next.token) else { return false };
                if known.contains(&(after, left)) {
                    break;
                }
                kernel = after;
                passed.push((after, left));
            }
            known.extend(passed);
            true
        };
        // Some token leads on, so the last needs no test.
        let (last, others) = arcs.split_last().expect("a token has been added");
        let &(from, lexeme) = others.iter().find(&mut leads_on).unwrap_or(last);
        path.push(lexeme);
        at = from.at;
    }
    path.reverse();
    path
}
