//! Every reading of each text.

use super::Outcome;
use crate::report::{Report, Target::AtLeast};
use common::generated;
use ours::OURS;
use peers::{GEARLEY, general::Prepared};

pub fn pairs(report: &mut Report) -> Outcome {
    let work = "Forest of X = X X or a, 300 tokens";
    let gearley = Prepared::new("%start X\nX -> X X | \"a\"")?;
    let contenders = [ours::pairs(), gearley.contender(|text| text.split_inclusive(|_| true).collect())];
    let times = report.race(work, &contenders, &[generated::pairs()])?;
    report.ratio(work, times.of(OURS), times.fastest(&[GEARLEY]), AtLeast(1.5));
    Ok(())
}
