//! Settles with the chart what the forks could not: single nodes of their tree, or else the whole text.

use super::{Attempt, Input};
use crate::base::ids::{NONE, RuleId, TokenKind};
use crate::budget::Work;
use crate::earley;
use crate::error::Error;
use crate::forest::Findings;
use crate::lr::Doubt;
use crate::observer::{Observation, tell};
use crate::tables::Tables;
use crate::tree::{Builder, Entry, leaves};
use alloc::vec::Vec;
use core::ops::Range;

/// Each error counts the lines before it. So with more ambiguous nodes than this, the chart reads the whole text once.
const MAX_AMBIGUITIES: usize = 64;

/// A tree that the forks built. It is the preferred reading, except perhaps around its `doubts`.
pub struct Draft {
    pub(crate) entries: Vec<Entry>,
    pub(crate) doubts: Vec<Doubt>,
    /// The end of the text, as the lexer refined it.
    pub(crate) end: TokenKind,
}

/// A node that the chart must read: its rule, and the entries of its subtree.
type Owner = (RuleId, Range<usize>);

pub type ByChart = fn(&Input<'_>, Option<Draft>, &mut Work, Option<&mut Findings>) -> Result<Attempt, Error>;

/// Picks a reading from the chart's forests. With `findings`, an ambiguity is noted there and is no error.
pub fn by_chart(
    input: &Input<'_>,
    draft: Option<Draft>,
    work: &mut Work,
    mut findings: Option<&mut Findings>,
) -> Result<Attempt, Error> {
    let has_draft = draft.is_some();
    if let Some(Draft { entries, doubts, end }) = draft
        // In a lattice, which gates a node's first and last tokens pass is not known from its tree.
        && !(input.lexer.is_lattice() && input.program.tables.rules.is_refined())
        && let Some(owners) = owners(&input.program.tables, &entries, &doubts)
        && let Some(entries) = repick(input, (&entries, end), &owners, work, findings.as_deref_mut())?
    {
        return Ok(Attempt::Tree(entries));
    }
    work.charts += 1;
    tell(input.observer, || Observation::TextChart { has_draft });
    let Some(graph) = input.chart(work)? else { return Ok(Attempt::Stopped(Vec::new())) };
    input.pick(graph, input.config(), findings).map(Attempt::Tree)
}

/// The outermost of the nodes that must be picked anew, with their entries. `None` if that is the root.
fn owners(tables: &Tables, entries: &[Entry], doubts: &[Doubt]) -> Option<Vec<Owner>> {
    // With a cycle in the grammar, the pick within a node depends on the nodes above it.
    if tables.automaton.has_cycle == 1 {
        return None;
    }
    let rules = &tables.rules.alternative_owner;
    let mut by_end = Vec::new();
    for (index, doubt) in doubts.iter().enumerate() {
        by_end.push((doubt.end, index as u32));
    }
    by_end.sort_unstable();
    // `open` has the starts of the doubts that have ended, and have no owner yet.
    let (mut ahead, mut open, mut owners, mut next) = (&by_end[..], Vec::new(), Vec::new(), 0);
    while !(open.is_empty() && ahead.is_empty()) {
        // Between a doubt's owner and the next doubt there is nothing to look at.
        let index = if open.is_empty() { next.max(ahead[0].0 as usize) } else { next };
        let entry = entries[..entries.len() - 1].get(index)?;
        next = index + 1;
        while let [(end, doubt), ref rest @ ..] = *ahead
            && end as usize <= index
        {
            // A doubt about an empty child could lie just outside a node that starts there.
            let doubt = &doubts[doubt as usize];
            open.push(doubt.start.checked_sub(doubt.is_empty().into())? as usize);
            ahead = rest;
        }
        let first = index - entry.descendants() as usize;
        if entry.is_token() || open.last().is_none_or(|&start| start < first) {
            continue;
        }
        // A tree does not tell which operators precedence allows in a node, so the node around it is taken.
        let rule = rules[entry.alternative().0 as usize];
        if rule != NONE && entries[first].next_start() < entry.end {
            while open.pop_if(|start| *start >= first).is_some() {}
            while owners.pop_if(|(_, inner): &mut Owner| inner.start >= first).is_some() {}
            owners.push((RuleId(rule), first..next));
        }
    }
    Some(owners)
}

/// The tree with each owner replaced by the chart's pick, unless too many are ambiguous. Of several ambiguities,
/// the smallest is reported.
fn repick(
    input: &Input<'_>,
    (entries, end): (&[Entry], TokenKind),
    owners: &[Owner],
    work: &mut Work,
    findings: Option<&mut Findings>,
) -> Result<Option<Vec<Entry>>, Error> {
    let (text, mut lexer) = (input.lexer.text, input.lexer.afresh());
    let (config, mut tree) = (input.config(), Builder::new(Vec::new(), entries.len(), text));
    let (mut copied, mut moves, mut ambiguities, mut smallest) = (0, Vec::new(), 0, None::<Error>);
    for (rule, range) in owners {
        copy_between(&mut tree, entries, copied..range.start, &moves);
        let (subtree, mut within) = (&entries[range.clone()], Findings::default());
        let start = entries[..range.start].last().map_or(lexer.tables.text_start(text), |before| before.end);
        let next = leaves(&entries[range.end..]).next();
        let (rule, owner, next_token) = (*rule, entries[range.end - 1], next.map_or(end, |it| it.token));
        tell(input.observer, || Observation::NodeChart { rule, start, end: owner.end });
        let graph = earley::run_rule(config, &mut lexer, rule, (start, subtree, next_token), work)?;
        let picked = input.pick(graph, config, Some(&mut within))?;
        if let Some(error) = within.ambiguity {
            ambiguities += 1;
            // Owners come in the order of the text, so of equally long ones the first stays.
            smallest = smallest.filter(|it| it.span().len() <= error.span().len()).or(Some(error));
        }
        if ambiguities > MAX_AMBIGUITIES {
            return Ok(None);
        }
        let mut marks = Vec::with_capacity(picked.len());
        picked.iter().for_each(|&entry| tree.copy(entry, &mut marks));
        tree.place_empty_nodes(next.map_or(text.len() as u32, |it| it.start));
        tree.label(tree.mark(), owner.label());
        copied = range.end;
        moves.push((copied as u32, tree.mark()));
        work.local_charts += 1;
        config.budget.check(text, tree.last_end, work.steps, 0)?;
        config.budget.check_tree(text, &tree)?;
    }
    copy_between(&mut tree, entries, copied..entries.len(), &moves);
    match findings {
        Some(findings) => findings.ambiguity = smallest,
        None => smallest.map_or(Ok(()), Err)?,
    }
    Ok(Some(tree.entries))
}

/// Copies the `range` of `entries` that follows the last owner. `moves` has for each owner so far the index after it, in
/// `entries` and in `tree`.
fn copy_between(tree: &mut Builder, entries: &[Entry], range: Range<usize>, moves: &[(u32, u32)]) {
    let (start, mark) = (range.start as u32, tree.entries.len());
    let Some(last) = entries[range.clone()].last() else { return };
    tree.entries.extend_from_slice(&entries[range]);
    tree.last_end = last.end;
    // Only a node around an owner has another number of entries.
    for (offset, entry) in
        (0..).zip(&mut tree.entries[mark..]).filter(|(offset, entry)| entry.descendants() > *offset)
    {
        let first = start + offset - entry.descendants();
        let (old, new) =
            moves[..moves.partition_point(|&(old, _)| old <= first)].last().copied().unwrap_or((0, 0));
        entry.set_descendants(mark as u32 + offset - (new + first - old));
    }
}
