//! Lays out choices, sequences and brackets. The reader has bounded their nesting, and so the recursion here.
//!
//! A `tail` is the number of columns that must stay free after a part, for the marks that follow it.

use super::WIDTH;
use super::page::Page;
use super::words::{Part, Words};

/// An alternative that is no wider than this, or is one word, may share a line with any number of others.
const SHORT_ALTERNATIVE: usize = 24;
/// A choice that is wider than this is hard to read on one line, if it has two long sequences or is mostly sequences.
const SHORT_CHOICE: usize = 60;
/// Brackets inside brackets are indented no further.
const MOST_INDENT: usize = 80;

/// The columns of a choice that takes several lines.
#[derive(Clone, Copy)]
pub(super) struct Columns {
    pub mark: usize,
    pub body: usize,
}

impl Page<'_> {
    pub fn choice(&mut self, part: Part, Columns { mark, body }: Columns, tail: usize) {
        let words = self.words;
        let mut alternatives = words.split(part.clone(), |at| words[at].text == "|");
        alternatives.iter_mut().skip(1).for_each(|alternative| alternative.start += 1);
        self.pad_to(body);
        let is_stacked = self.is_stacked(&alternatives, part.clone(), body, tail);
        for alternative in alternatives {
            let tail = if alternative.end == part.end { tail } else { 0 };
            if alternative.start > part.start {
                let bar = alternative.start - 1;
                if is_stacked {
                    self.new_line(mark);
                } else if !self.fits(bar..alternative.end, mark, tail) {
                    self.wrap(mark);
                }
                self.put(bar, mark);
                self.pad_to(body);
            }
            self.fill(&items(words, alternative), body, tail);
        }
    }

    /// Whether each alternative gets a line of its own.
    fn is_stacked(&self, alternatives: &[Part], whole: Part, indent: usize, tail: usize) -> bool {
        let words = self.words;
        let is_long = |it: &&Part| it.len() > 1 && words.extent((*it).clone()).width > SHORT_ALTERNATIVE;
        let sequences: Vec<&Part> =
            alternatives.iter().filter(|&it| items(words, it.clone()).len() > 1).collect();
        let is_dense = sequences.iter().copied().filter(is_long).count() >= 2
            || sequences.len() >= 3 && sequences.len() * 2 > alternatives.len();
        // On a shared line, a comment would seem to be about the other alternatives too.
        let has_comment = whole.clone().any(|at| words.follows_comment(at) || !words[at].after.is_empty());
        has_comment
            || words.find(whole.clone(), &["->", "%report"]).is_some()
            || is_dense && words.extent(whole.clone()).width > SHORT_CHOICE
            || alternatives.iter().any(|it| is_long(&it)) && !self.fits(whole, indent, tail)
    }

    /// Puts as many items on each line as fit.
    pub fn fill(&mut self, items: &[Part], indent: usize, tail: usize) {
        for (index, item) in items.iter().enumerate() {
            let tail = if index + 1 == items.len() { tail } else { 0 };
            let (column, width) =
                (self.column_of(item.start, indent), self.words.extent(item.clone()).width + tail);
            // An item that no line can hold is broken at its brackets, and may start after a few others.
            let opens_here = indent + width > WIDTH
                && column <= indent + SHORT_ALTERNATIVE
                && self.words.find(item.clone(), &["(", "<"]).is_some();
            if index > 0 && column + width > WIDTH && !opens_here {
                self.wrap(indent);
            }
            self.item(item.clone(), indent, tail);
        }
    }

    fn item(&mut self, item: Part, indent: usize, tail: usize) {
        let words = self.words;
        for at in words.outer(item.clone()) {
            let Some(closer) = words[at].closer else {
                self.put(at, indent);
                continue;
            };
            // A later group in the item can be broken by itself.
            let end = words.find(closer + 1..item.end, &["("]).map_or(item.end, |opener| opener + 1);
            let suffix = words.extent(closer..end).width - 1 + if end == item.end { tail } else { 0 };
            if self.fits(at..closer + 1, indent, suffix) {
                (at..=closer).for_each(|at| self.put(at, indent));
            } else {
                self.brackets(at, closer, indent, suffix);
            }
        }
    }

    fn brackets(&mut self, opener: usize, closer: usize, indent: usize, tail: usize) {
        let (words, inside) = (self.words, opener + 1..closer);
        let column = self.column_of(opener, indent).min(MOST_INDENT);
        self.put(opener, indent);
        if words[opener].text == "(" && words.find(inside.clone(), &["|"]).is_some() {
            self.choice(inside, Columns { mark: column, body: column + 2 }, 0);
            self.wrap(column);
        } else {
            self.fill(&items(words, inside), column + 1, tail + 1);
        }
        self.put(closer, column);
    }
}

/// Cuts a part where a line may end.
fn items(words: &Words<'_>, part: Part) -> Vec<Part> {
    words.split(part, |at| {
        let is_operand = matches!(words[at - 1].text, "**" | "++" | "->" | "%report" | "|");
        words[at].is_spaced && !is_operand && !matches!(words[at].text, "**" | "++")
    })
}
