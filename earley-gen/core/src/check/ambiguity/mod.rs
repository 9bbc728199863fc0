//! Proves a grammar unambiguous, or finds for each ambiguous rule a shortest text that shows it.
//!
//! The question is undecidable, so both have a budget. It is counted in steps, and the verdict is the same on
//! every machine.

mod characters;
mod items;
mod pairs;
mod search;
mod space;
mod witness;

use super::samples::Samples;
use crate::analysis::{Choice, Greed, Lookahead, plan};
use crate::fault::{Fault, Faults};
use crate::precedence;
use crate::stages::{Gated, Stages};
use items::Items;
use space::SearchSpace;
use std::fmt;
use witness::{Unit, Witness};

/// The budgets at the usual effort: edges of the automaton, and steps of the search.
const AUTOMATON_STEPS: usize = 200_000;
const SEARCH_STEPS: usize = 100_000;
/// Past this many alternatives, merely preparing the search would take longer than loading the grammar.
const ALTERNATIVES: usize = 10_000;

/// How far the search goes. A variant's value is the factor on the usual budgets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Effort {
    #[default]
    Usual = 1,
    Thorough = 30,
}

/// What is known of a grammar's ambiguity, with precedence applied. `Display` gives its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It is proved that no text has two readings.
    Unambiguous,
    /// A text was found that `parse` refuses as ambiguous.
    Ambiguous,
    /// Neither. That is also the verdict where `%prefer` settles all that was found.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Unambiguous => "unambiguous",
            Self::Ambiguous => "ambiguous",
            Self::Unknown => "unknown",
        })
    }
}

pub struct Judgement {
    pub verdict: Verdict,
    pub reason: &'static str,
    pub warnings: Vec<Fault>,
}

impl Judgement {
    fn proved(reason: &'static str) -> Self {
        Self { verdict: Verdict::Unambiguous, reason, warnings: Vec::new() }
    }

    fn unknown(reason: &'static str) -> Self {
        Self { verdict: Verdict::Unknown, reason, warnings: Vec::new() }
    }
}

pub fn judge(stages: Stages<'_>, choice: &Choice, effort: Effort) -> Judgement {
    let (Stages { grammar, lexer, gated, program, .. }, (written, sets)) = (stages, stages.for_descent());
    let could_descend = || plan(grammar, written, &mut sets.clone(), Greed::Conflict).is_ok();
    if choice.plan().is_some()
        || matches!(choice, Choice::Demanded) && !grammar.is_scannerless && could_descend()
    {
        return Judgement::proved("one token decides each step");
    }
    // Only the parser's own automaton tells apart what is predicted before different tokens.
    if grammar.has_context() && program.tables.automaton.never_chooses() && !grammar.is_scannerless {
        return Judgement::proved("its LALR(1) automaton has no conflict");
    }
    if grammar.alternatives.len() > ALTERNATIVES * effort as usize {
        return Judgement::unknown("the grammar is so large that only a thorough check searches it");
    }
    // These are made again, so that a grammar that is loaded only to parse need not keep them.
    let faults = &mut Faults::default();
    let lifted = gated.map_or(stages.lifted, Gated::without_gaps);
    let diagrams =
        precedence::expand(grammar, lifted, faults).and_then(|it| it.deterministic(grammar, faults));
    let diagrams = diagrams.expect("the tables were made of them");
    let samples = Samples::new(stages);
    let budget = AUTOMATON_STEPS * effort as usize;
    let spelled =
        grammar.is_scannerless.then(|| characters::spell_out(&samples, &diagrams, budget)).flatten();
    let has_skips = grammar.tokens.len() > grammar.token_count;
    let can_prove = !grammar.is_scannerless || spelled.is_some() && !has_skips;
    let (diagrams, token_count, unit) = match spelled {
        Some(spelled) => (spelled, lexer.alphabet.count + 1, Unit::Character),
        None => (diagrams, grammar.token_count, Unit::Token),
    };

    let mut sets = Lookahead::new(&diagrams, token_count);
    let items = Items::new(&diagrams, &mut sets, budget);
    let judgement = if items.is_complete && items.conflicts.is_empty() {
        Judgement::proved("its LALR(1) automaton has no conflict")
    } else {
        let space = SearchSpace::new(&diagrams, &sets, &items);
        search::search(&space, Witness::new(&samples, unit), SEARCH_STEPS * effort as usize)
    };
    match judgement.verdict {
        Verdict::Unambiguous if !can_prove => {
            Judgement::unknown("without a scanner, a text may be cut into tokens and skips in several ways")
        }
        Verdict::Unknown if grammar.rules.iter().all(|rule| rule.is_preferred) => {
            Judgement::unknown("`%prefer` settles every choice that there may be")
        }
        _ => judgement,
    }
}
