//! What the forks leave to the chart: single nodes of their tree, or else the whole text.

use super::{Attempt, Input};
use crate::base::ids::{NO_LABEL, NONE, RuleId};
use crate::budget::{Terms, Work};
use crate::earley;
use crate::error::Error;
use crate::forest::Findings;
use crate::lexer::text_start;
use crate::lr::Doubt;
use crate::tables::{Tables, rule_flags};
use crate::tree::{Builder, Entry};
use alloc::{vec, vec::Vec};
use core::ops::RangeInclusive;

/// Each error costs a count of the lines before it. With more ambiguous nodes than these, one pick does them all.
const MAX_AMBIGUITIES: usize = 64;

/// A tree of a sentence, which is the right one except around its doubts.
pub struct Draft {
    pub(crate) entries: Vec<Entry>,
    pub(crate) doubts: Vec<Doubt>,
}

pub type ByChart = fn(&Input<'_>, Option<Draft>, &mut Work, Option<&mut Findings>) -> Result<Attempt, Error>;

/// Picks from finished forests. `findings` is as for a pick.
pub fn by_chart(
    input: &Input<'_>,
    draft: Option<Draft>,
    work: &mut Work,
    mut findings: Option<&mut Findings>,
) -> Result<Attempt, Error> {
    let Tables { names, rules, .. } = &input.program.tables;
    let terms = Terms { names, rules, budget: input.budget };
    if let Some(Draft { entries, doubts }) = draft
        && let Some(owners) = owners(&input.program.tables, &entries, doubts)
        && let Some(Repicked { entries, ambiguity }) = repick(input, terms, &entries, &owners, work)?
    {
        match (ambiguity, &mut findings) {
            (Some(error), None) => return Err(error),
            (ambiguity, Some(findings)) => findings.ambiguity = ambiguity,
            (None, None) => {}
        }
        return Ok(Attempt::Tree(entries));
    }
    work.charts += 1;
    let Some(graph) = input.chart(work)? else { return Ok(Attempt::Stopped(Vec::new())) };
    graph.pick(input.lexer.text, terms, findings).map(Attempt::Tree)
}

/// The outermost of the nodes that must be picked anew, with their entries. `None` if that is the root.
fn owners(
    tables: &Tables,
    entries: &[Entry],
    mut doubts: Vec<Doubt>,
) -> Option<Vec<(RuleId, RangeInclusive<usize>)>> {
    let automaton = &tables.automaton;
    // With a cycle, a node's pick depends on those above it.
    if automaton.has_cycle == 1 {
        return None;
    }
    // A tree does not tell which operators precedence allows in a node, so the node around it is taken.
    let mut rules = vec![NONE; tables.names.alternative_rule.len()];
    for (&alternative, &rule) in automaton.reduction_alternative.iter().zip(automaton.reduction_rule.iter()) {
        let is_entry = tables.rules.entry_state.contains(&tables.rules.rule_start.at(rule));
        if !is_entry && !tables.rules.is(RuleId(rule), rule_flags::VARIANT) {
            rules[alternative as usize] = rule;
        }
    }
    doubts.sort_by_key(|doubt| doubt.end);
    let (mut doubts, mut open, mut owners) = (doubts.into_iter().peekable(), Vec::new(), Vec::new());
    for (index, entry) in entries[..entries.len() - 1].iter().enumerate() {
        while let Some(doubt) = doubts.next_if(|doubt| doubt.end as usize <= index) {
            // A doubt without entries could lie just outside a node that starts there.
            open.push(
                if doubt.start < doubt.end { doubt.start } else { doubt.start.checked_sub(1)? } as usize
            );
        }
        let first = index - entry.descendants() as usize;
        if entry.is_token() || open.last().is_none_or(|&start| start < first) {
            continue;
        }
        let rule = rules[entry.alternative().0 as usize];
        if rule != NONE && entries[first].next_start() < entry.end {
            while open.pop_if(|start| *start >= first).is_some() {}
            while owners
                .pop_if(|(_, inner): &mut (_, RangeInclusive<usize>)| *inner.start() >= first)
                .is_some()
            {}
            owners.push((RuleId(rule), first..=index));
        }
    }
    (open.is_empty() && doubts.next().is_none()).then_some(owners)
}

struct Repicked {
    entries: Vec<Entry>,
    /// The smallest.
    ambiguity: Option<Error>,
}

/// The tree with each owner as the chart has it, unless too many are ambiguous.
fn repick(
    input: &Input<'_>,
    terms: Terms<'_>,
    entries: &[Entry],
    owners: &[(RuleId, RangeInclusive<usize>)],
    work: &mut Work,
) -> Result<Option<Repicked>, Error> {
    let (text, mut lexer, mut ambiguities) = (input.lexer.text, input.lexer.clone(), Vec::<Error>::new());
    let mut copy =
        Copier { tree: Builder::new(Vec::new(), entries.len(), text), text_end: text.len() as u32 };
    let (mut marks, mut owners) = (Vec::with_capacity(entries.len()), owners.iter().peekable());
    while let Some(&entry) = entries.get(marks.len()) {
        let Some((rule, range)) = owners.next_if(|(_, range)| *range.start() == marks.len()) else {
            copy.add(entry, &mut marks);
            continue;
        };
        let (subtree, mut findings) = (&entries[range.clone()], Findings::default());
        let start = range.start().checked_sub(1).map_or(text_start(text), |before| entries[before].end);
        let graph =
            earley::run_rule(terms, &input.program.tables.lexer, &mut lexer, *rule, (start, subtree), work)?;
        let picked = graph.pick(text, terms, Some(&mut findings))?;
        ambiguities.extend(findings.ambiguity);
        if ambiguities.len() > MAX_AMBIGUITIES {
            return Ok(None);
        }
        marks.resize(range.end() + 1, copy.tree.mark());
        let mut inner_marks = Vec::with_capacity(picked.len());
        picked.into_iter().for_each(|entry| copy.add(entry, &mut inner_marks));
        copy.tree.label(copy.tree.mark(), subtree.last().map_or(NO_LABEL, |owner| owner.label()));
        work.local_charts += 1;
        terms.budget.check(text, copy.tree.last_end, work.steps, 0)?;
        terms.budget.check_tree(text, &copy.tree)?;
    }
    let ambiguity = ambiguities.into_iter().min_by_key(|error| (error.span().len(), error.span().start));
    Ok(Some(Repicked { entries: copy.tree.entries, ambiguity }))
}

/// Writes entries again, where those below a node may have become more or fewer.
struct Copier {
    tree: Builder,
    text_end: u32,
}

impl Copier {
    /// `marks` tells where each earlier entry of the same tree starts in the new one.
    fn add(&mut self, entry: Entry, marks: &mut Vec<u32>) {
        marks.push(self.tree.mark());
        if entry.is_token() {
            return self.tree.append(&[entry]);
        }
        let first = marks[marks.len() - 1 - entry.descendants() as usize];
        self.tree.close(first, entry.alternative(), self.text_end);
        self.tree.label(self.tree.mark(), entry.label());
    }
}
