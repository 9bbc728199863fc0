//! The profile of one input.

use super::counted;
use super::table::{cell, write_table};
use crate::input::Input;
use earley_runtime::__private::{Colour, Lines, Mark, Notice, printable};
use earley_runtime::ErrorKind;
use earley_tools::profile::{Finding, Place, Profile, Site, Work};
use itertools::Itertools;
use serde_json::{Value, json};
use std::io::{self, Write};

/// Shows at most the `top` rules and findings.
pub fn text(profile: &Profile, input: Input<'_>, top: usize, out: &mut dyn Write) -> io::Result<()> {
    let Profile { work, rules, findings, .. } = profile;
    let line = if input.is_one_of_several { format!(":{}", input.first_line) } else { String::new() };
    let (steps, bytes) = (counted(work.steps(), "step"), counted(input.text.len(), "byte"));
    writeln!(out, "{}{line}: {steps} for {bytes}; {}\n", printable(input.name), verdict(profile))?;

    // The lexer's steps belong to no rule, so their column is there only to make the last row add up.
    let columns = if work.lexer.steps > 0 { 5 } else { 4 };
    let row = |name: &str, work: &Work| {
        let steps = [work.tree, work.trials.steps, work.forks.steps, work.chart.steps, work.lexer.steps];
        [cell(name)].into_iter().chain(steps[..columns].iter().map(|steps| vec![steps.to_string()])).collect()
    };
    let mut rows = vec![["rule", "tree", "trials", "forks", "chart", "lexer"].map(cell)[..=columns].to_vec()];
    rows.extend(rules.iter().take(top).map(|(name, work)| row(name, work)));
    rows.push(row("(all)", work));
    write_table(&rows, out)?;

    let mut lines = Lines::default();
    for finding in findings.iter().take(top) {
        writeln!(out, "{}\n", notice(finding, input, &mut lines))?;
    }
    match findings.len().saturating_sub(top) {
        0 => Ok(()),
        more => {
            writeln!(out, "and {}, which `--top {}` shows\n", counted(more, "more finding"), findings.len())
        }
    }
}

fn verdict(Profile { findings, error, .. }: &Profile) -> String {
    let verdict = match findings.first() {
        None => "the parse stayed on the fast path",
        Some(Finding { growth: Some(_), .. }) => "the work grows faster than the text",
        Some(_) => "the parse left the fast path",
    };
    let extent = match error.as_ref().map(|error| error.kind()) {
        None | Some(ErrorKind::Ambiguous) => "",
        Some(ErrorKind::Limit) => "up to the limit, ",
        Some(_) => "up to the error, ",
    };
    format!("{extent}{verdict}")
}

fn notice(finding: &Finding, input: Input<'_>, lines: &mut Lines) -> String {
    let mut locate = |place: &Place| input.locate(lines, place.span.start);
    let site =
        |Site { file, line, column, role, text }: &Site| format!("{file}:{line}:{column}: {role}: {text}");
    let counts = finding.work.beyond_tree().into_iter().filter(|(_, count)| count.times > 0);
    let costs = counts
        .map(|(name, it)| format!("{name} {}, {}", counted(it.times, "time"), counted(it.steps, "step")))
        .join("; ");
    let others = finding.places.iter().skip(1).map(&mut locate);
    let others = others.map(|(line, column)| format!("{line}:{column}")).join(", ");
    let notes =
        [finding.sites.iter().map(site).join("\n"), costs].into_iter().chain(finding.notes.iter().cloned());
    let notes = notes.chain((!others.is_empty()).then(|| format!("also at {others}")));
    let first = finding.places.first().map(|place| (place.span.clone(), locate(place)));
    let notice = Notice {
        title: finding.kind,
        is_error: false,
        message: &finding.message,
        name: input.name,
        text: input.text,
        marks: &Vec::from_iter(first.clone().map(|(span, (line, _))| Mark { span, line, label: None })),
        column: first.map_or(1, |(_, (_, column))| column),
        notes: &notes.filter(|note| !note.is_empty()).collect_vec(),
        help: Some(&finding.help),
    };
    notice.render(Colour::Plain)
}

pub fn json(Profile { tokens, work, rules, findings, error }: &Profile, text: &str) -> Value {
    let mut lines = Lines::default();
    json!({
        "ok": error.is_none(),
        "fast": findings.is_empty(),
        "linear": findings.iter().all(|finding| finding.growth.is_none()),
        "bytes": text.len(),
        "tokens": tokens,
        "steps": steps(work),
        "rules": rules.iter().map(|(rule, work)| json!({ "rule": rule, "steps": steps(work) })).collect_vec(),
        "findings": findings.iter().map(|it| finding(it, text, &mut lines)).collect_vec(),
        "errors": Vec::from_iter(error),
    })
}

fn finding(finding: &Finding, text: &str, lines: &mut Lines) -> Value {
    let Finding { kind, rule, message, work, growth, places, sites, notes, help } = finding;
    let place = |Place { span, steps }: &Place| {
        let (line, column) = lines.locate(text, span.start);
        json!({ "start": span.start, "end": span.end, "line": line, "column": column, "steps": steps })
    };
    let site = |site: &Site| {
        let Site { file, line, column, role, text } = site;
        json!({ "file": file, "line": line, "column": column, "role": role, "text": text })
    };
    json!({
        "kind": kind,
        "rule": rule,
        "message": message,
        "steps": steps(work),
        "times": Value::from_iter(work.beyond_tree().map(|(name, count)| (name, count.times))),
        "exponent": growth.as_ref().map(|growth| (growth.exponent() * 10.0).round() / 10.0),
        "places": places.iter().map(place).collect_vec(),
        "grammar": sites.iter().map(site).collect_vec(),
        "notes": notes,
        "help": help,
    })
}

fn steps(work: &Work) -> Value {
    let others = work.beyond_tree().map(|(name, count)| (name, count.steps));
    [("total", work.steps()), ("tree", work.tree)].into_iter().chain(others).collect()
}
