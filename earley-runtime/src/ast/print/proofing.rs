//! Parses a printed text, and changes gaps until it reads as the AST does.
//!
//! Which blanks are safe can depend on the tokens that compete at a place, and on guards that fail. Only the parser knows.

use super::spacing::{Draft, Mark};
use crate::engine::Program;
use crate::tree::Buffers;
use alloc::{borrow::Cow, string::String, vec::Vec};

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
        let word = self.draft.word_marks.partition_point(|&mark| mark < progress.marks);
        // A fault mostly comes again between the same two tokens, so changing all those gaps goes first.
        for changes_all in [true, false] {
            for distance in &NEARBY {
                let Some(index) = word.checked_add_signed(*distance) else { continue };
                for new in GAPS {
                    if self.draft.gaps.get(index).is_none_or(|gap| gap.is_layout || gap.text == new) {
                        continue;
                    }
                    self.parses_left = self.parses_left.checked_sub(1)?;
                    let old = self.change(index, new, changes_all);
                    let now = self.read();
                    if now.is_none_or(|now| now > progress) {
                        return Some(now);
                    }
                    for (index, text) in old {
                        self.draft.gaps[index].text = text;
                    }
                }
            }
        }
        None
    }

    /// Changes the gap at `index` and, if it `changes_all`, each other one between the same two tokens. Gives what
    /// they were.
    fn change(
        &mut self,
        index: usize,
        new: &'static str,
        changes_all: bool,
    ) -> Vec<(usize, Cow<'static, str>)> {
        let (Draft { words, gaps, .. }, mut old) = (&mut *self.draft, Vec::new());
        let token = |index: usize| words.get(index).map(|word| word.token);
        let sides = |index: usize| (token(index.wrapping_sub(1)), token(index));
        for (other, gap) in gaps.iter_mut().enumerate() {
            if !gap.is_layout && (other == index || changes_all && sides(other) == sides(index)) {
                old.push((other, core::mem::replace(&mut gap.text, new.into())));
            }
        }
        old
    }

    /// `None` if all of it reads as it should.
    fn read(&self) -> Option<Progress> {
        let (mut text, mut spans) = (String::new(), Vec::new());
        for (index, gap) in self.draft.gaps.iter().enumerate() {
            text += &gap.text;
            if let Some(word) = self.draft.words.get(index) {
                spans.push(text.len()..text.len() + word.text.len());
                text += &word.text;
            }
        }
        let (tables, Draft { words, marks, word_marks, marks_nodes, .. }) =
            (&self.program.tables, &*self.draft);
        let input = self.program.parser::<()>(self.entry).input(&text, None);
        let entries = match input.and_then(|input| input.parse(Buffers::default())) {
            Ok(entries) => entries,
            Err(error) => {
                let word = spans.partition_point(|span| span.end <= error.span().start);
                let sound = word_marks.get(word).map_or(marks.len(), |&mark| mark);
                return Some(Progress { parses: false, marks: sound });
            }
        };
        let mut matched = 0;
        for entry in &entries {
            let is_marked = if entry.is_token() { !entry.lexeme().span().is_empty() } else { *marks_nodes };
            let is_same = match marks.get(matched) {
                _ if !is_marked => continue,
                Some(&Mark::Node(rule)) => {
                    !entry.is_token() && tables.names.rule_of(entry.alternative()).0 == rule
                }
                Some(&Mark::Word(word)) => {
                    entry.is_token()
                        && tables.rules.base(entry.token()) == words[word].token
                        && entry.lexeme().span() == spans[word]
                }
                None => false,
            };
            if !is_same {
                return Some(Progress { parses: true, marks: matched });
            }
            matched += 1;
        }
        (matched < marks.len()).then_some(Progress { parses: true, marks: matched })
    }
}
