//! Parses a printed text, and changes gaps until it reads as the AST does.
//!
//! Which blanks are safe can depend on the tokens that compete at a place, and on guards that fail. Only the parser knows.

use super::spacing::{Draft, Mark};
use crate::engine::Program;
use crate::tree::{Buffers, Entry};
use alloc::{borrow::Cow, string::String, vec::Vec};
use core::ops::Range;

const GAPS: [&str; 4] = ["", " ", "\n", "  "];
/// The gaps that are tried, counted from the first word that is misread.
const NEARBY: [isize; 6] = [0, 1, -1, 2, -2, -3];
/// It parses so often, and more often if the text is short.
const LEAST_PARSES: usize = 200;
const FURTHER_BYTES: usize = 1 << 22;

/// How far a text reads as it should. Any that parses is further than one that does not.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Progress {
    parses: bool,
    marks: usize,
}

struct Proofreader<'a, 'w> {
    draft: &'a mut Draft<'w>,
    program: &'a Program,
    entry: u32,
    parses_left: usize,
}

/// Does nothing unless the rule is an entry point.
pub(super) fn proofread(draft: &mut Draft<'_>, program: &Program, rule: u32) {
    let Some(entry) = program.tables.names.entry_rule.iter().position(|&entry| entry == rule) else { return };
    let length: usize = draft.words.iter().map(|word| word.text.len() + 1).sum();
    let parses_left = LEAST_PARSES + FURTHER_BYTES / (length + 1024);
    let mut reader = Proofreader { draft, program, entry: entry as u32, parses_left };
    let mut progress = reader.read();
    while let Some(further) = progress.and_then(|progress| reader.improve(progress)) {
        progress = further;
    }
}

impl Proofreader<'_, '_> {
    /// Makes the first change that gets further, and gives what [`read`](Self::read) then does.
    fn improve(&mut self, progress: Progress) -> Option<Option<Progress>> {
        let word = self.draft.marks[..progress.marks].iter().filter(|mark| **mark == Mark::Word).count();
        // A fault mostly comes again between the same two tokens, so changing all those gaps goes first.
        for changes_all in [true, false] {
            for (index, new) in NEARBY
                .iter()
                .filter_map(|&by| word.checked_add_signed(by))
                .flat_map(|index| GAPS.map(|gap| (index, gap)))
            {
                if self.draft.gaps.get(index).is_none_or(|gap| gap.is_layout || gap.text == new) {
                    continue;
                }
                self.parses_left = self.parses_left.checked_sub(1)?;
                let old = self.change(index, new, changes_all);
                match self.read() {
                    Some(now) if now <= progress => {
                        old.into_iter().for_each(|(index, text)| self.draft.gaps[index].text = text)
                    }
                    further => return Some(further),
                }
            }
        }
        None
    }

    /// Gives the gaps as they were.
    fn change(
        &mut self,
        index: usize,
        new: &'static str,
        changes_all: bool,
    ) -> Vec<(usize, Cow<'static, str>)> {
        let Draft { words, gaps, .. } = &mut *self.draft;
        let sides =
            |index: usize| [index.wrapping_sub(1), index].map(|side| words.get(side).map(|word| word.token));
        let is_changed = |other: usize| other == index || changes_all && sides(other) == sides(index);
        let changed = gaps.iter_mut().enumerate().filter(|(other, gap)| !gap.is_layout && is_changed(*other));
        changed.map(|(index, gap)| (index, core::mem::replace(&mut gap.text, new.into()))).collect()
    }

    /// `None` if all of it reads as it should.
    fn read(&self) -> Option<Progress> {
        let (mut text, mut spans) = (String::new(), Vec::<Range<usize>>::new());
        for (index, gap) in self.draft.gaps.iter().enumerate() {
            text += &gap.text;
            if let Some(word) = self.draft.words.get(index) {
                spans.push(text.len()..text.len() + word.text.len());
                text += &word.text;
            }
        }
        let (tables, marks) = (&self.program.tables, &self.draft.marks);
        let input = self.program.parser::<()>(self.entry).input(&text, None);
        let entries = match input.and_then(|input| input.parse(Buffers::default())) {
            Ok(entries) => entries,
            Err(error) => {
                let mut words = marks.iter().enumerate().filter(|(_, mark)| **mark == Mark::Word);
                let sound = words.nth(spans.partition_point(|span| span.end <= error.span().start));
                return Some(Progress {
                    parses: false,
                    marks: sound.map_or(marks.len(), |(index, _)| index),
                });
            }
        };
        let is_marked = |entry: &&Entry| {
            if entry.is_token() { !entry.lexeme().span().is_empty() } else { self.draft.marks_nodes }
        };
        let (mut found, mut words) = (entries.iter().filter(is_marked), self.draft.words.iter().zip(spans));
        let mut is_found = |mark: &&Mark| match (found.next(), **mark) {
            (Some(entry), Mark::Node(rule)) => {
                !entry.is_token() && tables.names.rule_of(entry.alternative()).0 == rule
            }
            (Some(entry), Mark::Word) => words.next().is_some_and(|(word, span)| {
                entry.is_token()
                    && tables.rules.base(entry.token()) == word.token
                    && entry.lexeme().span() == span
            }),
            (None, _) => false,
        };
        let matched = marks.iter().take_while(&mut is_found).count();
        (matched < marks.len() || found.next().is_some()).then_some(Progress { parses: true, marks: matched })
    }
}
