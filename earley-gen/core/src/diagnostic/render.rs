//! A diagnostic in rustc's layout. `annotate-snippets` does the same, but would add a tenth to each user's first
//! build.

use super::{Diagnostic, Severity};
use crate::ordered::Order;
use crate::source::{Span, printable};
use earley_runtime::__private::line_and_column;
use unicode_width::UnicodeWidthChar;

/// Of a long line, this many characters show before the first mark, and this many from it on.
const BEFORE: usize = 60;
const AFTER: usize = 100;

const BOLD: &str = "1";
const BLUE: &str = "1;94";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Colour {
    Plain,
    Ansi,
}

struct Mark<'a> {
    span: Span,
    /// The primary mark has none.
    label: Option<&'a str>,
}

struct Printer<'a> {
    text: &'a str,
    colour: Colour,
    /// The style of the title and the primary mark.
    accent: &'static str,
    gutter: usize,
    out: String,
}

pub(super) fn render(Diagnostic { fault, line, column, source }: &Diagnostic, colour: Colour) -> String {
    let accent = if fault.severity == Severity::Error { "1;91" } else { "1;33" };
    let mut printer = Printer { text: &source.text, colour, accent, gutter: 0, out: String::new() };
    let file = if fault.span.is_some() { String::new() } else { format!("{}: ", source.name) };
    printer.out = printer.styled(accent, &format!("{}[{}]", fault.severity, fault.code))
        + &printer.styled(BOLD, &format!(": {}", printable(&(file + &fault.message))));
    if let Some(span) = fault.span {
        let mut marks = vec![Mark { span, label: None }];
        for (span, label) in &fault.related {
            marks.push(Mark { span: *span, label: Some(label) });
        }
        marks.order_by_key(|mark| mark.span.start);
        let first_line = line - printer.lines_between(marks[0].span.start, span.start);
        let last_line = line + printer.lines_between(span.start, marks[marks.len() - 1].span.start);
        printer.gutter = last_line.to_string().len();
        let arrow = printer.styled(BLUE, "-->");
        printer.out +=
            &format!("\n{:1$}{arrow} {2}:{line}:{column}", "", printer.gutter, printable(&source.name));
        printer.row(None, "");
        printer.excerpt(&marks, first_line);
    }
    if !fault.notes.is_empty() || fault.help.is_some() {
        printer.row(None, "");
    }
    for note in &fault.notes {
        printer.remark("note", note);
    }
    if let Some(help) = &fault.help {
        printer.remark("help", help);
    }
    printer.out
}

impl Printer<'_> {
    fn styled(&self, style: &str, text: &str) -> String {
        if self.colour == Colour::Ansi { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_owned() }
    }

    fn lines_between(&self, earlier: usize, later: usize) -> usize {
        line_and_column(&self.text[earlier..], later - earlier).0 - 1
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

    /// `marks` are in order, and the first is on the line `number`.
    fn excerpt(&mut self, mut marks: &[Mark<'_>], mut number: usize) {
        while let Some(first) = marks.first().map(|mark| mark.span.start) {
            let (before, rest) = self.text.split_at(first);
            let before =
                if rest.starts_with('\n') { before.strip_suffix('\r').unwrap_or(before) } else { before };
            let (back, head) = shown(before.chars().rev(), BEFORE + 1);
            let (ahead, tail) = shown(rest.chars(), AFTER);
            let (from, to) = (before.len() - back, first + ahead);
            self.row(Some(number), &format!("{head}{}{tail}", printable(&self.text[from..to])));

            let (here, later) = marks.split_at(marks.partition_point(|mark| mark.span.start <= to));
            let text = self.text;
            self.underline(here, &|at| head.len() + width(&text[from..at.min(to)]));
            marks = later;
            let lines = marks.first().map_or(0, |next| self.lines_between(first, next.span.start));
            if lines > 1 {
                self.out += &format!("\n{}", self.styled(BLUE, "..."));
            }
            number += lines;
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
        for shown in (0..=hanging.len()).rev().filter(|_| !hanging.is_empty()) {
            let mut row = String::new();
            for (index, &(column, label)) in hanging.iter().enumerate().take(shown + 1) {
                row = format!(
                    "{row:column$}{}",
                    if index == shown { printable(label) } else { "|".to_owned() }
                );
            }
            self.row(None, &self.styled(BLUE, &row));
        }
    }
}

/// The bytes of the first few characters, up to the end of their line, and what stands for any more.
fn shown(characters: impl Iterator<Item = char>, most: usize) -> (usize, &'static str) {
    let mut line = characters.take_while(|character| !matches!(character, '\n' | '\r')).fuse();
    (line.by_ref().take(most).map(char::len_utf8).sum(), if line.next().is_some() { "..." } else { "" })
}

fn width(text: &str) -> usize {
    printable(text).chars().map(|character| character.width().unwrap_or(0)).sum()
}
