//! Runs one of our parsers in a loop, for a profiler. It builds no peer.

use common::{Contender, Result, corpus, generated};
use std::process::ExitCode;
use std::time::{Duration, Instant};

const USAGE: &str = "usage: profile WORK [ll1|earley] [ROUNDS]
WORK is canada, citm_catalog, twitter, small, arithmetic, lua, pairs, atis or toml";

fn main() -> ExitCode {
    match run(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}

fn run(arguments: &[String]) -> Result<()> {
    let (work, options) = arguments.split_first().ok_or(USAGE)?;
    let (mut engine, mut rounds) = (0, 100_u32);
    for option in options {
        match option.as_str() {
            "ll1" => engine = 0,
            "earley" => engine = 1,
            number => rounds = number.parse().ok().filter(|&rounds| rounds > 0).ok_or(USAGE)?,
        }
    }
    match work.as_str() {
        "canada" | "citm_catalog" | "twitter" => {
            repeat(&ours::json()[engine], &[corpus::json(&format!("{work}.json"))?], rounds)
        }
        "small" => repeat(&ours::json_reusing()[engine], &generated::small_json(), rounds),
        "arithmetic" => repeat(&ours::arithmetic()[engine], &[generated::arithmetic()], rounds),
        "lua" => repeat(&ours::lua(), &corpus::lua()?, rounds),
        "pairs" => repeat(&ours::pairs(), &[generated::pairs()], rounds),
        "atis" => {
            let grammar = ours::load("atis.cfg", &corpus::read("atis/atis.cfg")?)?;
            repeat(&ours::forests(&grammar), &corpus::atis_sentences()?, rounds)
        }
        "toml" => {
            let grammar = ours::load("toml.abnf", &corpus::read("toml/toml.abnf")?)?;
            repeat(&ours::toml(&grammar), &[generated::toml()], rounds)
        }
        _ => Err(USAGE.to_owned()),
    }
}

fn repeat(contender: &Contender<'_>, texts: &[String], rounds: u32) -> Result<()> {
    texts.iter().try_for_each(|text| (contender.count)(text).map(drop))?;
    let mut best = Duration::MAX;
    for _ in 0..rounds {
        let start = Instant::now();
        (contender.run)(texts);
        best = best.min(start.elapsed());
    }
    let speed = texts.iter().map(String::len).sum::<usize>() as f64 / best.as_secs_f64() / 1e6;
    println!("{}: {best:.2?}, {speed:.1} MB/s, best of {rounds}", contender.name);
    Ok(())
}
