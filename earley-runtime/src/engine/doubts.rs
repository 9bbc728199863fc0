//! What the forks leave to the chart: single nodes of their tree, or else the whole text.

use super::{Attempt, Input};
use crate::base::ids::{NO_LABEL, RuleId};
use crate::budget::Work;
use crate::earley;
use crate::error::Error;
use crate::forest::Findings;
use crate::lexer::text_start;
use crate::lr::Doubt;
use crate::tables::Tables;
use crate::tree::{Builder, Entry};
use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// Each error costs a count of the lines before it. With more ambiguous nodes than these, one pick does them all.
const MAX_AMBIGUITIES: usize = 64;

/// A tree of a sentence, which is the right one except around its doubts.
pub struct Draft {
    pub(crate) entries: Vec<Entry>,
    pub(crate) doubts: Vec<Doubt>,
}

/// A node that the chart must read: its rule, and the entries of its subtree.
type Owner = (RuleId, RangeInclusive<usize>);

pub type ByChart = fn(&Input<'_>, Option<Draft>, &mut Work, Option<&mut Findings>) -> Result<Attempt, Error>;

/// Picks from finished forests. `findings` is as for a pick.
pub fn by_chart(
    input: &Input<'_>,
    draft: Option<Draft>,
    work: &mut Work,
    mut findings: Option<&mut Findings>,
) -> Result<Attempt, Error> {
    if let Some(Draft { entries, doubts }) = draft
        && let Some(owners) = owners(&input.program.tables, &entries, doubts)
        && let Some(Repicked { entries, ambiguity }) = repick(input, &entries, &owners, work)?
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
    graph.pick(input.lexer.text, input.config(), findings).map(Attempt::Tree)
}

/// The outermost of the nodes that must be picked anew, with their entries. `None` if that is the root.
fn owners(tables: &Tables, entries: &[Entry], mut doubts: Vec<Doubt>) -> Option<Vec<Owner>> {
    // With a cycle, a node's pick depends on those above it.
    if tables.automaton.has_cycle == 1 {
        return None;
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
        // A tree does not tell which operators precedence allows in a node, so the node around it is taken.
        if let Some(rule) =
            tables.sole_rule(entry.alternative()).filter(|_| entries[first].next_start() < entry.end)
        {
            while open.pop_if(|start| *start >= first).is_some() {}
            owners.truncate(owners.partition_point(|(_, inner): &Owner| *inner.start() < first));
            owners.push((rule, first..=index));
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
    entries: &[Entry],
    owners: &[Owner],
    work: &mut Work,
) -> Result<Option<Repicked>, Error> {
    let (text, mut lexer, mut ambiguities) = (input.lexer.text, input.lexer.clone(), Vec::<Error>::new());
    let (config, mut tree) = (input.config(), Builder::new(Vec::new(), entries.len(), text));
    let (mut marks, mut owners) = (Vec::with_capacity(entries.len()), owners.iter().peekable());
    while let Some(&entry) = entries.get(marks.len()) {
        let Some((rule, range)) = owners.next_if(|(_, range)| *range.start() == marks.len()) else {
            tree.copy(entry, &mut marks);
            continue;
        };
        let (subtree, mut findings) = (&entries[range.clone()], Findings::default());
        let start = range.start().checked_sub(1).map_or(text_start(text), |before| entries[before].end);
        let graph = earley::run_rule(config, &mut lexer, *rule, (start, subtree), work)?;
        let picked = graph.pick(text, config, Some(&mut findings))?;
        ambiguities.extend(findings.ambiguity);
        if ambiguities.len() > MAX_AMBIGUITIES {
            return Ok(None);
        }
        marks.resize(range.end() + 1, tree.mark());
        let mut inner_marks = Vec::with_capacity(picked.len());
        picked.into_iter().for_each(|entry| tree.copy(entry, &mut inner_marks));
        tree.label(tree.mark(), subtree.last().map_or(NO_LABEL, |owner| owner.label()));
        work.local_charts += 1;
        config.budget.check(text, tree.last_end, work.steps, 0)?;
        config.budget.check_tree(text, &tree)?;
    }
    let ambiguity = ambiguities.into_iter().min_by_key(|error| (error.span().len(), error.span().start));
    Ok(Some(Repicked { entries: tree.entries, ambiguity }))
}
