//! Gives each comment of a grammar to the rule, alternative, token or directive at which it stands.
//!
//! A comment on something that is not printed, such as a lexer's fragment, stays in its place, with a blank line below.

mod finding;
mod lines;

use crate::import::Notation;
use crate::notation::lexer;
use crate::sort;
use crate::source::{Source, Span};
use crate::syntax::File;
use lines::Lines;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

/// What can have comments.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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
    /// By the start of the holder.
    held: BTreeMap<(usize, Holder), Notes>,
    footer: String,
}

/// The comments of one holder.
#[derive(Default)]
pub(super) struct Notes {
    /// Whole lines. Some are blank.
    above: String,
    /// Those that stood inside or after it, each with whether it may end a line.
    after: Vec<(String, bool)>,
}

impl Comments {
    /// `directives` are the spans of what the printed directives name.
    pub fn new(
        notation: Notation,
        source: &Source,
        file: &File,
        directives: impl Iterator<Item = Span>,
    ) -> Self {
        let (lines, anchors, mut comments) =
            (Lines::new(&source.text), anchors(file, directives), Self::default());
        let (spans, mut docs) = (finding::all(notation, source), printed_docs(file));
        // Up to where the text is known to belong to some anchor.
        let mut reach = 0;
        for run in spans.chunk_by(|one, next| lines.starts_line(one.start) && lines.are_adjacent(*one, *next))
        {
            let whole = run[0].to(run[run.len() - 1]);
            let index = anchors.partition_point(|anchor| anchor.span.start <= whole.start);
            let (before, next) = (anchors[..index].last().copied(), anchors.get(index).copied());
            let texts =
                run.iter().map(|span| &source.text[span.range()]).filter(|text| !take_doc(&mut docs, text));
            let mut texts = texts.map(finding::respelled).peekable();
            if texts.peek().is_none() {
                continue;
            }
            reach = reach.max(before.map_or(0, |anchor| anchor.span.end));
            if let Some(owner) = lines.owner(notation, whole, reach, before, next) {
                let may_end_line = !lines.starts_line(whole.start) || lines.is_instead_of_items(whole);
                comments.of(owner).after.extend(texts.map(|text| (text, may_end_line)));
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
            place.extend((is_apart && !place.ends_with("\n\n")).then_some('\n'));
            texts.for_each(|text| place.extend([&text, "\n"]));
            place.extend((!heads_next).then_some('\n'));
        }
        for anchor in
            anchors.into_iter().filter(|anchor| matches!(anchor.holder, Holder::Rule | Holder::Token))
        {
            let above = &mut comments.of(anchor).above;
            above.extend((above.is_empty() && lines.follows_blank_line(anchor.span.start)).then_some('\n'));
        }
        comments
    }

    fn of(&mut self, anchor: Anchor) -> &mut Notes {
        self.held.entry((anchor.span.start, anchor.holder)).or_default()
    }

    pub fn take(&mut self, holder: Holder, spans: impl IntoIterator<Item = Span>) -> Notes {
        let mut all = Notes::default();
        for notes in spans.into_iter().filter_map(|span| self.held.remove(&(span.start, holder))) {
            all.above += &notes.above;
            all.after.extend(notes.after);
        }
        all
    }

    /// The lines above a rule, and for each alternative those above it and the comment that ends its line.
    pub fn of_rule(
        &mut self,
        head: Option<Span>,
        alternatives: impl Iterator<Item = Span>,
    ) -> (String, Vec<(String, String)>) {
        let mut above = self.take(Holder::Rule, head).into_lines();
        let mut notes: Vec<Notes> = alternatives.map(|span| self.take(Holder::Alternative, [span])).collect();
        let trailers: Vec<String> = notes.iter_mut().map(Notes::take_trailer).collect();
        // What follows only the last alternative is about the whole rule.
        if let Some((last, others)) = notes.split_last_mut()
            && (others.is_empty() || last.above.is_empty())
            && others.iter().all(Notes::is_empty)
            && trailers[..others.len()].iter().all(String::is_empty)
        {
            above += &std::mem::take(last).into_lines();
        }
        (above, notes.into_iter().map(Notes::into_lines).zip(trailers).collect())
    }

    /// The lines for the end of the file.
    pub fn into_rest(self) -> String {
        self.held.into_values().map(Notes::into_lines).chain([self.footer]).collect()
    }
}

impl Notes {
    fn is_empty(&self) -> bool {
        self.above.is_empty() && self.after.is_empty()
    }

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

/// In the order of the text. What an importer adds has the span of something else, and is left out.
fn anchors(file: &File, directives: impl Iterator<Item = Span>) -> Vec<Anchor> {
    let rules = || file.rules_and_extensions();
    let heads = rules().filter_map(|rule| rule.name.span).map(|span| (Holder::Rule, span));
    let alternatives = rules().flat_map(|rule| &rule.alternatives).map(|it| (Holder::Alternative, it.span));
    let tokens = file.tokens.iter().flat_map(super::token_spans).map(|span| (Holder::Token, span));
    let all = heads.chain(alternatives).chain(tokens).chain(directives.map(|span| (Holder::Directive, span)));
    let mut anchors: Vec<Anchor> =
        all.filter(|(_, span)| span.end > 0).map(|(holder, span)| Anchor { holder, span }).collect();
    // A built-in rule has the span of its first use, which may be a whole alternative.
    sort::by_key(&mut anchors, |anchor| {
        (anchor.span.start, Reverse(anchor.span.end), anchor.holder != Holder::Alternative)
    });
    anchors.dedup_by(|next, kept| next.span.start < kept.span.end);
    anchors
}

/// How often each line of a doc comment is printed with what it describes.
fn printed_docs(file: &File) -> HashMap<&str, usize> {
    let (mut printed, rules) = (HashMap::new(), || file.rules_and_extensions());
    let of_alternatives = rules().flat_map(|rule| &rule.alternatives).map(|it| &it.docs);
    let of_tokens = file.tokens.iter().map(|token| &token.docs);
    for doc in rules().map(|rule| &rule.docs).chain(of_alternatives).chain(of_tokens).flatten() {
        *printed.entry(doc.as_str()).or_default() += 1;
    }
    printed
}

/// Whether the comment is one of those, which is then counted off.
fn take_doc(printed: &mut HashMap<&str, usize>, comment: &str) -> bool {
    let left = lexer::doc(comment).and_then(|doc| printed.get_mut(doc));
    left.filter(|left| **left > 0).map(|left| *left -= 1).is_some()
}
