//! `Debug`, in the form that a derive gives, less the spans.

use super::part::{Kind, Part};
use alloc::vec::Vec;
use core::fmt::{Debug, Formatter, Result};

/// A value whose parts are being written.
struct Open<'a> {
    value: &'a dyn Part,
    written: usize,
    closer: &'static str,
}

pub fn debug(root: &dyn Part, out: &mut Formatter<'_>) -> Result {
    let mut open = Vec::new();
    start(root, &mut open, out)?;
    while let Some(Open { value, written, closer }) = open.pop() {
        let is_struct = matches!(value.kind(), Kind::Struct(_));
        let part = shown_part(value, written);
        let depth = open.len() + usize::from(part.is_some());
        if written > 0 && (part.is_some() || out.alternate()) {
            out.write_str(",")?;
        }
        if out.alternate() {
            out.write_str("\n")?;
            for _ in 0..depth {
                out.write_str("    ")?;
            }
        } else if is_struct || written > 0 && part.is_some() {
            out.write_str(" ")?;
        }
        let Some(part) = part else {
            out.write_str(closer)?;
            continue;
        };
        if let Kind::Struct(schema) = value.kind() {
            write!(out, "{}: ", schema.field_names[written])?;
        }
        open.push(Open { value, written: written + 1, closer });
        start(part, &mut open, out)?;
    }
    Ok(())
}

/// A span is always the last part.
fn shown_part(value: &dyn Part, index: usize) -> Option<&dyn Part> {
    value.part(index).filter(|part| !matches!(part.kind(), Kind::Span(_)))
}

/// Writes what comes before the parts and adds the value to `open`, or writes all of it if it has none.
fn start<'a>(value: &'a dyn Part, open: &mut Vec<Open<'a>>, out: &mut Formatter<'_>) -> Result {
    let is_empty = shown_part(value, 0).is_none();
    let (name, opener, closer) = match value.kind() {
        Kind::Token(token) => return token.fmt(out),
        Kind::Span(span) => return span.fmt(out),
        Kind::List => (if is_empty { "[]" } else { "" }, "[", "]"),
        Kind::Optional => (if is_empty { "None" } else { "Some" }, "(", ")"),
        Kind::Struct(schema) => (schema.name, " {", "}"),
        Kind::Enum(schema) => (schema.variant_names[value.tag()], "(", ")"),
    };
    out.write_str(name)?;
    if is_empty {
        return Ok(());
    }
    open.push(Open { value, written: 0, closer });
    out.write_str(opener)
}
