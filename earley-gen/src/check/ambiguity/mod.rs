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

use super::Subject;
use super::samples::Samples;
use crate::analysis::{Choice, Greed, Lookahead, plan};
use crate::diagnostic::Faults;
use crate::diagram::Diagrams;
use crate::precedence;
use items::Items;
use search::Ending;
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
pub(crate) enum Effort {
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

pub(crate) struct Judgement {
    pub verdict: Verdict,
    pub reason: &'static str,
    pub warnings: Faults,
}

impl Judgement {
    fn new(verdict: Verdict, reason: &'static str) -> Self {
        Self { verdict, reason, warnings: Faults::default() }
    }
}

pub(crate) fn can_warn_of_ambiguity(Subject { grammar, outline, .. }: Subject<'_>) -> bool {
    grammar.rules.iter().any(|rule| !rule.is_preferred && !outline.allows("ambiguous", Some(&rule.name)))
}

pub(crate) fn judge(subject: Subject<'_>, choice: &Choice, effort: Effort) -> Judgement {
    let could_descend =
        || plan(subject.grammar, subject.written, &mut subject.sets.clone(), Greed::Conflict).is_ok();
    if choice.plan().is_some()
        || matches!(choice, Choice::Demanded) && !subject.grammar.is_scannerless && could_descend()
    {
        return Judgement::new(Verdict::Unambiguous, "one token decides each step");
    }
    let Subject { grammar, written, lexer, .. } = subject;
    if grammar.alternatives.len() > ALTERNATIVES * effort as usize {
        return Judgement::new(
            Verdict::Unknown,
            "the grammar is so large that only a thorough check searches it",
        );
    }
    // These are made again, so that a grammar that is loaded only to parse need not keep them.
    let faults = &mut Faults::default();
    let diagrams =
        precedence::expand(grammar, written, faults).and_then(|it| it.deterministic(grammar, faults));
    let diagrams = diagrams.expect("the tables were made of them");
    let samples = Samples::new(subject);
    let budget = AUTOMATON_STEPS * effort as usize;
    let spelled =
        grammar.is_scannerless.then(|| characters::spell_out(subject, &samples, &diagrams, budget)).flatten();
    let has_skips = grammar.tokens.len() > grammar.token_count;
    let can_prove = !grammar.is_scannerless || spelled.is_some() && !has_skips;
    let judgement = match &spelled {
        Some(spelled) => examine(
            spelled,
            lexer.alphabet.count + 1,
            Witness::new(subject, &samples, Unit::Character),
            effort,
        ),
        None => examine(&diagrams, grammar.token_count, Witness::new(subject, &samples, Unit::Token), effort),
    };
    match judgement.verdict {
        Verdict::Unambiguous if !can_prove => Judgement::new(
            Verdict::Unknown,
            "without a scanner, a text may be cut into tokens and skips in several ways",
        ),
        Verdict::Unknown if grammar.rules.iter().all(|rule| rule.is_preferred) => {
            Judgement::new(Verdict::Unknown, "`%prefer` settles every choice that there may be")
        }
        _ => judgement,
    }
}

fn examine(diagrams: &Diagrams, token_count: usize, mut witness: Witness<'_>, effort: Effort) -> Judgement {
    let mut sets = Lookahead::new(diagrams, token_count);
    let items = Items::new(diagrams, &mut sets, AUTOMATON_STEPS * effort as usize);
    if items.is_complete && items.conflicts.is_empty() {
        return Judgement::new(Verdict::Unambiguous, "its LALR(1) automaton has no conflict");
    }
    let ending = search::search(
        &SearchSpace::new(diagrams, &sets, &items),
        &mut witness,
        SEARCH_STEPS * effort as usize,
    );
    let warnings = witness.into_faults();
    match ending {
        _ if warnings.iter().next().is_some() => {
            Judgement { verdict: Verdict::Ambiguous, reason: "a text has two readings", warnings }
        }
        Ending::Refuted if items.is_complete => {
            Judgement::new(Verdict::Unambiguous, "no conflict of its LALR(1) automaton leads to two readings")
        }
        Ending::Settled => {
            Judgement::new(Verdict::Unknown, "`%prefer` settles each ambiguity that the search found")
        }
        _ => Judgement::new(Verdict::Unknown, "the search found no example within its budget"),
    }
}
