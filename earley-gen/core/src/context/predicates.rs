//! Each of ANTLR's predicates that can stand before a token doubles its refinements. Those past a budget are taken to hold.

use super::{Subject, Tests};
use crate::diagram::{Formula, Gate};
use crate::fault::{Fault, Faults};
use crate::grammar::{END, Grammar, Id};
use crate::limits;
use crate::sets::distinct;

/// `relevant` has for each token the tests that can stand before it. The tests of the later predicates are dropped first.
pub(super) fn keep_within_budget(
    grammar: &Grammar,
    tests: &Tests,
    relevant: &mut [Vec<Gate>],
    faults: &mut Faults,
) {
    let failure_of = |test: Gate| match tests.formulas.formula(test) {
        Formula::Test(probe) => match tests.probes[probe as usize].subject {
            Subject::Token(token) if token != END => Some((token, test)),
            _ => None,
        },
        _ => None,
    };
    let (mut forms, mut added) = (vec![1; relevant.len()], 0);
    for (failure, test) in distinct(relevant.iter().flatten().copied().filter_map(failure_of).collect()) {
        let tokens: Vec<usize> =
            (0..relevant.len()).filter(|&token| relevant[token].contains(&test)).collect();
        let more: usize = tokens.iter().map(|&token| forms[token]).sum();
        if added + more <= limits::PREDICATE_OUTCOMES {
            added += more;
            tokens.into_iter().for_each(|token| forms[token] *= 2);
            continue;
        }
        tokens.into_iter().for_each(|token| relevant[token].retain(|&other| other != test));
        let limit = limits::PREDICATE_OUTCOMES;
        let message = format!(
            "this predicate always holds: with it, the outcomes of predicates pass the limit of {limit}"
        );
        let fault = Fault::warning(
            "fixed-predicate",
            grammar.tokens[failure.index()].span.unwrap_or_default(),
            message,
        );
        faults.push(
            fault.help("give those that do not depend on the text to `Builder::predicate`, which makes room"),
        );
    }
}
