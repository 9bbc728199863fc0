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

mod gaps;
mod goals;
mod lines;
mod passages;
mod proof;
mod random;
mod runs;
mod sizes;
mod spelling;
mod text;
mod token_guards;
mod walk;

use crate::expanded;
use crate::faults::{diagnostics, refusal};
use crate::sentence::{MOST_TOKENS, Sentence};
use earley_gen::{Diagnostic, Error, Grammar};
use earley_gen_core::fault::Fault;
use earley_gen_core::grammar::{END, Id, TokenKind};
use gaps::{Gaps, Step};
use goals::{Goal, Goals, Move, Target};
use proof::{Claim, Proofs};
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
/// An attempt is also given up once the parser has refused this many tokens in all, beyond four times its length. A
/// text counts as at least `SHORT_TEXT` tokens.
const REFUSED_TOKENS: u64 = 4_000;
const SHORT_TEXT: u64 = 100;
/// What a child counts for, on a second way to a goal, if its gate may have been the fault of the first way.
const TOLL: u64 = 1_000;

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
        let sizes = Sizes::new(expanded::diagrams(grammar));
        let text = Text::new(grammar, Gaps::new(grammar.__stages(), sizes.diagrams.gates.clone()));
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
        let mut ways = vec![Goals::new(&self.sizes, |_| 0)];
        if self.sizes.diagrams.gates.refined.is_some() {
            let tokens = (0..self.grammar.__stages().grammar.token_count).map(TokenKind::new);
            let is_doubtful = |gate, token| self.text.gaps.is_doubtful(Step { token, gate });
            let mut gates: HashSet<_> = self.sizes.diagrams.edges().map(|(_, edge)| edge.gate).collect();
            gates.retain(|&gate| tokens.clone().any(|token| is_doubtful(gate, token)));
            ways.push(Goals::new(&self.sizes, |edge| {
                let pays = gates.contains(&edge.gate)
                    && edge.symbol.as_token().is_none_or(|it| is_doubtful(edge.gate, it));
                if pays { TOLL } else { 0 }
            }));
        }
        let (mut sentences, mut reached, mut failures) = (Vec::new(), HashSet::new(), Vec::new());
        for (goals, target) in ways.iter().flat_map(|goals| goals.targets.iter().map(move |it| (goals, it))) {
            if reached.contains(&target.goal) {
                continue;
            }
            match self.reach(goals, target) {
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
            let alternative = stages.grammar.alternative(target.alternative);
            let fault =
                Fault::warning("uncovered", alternative.span, "no sample covers all of this alternative");
            let rule = stages.grammar.rule(alternative.rule);
            missed.insert(alternative.span, fault.note(why).in_rule(&rule.name));
        }
        Ok(Coverage { sentences, missed: diagnostics(stages.source, missed.into_values()) })
    }

    /// A sentence that reaches `target`, with all the goals that it reaches, or why there is none.
    fn reach(&mut self, goals: &Goals, target: &Target) -> Result<(Sentence<'g>, Vec<Goal>), String> {
        let (script, least) = goals.script(&self.sizes, target);
        let most = self.bound(least)?.min(least + USUAL_SPARE);
        self.make(&script, least, most).ok_or("no text was found that lexes back".to_owned())
    }

    /// The fewest and the most tokens that a sentence may have.
    fn lengths(&self) -> Result<(u64, u64), Error> {
        let Size { least, most, .. } = self.sizes.after(self.sizes.root);
        if !self.sizes.diagrams.is_live(self.sizes.root) && self.sizes.diagrams.gates.refined.is_some() {
            let fault = Fault::error("unwritable", None, "the guards leave no sentence");
            return Err(refusal(self.grammar, fault));
        }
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
        let proofs = &mut Proofs::default();
        SPARES.into_iter().find_map(|spare| {
            [LineEnds::Avoided, LineEnds::Allowed].into_iter().find_map(|line_ends| {
                // The longer of two lengths is taken, since the few short sentences would soon repeat.
                let [one, other] = [(); 2].map(|()| self.random.between(least, most.min(least + spare)));
                self.attempt(script, one.max(other), line_ends, proofs)
            })
        })
    }

    /// Where a token finds no text, or the parser refuses it, it goes back, further at each failure, and chooses again.
    fn attempt(
        &mut self,
        script: &[Move],
        length: u64,
        line_ends: LineEnds,
        proofs: &mut Proofs,
    ) -> Option<(Sentence<'g>, Vec<Goal>)> {
        let mut walk = Walk::new(&self.sizes, script, length);
        let (mut furthest, mut failures) = (0, 0);
        let (mut furthest_refusal, mut refusals, mut refused) = (0, 0, 0);
        self.text.truncate(0);
        self.text.suspects = 0..0;
        loop {
            let pace = if failures.max(refusals) < PATIENCE / 3 { Pace::Filling } else { Pace::Free };
            let step = walk.next(pace, &mut self.random);
            let (fault, tries) = if step.token != END && self.text.push(step, line_ends, &mut self.random) {
                if self.text.len() > furthest {
                    (furthest, failures) = (self.text.len(), 0);
                }
                continue;
            } else if let Some(sentence) =
                (step.token == END).then(|| self.text.finish(step, line_ends, &mut self.random)).flatten()
            {
                let claim = if script.is_empty() { Claim::Tokens } else { Claim::Way };
                let Some(fault) = proofs.first_fault(&sentence, &self.text, claim) else {
                    return Some((sentence, walk.reached));
                };
                if fault > furthest_refusal {
                    (furthest_refusal, refusals) = (fault, 0);
                }
                (furthest, failures) = (fault, 0);
                (refusals, refused) = (refusals + 1, refused + SHORT_TEXT.max(self.text.len() as u64));
                self.text.suspects = if refusals > 2 { fault.saturating_sub(1)..fault + 3 } else { 0..0 };
                // What follows a token can be the reason why it is misread.
                (self.text.len().min(fault + 1), refusals)
            } else {
                failures += 1;
                (self.text.len(), failures)
            };
            if tries > PATIENCE || refused > REFUSED_TOKENS + 4 * length {
                return None;
            }
            let kept = fault.saturating_sub(self.random.between(0, 1 << (tries / 4)) as usize);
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
