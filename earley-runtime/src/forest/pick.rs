//! The one reading that `parse` gives, or the error that there are several.

use super::cheapest::Tie;
use super::expand::Expander;
use super::first::{Found, Settled};
use super::graph::{Graph, NO_LINK, NodeId};
use super::meter::Meter;
use super::write::{Family, Writer};
use crate::base::ids::{AlternativeId, Id};
use crate::budget::Config;
use crate::error::Error;
use crate::tables::{NameTables, rule_flags};
use crate::tree::Entry;
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// What a pick notes instead of failing, when it must give some tree.
#[derive(Default)]
pub struct Findings {
    pub ambiguity: Option<Error>,
    /// The uses of `%report` alternatives, except those that recovery has made up.
    pub(crate) reports: Vec<Report>,
    /// The seams: for each run of edits, in order, the end of the token before it and the start of the token after it.
    seams: Vec<[u32; 2]>,
}

pub(crate) struct Report {
    pub alternative: AlternativeId,
    pub span: Range<usize>,
    /// The text was mended right after it, so it may be just the start of something else.
    pub is_doubtful: bool,
}

impl Findings {
    pub fn between(seams: Vec<[u32; 2]>) -> Self {
        Self { seams, ..Self::default() }
    }

    /// Notes a use of a `%report` alternative, unless an edit made it: a child that ends at a seam was inserted, or
    /// needed an edit to meet the next child.
    fn report(&mut self, graph: &Graph, text: &str, node: NodeId, family: &Family) {
        let (alternative, span) = (family.alternative, graph.span(node, text));
        for child in &family.children {
            let child = graph.span(child.right.node(), text);
            if self.is_at_seam(child.end) && (child.is_empty() || child.end < span.end) {
                return;
            }
        }
        self.reports.push(Report { alternative, is_doubtful: self.is_at_seam(span.end), span });
    }

    fn is_at_seam(&self, offset: usize) -> bool {
        let next = self.seams.partition_point(|seam| (seam[1] as usize) < offset);
        self.seams.get(next).is_some_and(|seam| seam[0] as usize <= offset)
    }
}

impl Graph {
    /// Writes the preferred reading as a tree. With `findings`, an ambiguity is noted there and some reading is taken.
    ///
    /// Until a node has a choice, the graph is expanded only along the tree, in the same pass that writes it.
    pub fn pick(
        mut self,
        text: &str,
        config: Config<'_>,
        mut findings: Option<&mut Findings>,
    ) -> Result<Vec<Entry>, Error> {
        let Config { names, rules, budget, .. } = config;
        let has_reports = findings.is_some() && names.reports.count() > 0;
        let mut meter = Meter::new(&self, text, config);
        if has_reports {
            self.finish(text, config)?;
            // The graph is copied.
            meter.spend(&self, 0, self.bytes(), None)?;
            self.keep_fewest_reports(names);
        }
        let mut expander = Expander::new(&mut self, rules);
        let root = expander.as_ref().map_or_else(|| self.root(), |expander| expander.root);
        let (mut writer, mut family) = (Writer::new(&self, root, text, rules), Family::default());
        let mut found = Found::default();
        while let Some(node) = writer.next_node(&self) {
            let only_link = |node| {
                if let Some(expander) = &mut expander {
                    expander.prepare(&mut self, node);
                }
                self.only_link(node)
            };
            if family.follow(node, only_link).is_none() {
                if let Some(expander) = expander.take() {
                    expander.finish(&mut self, &mut meter)?;
                }
                // After an arbitrary choice, `%prefer` could lead back to the same node, and so round a cycle for ever.
                let has_guessed = findings.as_ref().is_some_and(|findings| findings.ambiguity.is_some());
                if !(has_guessed && self.has_cycle)
                    && let Settled::Yes(best) =
                        self.settle(&mut meter, &mut found, node, &writer.ancestors)?
                {
                    family = best;
                } else {
                    let Some(findings) = &mut findings else { return Err(self.ambiguity(&mut meter)?) };
                    if findings.ambiguity.is_none() {
                        findings.ambiguity = Some(self.ambiguity(&mut meter)?);
                    }
                    self.default_family(node, &mut family);
                }
            }
            if let Some(findings) = findings.as_mut().filter(|_| has_reports)
                && names.reports.get(family.alternative.0).is_some()
            {
                findings.report(&self, text, node, &family);
            }
            writer.enter(&self, node, &family);
            budget.check_tree(text, &writer.tree)?;
            // A node of an inlined rule adds nothing to the tree, and so is counted here.
            let steps = usize::from(rules.is(self.node(node).rule(), rule_flags::INLINED));
            meter.spend(&self, steps, expander.as_ref().map_or(0, Expander::bytes), None)?;
        }
        Ok(writer.tree.entries)
    }

    /// Keeps only the `%report` alternatives of a reading that has the fewest, so that no mistake is reported
    /// needlessly.
    fn keep_fewest_reports(&mut self, names: &NameTables) {
        let is_report = |alternative: AlternativeId| names.reports.get(alternative.0).is_some();
        let (links, _) = self.cheapest_links(&mut |_, it| f64::from(is_report(it)), Tie::Oldest);
        let (mut is_used, mut pending) = (vec![false; links.len()], vec![self.root()]);
        while let Some(node) = pending.pop() {
            if links[node.index()] != NO_LINK && !core::mem::replace(&mut is_used[node.index()], true) {
                for part in self.link(links[node.index()]).parts() {
                    pending.push(part);
                }
            }
        }
        let is_needed = |node: NodeId, alternative: AlternativeId| {
            is_used[node.index()] && self.link(links[node.index()]).tag == alternative.0
        };
        let kept = self.filtered(&mut |node, it| !is_report(it) || is_needed(node, it));
        *self = kept.expect("the cheapest reading is left");
    }
}
