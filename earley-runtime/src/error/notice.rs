//! Lays out an error as rustc does, with an excerpt. Errors in texts and in grammars share it.
//!
//! `annotate-snippets` cannot serve the runtime, which has no required dependency. For grammars alone it would add
//! two seconds of compiling, and it lets control codes through and takes no lone `\r` for a line end.

use super::width::width;
use crate::base::characters::{is_disruptive, is_line_end};
use alloc::{format, string::String, string::ToString, vec::Vec};
use core::ops::Range;

/// Of a long line, this many characters show before the first mark, and this many from it on.
const BEFORE: usize = 60;
const AFTER: usize = 100;

const BOLD: &str = "1";
const BLUE: &str = "1;94";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Plain,
    Ansi,
}

/// A span that is underlined in the excerpt.
pub struct Mark<'a> {
    pub span: Range<usize>,
    pub line: usize,
    /// What to say of this span. The primary mark has no label.
    pub label: Option<&'a str>,
}

pub struct Notice<'a> {
    /// Such as `error[syntax]`.
    pub title: &'a str,
    pub is_error: bool,
    pub message: &'a str,
    /// The file name to show.
    pub name: &'a str,
    pub text: &'a str,
    /// In the order of the text. There are none if the notice is about the whole file.
    pub marks: &'a [Mark<'a>],
    /// The column of the primary mark.
    pub column: usize,
    pub notes: &'a [String],
    pub help: Option<&'a str>,
}

struct Printer<'a> {
    text: &'a str,
    colour: Colour,
    /// The style of the title and the primary mark.
    accent: &'static str,
    /// The width of the line numbers.
    gutter: usize,
    out: String,
}

impl Notice<'_> {
    pub fn render(&self, colour: Colour) -> String {
        let Self { title, is_error, message, name, text, marks, column, notes, help } = *self;
        let accent = if is_error { "1;91" } else { "1;33" };
        let mut printer = Printer { text, colour, accent, gutter: 0, out: String::new() };
        let file = if marks.is_empty() { format!("{}: ", printable(name)) } else { String::new() };
        let (headline, details) = message.split_once('\n').unwrap_or((message, ""));
        printer.out = printer.styled(accent, title)
            + &printer.styled(BOLD, &format!(": {file}{}", printable(headline)));
        for line in details.lines() {
            printer.out += &format!("\n{}", printable(line));
        }
        if let Some(Mark { line, .. }) = marks.iter().find(|mark| mark.label.is_none()) {
            printer.gutter = marks[marks.len() - 1].line.to_string().len();
            let arrow = printer.styled(BLUE, "-->");
            printer.out +=
                &format!("\n{:1$}{arrow} {2}:{line}:{column}", "", printer.gutter, printable(name));
            // A caller may have given another text than the one that was parsed.
            if marks.iter().all(|mark| text.get(mark.span.clone()).is_some()) {
                printer.row(None, "");
                printer.excerpt(marks);
            }
        }
        if !notes.is_empty() || help.is_some() {
            printer.row(None, "");
        }
        for note in notes {
            printer.remark("note", note);
        }
        if let Some(help) = help {
            printer.remark("help", help);
        }
        printer.out
    }
}

impl Printer<'_> {
    fn styled(&self, style: &str, text: &str) -> String {
        if self.colour == Colour::Ansi { format!("\x1b[{style}m{text}\x1b[0m") } else { text.into() }
    }

    fn row(&mut self, number: Option<usize>, content: &str) {
        let number = number.map_or(String::new(), |number| number.to_string());
        let row = format!("\n{} {content}", self.styled(BLUE, &format!("{number:>0$} |", self.gutter)));
        self.out += row.trim_end_matches(' ');
    }

    fn remark(&mut self, kind: &str, text: &str) {
        let mut start = format!("{} {}:", self.styled(BLUE, "="), self.styled(BOLD, kind));
        for line in text.split('\n') {
            self.out += &format!("\n{:1$} {start} {2}", "", self.gutter, printable(line));
            start = " ".repeat(kind.len() + 3);
        }
    }

    /// Prints each line that has marks, and underlines them.
    fn excerpt(&mut self, mut marks: &[Mark<'_>]) {
        let text = self.text;
        while let Some(&Mark { span: Range { start: first, .. }, line, .. }) = marks.first() {
            let ends_line = |at: usize| text.as_bytes().get(at).is_none_or(|&byte| is_line_end(byte));
            let starts_line = |at: usize| matches!(&text[..at], "" | "\u{feff}") || ends_line(at - 1);
            let (mut from, mut to) = (first, first);
            for character in text[..first].chars().rev().take(BEFORE + 1) {
                from -= if starts_line(from) { 0 } else { character.len_utf8() };
            }
            for character in text[first..].chars().take(AFTER) {
                to += if ends_line(to) { 0 } else { character.len_utf8() };
            }
            let head = if starts_line(from) { "" } else { "..." };
            let tail = if ends_line(to) { "" } else { "..." };
            self.row(Some(line), &format!("{head}{}{tail}", printable(&text[from..to])));

            let (here, later) = marks.split_at(marks.partition_point(|mark| mark.span.start <= to));
            let columns = |at: usize| printable(&text[from..at.min(to)]).chars().map(width).sum::<usize>();
            self.underline(here, &|at| head.len() + columns(at));
            marks = later;
            if marks.first().is_some_and(|next| next.line > line + 1) {
                self.out += &format!("\n{}", self.styled(BLUE, "..."));
            }
        }
    }

    /// The last mark's label stands beside it, and the others hang below theirs.
    fn underline(&mut self, marks: &[Mark<'_>], column: &dyn Fn(usize) -> usize) {
        let mut cells = Vec::new();
        for is_primary in [false, true] {
            for Mark { span, .. } in marks.iter().filter(|mark| mark.label.is_none() == is_primary) {
                let columns = column(span.start)..column(span.end).max(column(span.start) + 1);
                cells.resize(cells.len().max(columns.end), b' ');
                cells[columns].fill(if is_primary { b'^' } else { b'-' });
            }
        }
        let mut row = String::new();
        for run in cells.chunk_by(|one, other| one == other) {
            row +=
                &self.styled(if run[0] == b'^' { self.accent } else { BLUE }, &String::from_utf8_lossy(run));
        }
        let mut hanging = Vec::new();
        for (index, mark) in marks.iter().enumerate() {
            match mark.label {
                Some(label) if index + 1 == marks.len() => {
                    row += &self.styled(BLUE, &format!(" {}", printable(label)))
                }
                Some(label) => hanging.push((column(mark.span.start), label)),
                None => {}
            }
        }
        self.row(None, &row);
        if hanging.is_empty() {
            return;
        }
        for shown in (0..hanging.len() + 1).rev() {
            let mut row = String::new();
            for (index, &(column, label)) in hanging.iter().enumerate().take(shown + 1) {
                row = format!("{row:column$}{}", if index == shown { printable(label) } else { "|".into() });
            }
            self.row(None, &self.styled(BLUE, &row));
        }
    }
}

/// Makes a line safe for a terminal or a comment: nothing in it then moves the cursor or changes the direction of
/// text.
pub fn printable(line: &str) -> String {
    let mut shown = String::new();
    for character in line.chars() {
        match character {
            '\t' => shown += "    ",
            _ if is_disruptive(character) => shown.push('\u{fffd}'),
            _ => shown.push(character),
        }
    }
    shown
}
