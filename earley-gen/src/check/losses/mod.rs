//! Finds sentences that the lexer loses, because a rival takes the text of one of their tokens.
//!
//! The lexer's automaton gives the `suspects`: a few tokens with their texts, and a rival that would win over the first.
//! Each is put into short `sentences`, and a `trial` has the parser read those. So only a proved loss becomes a `warning`.
//! What an author plainly means is never a suspect: reserved words, and longest matches that a blank prevents.

mod rivals;
mod sentences;
mod suspects;
mod trial;
mod warning;

use super::samples::Samples;
use super::{Effort, Outline};
use crate::diagnostic::Faults;
use crate::grammar::TokenKind;
use rivals::Rivals;
use sentences::Sentences;
use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;
use suspects::{Contest, Suspect};
use trial::Outcome;

/// The budgets at the usual effort: for finding suspects, and for trying them.
const SUSPECT_STEPS: usize = 100_000;
const TRIAL_STEPS: usize = 200_000;
/// How many sentences are tried for one suspect, and for all those of one token and its rival.
const TRIALS_PER_SUSPECT: usize = 12;
const TRIALS_PER_PAIR: usize = 48;
/// Past this many words in a set of tokens for each state of the lexer, nothing is searched.
const SET_WORDS: usize = 1 << 20;

/// The steps that are left.
struct Budget(Cell<usize>);

impl Budget {
    fn new(steps: usize) -> Self {
        Self(Cell::new(steps))
    }

    /// Tells whether any are left after these.
    fn spend(&self, steps: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(steps));
        self.0.get() > 0
    }
}

/// The tokens in `warned` have a warning already, and get no other.
pub(super) fn losses(
    samples: &Samples<'_>,
    warned: &HashSet<TokenKind>,
    outline: &Outline,
    effort: Effort,
    faults: &mut Faults,
) {
    let (stages, factor) = (samples.stages, effort as usize);
    if stages.lexer.states.len() * stages.sets.pool.width > SET_WORDS * factor {
        return;
    }
    let rivals = Rivals::new(samples);
    let mut suspects = suspects::find(&rivals, SUSPECT_STEPS * factor);
    suspects.retain(|it| !warned.contains(&it.subject()) && !outline.allows(it.contest.code(), None));
    if suspects.is_empty() {
        return;
    }
    let (sentences, budget) = (Sentences::new(&rivals), Budget::new(TRIAL_STEPS * factor));
    let (mut blamed, mut trials) = (Blamed::default(), HashMap::new());
    for suspect in &suspects {
        let of_pair = trials.entry((suspect.contest.code(), suspect.victim(), suspect.rival)).or_insert(0);
        let most = (*of_pair + TRIALS_PER_SUSPECT * factor).min(TRIALS_PER_PAIR * factor);
        if blamed.covers(suspect) || *of_pair == most {
            continue;
        }
        let tokens: Vec<TokenKind> = suspect.pieces.iter().map(|piece| piece.token).collect();
        let loss = sentences.around(&tokens, suspect.rival, &budget, |sentence| {
            match trial::run(&rivals, suspect, sentence, &budget) {
                Outcome::Lost(loss) => return ControlFlow::Break(Some(loss)),
                Outcome::Harmless => *of_pair += 1,
                Outcome::Unfit => {}
            }
            if *of_pair == most { ControlFlow::Break(None) } else { ControlFlow::Continue(()) }
        });
        let Some(loss) = loss.flatten() else { continue };
        blamed.add(suspect);
        let [victim, rival] = [suspect.victim(), suspect.rival].map(|token| &rivals.token(token).spelling);
        let names = [victim, rival, &stages.grammar.rule(loss.rule).name];
        if !names.iter().any(|name| outline.allows(suspect.contest.code(), Some(name))) {
            faults.push(warning::of(&rivals, suspect, &loss));
        }
    }
}

/// One mistake gets one warning. A rival that takes too much from one token is likely to do so from many.
#[derive(Default)]
struct Blamed {
    pairs: HashSet<[TokenKind; 2]>,
    rivals: HashSet<TokenKind>,
}

impl Blamed {
    fn covers(&self, suspect: &Suspect) -> bool {
        let (victim, rival) = (suspect.victim(), suspect.rival);
        self.rivals.contains(&suspect.culprit())
            || self.pairs.contains(&[victim.min(rival), victim.max(rival)])
    }

    fn add(&mut self, suspect: &Suspect) {
        let (victim, rival) = (suspect.victim(), suspect.rival);
        self.pairs.insert([victim.min(rival), victim.max(rival)]);
        if !matches!(suspect.contest, Contest::Tie | Contest::Skip) {
            self.rivals.insert(suspect.culprit());
        }
    }
}
