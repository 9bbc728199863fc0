//! Parsing again after an edit.

use super::{Outcome, Stop, cargo, measurements};
use crate::report::{Report, Target};
use common::corpus;
use common::generated::Random;
use cpu_time::ThreadTime;
use earley_runtime::Parser;
use peers::TreeSitter;
use std::ops::Range;

const PLACES: usize = 200;
const FRESH: &str = "a fresh recover";

pub fn lua(report: &mut Report) -> Outcome {
    let texts = corpus::lua().map_err(Stop::Missing)?;
    let mut joined = String::new();
    for text in texts.iter().filter(|text| !text.starts_with('#')) {
        joined.extend((joined.len() + text.len() < 1_200_000).then(|| format!("do\n{text}\nend\n")));
    }
    for (text, floor) in [(nearest(&texts, 40_000), 5.0), (&joined, 2.0)] {
        typing(report, "Lua", (ours::lua_parser(), TreeSitter::lua()), text, Target::AtLeast(floor))?;
        let (middle, end) = (text[..text.len() / 2].rfind('\n').unwrap_or(0), text.len());
        for (what, edits) in [
            ("put in a block", vec![(0..0, "do "), (end..end, " end")]),
            ("all replaced", vec![(0..end, text)]),
            ("a long comment opened", vec![(middle..middle, " --[=====[")]),
            ("commented out", vec![(0..0, "--[=====["), (end..end, "]=====]")]),
        ] {
            worst(report, &format!("{} kB of Lua, {what}", end / 1000), ours::lua_parser(), text, &edits)?;
        }
    }
    let (json, [parser, _]) =
        (corpus::json("citm_catalog.json").map_err(Stop::Missing)?, ours::json_parsers());
    worst(
        report,
        "citm_catalog.json, put in a list",
        parser,
        &json,
        &[(0..0, "["), (json.len()..json.len(), "]")],
    )?;
    let string = format!("[\"{}\"]", "a".repeat(1 << 20));
    worst(report, "A letter in a JSON string of 1 MB", parser, &string, &[(1 << 19..1 << 19, "b")])
}

pub fn memory(report: &mut Report) -> Outcome {
    corpus::lua().map_err(Stop::Missing)?;
    let held = measurements(&mut cargo(&["run", "--release", "--bin", "memory", "edits"]))?;
    let [(_, early), (_, late)] = held[..] else {
        return Err("`memory` did not print two sizes".to_owned().into());
    };
    report.figure(
        "What a document holds after 100,000 edits",
        late / early,
        "× that after 1,000",
        Target::AtMost(1.1),
    );
    Ok(())
}

pub fn nearest(texts: &[String], bytes: usize) -> &str {
    texts.iter().min_by_key(|text| text.len().abs_diff(bytes)).map_or("", |text| text)
}

fn seconds(job: impl FnOnce()) -> f64 {
    let start = ThreadTime::now();
    job();
    start.elapsed().as_secs_f64()
}

/// At seeded places, types a letter into a name, takes it out, types a bracket that breaks the text, and takes that out.
pub fn typing(
    report: &mut Report,
    language: &str,
    (parser, peer): (Parser<'_>, TreeSitter),
    text: &str,
    target: Target,
) -> Outcome {
    let tree = parser.parse(text).map_err(|error| error.to_string())?;
    let is_name = |text: &str| text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    let names = tree.node().tokens().filter(|token| !token.name().starts_with('"') && is_name(token.text()));
    let (ends, mut random): (Vec<usize>, _) = (names.map(|name| name.span().end).collect(), Random(1));
    let mut document = parser.document(text.to_owned()).map_err(|error| error.to_string())?;
    let (mut peer, mut times) = (peer.document(text), [const { Vec::new() }; 4]);
    for _ in 0..PLACES {
        let at = ends[random.below(ends.len())];
        for ((range, new), times) in
            [(at..at, "q"), (at..at + 1, ""), (at..at, ")"), (at..at + 1, "")].into_iter().zip(&mut times)
        {
            let edit = peer.prepare(range.clone(), new);
            let ours = seconds(|| document.edit(range, new).expect("it is within the limits"));
            let theirs = seconds(|| peer.edit(&edit));
            let mut fresh = None;
            let afresh = seconds(|| fresh = parser.recover(document.text()).ok());
            if fresh.is_none_or(|fresh| document.tree() != fresh.tree()) {
                return Err(format!(
                    "{language}: the document differs from a fresh parse after an edit at {at}"
                )
                .into());
            }
            times.push([ours, theirs, afresh]);
        }
    }
    let work = format!("{} kB of {language}", text.len() / 1000);
    for (what, times, target) in [
        ("a letter", &times[0], target),
        ("breaking it", &times[2], Target::None),
        ("mending it", &times[3], Target::None),
    ] {
        let [ours, theirs, afresh] = [0, 1, 2].map(|column| {
            let mut sorted: Vec<f64> = times.iter().map(|row| row[column]).collect();
            sorted.sort_by(f64::total_cmp);
            sorted[sorted.len() / 2]
        });
        report.figure(format!("{work}, {what}"), ours * 1e6, " µs", Target::None);
        report.ratio(format!("{work}, {what}"), ours, ("tree-sitter", theirs), target);
        report.cost(format!("{work}, {what}"), ours, (FRESH, afresh), Target::AtMost(1.5));
    }
    Ok(())
}

/// Edits after which little can be taken over. Each is made in a document that has had a few before.
fn worst(
    report: &mut Report,
    work: &str,
    parser: Parser<'_>,
    text: &str,
    edits: &[(Range<usize>, &str)],
) -> Outcome {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..9 {
        let mut document = parser.document(text.to_owned()).map_err(|error| error.to_string())?;
        (0..3).try_for_each(|_| document.edit(0..0, "")).map_err(|error| error.to_string())?;
        best[0] = best[0]
            .min(seconds(|| document.edit_all(edits.iter().cloned()).expect("it is within the limits")));
        best[1] = best[1].min(seconds(|| drop(std::hint::black_box(parser.recover(document.text())))));
    }
    report.cost(work, best[0], (FRESH, best[1]), Target::AtMost(1.5));
    Ok(())
}
