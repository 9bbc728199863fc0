//! What layout and guards cost, against the same program with braces and semicolons.

use super::Outcome;
use crate::report::{Report, Target};
use crate::timing::best_times;
use common::programs::{Style, blocks};
use ours::context::contenders;
use std::slice;

const STYLES: [Style; 3] = [Style::Braces, Style::Layout, Style::NoSemicolons];

pub fn styles(report: &mut Report) -> Outcome {
    let (texts, parsers) = (STYLES.map(blocks), STYLES.map(contenders));
    for parsers in [0, 1].map(|engine| parsers.each_ref().map(|engines| &engines[engine])) {
        let counts = [0, 1, 2].map(|style| (parsers[style].count)(&texts[style]));
        if counts.iter().any(|count| count.is_err() || *count != counts[0]) {
            return Err(format!("the styles have different numbers of statements: {counts:?}").into());
        }
        let run = |style: usize| (parsers[style].run)(slice::from_ref(&texts[style]));
        let (seconds, name) =
            (best_times(3, report.budget, run), parsers[0].name.trim_start_matches("ours, "));
        let braces = ("braces and semicolons", seconds[0]);
        report.cost(format!("Layout, {name}"), seconds[1], braces, Target::AtMost(1.15));
        report.cost(format!("Optional semicolons, {name}"), seconds[2], braces, Target::None);
    }
    Ok(())
}
