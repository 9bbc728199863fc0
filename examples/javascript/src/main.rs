//! Prints an outline of the classes and functions in the script on standard input, or with `--module` in the module.

#[cfg(test)]
mod tests;

use earley_runtime::{Error, Event, Node, View};
use javascript::{Class, ClassDeclaration, Function, FunctionDeclaration, MethodClassKey, MethodKey};
use std::io::{self, Write};
use std::process::ExitCode;

earley_runtime::include_parser!("javascript");

/// Deeper definitions are not indented further, or the outline would be quadratic in the depth.
const MAX_INDENT: usize = 32;

#[derive(Clone, Copy)]
enum Goal {
    Script,
    Module,
}

fn main() -> ExitCode {
    let Err(message) = print_outline() else { return ExitCode::SUCCESS };
    eprintln!("{message}");
    ExitCode::FAILURE
}

fn print_outline() -> Result<(), String> {
    let goal = match &std::env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => Goal::Script,
        [option] if option == "--module" => Goal::Module,
        _ => return Err("usage: example-javascript [--module] < FILE".into()),
    };
    let text = io::read_to_string(io::stdin()).map_err(|error| format!("<stdin>: {error}"))?;
    let outline = with_root(goal, &text, outline).map_err(|error| format!("<stdin>:{error}"))?;
    match io::stdout().write_all(outline.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.to_string()),
        _ => Ok(()),
    }
}

fn with_root<T>(goal: Goal, text: &str, read: impl FnOnce(Node<'_>) -> T) -> Result<T, Error> {
    Ok(match goal {
        Goal::Script => read(Javascript::parse_script(text)?.node()),
        Goal::Module => read(Javascript::parse_module(text)?.node()),
    })
}

/// A line for each class, function and method that has a name, indented as it nests.
fn outline(root: Node<'_>) -> String {
    let (mut outline, mut depth) = (String::new(), 0);
    for event in root.walk() {
        match event {
            Event::Enter(node) => {
                let Some(heading) = heading(node) else { continue };
                outline += &format!("{}{heading}\n", "  ".repeat(depth.min(MAX_INDENT)));
                depth += 1;
            }
            Event::Leave(node) if heading(node).is_some() => depth -= 1,
            _ => {}
        }
    }
    outline
}

fn heading(node: Node<'_>) -> Option<String> {
    let class =
        ClassDeclaration::cast(node).map(|it| it.declared()).or_else(|| Class::cast(node)?.declared());
    let function =
        FunctionDeclaration::cast(node).map(|it| it.declared()).or_else(|| Function::cast(node)?.declared());
    let method = MethodKey::cast(node).map(|it| it.key()).or_else(|| Some(MethodClassKey::cast(node)?.key()));
    (class.map(|name| format!("class {}", name.text())))
        .or_else(|| function.map(|name| format!("function {}", name.text())))
        .or_else(|| method.map(|key| format!("method {}", key.text())))
}
