//! Puts words and their comments on lines, and lines up the names of alternatives and the comments that end lines.

use super::WIDTH;
use super::pieces::{Gap, Piece};
use super::words::{Part, Words};
use unicode_width::UnicodeWidthStr;

/// What ends further right than this does not push the `->` or the comments of its neighbours out with it.
const LAST_SHARED_COLUMN: usize = 80;

pub(super) struct Page<'w> {
    pub words: &'w Words<'w>,
    /// The last is being written. A comment or a lexeme may have further line ends inside it.
    lines: Vec<Line>,
    /// Where the last line ends.
    column: usize,
    /// The next word starts no further left than this.
    least_column: usize,
    /// The last column that a word has reached.
    pub widest: usize,
    pub has_wrapped: bool,
}

#[derive(Default)]
struct Line {
    text: String,
    /// The offset of its `->`.
    arrow: Option<usize>,
    /// The offset of the comments that follow its last word.
    comments: Option<usize>,
}

impl<'w> Page<'w> {
    pub fn new(words: &'w Words<'w>) -> Self {
        let lines = vec![Line::default()];
        Self { words, lines, column: 0, least_column: 0, widest: 0, has_wrapped: false }
    }

    /// Writes a word. If a comment makes it start a line, it does so at `indent`.
    pub fn put(&mut self, at: usize, indent: usize) {
        let (word, column) = (&self.words[at], self.column_of(at, indent));
        if self.words.starts_line(at) {
            // Inside a rule, a blank line stays only above a comment that heads some alternatives.
            let keeps_blank_lines = matches!(word.text, "|" | ">") && word.is_spaced;
            self.comment_lines(word.above, indent, |comment| {
                keeps_blank_lines && comment.gap == Gap::BlankLine
            });
            self.new_line(indent);
        }
        self.put_in_column(at, column);
    }

    /// Writes a word without the comments above it.
    pub fn put_in_column(&mut self, at: usize, column: usize) {
        let word = &self.words[at];
        self.write(column, word.text);
        self.widest = self.widest.max(self.column);
        let line = self.line();
        line.arrow = line.arrow.or((word.text == "->").then(|| line.text.len() - word.text.len()));
        line.comments = (!word.after.is_empty()).then_some(line.text.len() + 1);
        word.after.iter().for_each(|comment| self.write(self.column + 1, &comment.text));
    }

    pub fn comment_lines(
        &mut self,
        comments: &[Piece<'_>],
        indent: usize,
        is_apart: impl Fn(&Piece<'_>) -> bool,
    ) {
        for comment in comments {
            if comment.gap == Gap::Spaces {
                self.write(self.column + 1, &comment.text);
                continue;
            }
            if is_apart(comment) {
                self.blank_line();
            }
            self.new_line(indent);
            self.write(indent, &comment.text);
        }
    }

    /// Where [`put`](Self::put) would start the word.
    pub fn column_of(&self, at: usize, indent: usize) -> usize {
        if self.words.starts_line(at) {
            return indent;
        }
        let is_spaced = self.words[at].is_spaced && self.column > 0;
        self.least_column.max(self.column + usize::from(is_spaced))
    }

    /// Whether the part would stay on one line, with `tail` more columns after it.
    pub fn fits(&self, part: Part, indent: usize, tail: usize) -> bool {
        let extent = self.words.extent(part.clone());
        !extent.is_broken && self.column_of(part.start, indent) + extent.width + tail <= WIDTH
    }

    pub fn pad_to(&mut self, column: usize) {
        self.least_column = column;
    }

    /// Ends the line, unless it is empty.
    pub fn new_line(&mut self, indent: usize) {
        if !self.line().text.is_empty() {
            self.lines.push(Line::default());
        }
        (self.column, self.least_column) = (0, indent);
    }

    /// Ends a line because it is full.
    pub fn wrap(&mut self, indent: usize) {
        self.has_wrapped = true;
        self.new_line(indent);
    }

    /// There is none at the top of the page.
    pub fn blank_line(&mut self) {
        self.new_line(0);
        if self.lines.len() > 1 {
            self.lines.push(Line::default());
        }
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// Lines up each `->` from the line with the index `first` on.
    pub fn align_arrows(&mut self, first: usize) {
        let widest = align(&mut self.lines[first..], |line| {
            Some(line.arrow?..line.comments.map_or(line.text.len(), |comments| comments - 1))
        });
        self.widest = self.widest.max(widest);
    }

    pub fn into_text(mut self, line_end: &str) -> String {
        for run in self.lines.chunk_by_mut(|one, next| one.comments.is_some() && next.comments.is_some()) {
            align(run, |line| Some(line.comments?..line.text.len()));
        }
        self.lines.pop_if(|line| line.text.is_empty());
        self.lines.iter().flat_map(|line| [&line.text, line_end]).collect()
    }

    fn line(&mut self) -> &mut Line {
        self.lines.last_mut().expect("a page starts with a line")
    }

    fn write(&mut self, column: usize, text: &str) {
        let spaces = column.saturating_sub(self.column);
        self.line().text.extend([&" ".repeat(spaces), text]);
        self.column = match text.rsplit_once(['\n', '\r']) {
            Some((_, last)) => last.width(),
            None => self.column + spaces + text.width(),
        };
        self.least_column = 0;
    }
}

/// Moves the `cell` of each line that has one to a shared column, and gives the last column that one then reaches.
fn align(lines: &mut [Line], cell: impl Fn(&Line) -> Option<std::ops::Range<usize>>) -> usize {
    let measured = lines.iter_mut().filter(|line| !line.text.contains(['\n', '\r'])).filter_map(|line| {
        let cell = cell(line)?;
        Some((line.text[..cell.start].width(), line.text[cell.clone()].width(), cell.start, line))
    });
    let cells: Vec<_> = measured.collect();
    let starts = cells.iter().map(|&(column, ..)| column);
    let shared = starts.filter(|&column| column <= LAST_SHARED_COLUMN).max().unwrap_or(0);
    let mut widest = 0;
    for (column, width, offset, line) in cells {
        if column < shared && shared + width <= WIDTH {
            line.text.insert_str(offset, &" ".repeat(shared - column));
            line.comments = line.comments.map(|comments| comments + shared - column);
            widest = widest.max(shared + width);
        }
    }
    widest
}
