//! Prints an outline of the classes and functions in the Python text on standard input.

#[cfg(test)]
mod tests;

use earley_runtime::{Event, Node, View};
use python::{Class, Function};
use std::io::{self, Write};
use std::process::ExitCode;

earley_runtime::include_parser!("python");

/// Deeper definitions are not indented further, or the outline would be quadratic in the depth.
const MAX_INDENT: usize = 32;

fn main() -> ExitCode {
    let Err(message) = print_outline() else { return ExitCode::SUCCESS };
    eprintln!("{message}");
    ExitCode::FAILURE
}

fn print_outline() -> Result<(), String> {
    let text = io::read_to_string(io::stdin()).map_err(|error| format!("<stdin>: {error}"))?;
    let outline = outline(&text).map_err(|error| format!("<stdin>:{error}"))?;
    match io::stdout().write_all(outline.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.to_string()),
        _ => Ok(()),
    }
}

/// A line for each class and function, indented as it nests.
fn outline(text: &str) -> Result<String, earley_runtime::Error> {
    let (tree, mut outline, mut depth) = (Python::parse(text)?, String::new(), 0);
    for event in tree.root().walk() {
        match event {
            Event::Enter(node) => {
                let Some((keyword, name)) = definition(node) else { continue };
                outline += &format!("{}{keyword} {}\n", "  ".repeat(depth.min(MAX_INDENT)), name.text());
                depth += 1;
            }
            Event::Leave(node) if definition(node).is_some() => depth -= 1,
            _ => {}
        }
    }
    Ok(outline)
}

fn definition(node: Node<'_>) -> Option<(&'static str, Node<'_>)> {
    let class = Class::cast(node).map(|class| ("class", class.declared().node()));
    class.or_else(|| Function::cast(node).map(|function| ("def", function.declared().node())))
}
