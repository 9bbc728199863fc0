//! Edits a document at random, and holds it to a fresh `recover` after each step.

use crate::random::Random;
use earley_runtime::{Document, Event, Node, Parser};
use std::collections::HashSet;
use std::ops::Range;

/// So that a long text stays long.
const LONGEST_CUT: usize = 200;

type Edit = (Range<usize>, String);

#[derive(Debug, Default)]
pub struct Tally {
    pub steps: usize,
    /// Those that left no error, and those of them that read less than half of the text.
    pub sound: usize,
    pub mostly_reused: usize,
}

pub struct Editor<'a> {
    pub parser: Parser<'a>,
    /// Texts to take pieces from.
    pub pool: &'a [String],
    /// No step makes the text longer than this.
    pub longest: usize,
    /// Says what is being tested.
    pub title: &'a str,
}

impl Editor<'_> {
    pub fn run<V>(
        &self,
        mut document: Document<'_, V>,
        steps: usize,
        random: &mut Random,
        tally: &mut Tally,
    ) {
        // What undoes each step since the text was last sound.
        let mut undoing: Vec<Vec<Edit>> = Vec::new();
        for _ in 0..steps {
            let undone = undoing.pop_if(|_| random.percent(65));
            let edits = undone
                .clone()
                .unwrap_or_else(|| self.some_edits(document.tree().node(), document.text(), random));
            let (before, old_tree) = (document.text().to_owned(), parts(document.tree().node()));
            let (after, inverse) = applied(&before, &edits);
            let what = || format!("{}\n{before:?}\n{edits:?}", self.title);
            let outcome =
                document.edit_all(edits.iter().rev().map(|(range, text)| (range.clone(), text.as_str())));
            let Ok(fresh) = self.parser.recover(&after) else {
                assert!(outcome.is_err() && document.text() == before, "{}", what());
                continue;
            };
            assert!(outcome.is_ok() && document.text() == after, "{}", what());
            let trees = [document.tree().node(), fresh.tree().node()];
            assert!(document.tree() == fresh.tree(), "{}\n{:?}", what(), trees.map(parts));
            assert!(
                document.errors() == fresh.errors(),
                "{}\n{:?}\n{:?}",
                what(),
                document.errors(),
                fresh.errors()
            );
            assert!(placed(trees[0]) == placed(trees[1]), "{}", what());
            let changed = document.changed_ranges();
            assert!(
                hold_all_changes(&changed, [&old_tree, &parts(fresh.tree().node())], [&edits, &inverse]),
                "{}\n{changed:?}",
                what()
            );

            tally.steps += 1;
            if document.errors().is_empty() {
                tally.sound += 1;
                tally.mostly_reused += usize::from(document.__bytes_read() * 2 < after.len());
                undoing.clear();
            } else if undone.is_none() {
                undoing.push(inverse);
            }
        }
    }

    /// In order, and with text between any two.
    fn some_edits(&self, root: Node<'_>, text: &str, random: &mut Random) -> Vec<Edit> {
        let nodes: Vec<Node<'_>> = root
            .walk()
            .filter_map(|it| if let Event::Enter(node) = it { Some(node) } else { None })
            .collect();
        let count = if random.percent(20) { 3 } else { 1 };
        let mut edits: Vec<Edit> = (0..count).map(|_| self.some_edit(&nodes, text, random)).collect();
        edits.sort_by_key(|(range, _)| range.start);
        edits.dedup_by(|later, earlier| later.0.start <= earlier.0.end);
        edits.retain(|(range, new)| {
            range.len() < LONGEST_CUT && text.len() - range.len() + count * new.len() <= self.longest
        });
        edits
    }

    fn some_edit(&self, nodes: &[Node<'_>], text: &str, random: &mut Random) -> Edit {
        let (node, other) = (random.pick(nodes), &self.pool[random.below(self.pool.len())]);
        match random.below(10) {
            // These mostly leave a sentence.
            0..3 => {
                let alike: Vec<Node<'_>> =
                    nodes.iter().copied().filter(|it| it.rule() == node.rule()).collect();
                (node.span(), random.pick(&alike).text().to_owned())
            }
            3 => (
                node.span().end..node.span().end,
                format!("{}{}", random.pick(&["", " ", "\n"]), node.text()),
            ),
            4 => (node.span(), String::new()),
            5 => {
                let at = piece(text, 0, random);
                (at.clone(), text[at.start..].chars().take(1).collect())
            }
            6 if text.len() < 100 => (0..text.len(), other.clone()),
            _ => (piece(text, 3, random), other[piece(other, 4, random)].to_owned()),
        }
    }
}

/// A range of at most so many characters.
fn piece(text: &str, most: usize, random: &mut Random) -> Range<usize> {
    let start = (0..=random.below(text.len() + 1)).rfind(|&at| text.is_char_boundary(at)).unwrap();
    start..start + text[start..].chars().take(random.below(most + 1)).map(char::len_utf8).sum::<usize>()
}

/// The new text, and the edits that lead back.
fn applied(text: &str, edits: &[Edit]) -> (String, Vec<Edit>) {
    let (mut new, mut inverse, mut copied) = (String::new(), Vec::new(), 0);
    for (range, replacement) in edits {
        new += &text[copied..range.start];
        inverse.push((new.len()..new.len() + replacement.len(), text[range.clone()].to_owned()));
        new += replacement;
        copied = range.end;
    }
    (new + &text[copied..], inverse)
}

/// What the handles tell of offsets, which a document may keep apart from its entries.
fn placed(root: Node<'_>) -> Vec<Range<usize>> {
    let spans = |event| match event {
        Event::Enter(node) => [node.span(), root.node_at(node.span().end).map_or(0..0, Node::span)],
        Event::Token(token) => [token.span(), token.skipped_before().span()],
        Event::Leave(node) => [0..0, node.tokens().next().map_or(0..0, |token| token.skipped_after().span())],
    };
    root.walk().flat_map(spans).collect()
}

/// A node or a token: what it is, and where.
type Part = (String, Range<usize>);

fn parts(root: Node<'_>) -> Vec<Part> {
    let part = |event| match event {
        Event::Enter(node) => {
            Some((format!("{} {:?} {:?}", node.rule(), node.alternative(), node.label()), node.span()))
        }
        Event::Token(token) => Some((format!("{} {:?}", token.name(), token.label()), token.span())),
        Event::Leave(_) => None,
    };
    root.walk().filter_map(part).filter(|(_, span)| !span.is_empty()).collect()
}

/// Whether each part of the new tree lies in a changed range, or was there before with the same unedited text.
fn hold_all_changes(
    changed: &[Range<usize>],
    [old, new]: [&[Part]; 2],
    [edits, inverse]: [&[Edit]; 2],
) -> bool {
    let unedited = |edits: &[Edit], at: usize| {
        at - edits.iter().map(|(range, _)| at.clamp(range.start, range.end) - range.start).sum::<usize>()
    };
    let key = |edits: &[Edit], (name, span): &Part| {
        (name.clone(), unedited(edits, span.start), unedited(edits, span.end))
    };
    let known: HashSet<_> = old.iter().map(|part| key(edits, part)).collect();
    let is_changed =
        |span: &Range<usize>| changed.iter().any(|range| range.start <= span.start && span.end <= range.end);
    changed.windows(2).all(|pair| pair[0].end < pair[1].start)
        && inverse.iter().all(|(range, _)| is_changed(range))
        && new.iter().all(|part| is_changed(&part.1) || known.contains(&key(inverse, part)))
}
