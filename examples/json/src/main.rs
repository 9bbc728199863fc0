//! Pretty-prints the JSON in a file, or on standard input.

use json::{Member, Value};
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

earley_runtime::include_parser!("json");

/// Deeper values are not indented further, or the output would be quadratic in the depth.
const MAX_INDENT: usize = 64;

/// What is still to be printed. A list of these stands in for recursion, since JSON may nest to any depth.
enum Piece<'t> {
    Value(Value<'t>),
    Member(Member<'t>),
    Comma,
    Close(char),
}

fn main() -> ExitCode {
    let path = std::env::args_os().nth(1);
    let name = path.as_ref().map_or("<stdin>".into(), |path| path.to_string_lossy());
    let text = match path.as_ref().map_or_else(|| io::read_to_string(io::stdin()), std::fs::read_to_string) {
        Ok(text) => text,
        Err(error) => return fail(&format!("{name}: {error}")),
    };
    let tree = match Json::parse(&text) {
        Ok(tree) => tree,
        Err(error) => return fail(&format!("{name}:{error}")),
    };
    match pretty_print(tree.root(), &mut BufWriter::new(io::stdout().lock())) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => fail(&error.to_string()),
        _ => ExitCode::SUCCESS,
    }
}

fn fail(message: &str) -> ExitCode {
    eprintln!("{message}");
    ExitCode::FAILURE
}

fn pretty_print(root: Value<'_>, out: &mut impl Write) -> io::Result<()> {
    let (mut pending, mut depth) = (vec![Piece::Value(root)], 0);
    while let Some(piece) = pending.pop() {
        let (opener, closer, items): (_, _, Vec<_>) = match piece {
            Piece::Value(Value::Object(object)) => ('{', '}', object.members().map(Piece::Member).collect()),
            Piece::Value(Value::Array(array)) => ('[', ']', array.elements().map(Piece::Value).collect()),
            Piece::Value(scalar) => {
                write!(out, "{}", scalar.text())?;
                continue;
            }
            Piece::Member(member) => {
                write!(out, "{}: ", member.name().text())?;
                pending.push(Piece::Value(member.value()));
                continue;
            }
            Piece::Comma => {
                write!(out, ",{}", line_break(depth))?;
                continue;
            }
            Piece::Close(closer) => {
                depth -= 1;
                write!(out, "{}{closer}", line_break(depth))?;
                continue;
            }
        };
        if items.is_empty() {
            write!(out, "{opener}{closer}")?;
        } else {
            depth += 1;
            write!(out, "{opener}{}", line_break(depth))?;
            pending.push(Piece::Close(closer));
            pending.extend(items.into_iter().rev().flat_map(|item| [Piece::Comma, item]).skip(1));
        }
    }
    writeln!(out)?;
    out.flush()
}

fn line_break(depth: usize) -> String {
    format!("\n{}", "  ".repeat(depth.min(MAX_INDENT)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pretty(text: &str) -> String {
        let mut out = Vec::new();
        pretty_print(Json::parse(text).unwrap().root(), &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn the_test_file_passes() {
        earley_test::check(Json::parser(), "src/json.earley");
    }

    #[test]
    fn nested_values_are_indented() {
        let expected = "{\n  \"a\": [\n    1,\n    true\n  ],\n  \"b\": {}\n}\n";
        assert_eq!(pretty(r#"{"a":[1,true],"b":{ }}"#), expected);
    }

    #[test]
    fn depth_is_no_limit() {
        let text = "[".repeat(50_000) + &"]".repeat(50_000);
        assert_eq!(pretty(&text).split_whitespace().collect::<String>(), text);
    }
}
