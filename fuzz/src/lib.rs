//! What must hold of any grammar and any text.

// The crate of the tests has a slow build script, so its modules are taken without it.
#[path = "../../tests/src/agreement.rs"]
pub mod agreement;
#[path = "../../tests/src/mending.rs"]
pub mod mending;
#[path = "../../tests/src/model/mod.rs"]
pub mod model;
#[path = "../../tests/src/random/mod.rs"]
pub mod random;
#[path = "../../tests/src/reference/mod.rs"]
pub mod reference;

use agreement::Tally;
pub use agreement::describe;
use earley_gen::{Builder, Grammar, Notation};
use earley_runtime::{ErrorKind, Parser};
use std::{env, fs, hint::black_box, path::PathBuf, process};

/// For readers that take a path. Each process has its own.
pub fn scratch_file(extension: &str, bytes: &[u8]) -> PathBuf {
    let path = env::temp_dir().join(format!("earley-fuzz-{}.{extension}", process::id()));
    fs::write(&path, bytes).unwrap();
    path
}

pub fn read(notation: Notation, bytes: &[u8]) {
    read_by(&Builder::from_text("fuzzed", bytes).notation(notation));
}

/// A file gives diagnostics that print, or a grammar that generates Rust and whose conversion takes the same texts.
pub fn read_by(builder: &Builder) {
    let builder = builder.clone().spell_externs();
    let grammar = match builder.load() {
        Ok(grammar) => grammar,
        Err(error) => return drop(black_box(error.to_string())),
    };
    grammar.warnings().iter().for_each(|warning| drop(black_box(warning.to_string())));
    black_box((grammar.sets(), grammar.engine_reason(), grammar.verdict()));
    if let Err(error) = builder.generate() {
        assert_eq!(error.diagnostics()[0].code(), "limit");
    }

    let text = match builder.convert() {
        Ok(converted) => converted.text,
        Err(error) => return assert_eq!(error.diagnostics()[0].code(), "unsupported"),
    };
    let converted = Builder::from_text("converted.earley", &*text).spell_externs().load();
    let converted = converted.unwrap_or_else(|error| panic!("{text}\n{error}"));
    for sample in ["", "a", "ab", "a b", "0"] {
        let accepts = |grammar: &Grammar| grammar.parser().forest(sample).is_ok();
        assert_eq!(accepts(&grammar), accepts(&converted), "{sample:?} after conversion to\n{text}");
    }
}

/// The engines give the same tree or the same error, the push parser agrees, and recovery loses no text.
pub fn parse(parser: Parser<'_>, text: &str) {
    if let Err(fault) = Tally::default().try_engines(parser, text) {
        panic!("on {text:?}: {fault}");
    }
    for strategy in mending::STRATEGIES {
        // Only a limit stops recovery. Without a budget, `Minimal` would take most of the time.
        if let Ok(recovered) = parser.max_steps(100_000).recovery(strategy).recover(text) {
            mending::check(parser, text, &recovered);
        }
    }
    let mut pushed = parser.push_parser();
    if text.as_bytes().chunks(1).try_for_each(|byte| pushed.push_bytes(byte)).is_ok() {
        let is_sentence = pushed.is_sentence();
        match parser.forest(text) {
            Err(error) if matches!(error.kind(), ErrorKind::Limit) => {}
            outcome => assert_eq!(is_sentence, outcome.is_ok()),
        }
    }
    if let Ok(forest) = parser.forest(text) {
        let is_single = forest.count().to_string() == "1";
        assert_eq!(is_single, forest.trees().take(2).count() == 1);
        assert!(!is_single || parser.parse(text).ok() == forest.trees().next());
    }
}
