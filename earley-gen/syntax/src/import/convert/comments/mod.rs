//! Gives each comment of a grammar to the rule, alternative, token or directive at which it stands.
//!
//! A comment on something that is not printed, such as a lexer's fragment, stays in its place, with a blank line below.

mod finding;
mod lines;

use super::directives::Directive;
use crate::import::Notation;
use crate::notation::lexer;
use crate::sets::distinct;
use crate::source::{Source, Span};
use crate::syntax::{Alternative, File};
use lines::Lines;
use std::cmp::Reverse;
use std::collections::HashMap;

/// What can have comments.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holder {
    /// The head of one.
    Rule,
    Alternative,
    Token,
    Directive,
}

#[derive(Clone, Copy)]
struct Anchor {
    holder: Holder,
    span: Span,
}

#[derive(Default)]
pub(super) struct Comments {
    /// Whole lines, for the top of the file.
    pub header: String,
    /// The sorted [keys](key) of all holders, and the comments of each.
    keys: Vec<(u32, u32)>,
    held: Vec<Notes>,
    footer: String,
}

/// The comments of one holder.
#[derive(Clone, Default)]
pub(super) struct Notes {
    /// Whole lines. Some are blank.
    above: String,
    /// Those that stood inside or after it, each with whether it may end a line.
    after: Vec<(String, bool)>,
}

impl Comments {
    pub fn new(notation: Notation, source: &Source, file: &File, directives: &[Directive]) -> Self {
        let (lines, anchors) = (Lines::new(&source.text), anchors(file, directives));
        let keys = distinct(anchors.iter().map(|anchor| key(anchor.holder, anchor.span)).collect());
        let mut comments = Self { held: vec![Notes::default(); keys.len()], keys, ..Self::default() };
        let (spans, mut docs) = (finding::all(notation, source), printed_docs(file));
        // Up to where the text is known to belong to some anchor.
        let mut reach = 0;
        for run in spans.chunk_by(|one, next| lines.starts_line(one.start) && lines.are_adjacent(*one, *next))
        {
            let whole = run[0].to(run[run.len() - 1]);
            let index = anchors.partition_point(|anchor| anchor.span.start <= whole.start);
            let (before, next) = (anchors[..index].last().copied(), anchors.get(index).copied());
            let mut texts = Vec::new();
            for span in run {
                let text = &source.text[span.range()];
                texts.extend((!take_doc(&mut docs, text)).then(|| finding::respelled(text)));
            }
            if texts.is_empty() {
                continue;
            }
            reach = reach.max(before.map_or(0, |anchor| anchor.span.end));
            if let Some(owner) = lines.owner(notation, whole, reach, before, next) {
                let may_end_line = !lines.starts_line(whole.start) || lines.is_instead_of_items(whole);
                texts.into_iter().for_each(|text| comments.of(owner).after.push((text, may_end_line)));
                reach = whole.end;
                continue;
            }
            let touches = |start| lines.starts_line(whole.start) && lines.between(whole.end, start) <= 1;
            let heads_next =
                next.is_some_and(|next| next.holder == Holder::Alternative || touches(next.span.start));
            let place = match next {
                _ if before.is_none() && !heads_next => &mut comments.header,
                Some(next) => &mut comments.of(next).above,
                None => &mut comments.footer,
            };
            let is_apart = !heads_next || lines.follows_blank_line(whole.start);
            *place += if is_apart && !place.ends_with("\n\n") { "\n" } else { "" };
            *place += &(texts.join("\n") + if heads_next { "\n" } else { "\n\n" });
        }
        for &anchor in anchors.iter().filter(|anchor| matches!(anchor.holder, Holder::Rule | Holder::Token)) {
            let above = &mut comments.of(anchor).above;
            above.extend((above.is_empty() && lines.follows_blank_line(anchor.span.start)).then_some('\n'));
        }
        comments
    }

    fn of(&mut self, anchor: Anchor) -> &mut Notes {
        let own = key(anchor.holder, anchor.span);
        &mut self.held[self.keys.partition_point(|&earlier| earlier < own)]
    }

    pub fn take(&mut self, holder: Holder, spans: &[Span]) -> Notes {
        let mut all = Notes::default();
        for &span in spans {
            let Ok(index) = self.keys.binary_search(&key(holder, span)) else { continue };
            let notes = std::mem::take(&mut self.held[index]);
            all.above += &notes.above;
            all.after.extend(notes.after);
        }
        all
    }

    /// The lines above a rule, and for each alternative those above it and the comment that ends its line.
    pub fn of_rule(
        &mut self,
        head: Option<Span>,
        alternatives: &[&Alternative],
    ) -> (String, Vec<(String, String)>) {
        let (mut above, mut all) = (self.take(Holder::Rule, head.as_slice()).into_lines(), Vec::new());
        let mut has_earlier = false;
        for (index, alternative) in alternatives.iter().enumerate() {
            let mut notes = self.take(Holder::Alternative, &[alternative.span]);
            let trailer = notes.take_trailer();
            // What follows only the last alternative is about the whole rule.
            if index + 1 == alternatives.len() && !has_earlier && (index == 0 || notes.above.is_empty()) {
                above += &std::mem::take(&mut notes).into_lines();
            }
            let lines = notes.into_lines();
            has_earlier |= !lines.is_empty() || !trailer.is_empty();
            all.push((lines, trailer));
        }
        (above, all)
    }

    /// The lines for the end of the file.
    pub fn into_rest(self) -> String {
        self.held.into_iter().map(Notes::into_lines).collect::<String>() + &self.footer
    }
}

impl Notes {
    /// Takes the comment that ends the holder's line, with a space before it. Several would be too long for that.
    fn take_trailer(&mut self) -> String {
        let is_alone = self.after.len() == 1;
        let trailer =
            self.after.pop_if(|(text, may_end_line)| is_alone && *may_end_line && !text.contains('\n'));
        trailer.map_or(String::new(), |(text, _)| format!(" {text}"))
    }

    fn into_lines(self) -> String {
        self.after.into_iter().fold(self.above, |lines, (text, _)| lines + &text + "\n")
    }

    /// `text` with these comments, and a line end.
    pub fn around(mut self, text: &str) -> String {
        let trailer = self.take_trailer();
        format!("{}{text}{trailer}\n", self.into_lines())
    }
}

/// Orders holders by where they start.
fn key(holder: Holder, span: Span) -> (u32, u32) {
    (span.start as u32, holder as u32)
}

/// In the order of the text. What an importer adds has the span of something else, and is left out.
fn anchors(file: &File, directives: &[Directive]) -> Vec<Anchor> {
    let mut anchors = Vec::new();
    let mut add =
        |holder, spans: &[Span]| spans.iter().for_each(|&span| anchors.push(Anchor { holder, span }));
    for rule in file.rules_and_extensions() {
        add(Holder::Rule, rule.name.span.as_slice());
        rule.alternatives.iter().for_each(|alternative| add(Holder::Alternative, &[alternative.span]));
    }
    file.tokens.iter().for_each(|token| add(Holder::Token, &super::token_spans(token)));
    directives.iter().for_each(|directive| add(Holder::Directive, &directive.named));
    anchors.retain(|anchor| anchor.span.end > 0);
    // A built-in rule has the span of its first use, which may be a whole alternative.
    anchors.sort_by_key(|it| (it.span.start, Reverse(it.span.end), it.holder != Holder::Alternative));
    anchors.dedup_by(|next, kept| next.span.start < kept.span.end);
    anchors
}

/// How often each line of a doc comment is printed with what it describes.
fn printed_docs<'f>(file: &'f File) -> HashMap<&'f str, usize> {
    let mut printed = HashMap::new();
    let mut count = |docs: &'f [String]| docs.iter().for_each(|doc| *printed.entry(&**doc).or_insert(0) += 1);
    for rule in file.rules_and_extensions() {
        count(&rule.docs);
        rule.alternatives.iter().for_each(|alternative| count(&alternative.docs));
    }
    file.tokens.iter().for_each(|token| count(&token.docs));
    printed
}

/// Whether the comment is one of those, which is then counted off.
fn take_doc(printed: &mut HashMap<&str, usize>, comment: &str) -> bool {
    let left = lexer::doc(comment).and_then(|doc| printed.get_mut(doc));
    left.filter(|left| **left > 0).map(|left| *left -= 1).is_some()
}
