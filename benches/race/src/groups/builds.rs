//! What a user's build costs: its time by the wall clock, and the size of the program.

use super::{Outcome, cargo, measurements, output};
use crate::large_grammar::LargeGrammar;
use crate::report::{Report, Target};
use common::{Result, corpus::project};
use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, time::Instant};

const ROUNDS: usize = 3;
const LIBRARY: &str = "src/lib.rs";

pub fn json(report: &mut Report) -> Outcome {
    let ours = json_example("json-earley", "")?;
    let unformatted = json_example("json-unformatted", ", default-features = false")?;
    let committed = committed_json_example()?;
    let pest = Crate::new("json-pest", "pest = \"2\"\npest_derive = \"2\"\n")?;
    pest.copy("benches/peers/json-example/pest/main.rs", "src/main.rs")?;
    pest.copy("benches/peers/grammars/json.pest", "src/json.pest")?;
    let on_logos = lalrpop_example("json-lalrpop-logos", "logos", r#"["std"]"#, "[]")?;
    let features = r#"["lexer", "unicode"]"#;
    let own_lexer = lalrpop_example("json-lalrpop", "lexer", features, features)?;

    let examples = [ours, unformatted, committed, pest, on_logos, own_lexer];
    let (mut best, mut printed) = ([f64::INFINITY; 6], Vec::new());
    for _ in 0..ROUNDS {
        for (example, best) in examples.iter().zip(&mut best) {
            output(&mut example.cargo(&["clean"]))?;
            *best = best.min(seconds(&mut example.cargo(&["build"]))?);
            example.write("sample.json", r#"{"a": [1, true, {}], "b": "c\n"}"#)?;
            printed.push(output(example.cargo(&["run"]).args(["--", "sample.json"]))?);
        }
    }
    if printed.iter().any(|text| *text != printed[0]) {
        return Err(format!("the programs print different texts: {printed:?}").into());
    }
    for (example, seconds) in examples.iter().zip(best) {
        println!("Cold debug build of {}: {seconds:.2} s", example.name);
    }
    let ([ours, unformatted, committed, pest, on_logos, own_lexer], work) =
        (best, "Cold debug build, JSON example");
    report.ratio(work, ours, (peers::PEST, pest), Target::AtLeast(0.5));
    report.ratio(work, ours, ("lalrpop on logos", on_logos), Target::AtLeast(2.0));
    report.ratio(work, ours, ("lalrpop with its own lexer", own_lexer), Target::None);
    report.ratio(format!("{work}, unformatted"), unformatted, (peers::PEST, pest), Target::None);
    report.ratio(format!("{work}, parser committed"), committed, (peers::PEST, pest), Target::None);
    Ok(())
}

pub fn lua(report: &mut Report) -> Outcome {
    let parser = Crate::new("lua-parser", &by_path("earley-runtime"))?;
    let (generating, checking) =
        parser.generate(&project().join("examples/lua/src/lua.earley"), LIBRARY, ROUNDS)?;
    report.figure("Lua parser, generating unoptimised", generating, " s", Target::AtMost(1.0));
    report.figure("Lua parser, its file", parser.library_bytes()? / 1e3, " kB", Target::AtMost(450.0));
    report.figure("Lua parser, share of checking in that", 100.0 * checking / generating, "%", Target::None);
    for (name, profile) in [("debug", "dev"), ("release", "release")] {
        report.figure(
            format!("Lua parser, compiling for {name}"),
            parser.compile(profile, ROUNDS)?,
            " s",
            Target::None,
        );
    }
    Ok(())
}

pub fn languages(report: &mut Report) -> Outcome {
    for (language, stem, name) in [
        ("Python", "python", "python-parser"),
        ("JavaScript", "javascript", "javascript-parser"),
        ("C", "c", "c-parser"),
    ] {
        let parser = Crate::new(name, &by_path("earley-runtime"))?;
        let (generating, _) = parser.generate(
            &project().join(format!("examples/{stem}/src/{stem}.earley")),
            LIBRARY,
            ROUNDS,
        )?;
        let work = |what| format!("{language} parser, {what}");
        report.figure(work("generating unoptimised"), generating, " s", Target::AtMost(3.0));
        report.figure(work("its file"), parser.library_bytes()? / 1e3, " kB", Target::None);
        report.figure(
            work("compiling for debug"),
            parser.compile("dev", ROUNDS)?,
            " s",
            Target::AtMost(10.0),
        );
    }
    Ok(())
}

pub fn yacc(report: &mut Report) -> Outcome {
    let parser = Crate::new("yacc-parser", &by_path("earley-runtime"))?;
    parser.write("large.y", &LargeGrammar::new(3_000).text("y"))?;
    let (generating, _) = parser.generate(&parser.folder.join("large.y"), LIBRARY, 1)?;
    let work = "yacc, 3,000 alternatives, generating unoptimised";
    report.figure(work, generating, " s", Target::None);
    let total = generating + parser.compile("dev", 1)?;
    report.figure(format!("{work} and compiling for debug"), total, " s", Target::AtMost(60.0));
    Ok(())
}

/// What a parser adds to a stripped release program that reads a file and may print an error.
pub fn size(report: &mut Report) -> Outcome {
    let program = json_example("json-size", "")?;
    program.write("sample.json", "[1, 2")?;
    let bytes = |items: &str, result: &str| -> Result<f64> {
        let main = format!(
            r#"{items}
            fn main() {{
                let text = std::fs::read_to_string("sample.json").unwrap();
                if let Err(error) = {result} {{
                    println!("{{error}}");
                }}
            }}"#
        );
        program.write("src/main.rs", &main)?;
        let mut run = program.cargo(&["run", "--release"]);
        if output(run.env("CARGO_PROFILE_RELEASE_STRIP", "true"))?.is_empty() {
            return Err(format!("{result} gives no error"));
        }
        let path = program.folder.join("target/release").join(format!("{}{EXE_SUFFIX}", program.name));
        Ok(fs::metadata(&path).map_err(|error| format!("{}: {error}", path.display()))?.len() as f64)
    };
    let without = bytes("", "text.parse::<bool>()")?;
    let with = bytes(r#"earley_runtime::include_parser!("json");"#, "Json::parse(&text)")?;
    println!("A stripped program: {without} bytes, and {with} with Json::parse");
    report.figure("What Json::parse adds to a program", (with - without) / 1e3, " kB", Target::AtMost(120.0));
    Ok(())
}

/// `options` are those of the dependency on the generator.
fn json_example(name: &'static str, options: &str) -> Result<Crate> {
    let generator = format!("earley-gen = {{ path = {:?}{options} }}", project().join("earley-gen"));
    let dependencies = format!("{}[build-dependencies]\n{generator}\n", by_path("earley-runtime"));
    let example = Crate::new(name, &dependencies)?;
    for file in ["build.rs", "src/main.rs", "src/json.earley"] {
        example.copy(&format!("examples/json/{file}"), file)?;
    }
    Ok(example)
}

/// The same program with its parser generated beforehand, so that it needs only the runtime.
fn committed_json_example() -> Result<Crate> {
    let (example, source) =
        (Crate::new("json-committed", &by_path("earley-runtime"))?, project().join("examples/json/src"));
    example.generate(&source.join("json.earley"), "src/parser.rs", 1)?;
    let main = fs::read_to_string(source.join("main.rs")).map_err(|error| error.to_string())?;
    let main = main.replace(r#"earley_runtime::include_parser!("json")"#, r#"include!("parser.rs")"#);
    example.write("src/main.rs", &main)?;
    Ok(example)
}

/// `stem` names the program and its grammar. The two crates of lalrpop get the fewest features that serve.
fn lalrpop_example(name: &'static str, stem: &str, of_runtime: &str, of_generator: &str) -> Result<Crate> {
    let with =
        |features| format!(r#"{{ version = "0.23", default-features = false, features = {features} }}"#);
    let (runtime, generator) = (with(of_runtime), with(of_generator));
    let logos = if stem == "logos" { "logos = \"0.16\"\n" } else { "" };
    let dependencies =
        format!("{logos}lalrpop-util = {runtime}\n[build-dependencies]\nlalrpop = {generator}\n");
    let example = Crate::new(name, &dependencies)?;
    let copy = |from: &str, to| example.copy(&format!("benches/peers/json-example/lalrpop/{from}"), to);
    copy("build.rs", "build.rs")?;
    copy("value.rs", "src/value.rs")?;
    copy(&format!("{stem}.rs"), "src/main.rs")?;
    copy(&format!("{stem}.lalrpop"), "src/json.lalrpop")?;
    Ok(example)
}

fn by_path(name: &str) -> String {
    format!("{name} = {{ path = {:?} }}\n", project().join(name))
}

fn seconds(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    output(command)?;
    Ok(start.elapsed().as_secs_f64())
}

/// A user's crate, under `target/`.
struct Crate {
    name: &'static str,
    folder: PathBuf,
}

impl Crate {
    fn new(name: &'static str, dependencies: &str) -> Result<Self> {
        let this = Self { name, folder: project().join("benches/target/crates").join(name) };
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n");
        this.write("Cargo.toml", &format!("[workspace]\n{package}[dependencies]\n{dependencies}"))?;
        // These versions have been fetched already.
        this.copy("benches/Cargo.lock", "Cargo.lock")?;
        Ok(this)
    }

    fn write(&self, file: &str, text: &str) -> Result<()> {
        let path = self.folder.join(file);
        let written = fs::create_dir_all(self.folder.join("src")).and_then(|()| fs::write(&path, text));
        written.map_err(|error| format!("{}: {error}", path.display()))
    }

    fn copy(&self, from: &str, to: &str) -> Result<()> {
        self.write(to, &fs::read_to_string(project().join(from)).map_err(|error| format!("{from}: {error}"))?)
    }

    /// Not incremental: only dependencies by path would be, and users do not take ours so. No compiler cache.
    fn cargo(&self, arguments: &[&str]) -> Command {
        let mut command = cargo(arguments);
        command
            .arg("--offline")
            .current_dir(&self.folder)
            .env("CARGO_TARGET_DIR", self.folder.join("target"));
        command.env("CARGO_INCREMENTAL", "0").env("RUSTC_WRAPPER", "");
        command
    }

    /// Writes the parser to `file`. Gives the least seconds for all of it, and for the checks.
    fn generate(&self, grammar: &Path, file: &str, rounds: usize) -> Result<(f64, f64)> {
        let mut command = cargo(&["run", "--package", "generate", "--"]);
        command.arg(grammar).arg(self.folder.join(file));
        let mut best = (f64::INFINITY, f64::INFINITY);
        for _ in 0..rounds {
            let [(_, generating), (_, checking)] = measurements(&mut command)?[..] else {
                return Err("`generate` did not print its two times".to_owned());
            };
            best = (best.0.min(generating), best.1.min(checking));
        }
        println!("{}: generated in {:.2} s, of which checking {:.2} s", self.name, best.0, best.1);
        Ok(best)
    }

    fn library_bytes(&self) -> Result<f64> {
        Ok(fs::metadata(self.folder.join(LIBRARY)).map_err(|error| error.to_string())?.len() as f64)
    }

    /// The least seconds for this crate, with the runtime already built.
    fn compile(&self, profile: &str, rounds: usize) -> Result<f64> {
        output(&mut self.cargo(&["build", "--profile", profile, "--package", "earley-runtime"]))?;
        let mut best = f64::INFINITY;
        for _ in 0..rounds {
            output(&mut self.cargo(&["clean", "--profile", profile, "--package", self.name]))?;
            best = best.min(seconds(&mut self.cargo(&["build", "--profile", profile]))?);
        }
        println!("{}: compiled in {best:.2} s with the profile {profile}", self.name);
        Ok(best)
    }
}
