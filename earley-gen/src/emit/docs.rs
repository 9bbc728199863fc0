//! The comments of generated code. They quote the grammar, such that nothing in it becomes a doctest or trips a lint.

use earley_runtime::__private::printable;
use proc_macro2::TokenStream;
use quote::quote;

/// A rule of a word list can run to pages.
const SOURCE_LINES: usize = 40;
/// How many characters a quoted line may have, and how many a quote within a sentence.
const LINE_WIDTH: usize = 140;
const CODE_WIDTH: usize = 100;
/// A list of tokens is cut off after about this many characters.
const LIST_WIDTH: usize = 60;

/// One line of a comment. What comes from the grammar must have gone through [`code`].
pub(super) fn line(text: &str) -> TokenStream {
    let line = format!(" {text}");
    quote!(#[doc = #line])
}

/// A piece of the grammar as inline code, on one line.
pub(super) fn code(source: &str) -> String {
    let lines = source.split(['\n', '\r']).map(str::trim_start).filter(|line| !line.starts_with("///"));
    let text =
        if source.contains(['\n', '\r']) { lines.collect::<Vec<_>>().join(" ") } else { source.to_owned() };
    let text = clipped(&text, CODE_WIDTH);
    match longest_ticks(&text) {
        0 => format!("`{text}`"),
        ticks => format!("{0} {text} {0}", "`".repeat(ticks + 1)),
    }
}

/// "a, b or c", or "a, b or 7 more".
pub(super) fn list(mut items: impl ExactSizeIterator<Item = String>) -> String {
    let mut list = items.next().unwrap_or_else(|| "nothing".to_owned());
    while list.len() < LIST_WIDTH || items.len() == 1 {
        let Some(item) = items.next() else { return list };
        list += if items.len() == 0 { " or " } else { ", " };
        list += &item;
    }
    if items.len() == 0 { list } else { format!("{list} or {} more", items.len()) }
}

/// A token's comments, and then its spelling.
pub(super) fn of_token(comments: &[String], spelling: &str) -> TokenStream {
    if comments.is_empty() { line(&code(spelling)) } else { with_source(comments, spelling) }
}

fn clipped(line: &str, width: usize) -> String {
    let end = line.char_indices().nth(width).map_or(line.len(), |(at, _)| at);
    printable(&line[..end]) + if end < line.len() { "…" } else { "" }
}

fn longest_ticks(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}

/// The comments, and then the piece of the grammar that they describe.
pub(super) fn with_source(comments: &[String], source: &str) -> TokenStream {
    let mut lines = markdown(comments);
    if !lines.is_empty() {
        lines.push(String::new());
    }
    let fence = "`".repeat(longest_ticks(source).max(2) + 1);
    lines.push(format!(" {fence}text"));
    let source = source.replace("\r\n", "\n");
    let shown = source.split(['\n', '\r']).filter(|line| !line.trim_start().starts_with("///"));
    lines.extend(shown.enumerate().map_while(|(index, line)| match index {
        ..SOURCE_LINES => Some(format!(" {}", clipped(line, LINE_WIDTH))),
        SOURCE_LINES => Some(" …".to_owned()),
        _ => None,
    }));
    lines.push(format!(" {fence}"));
    quote!(#(#[doc = #lines])*)
}

/// The user's comments, with each block marked as text. Rustdoc would run a fenced or indented block as Rust.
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
                // An HTML block would swallow the next fence, and the one after that would open a block of Rust.
                let escape = if text.starts_with('<') { "\\" } else { "" };
                format!("{:indent$}{markers}{escape}{text}", "")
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
