//! The comments in a tree's JSON. Each goes to the outermost node or token below the root that it belongs to.

use earley_runtime::{Event, Node, Skipped};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::ops::Range;

pub struct Comments<'a> {
    root: Node<'a>,
    skips: &'a [String],
    /// The spans of the open nodes below the root.
    open: Vec<Range<usize>>,
    /// Where each comment starts that has been given.
    given: HashSet<usize>,
}

impl<'a> Comments<'a> {
    pub fn new(root: Node<'a>, skips: &'a [String]) -> Self {
        Self { root, skips, open: Vec::new(), given: HashSet::new() }
    }

    /// The keys for what this event enters. It must be told each event of the walk.
    pub fn at(&mut self, event: Event<'a>) -> [(&'static str, Vec<Value>); 2] {
        let (mut before, mut after, parent) = (Vec::new(), Vec::new(), self.open.last().cloned());
        // A parent with the same edge has taken them, and asking again at each level would be quadratic.
        let is_first_at = |span: Range<usize>| {
            parent.as_ref().map_or([true; 2], |it| [it.start != span.start, it.end != span.end])
        };
        for skip in self.skips {
            match event {
                Event::Enter(node)
                    if node == self.root && node.tokens().any(|token| !token.span().is_empty()) => {}
                Event::Enter(node) => {
                    let [starts, ends] = is_first_at(node.span());
                    before.extend(starts.then(|| node.comments_before(skip)).into_iter().flatten());
                    after.extend(ends.then(|| node.comments_after(skip)).into_iter().flatten());
                }
                Event::Token(token) => {
                    before.extend(token.comments_before(skip));
                    after.extend(token.comments_after(skip));
                }
                Event::Leave(_) => {}
            }
        }
        match event {
            Event::Enter(node) if node != self.root => self.open.push(node.span()),
            Event::Leave(_) => drop(self.open.pop()),
            _ => {}
        }
        [("comments_before", self.not_yet_given(before)), ("comments_after", self.not_yet_given(after))]
    }

    fn not_yet_given(&mut self, mut comments: Vec<Skipped<'_>>) -> Vec<Value> {
        comments.retain(|comment| self.given.insert(comment.span().start));
        comments.sort_by_key(|comment| comment.span().start);
        let shown = |it: Skipped<'_>| json!({ "skip": it.name(), "text": it.text(), "start": it.span().start, "end": it.span().end });
        comments.into_iter().map(shown).collect()
    }
}
