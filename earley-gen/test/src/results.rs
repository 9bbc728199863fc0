//! A result as the lines of a test file, and whether it is the expected one.

use crate::parsed::Parsed;
use crate::tree::{Indentation, indented};
use earley_runtime::__private::printable;
use earley_runtime::{Error, ErrorKind, Forest, Tree};

/// Of a text with more readings, only their number is written.
const MOST_READINGS: u64 = 20;
const ERROR_AT: &str = "error at ";

#[derive(Clone, Copy)]
enum Form {
    Indented,
    OneLine,
}

/// The result, with its trees in the form that `expected` has them in.
pub(crate) fn lines(parsed: &Parsed<'_>, expected: &[String]) -> Vec<String> {
    let form = if expected.iter().any(|line| line.starts_with('(')) { Form::OneLine } else { Form::Indented };
    let mut lines = match parsed {
        Parsed::Tree(tree, _) => tree_lines(tree, form),
        Parsed::Forest(forest) => forest_lines(forest, form),
        Parsed::Rejected(_) => Vec::new(),
    };
    lines.extend(parsed.errors().iter().map(error_line));
    lines
}

fn tree_lines(tree: &Tree<'_>, form: Form) -> Vec<String> {
    match form {
        Form::OneLine => vec![tree.to_string()],
        Form::Indented => {
            let mut bytes = Vec::new();
            indented(tree.node(), &mut bytes).expect("a vector takes all that is written");
            String::from_utf8_lossy(&bytes).lines().map(|line| line.trim_end().to_owned()).collect()
        }
    }
}

fn forest_lines(forest: &Forest<'_>, form: Form) -> Vec<String> {
    let count = forest.count();
    let heading = format!("{count} reading{}", if count.to_u64() == Some(1) { "" } else { "s" });
    let shown = count.to_u64().filter(|&count| count <= MOST_READINGS).unwrap_or(0);
    let mut trees: Vec<_> = forest.trees().take(shown as usize).map(|tree| tree_lines(&tree, form)).collect();
    // The forest's own order changes with that of the grammar's rules.
    trees.sort();
    [heading].into_iter().chain(trees.into_iter().flatten()).collect()
}

fn error_line(error: &Error) -> String {
    let message = match error.message().split_once(". ") {
        // The engines need not show the same two readings.
        Some((headline, _)) if error.kind() == ErrorKind::Ambiguous => headline,
        _ => error.message(),
    };
    let message = printable(&message.replace('\n', " "));
    format!("{ERROR_AT}{}:{}: {message}", error.line(), error.column()).trim_end().to_owned()
}

/// `actual` are the lines of `parsed`. An expectation may leave out the tree, or an error's message or place.
pub(crate) fn agree(expected: &[String], parsed: &Parsed<'_>, actual: &[String]) -> bool {
    let verdict = if parsed.errors().is_empty() { "accepted" } else { "error" };
    if expected == [verdict] {
        return true;
    }
    let (expected, actual) = (spread(expected), spread(actual));
    let is_alike = |(expected, actual): (&String, &String)| {
        let rest = actual.strip_prefix(expected);
        rest == Some("") || expected.starts_with(ERROR_AT) && rest.is_some_and(|rest| rest.starts_with(": "))
    };
    expected.len() == actual.len() && expected.iter().zip(&actual).all(is_alike)
}

/// Gives each node and token of a tree in the one-line form a line of its own, however it was laid out.
pub(crate) fn spread(lines: &[String]) -> Vec<String> {
    let (mut spread, mut depth) = (Vec::<String>::new(), 0_usize);
    for line in lines {
        if depth == 0 && !line.starts_with('(') {
            spread.push(line.clone());
            continue;
        }
        let mut rest = line.trim_start();
        while !rest.is_empty() {
            let (word, after) = rest.split_at(word_length(rest));
            match spread.last_mut() {
                Some(last) if word == ")" => {
                    last.push(')');
                    depth = depth.saturating_sub(1);
                }
                _ => spread.push(format!("{}{word}", Indentation(depth))),
            }
            depth += usize::from(word.starts_with('('));
            rest = after.trim_start();
        }
    }
    spread
}

/// A word is a string, a closing bracket, or a name with any opening bracket before it.
fn word_length(text: &str) -> usize {
    let mut rest = text.char_indices().skip(1);
    if text.starts_with(')') {
        return 1;
    } else if !text.starts_with('"') {
        let end = rest.find(|&(_, it)| it.is_whitespace() || "()\"".contains(it));
        return end.map_or(text.len(), |(at, _)| at);
    }
    while let Some((at, character)) = rest.next() {
        match character {
            '"' => return at + 1,
            '\\' => _ = rest.next(),
            _ => {}
        }
    }
    text.len()
}
