//! Writes a parser for a build script, and speaks to Cargo.

use crate::{Builder, Output};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::{env, fs};

/// The stem and the Rust of each parser that this run of a build script has written. The files cannot tell, since
/// those of earlier runs lie beside them.
static BUILT: Mutex<Vec<(String, String)>> = Mutex::new(Vec::new());

pub(crate) fn build(builder: &Builder) {
    for path in builder.files() {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    if let Err(message) = write_parser(builder) {
        tell_cargo("error", &message);
    }
}

fn write_parser(builder: &Builder) -> Result<(), String> {
    let folder = env::var_os("OUT_DIR").ok_or("`OUT_DIR` is not set: `build` belongs in build.rs")?;
    let stem = builder.stem();
    if stem.is_empty()
        || stem.contains(|character: char| character.is_control() || "=/\\".contains(character))
    {
        return Err(format!("{stem:?} cannot name a parser; give another with `Builder::name`"));
    }
    let output = Path::new(&folder).join(format!("{stem}.earley.rs"));
    let Output { text: rust, warnings } = builder.generate().map_err(|error| {
        // There may be none to remove.
        let _ = fs::remove_file(&output);
        error.to_string()
    })?;
    let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
    if built.iter().any(|other| other.0 == stem && other.1 != rust) {
        return Err(format!("two parsers are named {stem:?}; give one another name with `Builder::name`"));
    }
    built.push((stem.clone(), rust.clone()));
    warnings.iter().for_each(|warning| tell_cargo("warning", &warning.to_string()));
    if fs::read_to_string(&output).ok().as_ref() != Some(&rust) {
        fs::write(&output, rust).map_err(|error| format!("cannot write {}: {error}", output.display()))?;
    }
    println!("cargo::rustc-env=EARLEY_PARSER_{stem}={}", output.display());
    Ok(())
}

/// Cargo reads an instruction from each line, so no line of a message may go without the prefix.
fn tell_cargo(level: &str, message: &str) {
    message.lines().for_each(|line| println!("cargo::{level}={line}"));
}
