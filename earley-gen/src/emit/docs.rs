//! The grammar's `///` comments as Rust's, such that none becomes a doctest or trips a lint.

use crate::source::printable;
use proc_macro2::TokenStream;
use quote::quote;

/// A rule of a word list can run to pages.
const SOURCE_LINES: usize = 40;

/// The comments, and then the piece of the grammar that they describe.
pub(super) fn with_source(comments: &[String], source: &str) -> TokenStream {
    let mut lines = markdown(comments);
    if !lines.is_empty() {
        lines.push(String::new());
    }
    let ticks = source.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(ticks.max(2) + 1);
    lines.push(format!(" {fence}text"));
    let source = source.replace("\r\n", "\n");
    let shown = source.split(['\n', '\r']).filter(|line| !line.trim_start().starts_with("///"));
    lines.extend(shown.enumerate().map_while(|(index, line)| match index {
        ..SOURCE_LINES => Some(format!(" {}", printable(line))),
        SOURCE_LINES => Some(" …".to_owned()),
        _ => None,
    }));
    lines.push(format!(" {fence}"));
    quote!(#(#[doc = #lines])*)
}

/// Rustdoc would run a fenced or indented block as Rust.
fn markdown(comments: &[String]) -> Vec<String> {
    let (mut lines, mut open_fence) = (Vec::new(), None::<String>);
    for comment in comments {
        let comment = printable(comment);
        let (markers, text) = split_markers(&comment);
        let fence: String =
            text.chars().take_while(|&mark| matches!(mark, '`' | '~') && text.starts_with(mark)).collect();
        lines.push(match &open_fence {
            Some(open) if fence.starts_with(open) && text.trim_end() == fence => {
                open_fence = None;
                format!(" {fence}")
            }
            Some(_) => format!(" {}", comment.strip_prefix(' ').unwrap_or(&comment)),
            None if fence.len() >= 3 && !text[fence.len()..].contains('`') => {
                format!(" {}text", open_fence.insert(fence))
            }
            None => {
                let indent = (comment.len() - comment.trim_start().len()).clamp(1, 4);
                format!("{:indent$}{markers}{text}", "")
            }
        });
    }
    lines.extend(open_fence.map(|fence| format!(" {fence}")));
    lines
}

/// The marks of quotes and list items that open a line, each with one space, and the rest. A block can start there too.
fn split_markers(line: &str) -> (String, &str) {
    let (mut markers, mut rest) = (String::new(), line.trim_start());
    loop {
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let length = match rest.as_bytes()[digits..] {
            [b'>', ..] if digits == 0 => 1,
            [b'-' | b'*' | b'+', b' ', ..] if digits == 0 => 1,
            [b'.' | b')', b' ', ..] if digits > 0 => digits + 1,
            _ => return (markers, rest),
        };
        markers.extend([&rest[..length], " "]);
        rest = rest[length..].trim_start();
    }
}
