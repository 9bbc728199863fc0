//! Loading a large grammar at run time.

use super::Outcome;
use crate::large_grammar::{LargeGrammar, NOTATIONS};
use crate::report::{Report, Target};
use crate::timing::best_times;

const ALTERNATIVES: usize = 30_000;

pub fn load(report: &mut Report) -> Outcome {
    let grammar = LargeGrammar::new(ALTERNATIVES);
    for notation in NOTATIONS {
        let (file, text) = (format!("large.{notation}"), grammar.text(notation));
        let found = ours::load(&file, &text)?.alternative_count();
        if found != ALTERNATIVES {
            return Err(format!("{file} has {found} alternatives, not {ALTERNATIVES}").into());
        }
        let seconds = best_times(1, report.budget / 4, |_| drop(ours::load(&file, &text)))[0];
        println!("{file}: {} bytes loaded in {seconds:.3} s", text.len());
        report.figure(format!("Loading 30,000 alternatives, .{notation}"), seconds, " s", Target::None);
    }
    Ok(())
}
