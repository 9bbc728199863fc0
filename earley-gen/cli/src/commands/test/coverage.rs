//! Finds the alternatives that no test reaches.
//!
//! A tree does not show inlined rules. So each text is parsed again, by tables that make nodes of those too, and the
//! second tree counts if it is the first but for those nodes.

use super::alternatives::{self, Alternative};
use super::grammars::Grammars;
use earley_runtime::__private::{alternative_index, printable};
use earley_runtime::{Child, Error, ErrorKind, Event, Node, Parser, Tree};
use earley_test::__private::{Parsed, Test};
use itertools::Itertools;
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::ops::Range;

pub struct Tracker<'s> {
    alternatives: Vec<Alternative>,
    /// For each rule's name, the position in `alternatives` of each of its own.
    positions: HashMap<String, HashMap<usize, usize>>,
    inlined: HashSet<String>,
    is_reached: Vec<bool>,
    /// The tests to parse again, each with the outline of its tree. One that met a `%report` has no tree.
    pending: Vec<(&'s Test, Option<Vec<Step>>)>,
}

/// A token or a node of a tree, in post-order.
#[derive(PartialEq, Eq)]
enum Step {
    Token(Range<usize>),
    Node(Option<usize>),
}

pub struct Coverage {
    total: usize,
    missed: Vec<Alternative>,
    /// Why some of those may be reached after all.
    doubts: Vec<String>,
}

impl<'s> Tracker<'s> {
    pub fn new(grammars: &Grammars) -> Self {
        let alternatives = alternatives::written(grammars.all());
        let mut positions = HashMap::<_, HashMap<_, _>>::new();
        for (position, it) in alternatives.iter().enumerate() {
            positions.entry(it.rule.clone()).or_default().insert(it.index, position);
        }
        let rules = grammars.all().iter().flat_map(|it| &it.__stages().grammar.rules);
        let inlined = rules.filter(|rule| rule.is_inlined).map(|rule| rule.name.clone()).collect();
        let is_reached = vec![false; alternatives.len()];
        Self { alternatives, positions, inlined, is_reached, pending: Vec::new() }
    }

    pub fn add(&mut self, parser: Parser<'_>, test: &'s Test, parsed: &Parsed<'_>) {
        match parsed {
            Parsed::Tree(tree, _) => {
                self.mark_tree(tree);
                self.pending.push((test, Some(self.outline(tree))));
            }
            // A forest has the nodes of inlined rules, and a filter is asked about each alternative of each node.
            Parsed::Forest(forest) => {
                forest.filter(|reading| {
                    self.mark(self.position(reading.node().rule(), reading.alternative_index()));
                    true
                });
            }
            Parsed::Rejected(error) if error.kind() == ErrorKind::Reported => {
                let position = self.report_of(parser, test, error);
                self.mark(position);
                self.pending.extend(position.is_none().then_some((test, None)));
            }
            Parsed::Rejected(_) => {}
        }
    }

    /// `skipped` tests were not run.
    pub fn finish(mut self, grammars: Grammars, skipped: usize) -> Coverage {
        let unfollowed = if self.misses_hidden() { self.follow_inlined(grammars) } else { Vec::new() };
        let doubt = |test: &&Test| format!("the test `{}` may reach more than its result shows", test.name);
        // The second trees may have reached all that was missed.
        let mut doubts =
            if self.misses_hidden() { unfollowed.iter().map(doubt).collect() } else { Vec::new() };
        let total = self.alternatives.len();
        let marked = self.alternatives.into_iter().zip(self.is_reached);
        let missed: Vec<_> = marked.filter_map(|(it, is_reached)| (!is_reached).then_some(it)).collect();
        if skipped > 0 && !missed.is_empty() {
            doubts.push("the tests that need a scanner were not run, and may reach more".into());
        }
        Coverage { total, missed, doubts }
    }

    /// Whether an alternative is missed that a test could reach without a node in its tree.
    fn misses_hidden(&self) -> bool {
        let mut marked = self.alternatives.iter().zip(&self.is_reached);
        marked.any(|(it, is_reached)| !is_reached && (it.is_inlined || it.report.is_some()))
    }

    /// Parses the pending tests again. Gives those whose second tree differs from the first, as it may after recovery.
    fn follow_inlined(&mut self, grammars: Grammars) -> Vec<&'s Test> {
        let (grammars, mut unfollowed) = (grammars.with_inlined_nodes(), Vec::new());
        for (test, outline) in std::mem::take(&mut self.pending) {
            let parser = grammars.as_ref().map(|it| it.parser(test));
            match (parser.map(|parser| (parser, Parsed::new(parser, test))), outline) {
                (Some((_, Parsed::Tree(tree, _))), Some(outline)) if self.outline(&tree) == outline => {
                    self.mark_tree(&tree)
                }
                (Some((parser, Parsed::Rejected(error))), None) => match self.report_of(parser, test, &error)
                {
                    None => unfollowed.push(test),
                    position => self.mark(position),
                },
                _ => unfollowed.push(test),
            }
        }
        unfollowed
    }

    /// Passes over the nodes that recovery has made up entirely.
    fn mark_tree(&mut self, tree: &Tree<'_>) {
        tree.node().fold(|child, below| match child {
            Child::Token(token) => (!token.is_missing(), token.is_missing()),
            Child::Node(node) => {
                let (has_read, has_missing) =
                    below.fold((false, false), |all, it: (bool, bool)| (all.0 | it.0, all.1 | it.1));
                self.mark(self.position_of(node).filter(|_| has_read || !has_missing));
                (has_read, has_missing)
            }
        });
    }

    /// The `%report` alternative that gave `error`. If several have its message, it takes recovery to find the node.
    fn report_of(&self, parser: Parser<'_>, test: &Test, error: &Error) -> Option<usize> {
        let says_it =
            |&position: &usize| self.alternatives[position].report.as_deref() == Some(error.message());
        (0..self.alternatives.len()).filter(says_it).exactly_one().ok().or_else(|| {
            let recovered = parser.recover(&test.text).ok()?;
            recovered.tree().node().walk().find_map(|event| match event {
                Event::Enter(node) if node.span() == error.span() => self.position_of(node).filter(says_it),
                _ => None,
            })
        })
    }

    /// What a tree is without its inlined rules.
    fn outline(&self, tree: &Tree<'_>) -> Vec<Step> {
        let mut steps = Vec::new();
        tree.node().fold(|child, _| match child {
            Child::Token(token) => steps.push(Step::Token(token.span())),
            Child::Node(node) if self.inlined.contains(node.rule()) => {}
            Child::Node(node) => steps.push(Step::Node(self.position_of(node))),
        });
        steps
    }

    fn position_of(&self, node: Node<'_>) -> Option<usize> {
        self.position(node.rule(), alternative_index(node)?)
    }

    fn position(&self, rule: &str, index: usize) -> Option<usize> {
        self.positions.get(rule)?.get(&index).copied()
    }

    fn mark(&mut self, position: Option<usize>) {
        if let Some(position) = position {
            self.is_reached[position] = true;
        }
    }
}

impl Coverage {
    pub fn to_json(&self) -> Value {
        let missed = Value::from_iter(self.missed.iter().map(Alternative::to_json));
        json!({ "alternatives": self.total, "missed": missed, "doubts": self.doubts })
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { total, missed, doubts } = self;
        let heading = match (missed.is_empty(), doubts.is_empty()) {
            (true, _) => "",
            (false, true) => ", and not these:",
            (false, false) => ", and are not known to reach these:",
        };
        writeln!(out, "The tests reach {} of {total} alternatives{heading}", total - missed.len())?;
        missed.iter().try_for_each(|alternative| writeln!(out, "  {alternative}"))?;
        doubts.iter().try_for_each(|doubt| writeln!(out, "note: {}", printable(doubt)))
    }
}
