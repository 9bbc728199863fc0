//! Finds sentences that the lexer loses, because a rival takes the text of one of their tokens.
//!
//! The lexer's automaton gives the `suspects`: a few tokens with their texts, and a rival that would win over the first.
//! Each is put into short `sentences`, and a `trial` has the parser read those. So only a proved loss becomes a `warning`.
//! What an author plainly means is never a suspect: reserved words, and longest matches that a blank prevents.

mod contest;
mod rivals;
mod sentences;
mod suspects;
mod trial;
mod warning;

use super::samples::Samples;
use super::{Effort, MISCUTS, Outline};
use crate::fault::{Fault, Faults};
use crate::grammar::Id;
use contest::{Contest, Suspect};
use rivals::Rivals;
use sentences::Sentences;
use std::cell::Cell;
use std::collections::HashMap;
use std::mem::discriminant;
use trial::{Loss, Trial};

/// The budgets at the usual effort: for finding suspects, and for trying them.
const SUSPECT_STEPS: usize = 100_000;
const TRIAL_STEPS: usize = 80_000;
/// The bounds on the steps for one token and its rival.
const LEAST_SHARE: usize = 2_000;
const LARGEST_SHARE: usize = 16_000;
/// How many sentences are parsed for one suspect.
const TRIALS_PER_SUSPECT: usize = 12;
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

/// `warned` has each token's warning so far. Such a token gets no other, except that a comment inside free text is better
/// explained here.
pub(super) fn losses(
    samples: &Samples<'_>,
    warned: &mut [Option<Fault>],
    outline: &Outline,
    effort: Effort,
    faults: &mut Faults,
) {
    let (stages, factor) = (samples.stages, effort as usize);
    let is_allowed = MISCUTS.iter().all(|code| outline.allows(code, None));
    if is_allowed || stages.lexer.states.len() * stages.sets.pool.width > SET_WORDS * factor {
        return;
    }
    let rivals = Rivals::new(samples);
    let mut suspects = suspects::find(&rivals, SUSPECT_STEPS * factor);
    suspects.retain(|it| {
        let is_better = |old: &Fault| {
            it.contest == Contest::Skip && old.code == it.contest.code() && rivals.is_free_text(it.victim())
        };
        warned[it.subject().index()].as_ref().is_none_or(is_better)
            && !outline.allows(it.contest.code(), None)
    });
    if suspects.is_empty() {
        return;
    }
    let (sentences, groups) = (Sentences::new(&rivals), by_pair(&suspects));
    // One mistake gets one warning. A rival that takes too much from one token is likely to do so from many.
    let mut is_greedy = vec![false; stages.grammar.tokens.len()];
    let (mut blamed, mut steps) = (vec![Vec::new(); is_greedy.len()], TRIAL_STEPS * factor);
    for (index, group) in groups.iter().enumerate() {
        let (victim, rival) = (group[0].victim(), group[0].rival);
        if is_greedy[rival.index()] || blamed[victim.min(rival).index()].contains(&victim.max(rival)) {
            continue;
        }
        // A harmless pair would use up any budget, so each gets a share.
        let share = (steps / (groups.len() - index)).clamp(LEAST_SHARE, LARGEST_SHARE * factor).min(steps);
        let budget = Budget::new(share);
        let found = group.iter().find_map(|&it| Some((it, prove(&sentences, it, &budget, factor)?)));
        steps -= share - budget.0.get();
        let Some((suspect, loss)) = found else { continue };
        blamed[victim.min(rival).index()].push(victim.max(rival));
        is_greedy[rival.index()] = !matches!(suspect.contest, Contest::Tie | Contest::Skip);
        let names = [rivals.spelling(victim), rivals.spelling(rival), &stages.grammar.rule(loss.rule).name];
        if !names.iter().any(|name| outline.allows(suspect.contest.code(), Some(name))) {
            warned[suspect.subject().index()] = None;
            faults.push(warning::of(&rivals, suspect, &loss));
        }
    }
}

/// Groups the suspects of one kind that have the same token and rival, in the order of the first of each.
fn by_pair(suspects: &[Suspect]) -> Vec<Vec<&Suspect>> {
    let (mut groups, mut indices) = (Vec::<Vec<_>>::new(), HashMap::new());
    for suspect in suspects {
        let key = (discriminant(&suspect.contest), suspect.victim(), suspect.rival);
        let index = *indices.entry(key).or_insert(groups.len());
        groups.resize(groups.len().max(index + 1), Vec::new());
        groups[index].push(suspect);
    }
    groups
}

fn prove(sentences: &Sentences<'_>, suspect: &Suspect, budget: &Budget, factor: usize) -> Option<Loss> {
    let (trials, mut found) = (Budget::new(TRIALS_PER_SUSPECT * factor), None);
    if budget.spend(1) {
        sentences.around(suspect, budget, &mut |sentence| {
            let Some(trial) = Trial::new(sentences.rivals, suspect, sentence, budget) else { return true };
            found = trial.loss();
            found.is_none() && trials.spend(1)
        });
    }
    found
}
