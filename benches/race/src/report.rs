//! The figures: each measurement as it is taken, and at the end the table of results and targets.

use crate::timing::{self, Times};
use common::{Contender, Result};
use std::fmt;
use std::time::Duration;

pub struct Report {
    /// The time to spend on each race.
    pub budget: Duration,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub work: String,
    /// What the value is a ratio to, if it is one.
    pub against: Option<&'static str>,
    pub value: f64,
    pub unit: &'static str,
    pub target: Target,
}

#[derive(Clone, Copy)]
pub enum Target {
    None,
    AtLeast(f64),
    AtMost(f64),
}

impl Report {
    pub fn new(budget: Duration) -> Self {
        Self { budget, rows: Vec::new() }
    }

    /// Runs a race, and prints every contender's time.
    pub fn race(&self, work: &str, contenders: &[Contender<'_>], texts: &[String]) -> Result<Times> {
        let bytes = texts.iter().map(String::len).sum::<usize>();
        println!("{work}: {bytes} bytes in {} text(s)", texts.len());
        let times = timing::race(contenders, texts, self.budget)?;
        for (name, seconds) in &times.0 {
            println!("  {name:<30}{:>10.3} ms{:>10.2} MB/s", seconds * 1e3, bytes as f64 / seconds / 1e6);
        }
        Ok(times)
    }

    /// Adds how many times faster than the peer we are.
    pub fn ratio(&mut self, work: impl Into<String>, ours: f64, peer: (&'static str, f64), target: Target) {
        self.rows.push(Row {
            work: work.into(),
            against: Some(peer.0),
            value: peer.1 / ours,
            unit: "×",
            target,
        });
    }

    /// Adds how many times as long as the base the work takes.
    pub fn cost(&mut self, work: impl Into<String>, seconds: f64, base: (&'static str, f64), target: Target) {
        let value = seconds / base.1;
        self.rows.push(Row { work: work.into(), against: Some(base.0), value, unit: "× the time", target });
    }

    /// Adds a figure that has no peer.
    pub fn figure(&mut self, work: impl Into<String>, value: f64, unit: &'static str, target: Target) {
        self.rows.push(Row { work: work.into(), against: None, value, unit, target });
    }
}

impl Row {
    pub fn is_missed(&self) -> bool {
        match self.target {
            Target::None => false,
            Target::AtLeast(least) => self.value < least,
            Target::AtMost(most) => self.value > most,
        }
    }

    pub fn result(&self) -> String {
        let decimals = if self.value < 0.1 { 3 } else { 2 };
        format!("{:.decimals$}{}", self.value, self.unit)
    }

    fn cells(&self) -> [String; 5] {
        let (target, verdict) = match self.target {
            Target::None => (String::new(), ""),
            Target::AtLeast(least) => (format!("≥ {}{}", (least * 100.0).round() / 100.0, self.unit), "yes"),
            Target::AtMost(most) => (format!("≤ {most}{}", self.unit), "yes"),
        };
        let verdict = if self.is_missed() { "no" } else { verdict };
        [
            self.work.clone(),
            self.against.unwrap_or_default().to_owned(),
            self.result(),
            target,
            verdict.to_owned(),
        ]
    }
}

/// A Markdown table.
impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rows.is_empty() {
            return Ok(());
        }
        let heads =
            [["Work", "Against", "Result", "Target", "Met"], ["---"; 5]].map(|line| line.map(String::from));
        let lines: Vec<_> = heads.into_iter().chain(self.rows.iter().map(Row::cells)).collect();
        writeln!(out)?;
        for line in &lines {
            for (column, cell) in line.iter().enumerate() {
                let width = lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
                write!(out, "| {cell:width$} ")?;
            }
            writeln!(out, "|")?;
        }
        Ok(())
    }
}
