//! `earley fmt`: grammar files in the one style.

use crate::output::{Failure, Outcome, Output, Status};
use crate::print;
use earley_gen::__private::{check_regular, read_within};
use earley_gen::Notation;
use earley_gen_core::source::decode;
use earley_gen_core::{import, limits::FILE_BYTES};
use earley_runtime::__private::printable;
use earley_test::__private::replace;
use earley_tools::format::format_bytes;
use similar::TextDiff;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// After this, the search for the shortest difference settles for a longer one.
const DIFFERENCE_TIME: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley fmt src/calc.earley
  earley fmt --check src/*.earley
  earley fmt - < calc.earley")]
pub struct Arguments {
    /// The grammar files. With -, standard input is formatted to standard output
    #[arg(required = true, value_name = "GRAMMAR")]
    grammars: Vec<PathBuf>,
    /// Changes nothing. Prints what would change, and then exits with 1
    #[arg(long)]
    check: bool,
    /// Give `earley` to format a file whose extension is that of another notation
    #[arg(long, alias = "notation", value_name = "NOTATION")]
    from: Option<Notation>,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    for path in &arguments.grammars {
        match format(path, arguments, output) {
            Err(failure @ (Failure::Grammar(_) | Failure::Other(_))) => {
                print::to_standard_error(failure.to_string());
                output.status = Status::Failed;
            }
            outcome => outcome?,
        }
    }
    Ok(())
}

fn format(path: &Path, Arguments { check, from, .. }: &Arguments, output: &mut Output) -> Outcome {
    let is_piped = path == Path::new("-");
    let name = if is_piped { "<stdin>".to_owned() } else { printable(&path.to_string_lossy()) };
    let notation = from.unwrap_or_else(|| import::notation_of(path));
    if notation != Notation::Earley {
        return Err(Failure::Other(format!(
            "`{name}` is in the notation `{notation}`, and only `earley` is formatted; `earley convert` rewrites it so"
        )));
    }
    // The formatter reports a file that passes the limit.
    let old = match is_piped {
        true => read_within(&mut io::stdin(), FILE_BYTES),
        false => check_regular(path).and_then(|()| read_within(&mut File::open(path)?, FILE_BYTES)),
    };
    let old = old.map_err(|error| Failure::Other(format!("`{name}` cannot be read: {error}")))?;
    let new = format_bytes(&name, &old)?;
    if is_piped && !check {
        output.writer.write_all(&new)?;
    } else if new != old && *check {
        output.status = output.status.max(Status::Rejected);
        write_difference(&name, &old, &new, &mut output.writer)?;
    } else if new != old {
        replace(path, &new)
            .map_err(|error| Failure::Other(format!("`{name}` cannot be written: {error}")))?;
    }
    Ok(())
}

fn write_difference(name: &str, old: &[u8], new: &[u8], out: &mut impl Write) -> io::Result<()> {
    let [old, new] = [old, new].map(|bytes| decode(bytes).unwrap_or_default());
    let difference = TextDiff::configure().timeout(DIFFERENCE_TIME).diff_lines(&old, &new);
    writeln!(out, "--- {name}\n+++ {name}")?;
    for line in difference.unified_diff().to_string().split(['\n', '\r']).filter(|line| !line.is_empty()) {
        writeln!(out, "{}", line.split('\t').map(printable).collect::<Vec<_>>().join("\t"))?;
    }
    Ok(())
}
