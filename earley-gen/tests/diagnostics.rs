//! Each code has a row in the docs and a fixture, and each fixture a snapshot of what a user reads.
//!
//! `UPDATE_SNAPSHOTS=1` writes the snapshots anew.

use earley_gen::{Builder, Diagnostic, Severity};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs, process::Command};

const FIXTURES: &str = "tests/diagnostics";

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// A fixture's name starts with its code. That of `io` is a file that is not there.
fn fixtures() -> Vec<(String, PathBuf)> {
    let grammars = files(FIXTURES.as_ref())
        .into_iter()
        .filter(|path| !["snap", "l"].map(Into::into).contains(&path.extension().unwrap().to_owned()));
    let code =
        |path: &Path| path.file_name().unwrap().to_str().unwrap().split('.').next().unwrap().to_owned();
    grammars.chain([Path::new(FIXTURES).join("io.earley")]).map(|path| (code(&path), path)).collect()
}

/// A yacc file is given the lex file of its name.
fn builder(path: &Path) -> Builder {
    Some(path.with_extension("l"))
        .filter(|lexer| lexer.exists())
        .into_iter()
        .fold(Builder::new(path), Builder::with)
}

fn diagnostics(builder: &Builder) -> Vec<Diagnostic> {
    builder.load().map_or_else(|error| error.diagnostics().to_vec(), |grammar| grammar.warnings().to_vec())
}

fn assert_snapshot(path: &Path, actual: &str) {
    if env::var_os("UPDATE_SNAPSHOTS").is_some() {
        fs::write(path, actual).unwrap();
    }
    let expected = fs::read_to_string(path).unwrap_or_default();
    assert!(expected == actual, "{} differs from:\n{actual}", path.display());
}

#[test]
fn each_fixture_shows_its_code_and_matches_its_snapshot() {
    for (code, path) in fixtures() {
        let builder = builder(&path);
        let found =
            if code == "conversion" { builder.convert().unwrap().warnings } else { diagnostics(&builder) };
        assert!(found.iter().any(|it| it.code() == code), "{}: {found:?}", path.display());
        let rendered: Vec<String> = found.iter().map(|it| format!("{it}\n")).collect();
        assert_snapshot(&path.with_extension("snap"), &rendered.join("\n"));
    }
}

#[test]
fn each_warning_can_be_allowed_or_denied() {
    for (_, path) in fixtures().into_iter().filter(|(code, _)| code != "conversion") {
        let builder = builder(&path);
        let Ok(grammar) = builder.load() else { continue };
        let denied = builder.clone().deny_warnings().load().unwrap_err();
        assert_eq!(denied.diagnostics().len(), grammar.warnings().len());
        assert!(denied.diagnostics().iter().all(|it| it.severity() == Severity::Error));
        let lenient = grammar.warnings().iter().map(Diagnostic::code).fold(builder, Builder::allow);
        lenient.deny_warnings().load().unwrap();
    }
}

#[test]
fn each_warning_can_be_allowed_by_the_name_of_its_rule_or_token() {
    for (code, path) in fixtures().into_iter().filter(|(_, path)| path.extension().unwrap() == "earley") {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let count = |text: &str| {
            let found = diagnostics(&Builder::from_text("fixture.earley", text));
            found
                .iter()
                .all(|it| it.severity() == Severity::Warning)
                .then(|| found.iter().filter(|it| it.code() == code).count())
        };
        let Some(all) = count(&text) else { continue };
        let mut names = text.split(|it: char| !it.is_alphanumeric() && it != '_');
        assert!(
            names.any(
                |name| count(&format!("{text}\n%allow {code} in {name};")).is_some_and(|left| left < all)
            ),
            "{code}"
        );
    }
}

#[test]
fn codes_rows_and_fixtures_are_in_step() {
    let is_code = |text: &&str| text.chars().all(|it| it == '-' || it.is_ascii_lowercase());
    let mut in_source = BTreeSet::new();
    for source in ["src", "core/src", "syntax/src"]
        .map(|folder| files(folder.as_ref()))
        .concat()
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
    {
        let calls = source.split("error(").skip(1).chain(source.split("warning(").skip(1));
        let codes = calls.filter_map(|call| Some(call.trim_start().strip_prefix('"')?.split_once('"')?.0));
        in_source.extend(codes.filter(is_code).map(str::to_owned));
    }
    let docs = fs::read_to_string("../docs/diagnostics.md").unwrap();
    let rows = docs.lines().filter_map(|line| Some(line.strip_prefix("| `")?.split_once("` |")?.0));
    assert_eq!(in_source, rows.filter(is_code).map(str::to_owned).collect(), "source and docs");
    assert_eq!(in_source, fixtures().into_iter().map(|(code, _)| code).collect(), "source and fixtures");
}

#[test]
fn the_docs_show_what_really_happens() {
    let docs = fs::read_to_string("../docs/diagnostics.md").unwrap();
    let block =
        |language: &str| docs.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0;
    let found = diagnostics(&Builder::from_text("if.earley", block("earley")));
    assert_eq!(format!("{}\n", found[0]), block("text"));
}

/// Runs as a build script when the next test starts it.
#[test]
#[ignore = "a part of `the_build_script_tells_cargo`"]
fn as_build_script() {
    let builder = Builder::new(env::var("GRAMMAR").unwrap_or_default());
    println!();
    if env::var("DENY").as_deref() == Ok("true") { builder.deny_warnings() } else { builder }.build();
}

#[test]
fn the_build_script_tells_cargo() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("build-script");
    fs::create_dir_all(&folder).unwrap();
    let mut transcript = String::new();
    for (name, denies, is_written) in
        [("ambiguous", false, true), ("ambiguous", true, false), ("undefined", false, false)]
    {
        let mut command = Command::new(env::current_exe().unwrap());
        command.args(["as_build_script", "--exact", "--ignored", "--nocapture"]).env("OUT_DIR", &folder);
        command.env("GRAMMAR", format!("{FIXTURES}/{name}.earley")).env("DENY", denies.to_string());
        let output = String::from_utf8(command.output().unwrap().stdout).unwrap();
        let lines = output.lines().skip_while(|line| !line.starts_with("cargo::"));
        for line in lines.take_while(|line| *line != "ok" && !line.starts_with("test ")) {
            transcript += &(line.replace(folder.to_str().unwrap(), "$OUT_DIR") + "\n");
        }
        transcript += "\n";
        assert_eq!(folder.join(format!("{name}.earley.rs")).exists(), is_written);
    }
    assert_snapshot(&Path::new(FIXTURES).join("build-script.snap"), &transcript);
}
