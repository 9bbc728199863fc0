//! Finds the functions. A walk visits every node without recursion, and the typed views read those that matter.

use crate::lua::{Chunk, Exp, Explist, Field, Funcbody, Stat};
use earley_runtime::{Event, Node, View};
use std::collections::HashMap;
use std::fmt::Write;

/// Deeper functions are not indented further, or the outline would be quadratic in the depth.
const MAX_INDENT: usize = 32;

/// A line for each function: the line of its parameters, its name and the parameters, indented as it nests.
pub fn outline(text: &str, chunk: Chunk<'_>) -> String {
    let (mut outline, mut depth) = (String::new(), 0);
    let (mut line, mut counted) = (1, 0);
    // A body is named by a node above it, which the walk enters first.
    let mut names = HashMap::new();
    for event in chunk.walk() {
        match event {
            Event::Enter(node) => {
                names.extend(named_bodies(node).into_iter().map(|(body, name)| (body.node(), name)));
                let Some(body) = Funcbody::cast(node) else { continue };
                line += line_ends(&text[counted..body.span().start]);
                counted = body.span().start;
                let name = names.remove(&node).unwrap_or_else(|| "<anonymous>".to_owned());
                let parameters = body.parlist().map(|list| one_line(list.node())).unwrap_or_default();
                let indent = "  ".repeat(depth.min(MAX_INDENT));
                writeln!(outline, "{line:>5}  {indent}{name}({parameters})")
                    .expect("a string takes any text");
                depth += 1;
            }
            Event::Leave(node) if Funcbody::cast(node).is_some() => depth -= 1,
            _ => {}
        }
    }
    outline
}

/// The functions that this statement or table field gives a name to.
fn named_bodies(node: Node<'_>) -> Vec<(Funcbody<'_>, String)> {
    match (Stat::cast(node), Field::cast(node)) {
        (Some(Stat::Function(stat)), _) => vec![(stat.funcbody(), one_line(stat.funcname().node()))],
        (Some(Stat::LocalFunction(stat)), _) => {
            vec![(stat.funcbody(), format!("local {}", stat.name().text()))]
        }
        (Some(Stat::Assign(stat)), _) => {
            let targets = bodies(stat.explist()).zip(stat.varlist().var());
            targets.filter_map(|(body, var)| Some((body?, one_line(var.node())))).collect()
        }
        (Some(Stat::Local(stat)), _) => {
            let targets = stat.explist().into_iter().flat_map(bodies).zip(stat.attnamelist().names());
            targets.filter_map(|(body, name)| Some((body?, format!("local {}", name.text())))).collect()
        }
        (_, Some(Field::Named(field))) => {
            Vec::from_iter(body(field.value()).map(|body| (body, field.name().text().to_owned())))
        }
        (_, Some(Field::Keyed(field))) => Vec::from_iter(
            body(field.value()).map(|body| (body, format!("[{}]", one_line(field.key().node())))),
        ),
        _ => Vec::new(),
    }
}

fn bodies(values: Explist<'_>) -> impl Iterator<Item = Option<Funcbody<'_>>> {
    values.exp().map(body)
}

fn body(value: Exp<'_>) -> Option<Funcbody<'_>> {
    match value {
        Exp::Function(value) => Some(value.functiondef().funcbody()),
        _ => None,
    }
}

/// The node's tokens without the comments and blanks between them, cut short at a function or a line end.
fn one_line(node: Node<'_>) -> String {
    let mut line = String::new();
    for token in node.tokens().map(|token| token.text()) {
        if token == "function" || token.contains(['\n', '\r']) {
            return line + "…";
        }
        let is_word = |character: char| character.is_ascii_alphanumeric() || character == '_';
        if line.ends_with(',') || line.ends_with(is_word) && token.starts_with(is_word) {
            line.push(' ');
        }
        line += token;
    }
    line
}

fn line_ends(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}
