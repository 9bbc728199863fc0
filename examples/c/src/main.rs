//! Reports the syntax errors in each preprocessed C file that is named, or in standard input.

use std::io::{self, Read, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let mut status = ExitCode::SUCCESS;
    let mut report = |name: &str, bytes: io::Result<Vec<u8>>| {
        for message in errors(name, bytes) {
            // With standard error closed, the status still tells.
            _ = writeln!(io::stderr(), "{message}");
            status = ExitCode::FAILURE;
        }
    };
    if paths.is_empty() {
        let mut bytes = Vec::new();
        report("<stdin>", io::stdin().read_to_end(&mut bytes).map(|_| bytes));
    }
    for path in &paths {
        report(&path.to_string_lossy(), std::fs::read(path));
    }
    status
}

fn errors(name: &str, bytes: io::Result<Vec<u8>>) -> Vec<String> {
    let bytes = match bytes {
        Ok(bytes) => bytes,
        Err(error) => return vec![format!("{name}: {error}")],
    };
    // C takes any bytes in strings and comments.
    match example_c::recover(&String::from_utf8_lossy(&bytes)) {
        Ok(recovered) => recovered.errors().iter().map(|error| format!("{name}:{error}")).collect(),
        Err(error) => vec![format!("{name}:{error}")],
    }
}
