//! Checks that contenders agree, and times them in turns, so that noise falls on all alike.

use common::{Contender, Result};
use cpu_time::ThreadTime;
use std::time::{Duration, Instant};

const MIN_ROUNDS: usize = 3;

/// Seconds for each contender.
pub struct Times(pub Vec<(&'static str, f64)>);

impl Times {
    /// The fastest of these contenders.
    pub fn fastest(&self, names: &[&str]) -> (&'static str, f64) {
        let named = self.0.iter().filter(|(name, _)| names.contains(name));
        *named.min_by(|left, right| left.1.total_cmp(&right.1)).expect("they took part")
    }

    pub fn of(&self, name: &str) -> f64 {
        self.fastest(&[name]).1
    }
}

pub fn race(contenders: &[Contender<'_>], texts: &[String], budget: Duration) -> Result<Times> {
    agree(contenders, texts)?;
    let seconds = best_times(contenders.len(), budget, |index| (contenders[index].run)(texts));
    Ok(Times(contenders.iter().map(|contender| contender.name).zip(seconds).collect()))
}

/// The least processor time that each of `count` jobs took, over as many rounds as fit in the budget.
pub fn best_times(count: usize, budget: Duration, mut job: impl FnMut(usize)) -> Vec<f64> {
    let (start, mut best) = (Instant::now(), vec![f64::INFINITY; count]);
    for round in (0..).take_while(|&round| round < MIN_ROUNDS || start.elapsed() < budget) {
        // A job inherits the heap and the caches of the one before, so the order changes.
        let mut order: Vec<_> = (0..count).collect();
        let mut random = common::generated::Random(round as u64);
        (1..count).for_each(|last| order.swap(last, random.below(last + 1)));
        for index in order {
            // On a busy machine, the wall clock would count against the slower jobs: only they are always interrupted.
            let start = ThreadTime::now();
            job(index);
            best[index] = best[index].min(start.elapsed().as_secs_f64());
        }
    }
    best
}

fn agree(contenders: &[Contender<'_>], texts: &[String]) -> Result<()> {
    let mut has_counted = false;
    for (number, text) in (1..).zip(texts) {
        let count = |contender: &Contender<'_>| {
            (contender.count)(text)
                .map_err(|why| format!("{} rejects text {number}: {why:.400}", contender.name))
        };
        let (first, expected) = (contenders[0].name, count(&contenders[0])?);
        for contender in &contenders[1..] {
            let (name, found) = (contender.name, count(contender)?);
            if found != expected {
                return Err(format!("in text {number}, {first} counts {expected} and {name} {found}"));
            }
        }
        has_counted |= expected != 0;
    }
    if has_counted { Ok(()) } else { Err("every count is zero, so agreement shows nothing".to_owned()) }
}
