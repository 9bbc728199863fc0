//! The pieces of a text, and the contest at one of them.

use super::table::{cell, width, write_table};
use crate::input::Input;
use earley_runtime::__private::{Lines, is_disruptive, shortened};
use earley_tools::tokens::{Contest, Cut, Kind, Piece, Rival};
use serde_json::{Value, json};
use std::io::{self, Write};

/// The column of names is padded no wider than this.
const WIDEST_NAME: usize = 24;
/// So many of the tokens that the rules allow are named.
const MOST_ALLOWED: usize = 16;

/// A line for each piece: its place, its kind, its name and its text.
pub fn pieces(cut: &Cut<'_>, input: Input<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut lines = Lines::default();
    let mut place = |piece: &Piece| {
        let (line, column) = input.locate(&mut lines, piece.span.start);
        format!("{line}:{column}")
    };
    let name = |piece: &Piece| cut.name(piece.kind).unwrap_or_default().replace(is_disruptive, " ");
    let shown = || cut.pieces.iter().filter(|piece| is_shown(piece));
    let place_width = shown().map(|piece| place(piece).len()).max().unwrap_or(0);
    let name_width = shown().map(|piece| width(&name(piece))).max().unwrap_or(0).min(WIDEST_NAME);
    for piece in shown() {
        let own = &input.text[piece.span.clone()];
        let own = if piece.kind == Kind::Unread { quoted(&shortened(own)) } else { quoted(own) };
        let (place, kind, name) = (place(piece), kind(piece), name(piece));
        writeln!(out, "{place:place_width$}  {kind:6}  {name:name_width$}  {own}")?;
    }
    Ok(())
}

pub fn contest(contest: &Contest<'_>, input: Input<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (line, column) = input.locate(&mut Lines::default(), contest.start);
    let (listed, others) = contest.allowed.split_at(contest.allowed.len().min(MOST_ALLOWED));
    let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
    let listed = listed.join(" ").replace(is_disruptive, " ");
    writeln!(out, "at {line}:{column} the rules allow: {listed}{more}")?;
    if contest.rivals.is_empty() {
        let is_at_end = contest.start == input.text.len();
        let why = if is_at_end { "the text ends there" } else { "no token or skip matches there" };
        return writeln!(out, "{why}");
    }
    let row = |rival: &Rival<'_>| {
        let own = &input.text[contest.start..rival.end];
        let (length, own) = (own.chars().count().to_string(), quoted(&shortened(own)));
        [if rival.is_skip { "skip" } else { "token" }, rival.name, &length, &own, rival.outcome.words().1]
            .map(cell)
            .to_vec()
    };
    let titles = ["kind", "name", "length", "text", "outcome"].map(cell).to_vec();
    write_table(&[titles].into_iter().chain(contest.rivals.iter().map(row)).collect::<Vec<_>>(), out)
}

/// The pieces are streamed, since a long text has millions.
pub fn json(cut: &Cut<'_>, contest: Option<&Contest<'_>>, text: &str, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"{{"ok":{},"tokens":["#, cut.error().is_none())?;
    let mut lines = Lines::default();
    for (index, piece) in cut.pieces.iter().filter(|piece| is_shown(piece)).enumerate() {
        let (line, column) = lines.locate(text, piece.span.start);
        let mut object = stretch(kind(piece), cut.name(piece.kind), text, piece.span.clone());
        (object["line"], object["column"]) = (line.into(), column.into());
        write!(out, "{}{object}", if index == 0 { "" } else { "," })?;
    }
    let contest = contest.map(|Contest { start, rivals, allowed }| {
        let (line, column) = lines.locate(text, *start);
        let rival = |rival: &Rival<'_>| {
            let kind = if rival.is_skip { "skip" } else { "token" };
            let mut object = stretch(kind, Some(rival.name), text, *start..rival.end);
            object["outcome"] = rival.outcome.words().0.into();
            object
        };
        let matches: Vec<Value> = rivals.iter().map(rival).collect();
        json!({ "start": start, "line": line, "column": column, "allowed": allowed, "matches": matches })
    });
    writeln!(out, r#"],"at":{},"errors":{}}}"#, json!(contest), json!(Vec::from_iter(cut.error())))
}

/// As in a tree, the name stands under `token` or `skip`.
fn stretch(kind: &str, name: Option<&str>, text: &str, span: std::ops::Range<usize>) -> Value {
    let mut object = json!({ "kind": kind });
    if kind != "unread" {
        object[kind] = name.into();
    }
    (object["text"], object["start"], object["end"]) =
        (text[span.clone()].into(), span.start.into(), span.end.into());
    object
}

fn is_shown(piece: &Piece) -> bool {
    piece.kind != Kind::Unread || !piece.span.is_empty()
}

fn kind(piece: &Piece) -> &'static str {
    match piece.kind {
        Kind::Token(_) => "token",
        Kind::Skip(_) => "skip",
        Kind::Unread => "unread",
    }
}

/// A JSON string, in which nothing is invisible or acts on a terminal.
fn quoted(text: &str) -> String {
    let mut quoted = String::new();
    for character in Value::from(text).to_string().chars() {
        match is_disruptive(character) || character == '\u{feff}' {
            true => quoted += &format!("\\u{:04x}", u32::from(character)),
            false => quoted.push(character),
        }
    }
    quoted
}
