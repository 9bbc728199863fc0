//! Runs a grammar's test files under `cargo test`.
//!
//! ```text
//! === an empty list
//! []
//! ---
//! (list "[" "]")
//!
//! === a list must be closed
//! [
//! ---
//! error at 1:2
//! ```
//!
//! Call [`check`] or [`check_scanned`] in a test. With `EARLEY_UPDATE=1` in the environment they write each result that
//! differs into its file, as `earley test --update` does.

// A module is hidden if its items are public only through `__private`, and so need no docs.
#[doc(hidden)]
mod error;
#[doc(hidden)]
mod file;
mod options;
#[doc(hidden)]
mod parsed;
mod reader;
#[doc(hidden)]
mod replace;
#[doc(hidden)]
mod report;
mod results;
#[doc(hidden)]
mod suite;
#[doc(hidden)]
mod tree;

use earley_runtime::__private::{Colour, entry_points};
use earley_runtime::{Parser, Scanner};
use error::Error;
use file::{EXTENSION, Test};
use parsed::Parsed;
use report::Report;
use std::{env, path::Path};
use suite::Suite;

/// What the command needs. It is no stable API.
#[doc(hidden)]
pub mod __private {
    pub use crate::error::Error;
    pub use crate::file::{Test, TestFile};
    pub use crate::parsed::Parsed;
    pub use crate::replace::replace;
    pub use crate::report::{Outcome, Report, Status};
    pub use crate::suite::Suite;
    pub use crate::tree::{caption, indented};
}

/// Runs test files with `parser`.
///
/// `path` is a `.test` file, a folder of those, or a grammar. The tests of `src/json.earley` are `src/json.test` and
/// those in the folder `src/json.tests`. Under `cargo test`, a path is relative to the crate's `Cargo.toml`.
///
/// # Panics
/// With the differences, if a test fails. Also if a file is malformed, or there is no test.
#[track_caller]
pub fn check<V>(parser: Parser<'_, V>, path: impl AsRef<Path>) {
    let verdict = load(path.as_ref()).and_then(|suite| {
        if let Some((file, test)) = suite.tests().find(|(_, test)| test.needs_scanner()) {
            let error = file.error(test.header.clone(), "this test needs a scanner");
            return Err(error.help("run it with `earley_test::check_scanned`"));
        }
        run(&suite, parser.untyped(), Parsed::new)
    });
    conclude(verdict);
}

/// Like [`check`], with a scanner that `scanner_for` makes anew for each text.
///
/// # Panics
/// As [`check`] does.
#[track_caller]
pub fn check_scanned<V, S: Scanner>(
    parser: Parser<'_, V>,
    path: impl AsRef<Path>,
    mut scanner_for: impl FnMut(&'static str) -> S,
) {
    let verdict = load(path.as_ref()).and_then(|suite| {
        // `S` may borrow its text, and one type can do so only for one lifetime.
        let suite: &'static Suite = Box::leak(Box::new(suite));
        run(suite, parser.untyped(), |parser, test| {
            Parsed::scanned(parser, test, &mut scanner_for(&test.text))
        })
    });
    conclude(verdict);
}

fn load(path: &Path) -> Result<Suite, Error> {
    let holds_tests = path.is_dir() || path.extension().is_some_and(|it| it == EXTENSION);
    if holds_tests { Suite::read(&[path.to_owned()]) } else { Suite::beside(path) }
}

/// Gives the report as text, and whether all is well.
fn run<'s: 'p, 'p>(
    suite: &'s Suite,
    parser: Parser<'p>,
    mut parse: impl FnMut(Parser<'p>, &'s Test) -> Parsed<'p>,
) -> Result<(String, bool), Error> {
    let mut report = Report::default();
    for (file, test) in suite.tests() {
        let parser = match test.start() {
            None => parser,
            Some((rule, span)) => entry_point(parser, rule).ok_or_else(|| {
                let error = file.error(span, format!("`{rule}` is no entry point of this parser"));
                error.help("name it in the grammar's `%start`, or with `Builder::start`")
            })?,
        };
        report.add(file, test, &parse(parser, test));
    }
    if env::var_os("EARLEY_UPDATE").is_some_and(|value| !value.is_empty() && value != "0") {
        report.update()?;
    }
    Ok((report.render(Colour::Plain), report.is_ok()))
}

/// ABNF's names may be in any case, and in angle brackets.
fn entry_point<'p>(parser: Parser<'p>, rule: &str) -> Option<Parser<'p>> {
    let bare = rule.trim_matches(['<', '>']);
    let exact = entry_points(parser).find(|(name, _)| *name == rule);
    Some(exact.or_else(|| entry_points(parser).find(|(name, _)| name.eq_ignore_ascii_case(bare)))?.1)
}

#[track_caller]
fn conclude(verdict: Result<(String, bool), Error>) {
    match verdict {
        Ok((report, true)) => print!("{report}"),
        Ok((report, false)) => panic!("\n{report}To take these results, run again with EARLEY_UPDATE=1."),
        Err(error) => panic!("\n{error}"),
    }
}
