//! Runs one of our parsers in a loop, for a profiler. It builds no peer.

use common::programs::{Style, blocks};
use common::{Contender, Result, corpus, generated};
use earley_gen::Grammar;
use ours::{abnf, context, growth, twins};
use std::process::ExitCode;

const USAGE: &str = "usage: profile WORK [VARIANT] [ROUNDS] [--size N]

WORK                                   VARIANT, the default first
canada, citm_catalog, twitter          ll1, earley, chart, abnf
small, arithmetic                      ll1, earley
error, recover, forest, count          ll1, earley; all on twitter.json
lua                                    earley, chart
arrows, generics, branches, labels     natural, twin
braces, layout, guards                 ll1, earley
toml, lockfile                         generated, loaded; the size is in bytes
pairs, atis
calls, minus, adjacent, lines, commands, conditions, prose, commas, blanks; the size is in pieces

The package `languages` has the workloads python, javascript and c.";

fn main() -> ExitCode {
    common::run_command(run)
}

fn run(arguments: &[String]) -> Result<()> {
    let (work, options) = arguments.split_first().ok_or(USAGE)?;
    let (mut variant, mut rounds, mut size) = (None, 100, None);
    let mut options = options.iter();
    while let Some(option) = options.next() {
        match option.parse() {
            Ok(0) => return Err(USAGE.to_owned()),
            Ok(number) => rounds = number,
            Err(_) if option == "--size" => {
                size = Some(options.next().and_then(|size| size.parse().ok()).ok_or(USAGE)?)
            }
            Err(_) => variant = Some(option.as_str()),
        }
    }
    let (contender, texts) = workload(work, variant, size)?;
    contender.repeat(&texts, rounds)
}

fn workload(
    work: &str,
    variant: Option<&str>,
    size: Option<usize>,
) -> Result<(Contender<'static>, Vec<String>)> {
    let among = |names: &[&str]| match variant {
        Some(variant) => names.iter().position(|&name| name == variant).ok_or(USAGE),
        None => Ok(0),
    };
    let engine = among(&["ll1", "earley"]);
    let twitter = || corpus::json("twitter.json");
    if let Some(pair) = twins::pairs().iter().find(|pair| pair.name == work) {
        return Ok((nth(pair.contenders(), among(&["natural", "twin"])?), vec![(pair.text)()]));
    }
    if let Some(series) = growth::SERIES.iter().find(|series| series.name == work) {
        among(&[])?;
        return Ok((series.contender()?, vec![series.text(size.unwrap_or(10_000))]));
    }
    Ok(match work {
        "canada" | "citm_catalog" | "twitter" => {
            let contender = match variant {
                Some("chart") => ours::json_by_chart(),
                Some("abnf") => abnf::json()?,
                _ => nth(ours::json(), engine?),
            };
            (contender, vec![corpus::json(&format!("{work}.json"))?])
        }
        "small" => (nth(ours::json_reusing(), engine?), generated::small_json()),
        "braces" | "layout" | "guards" => {
            let style = match work {
                "braces" => Style::Braces,
                "layout" => Style::Layout,
                _ => Style::NoSemicolons,
            };
            (nth(context::contenders(style), engine?), vec![blocks(style)])
        }
        "arithmetic" => (nth(ours::arithmetic(), engine?), vec![generated::arithmetic()]),
        "error" => (ours::rejecting(ours::json_parsers()[engine?]), vec![generated::misclosed(&twitter()?)]),
        "recover" => {
            (ours::recovering(ours::json_parsers()[engine?]), vec![generated::misclosed(&twitter()?)])
        }
        "forest" | "count" => {
            let contenders = ours::forest_and_count(ours::json_parsers()[engine?]);
            (nth(contenders, usize::from(work == "count")), vec![twitter()?])
        }
        "lua" => (nth([ours::lua(), ours::lua_by_chart()], among(&["earley", "chart"])?), corpus::lua()?),
        "toml" | "lockfile" => {
            let contender = match among(&["generated", "loaded"])? {
                0 => abnf::toml(abnf::GENERATED, abnf::toml_parser()?),
                _ => abnf::toml(abnf::LOADED, load("toml/toml.abnf")?.parser()),
            };
            let text = if work == "toml" { generated::toml } else { generated::lockfile };
            (contender, vec![text(size.unwrap_or(generated::TOML_BYTES))])
        }
        "pairs" if variant.is_none() => (ours::pairs(), vec![generated::pairs()]),
        "atis" if variant.is_none() => (ours::forests(load("atis/atis.cfg")?), corpus::atis_sentences()?),
        _ => return Err(USAGE.to_owned()),
    })
}

fn nth(contenders: impl IntoIterator<Item = Contender<'static>>, index: usize) -> Contender<'static> {
    contenders.into_iter().nth(index).expect("each variant has a contender")
}

/// A grammar of the corpus, which lives as long as the program.
fn load(path: &str) -> Result<&'static Grammar> {
    Ok(Box::leak(Box::new(ours::load(path, &corpus::read(path)?)?)))
}
