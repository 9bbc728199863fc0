//! Runs the later stages, from the diagrams to the tables.
//!
//! A grammar with `%error` or `%report` has two *versions* of its diagrams: the strict one, and a lenient one with those
//! in it. Both go through the same stages.

use crate::analysis::{self, Lookahead};
use crate::automaton::Automaton;
use crate::context::{self, Context, Tests};
use crate::diagram::{self, Diagrams};
use crate::fault::{Faults, Stop};
use crate::grammar::Grammar;
use crate::stages::Gated;
use crate::tables::{self, Inputs, lexer};
use crate::{precedence, resolved};
use earley_runtime::__private::{Code, Parts, Program};

/// The lenient version with its labels lifted, if the grammar has one.
pub fn lenient(grammar: &Grammar, faults: &mut Faults) -> Result<Option<Diagrams>, Stop> {
    let lenient = grammar.has_mistakes().then(|| diagram::with_mistakes(grammar, faults)).transpose()?;
    Ok(lenient.map(|it| it.with_lifted_labels(grammar).unwrap_or(it)))
}

/// `strict` are the diagrams as written, with their labels lifted.
pub fn build(
    grammar: &Grammar,
    strict: &Diagrams,
    lenient: Option<Diagrams>,
    lexer: &lexer::Automaton,
    faults: &mut Faults,
) -> Result<(Box<Program>, Option<Box<Gated>>), Stop> {
    let written = lenient.as_ref().map_or(vec![strict], |lenient| vec![strict, lenient]);
    let (mut specialised, mut context, mut with_gaps) = (Vec::new(), None, None);
    if grammar.has_context() || grammar.layout.is_some() {
        (specialised, context) = compile_context(grammar, lexer, &written, faults)?;
        // A guard may hold only after a gap that its rule does not allow.
        with_gaps = (grammar.skip_sets.len() > 1).then(|| context::with_gap_gates(specialised[0].clone()));
        analysis::lint_entries(grammar, with_gaps.as_ref().unwrap_or(&specialised[0]), faults);
        faults.stop_at_errors()?;
    }

    let (mut versions, mut spelled) = (Vec::new(), Vec::new());
    for (index, &written) in written.iter().enumerate() {
        let diagrams = specialised.get(index).unwrap_or(written);
        spelled.push(precedence::expand(grammar, diagrams, faults)?.deterministic(grammar, faults)?);
        versions.push(Inputs { grammar, written, diagrams, lexer, context: context.as_ref() });
    }
    let sets = Lookahead::within_limit(&spelled[0], grammar.set_size(), faults)?;
    let automaton = |sets: &mut Lookahead| Automaton::new(grammar, strict, &spelled[0], sets);
    let mut tables = tables::build(Inputs { diagrams: &spelled[0], ..versions[0] }, sets, &automaton);
    tables.lenient = versions.get(1).map(|&it| tables::lenient_rules(Inputs { diagrams: &spelled[1], ..it }));
    resolved::add(&mut tables, &versions, faults);

    let mut gated = None;
    if !specialised.is_empty() {
        let (diagrams, without_gaps) = match with_gaps {
            Some(diagrams) => (diagrams, Some(specialised.remove(0))),
            None => (specialised.remove(0), None),
        };
        let sets = Lookahead::within_limit(&diagrams, grammar.set_size(), faults)?;
        gated = Some(Box::new(Gated { context, diagrams, without_gaps, sets }));
    }
    Ok((Box::new(Program { tables, code: Code::default(), parts: Parts::ALL }), gated))
}

/// Compiles guards, flags and skips into each version. The last has all that the others have.
fn compile_context(
    grammar: &Grammar,
    lexer: &lexer::Automaton,
    written: &[&Diagrams],
    faults: &mut Faults,
) -> Result<(Vec<Diagrams>, Option<Context>), Stop> {
    let (mut tests, mut versions) = (Tests::default(), Vec::new());
    for version in written {
        versions.push(context::specialise(grammar, version, &mut tests, faults)?);
    }
    if !grammar.has_lexer_context() {
        return Ok((versions, None));
    }
    let context = Context::new(grammar, lexer, tests, &versions[versions.len() - 1], faults)?;
    versions.iter_mut().for_each(|version| context.resolve(grammar, version));
    Ok((versions, Some(context)))
}
