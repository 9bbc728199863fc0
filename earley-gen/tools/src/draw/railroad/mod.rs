//! A rule as it is written, as tracks. The recursion is on a grammar's nesting, which has a limit.

mod paint;
mod track;

use super::figure::{Caption, Figure, Role};
use super::symbols::Symbols;
use earley_gen_core::grammar::{Alternative, Expr, Id, NO_LABEL, Rule, RuleId};
use earley_gen_core::syntax::{Associativity, Times};
use track::Track;

pub fn figure(symbols: &Symbols<'_>, rule: RuleId) -> Figure {
    let alternatives: Vec<&Alternative> = symbols.grammar.alternatives_of(rule).map(|(_, it)| it).collect();
    let tracks: Vec<Track> =
        alternatives.iter().map(|alternative| track(symbols, &alternative.body)).collect();
    let widest = tracks.iter().map(|track| track.width).max().unwrap_or(0);
    let noted =
        |(track, alternative): (Track, &Alternative)| match note(symbols.grammar.rule(rule), alternative) {
            Some(note) => track.noted(widest, Caption::new(&note, Role::Note)),
            None => track,
        };
    paint::figure(&choice(tracks.into_iter().zip(alternatives).map(noted).collect()))
}

/// The mistake that the alternative describes, or its name and its precedence.
fn note(rule: &Rule, alternative: &Alternative) -> Option<String> {
    if let Some(report) = &alternative.report {
        return Some(format!("%report {report:?}"));
    }
    let level = rule.levels.get(alternative.level as usize).map(|associativity| {
        let side = match associativity {
            Associativity::Unstated => "",
            Associativity::Left => ", left",
            Associativity::Right => ", right",
            Associativity::Nonassoc => ", nonassoc",
        };
        format!("level {}{side}", alternative.level + 1)
    });
    match (&alternative.name, level) {
        (Some(name), Some(level)) => Some(format!("{name} ({level})")),
        (name, level) => level.or_else(|| name.clone()),
    }
}

fn track(symbols: &Symbols<'_>, expr: &Expr) -> Track {
    let grammar = symbols.grammar;
    let parts = || expr.parts().map(|part| track(symbols, part)).collect();
    match expr {
        Expr::Symbol(symbol, label) => {
            let label = symbol.as_rule().map_or(NO_LABEL, |rule| grammar.rule(rule).label).max(*label);
            let label = (label != NO_LABEL).then(|| Caption::new(&grammar.labels[label.index()], Role::Note));
            Track::station(symbols.caption(*symbol), label)
        }
        Expr::Error => Track::station(Caption::new("%error", Role::Broken), None),
        Expr::Sequence(_) => Track::sequence(parts()),
        Expr::Choice(_) => choice(parts()),
        Expr::Repeat(item, times) => repeat(track(symbols, item), *times),
        Expr::Separated(item, separator) => Track::circuit(track(symbols, item), track(symbols, separator)),
    }
}

fn choice(mut tracks: Vec<Track>) -> Track {
    match tracks.len() {
        0 => Track::station(Caption::new("nothing matches", Role::Broken), None),
        1 => tracks.remove(0),
        _ => Track::branches(tracks, 0),
    }
}

fn repeat(item: Track, Times { min, max }: Times) -> Track {
    let way_back =
        |count: String| Track::empty().noted(0, Caption::new(&format!("{count} times"), Role::Note));
    let repeated = match (min, max) {
        (_, Some(0)) => return Track::empty(),
        (_, Some(1)) => item,
        (0 | 1, None) => Track::circuit(item, Track::empty()),
        (_, None) => Track::circuit(item, way_back(format!("{min} or more"))),
        (0 | 1, Some(max)) => Track::circuit(item, way_back(format!("up to {max}"))),
        (_, Some(max)) if max == min => Track::circuit(item, way_back(min.to_string())),
        (_, Some(max)) => Track::circuit(item, way_back(format!("{min} to {max}"))),
    };
    if min == 0 { Track::branches(vec![Track::empty(), repeated], 1) } else { repeated }
}
