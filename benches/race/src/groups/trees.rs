//! One tree from each text.

use super::{Outcome, Stop};
use crate::report::Report;
use crate::report::Target::{self, AtLeast, AtMost};
use crate::timing::Times;
use common::corpus;
use common::generated::{self, TOML_BYTES};
use ours::abnf::{self, GENERATED, LOADED};
use ours::{EARLEY, EARLEY_REUSING, LL1, LL1_REUSING, OURS};
use peers::{ASCENT, BY_HAND, FULL_MOON, LALRPOP, LELWEL};

const GENERATORS: [&str; 3] = [LELWEL, ASCENT, LALRPOP];

pub fn json(report: &mut Report) -> Outcome {
    let contenders: Vec<_> = ours::json().into_iter().chain(peers::json::contenders()).collect();
    for file in corpus::JSON_FILES {
        let times = report.race(file, &contenders, &[corpus::json(file).map_err(Stop::Missing)?])?;
        both_engines(report, file, &times, 1.5);
        report.cost(format!("{file}, Earley"), times.of(EARLEY), times.fastest(&[LL1]), AtMost(1.25));
    }
    Ok(())
}

pub fn values(report: &mut Report) -> Outcome {
    use ours::values::{AST, BORROWING, CONVERTING, FLAT};
    let lalrpop = peers::json::contenders().into_iter().filter(|it| [ASCENT, LALRPOP].contains(&it.name));
    let contenders: Vec<_> =
        ours::values::contenders().into_iter().chain(lalrpop).chain([peers::json::serde_json()]).collect();
    for file in corpus::JSON_FILES {
        let times = report.race(
            &format!("{file}, as values"),
            &contenders,
            &[corpus::json(file).map_err(Stop::Missing)?],
        )?;
        report.ratio(
            format!("{file}, actions that borrow"),
            times.of(BORROWING),
            times.fastest(&[ASCENT, LALRPOP]),
            AtLeast(1.0),
        );
        report.ratio(
            format!("{file}, actions that convert"),
            times.of(CONVERTING),
            times.fastest(&[peers::SERDE_JSON]),
            AtLeast(1.0),
        );
        report.cost(format!("{file}, the generated AST"), times.of(AST), times.fastest(&[FLAT]), AtMost(2.0));
    }
    Ok(())
}

pub fn arithmetic(report: &mut Report) -> Outcome {
    let contenders: Vec<_> = ours::arithmetic().into_iter().chain(peers::arithmetic::contenders()).collect();
    let times = report.race("arithmetic", &contenders, &[generated::arithmetic()])?;
    both_engines(report, "arithmetic", &times, 1.3);
    Ok(())
}

fn both_engines(report: &mut Report, work: &str, times: &Times, ll1_target: f64) {
    report.ratio(format!("{work}, LL(1)"), times.of(LL1), times.fastest(&GENERATORS), AtLeast(ll1_target));
    report.ratio(format!("{work}, LL(1)"), times.of(LL1), times.fastest(&[BY_HAND]), Target::None);
    report.ratio(format!("{work}, Earley"), times.of(EARLEY), times.fastest(&[LALRPOP]), AtLeast(0.8));
}

pub fn lua(report: &mut Report) -> Outcome {
    let times = report.race(
        "Lua",
        &[ours::lua(), peers::lua(), peers::TreeSitter::lua_contender()],
        &corpus::lua().map_err(Stop::Missing)?,
    )?;
    report.ratio("Lua, Debian's files", times.of(OURS), times.fastest(&[FULL_MOON]), AtLeast(5.0));
    report.ratio("Lua, Debian's files", times.of(OURS), times.fastest(&[peers::TREE_SITTER]), Target::None);
    Ok(())
}

pub fn toml(report: &mut Report) -> Outcome {
    let grammar = ours::load("toml.abnf", &corpus::read("toml/toml.abnf").map_err(Stop::Missing)?)?;
    let generated = abnf::toml_parser().map_err(Stop::Missing)?;
    let contenders = [abnf::toml(GENERATED, generated), abnf::toml(LOADED, grammar.parser()), peers::toml()];
    for (work, text) in [
        ("TOML, short values", generated::toml(TOML_BYTES)),
        ("TOML, a lock file", generated::lockfile(TOML_BYTES)),
    ] {
        let times = report.race(work, &contenders, &[text])?;
        for (how, name) in [("generated", GENERATED), ("loaded at run time", LOADED)] {
            let work = format!("{work}, by its ABNF, {how}");
            report.ratio(work, times.of(name), times.fastest(&[peers::TOML]), AtLeast(1.0 / 3.0));
        }
    }
    Ok(())
}

pub fn small(report: &mut Report) -> Outcome {
    let texts = generated::small_json();
    let contenders: Vec<_> =
        [ours::json(), ours::json_reusing(), peers::json::contenders()].into_iter().flatten().collect();
    let times = report.race("100-byte JSON", &contenders, &texts)?;
    for (engine, name, peers) in
        [("LL(1)", LL1_REUSING, &GENERATORS[..]), ("Earley", EARLEY_REUSING, &[LALRPOP])]
    {
        let work = format!("100-byte JSON, {engine}, buffers reused");
        report.ratio(&work, times.of(name), times.fastest(peers), Target::None);
        report.figure(work, times.of(name) * 1e9 / texts.len() as f64, " ns a text", Target::None);
    }
    Ok(())
}
