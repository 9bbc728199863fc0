//! Every reading of each text.

use super::{Outcome, Stop};
use crate::report::{Report, Target::AtLeast};
use crate::timing::best_times;
use common::{corpus, generated};
use ours::OURS;
use peers::{GEARLEY, general::Prepared};

pub fn pairs(report: &mut Report) -> Outcome {
    let work = "Forest of X = X X or a, 300 tokens";
    let gearley = Prepared::new("%start X\nX -> X X | \"a\"")?;
    let contenders = [ours::pairs(), gearley.contender(|text| text.split_inclusive(|_| true).collect())];
    let times = report.race(work, &contenders, &[generated::pairs()])?;
    report.ratio(work, times.of(OURS), times.fastest(&[GEARLEY]), AtLeast(2.0));
    Ok(())
}

pub fn atis(report: &mut Report) -> Outcome {
    let text = corpus::read("atis/atis.cfg").map_err(Stop::Missing)?;
    let sentences = corpus::atis_sentences().map_err(Stop::Missing)?;
    let split: fn(&str) -> Vec<&str> = |sentence| sentence.split_whitespace().collect();

    let (grammar, gearley) = (ours::load("atis.cfg", &text)?, Prepared::new(&text)?);
    let times = report.race("ATIS", &[ours::forests(&grammar), gearley.contender(split)], &sentences)?;
    report.ratio("Forests of ATIS, parsing", times.of(OURS), times.fastest(&[GEARLEY]), AtLeast(1.0));

    // Parsing is timed again, since a grammar may put off work until its first text.
    let whole = best_times(2, report.budget, |index| match index {
        0 => (ours::forests(&ours::load("atis.cfg", &text).expect("it loaded before")).run)(&sentences),
        _ => (Prepared::new(&text).expect("it loaded before").contender(split).run)(&sentences),
    });
    println!("ATIS, from the grammar's text");
    [OURS, GEARLEY]
        .iter()
        .zip(&whole)
        .for_each(|(name, time)| println!("  {name:<30}{:>10.3} ms", time * 1e3));
    report.ratio("Forests of ATIS, with preparation", whole[0], (GEARLEY, whole[1]), AtLeast(10.0));
    Ok(())
}
