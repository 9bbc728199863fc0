//! Prints an outline of the functions in each Lua file that is named, or in standard input.

mod outline;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::process::ExitCode;

earley_runtime::include_parser!("lua");

fn main() -> ExitCode {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let mut status = ExitCode::SUCCESS;
    let mut report = |name: &str, text: io::Result<String>| {
        let heading = if paths.len() > 1 { format!("{name}\n") } else { String::new() };
        if let Err(message) = print_outline(name, &heading, text) {
            eprintln!("{message}");
            status = ExitCode::FAILURE;
        }
    };
    if paths.is_empty() {
        report("<stdin>", io::read_to_string(io::stdin()));
    }
    for path in &paths {
        // Lua takes any bytes in strings and comments.
        let text = std::fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        report(&path.to_string_lossy(), text);
    }
    status
}

fn print_outline(name: &str, heading: &str, text: io::Result<String>) -> Result<(), String> {
    let text = text.map_err(|error| format!("{name}: {error}"))?;
    let tree = Lua::parse(&text).map_err(|error| format!("{name}:{error}"))?;
    match write!(io::stdout(), "{heading}{}", outline::outline(&text, tree.root())) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.to_string()),
        _ => Ok(()),
    }
}
