//! What a push parser's answers cost as its text grows.

use super::{Outcome, Stop};
use crate::report::{Report, Target};
use crate::timing::best_times;
use common::corpus;
use common::generated::MB;
use std::hint::black_box;

/// How much Lua is pushed token by token.
const TIMED_BYTES: usize = 100_000;

pub fn lua(report: &mut Report) -> Outcome {
    let parser = ours::lua_parser();
    // In a block of its own, any file without a `#!` line can follow any other.
    let files = corpus::lua().map_err(Stop::Missing)?;
    let blocks = files.iter().filter(|file| !file.starts_with('#')).map(|file| format!("do {file}\nend\n"));
    let mut blocks = blocks.filter(|block| parser.parse(block).is_ok());
    let mut timed = String::new();
    while let Some(block) = blocks.next().filter(|_| timed.len() < TIMED_BYTES) {
        timed += &block;
    }
    let tree = parser.parse(&timed).map_err(|error| error.to_string())?;
    let pieces: Vec<&str> = tree
        .node()
        .tokens()
        .map(|token| &timed[token.skipped_before().span().start..token.span().end])
        .collect();

    let mut blocks = blocks.cycle();
    let mut parsers = Vec::new();
    for bytes in [0, MB, 10 * MB] {
        let mut pushed = parser.push_parser();
        while let Some(block) = blocks.next().filter(|_| pushed.text().len() < bytes) {
            pushed.push(&block).map_err(|error| error.to_string())?;
        }
        parsers.push((bytes / MB, pushed));
    }
    let mut is_right = true;
    let times = best_times(parsers.len(), report.budget, |index| {
        let pushed = &mut parsers[index].1;
        let start = pushed.checkpoint();
        for piece in &pieces {
            is_right &= pushed.push(piece).is_ok() && !black_box(pushed.expected()).is_empty();
        }
        is_right &= pushed.is_sentence() && pushed.rollback(start);
    });
    if !is_right {
        return Err("the push parser rejects its text".to_owned().into());
    }
    for ((megabytes, _), seconds) in parsers.iter().zip(&times) {
        let work = format!("Pushing a Lua token and asking for the next, after {megabytes} MB");
        report.figure(work, seconds * 1e9 / pieces.len() as f64, " ns", Target::None);
    }
    report.figure("The same, 10 MB against none", times[2] / times[0], "×", Target::AtMost(1.2));
    for (name, opener) in [("string", "x = \""), ("comment", "--[[")] {
        let lengths = [10_000, 100_000];
        let times = best_times(lengths.len(), report.budget / 4, |index| {
            let mut pushed = parser.push_parser();
            for piece in [opener].into_iter().chain(std::iter::repeat_n("a", lengths[index])) {
                black_box((pushed.push(piece).is_ok(), pushed.is_viable()));
            }
        });
        let work = format!("Pushing a byte of a {name} and asking, 100 kB against 10 kB");
        report.figure(work, times[1] / times[0] / 10.0, "×", Target::AtMost(1.2));
    }
    Ok(())
}
