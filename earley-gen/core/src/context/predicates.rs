//! Each of ANTLR's predicates that can stand before a token doubles its refinements. Those past a budget are taken to hold.

use super::{TestId, Tests};
use crate::diagram::{Formula, Gate};
use crate::fault::{Fault, Faults};
use crate::grammar::{END, Grammar, Id};
use crate::limits;
use crate::sets::distinct;

/// `relevant` has for each token the tests that can stand before it. The tests of the later predicates are dropped first.
pub(super) fn keep_within_budget(
    grammar: &Grammar,
    tests: &Tests,
    relevant: &mut [Vec<TestId>],
    faults: &mut Faults,
) {
    // Each test of a predicate, after the token that stands for the predicate's failure.
    let mut predicates = Vec::new();
    for test in relevant.concat() {
        if let Formula::Test(probe) = tests.formulas.formula(Gate(test))
            && let Some(failure) = tests.probes[probe as usize].subject.as_token().filter(|&it| it != END)
        {
            predicates.push((failure.0, test));
        }
    }
    let (mut forms, mut added, limit) = (vec![1; relevant.len()], 0, limits::PREDICATE_OUTCOMES);
    for (failure, test) in distinct(predicates) {
        let tokens: Vec<_> = (0..relevant.len()).filter(|&token| relevant[token].contains(&test)).collect();
        let more: usize = tokens.iter().map(|&token| forms[token]).sum();
        if added + more <= limit {
            added += more;
            tokens.iter().for_each(|&token| forms[token] *= 2);
            continue;
        }
        tokens.iter().for_each(|&token| relevant[token].retain(|&other| other != test));
        let message = format!(
            "this predicate always holds: with it, the outcomes of predicates pass the limit of {limit}"
        );
        let span = grammar.tokens[failure.index()].span.unwrap_or_default();
        let help = "give those that do not depend on the text to `Builder::predicate`, which makes room";
        faults.push(Fault::warning("fixed-predicate", span, message).help(help));
    }
}
