//! Reports the first syntax error in each preprocessed C file that is named, or in standard input.

use std::io::{self, Read, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let mut status = ExitCode::SUCCESS;
    let mut report = |name: &str, bytes: io::Result<Vec<u8>>| {
        if let Err(message) = check(name, bytes) {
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

fn check(name: &str, bytes: io::Result<Vec<u8>>) -> Result<(), String> {
    let bytes = bytes.map_err(|error| format!("{name}: {error}"))?;
    // C takes any bytes in strings and comments.
    example_c::parse(&String::from_utf8_lossy(&bytes)).map(drop).map_err(|error| format!("{name}:{error}"))
}
