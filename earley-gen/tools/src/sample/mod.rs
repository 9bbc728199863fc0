//! Random sentences, as text that lexes back to the same tokens.
//!
//! ```
//! use earley_tools::sample::Sampler;
//!
//! let grammar = earley_gen::Grammar::new(r#"%skip / +/; list = "[" (list | /[0-9]+/) ** "," "]";"#)?;
//! let mut sampler = Sampler::new(&grammar).seed(7).max_tokens(20);
//! for _ in 0..100 {
//!     let sentence = sampler.sentence()?;
//!     assert!(sentence.tokens().len() <= 20);
//!     grammar.parser().parse(sentence.text())?;
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod goals;
mod random;
mod runs;
mod sizes;
mod spelling;
mod text;
mod walk;

use crate::expanded;
use crate::faults::{diagnostics, refusal};
use crate::sentence::{MOST_TOKENS, Sentence};
use earley_gen::{Diagnostic, Error, Grammar};
use earley_gen_core::diagnostic::Fault;
use earley_gen_core::grammar::Id;
use goals::{Goal, Goals, Move};
use random::Random;
use sizes::{Size, Sizes};
use std::collections::{BTreeMap, HashSet};
use std::fmt;
use text::{LineEnds, Text};
use walk::{Pace, Walk};

/// Without a bound, a sentence has up to this many tokens more than it must.
const USUAL_SPARE: u64 = 40;
/// For each attempt at one sentence, the most tokens that it may have beyond the fewest possible. Each is tried without
/// line ends, then with them.
const SPARES: [u64; 6] = [MOST_TOKENS, 64, 16, 4, 1, 0];
/// An attempt is given up after this many tokens in a row found no text. After a third of them, the walk no longer
/// prefers the edges that fill the length.
const PATIENCE: u64 = 36;

/// Makes random sentences from a grammar's first entry point.
///
/// The same grammar, seed and calls give the same texts on every machine.
pub struct Sampler<'g> {
    grammar: &'g Grammar,
    sizes: Sizes,
    text: Text<'g>,
    random: Random,
    max_tokens: Option<u64>,
    /// The last sentence. It is given again when a search fails, so that a grammar with few texts never fails after it
    /// has given one.
    last: Option<Sentence<'g>>,
}

/// Sentences that together use every alternative.
#[derive(Debug)]
#[non_exhaustive]
pub struct Coverage<'g> {
    /// Each uses something that those before it do not.
    pub sentences: Vec<Sentence<'g>>,
    /// A warning for each alternative that is part of some sentence, but not wholly of these.
    pub missed: Vec<Diagnostic>,
}

impl<'g> Sampler<'g> {
    /// With the seed 0, and sentences of up to 40 tokens more than the shortest.
    pub fn new(grammar: &'g Grammar) -> Self {
        let (sizes, text) = (Sizes::new(expanded::diagrams(grammar)), Text::new(grammar));
        Self { grammar, sizes, text, random: Random::new(0), max_tokens: None, last: None }
    }

    /// Starts the random numbers anew.
    pub fn seed(self, seed: u64) -> Self {
        Self { random: Random::new(seed), last: None, ..self }
    }

    /// No sentence has more tokens than this. Their lengths spread over all that it allows.
    pub fn max_tokens(self, most: usize) -> Self {
        Self { max_tokens: Some(most as u64), last: None, ..self }
    }

    /// The next sentence.
    ///
    /// # Errors
    /// If none is short enough, the bound passes its limit, or no text is found that lexes back.
    pub fn sentence(&mut self) -> Result<Sentence<'g>, Error> {
        let (least, most) = self.lengths()?;
        if let Some((sentence, _)) = self.make(&[], least, most) {
            self.last = Some(sentence);
        }
        self.last.clone().ok_or_else(|| {
            let fault = Fault::error("unwritable", None, "no sentence was found whose text lexes back");
            let help = "a token may be shadowed, or two may need a `%skip` between them";
            refusal(self.grammar, fault.help(help))
        })
    }

    /// Sentences that use every alternative, and every choice and optional item inside one (after Purdom, A
    /// Sentence Generator for Testing Parsers, 1972).
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"s = "a" | "b" ("c" | "d");"#)?;
    /// let coverage = earley_tools::sample::Sampler::new(&grammar).cover()?;
    /// assert_eq!(coverage.sentences.len(), 3);
    /// assert!(coverage.missed.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If no sentence is short enough, or the bound passes its limit.
    pub fn cover(&mut self) -> Result<Coverage<'g>, Error> {
        self.lengths()?;
        let (goals, mut reached) = (Goals::new(&self.sizes), HashSet::new());
        let (mut sentences, mut failures) = (Vec::new(), Vec::new());
        for target in &goals.targets {
            if reached.contains(&target.goal) {
                continue;
            }
            let made = self.bound(target.length).and_then(|most| {
                let (script, most) =
                    (goals.script(&self.sizes, target), most.min(target.length + USUAL_SPARE));
                self.make(&script, target.length, most).ok_or("no text was found that lexes back".to_owned())
            });
            match made {
                Ok((sentence, goals)) => {
                    sentences.push(sentence);
                    reached.extend(goals);
                }
                Err(why) => failures.push((target, why)),
            }
        }
        let stages = self.grammar.__stages();
        let mut missed = BTreeMap::new();
        for (target, why) in failures.into_iter().filter(|(target, _)| !reached.contains(&target.goal)) {
            let alternative = &stages.grammar.alternatives[target.alternative.index()];
            let fault =
                Fault::warning("uncovered", alternative.span, "no sample covers all of this alternative");
            let rule = stages.grammar.rule(alternative.rule);
            missed.insert(alternative.span, fault.note(why).in_rule(&rule.name));
        }
        Ok(Coverage { sentences, missed: diagnostics(stages.source, missed.into_values()) })
    }

    /// The fewest and the most tokens that a sentence may have.
    fn lengths(&self) -> Result<(u64, u64), Error> {
        let Size { least, most, .. } = self.sizes.after(self.sizes.root);
        let bound =
            self.bound(least).map_err(|why| refusal(self.grammar, Fault::error("limit", None, why)))?;
        Ok((least, most.min(bound)))
    }

    /// The most tokens allowed in a sentence that needs `least`, or why there can be no such sentence.
    fn bound(&self, least: u64) -> Result<u64, String> {
        match self.max_tokens {
            _ if least.max(self.max_tokens.unwrap_or(0)) > MOST_TOKENS => {
                Err(format!("the number of tokens in a sentence passes the limit of {MOST_TOKENS}"))
            }
            Some(most) if most < least => {
                Err(format!("the bound on tokens is {most}, and the shortest sentence has {least}"))
            }
            most => Ok(most.unwrap_or(MOST_TOKENS.min(least + USUAL_SPARE))),
        }
    }

    fn make(&mut self, script: &[Move], least: u64, most: u64) -> Option<(Sentence<'g>, Vec<Goal>)> {
        SPARES.into_iter().find_map(|spare| {
            [LineEnds::Avoided, LineEnds::Allowed].into_iter().find_map(|line_ends| {
                // The longer of two lengths is taken, since the few short sentences would soon repeat.
                let [one, other] = [(); 2].map(|()| self.random.between(least, most.min(least + spare)));
                self.attempt(script, one.max(other), line_ends)
            })
        })
    }

    /// Where a token finds no text, it goes back, further at each failure, and chooses again.
    fn attempt(
        &mut self,
        script: &[Move],
        length: u64,
        line_ends: LineEnds,
    ) -> Option<(Sentence<'g>, Vec<Goal>)> {
        let mut walk = Walk::new(&self.sizes, script, length);
        let (mut furthest, mut failures) = (0, 0);
        self.text.truncate(0);
        loop {
            let pace = if failures < PATIENCE / 3 { Pace::Filling } else { Pace::Free };
            let Some(token) = walk.next(pace, &mut self.random) else {
                return Some((self.text.sentence(), walk.reached));
            };
            if self.text.push(token, line_ends, &mut self.random) {
                if self.text.len() > furthest {
                    (furthest, failures) = (self.text.len(), 0);
                }
                continue;
            }
            failures += 1;
            if failures > PATIENCE {
                return None;
            }
            let kept = self.text.len().saturating_sub(self.random.between(0, 1 << (failures / 4)) as usize);
            walk.truncate(kept);
            self.text.truncate(kept);
        }
    }
}

impl fmt::Debug for Sampler<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Sampler").field("max_tokens", &self.max_tokens).finish_non_exhaustive()
    }
}
