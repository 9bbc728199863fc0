//! One tree from each file of a large language.

use super::edits::{nearest, typing};
use super::{Outcome, Stop};
use crate::report::Report;
use crate::report::Target::{self, AtLeast};
use common::{Goal, corpus};
use language_peers::{
    LANG_C, OXC, OXC_FRESH, RUFF, TREE_SITTER_C, TREE_SITTER_JAVASCRIPT, TREE_SITTER_PYTHON,
};
use languages::OURS;
use peers::TreeSitter;

pub fn python(report: &mut Report) -> Outcome {
    let contenders: Vec<_> = [languages::python()].into_iter().chain(language_peers::python()).collect();
    let times = report.race("Python", &contenders, &corpus::python().map_err(Stop::Missing)?)?;
    for (peer, target) in [(RUFF, AtLeast(0.8)), (TREE_SITTER_PYTHON, Target::None)] {
        report.ratio("Python, its standard library", times.of(OURS), times.fastest(&[peer]), target);
    }
    Ok(())
}

pub fn javascript(report: &mut Report) -> Outcome {
    let race = |work, goal| -> Result<_, Stop> {
        let contenders: Vec<_> =
            [languages::javascript(goal)].into_iter().chain(language_peers::javascript(goal)).collect();
        Ok(report.race(work, &contenders, &corpus::javascript(goal).map_err(Stop::Missing)?)?)
    };
    let (scripts, modules) =
        (race("JavaScript, scripts", Goal::Script)?, race("JavaScript, modules", Goal::Module)?);
    let total = |name| scripts.of(name) + modules.of(name);
    for (peer, target) in
        [(OXC, AtLeast(0.5)), (OXC_FRESH, Target::None), (TREE_SITTER_JAVASCRIPT, Target::None)]
    {
        report.ratio("JavaScript, libraries", total(OURS), (peer, total(peer)), target);
    }
    Ok(())
}

pub fn edits(report: &mut Report) -> Outcome {
    let (python, scripts) =
        (corpus::python().map_err(Stop::Missing)?, corpus::javascript(Goal::Script).map_err(Stop::Missing)?);
    for bytes in [40_000, 1_200_000] {
        let parsers = (languages::Python::parser().untyped(), TreeSitter::python());
        typing(report, "Python", parsers, nearest(&python, bytes), Target::None)?;
        let parsers = (languages::Javascript::script_parser().untyped(), TreeSitter::javascript());
        typing(report, "JavaScript", parsers, nearest(&scripts, bytes), Target::None)?;
    }
    Ok(())
}

pub fn c(report: &mut Report) -> Outcome {
    let contenders: Vec<_> = [languages::c()].into_iter().chain(language_peers::c()).collect();
    let times = report.race("C", &contenders, &corpus::c().map_err(Stop::Missing)?)?;
    for (peer, target) in [(LANG_C, AtLeast(8.0)), (TREE_SITTER_C, Target::None)] {
        report.ratio("C, preprocessed", times.of(OURS), times.fastest(&[peer]), target);
    }
    Ok(())
}
