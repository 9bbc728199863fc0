//! Removes useless rules. The unproductive ones go first, since others may be reached only through them.

use super::work::Work;
use crate::bnf::{Alternative, Id};

pub(super) fn remove(work: &mut Work) {
    let productive = work.bnf.productive();
    work.note_rounds("productive", &productive);
    keep(work, &productive.members, "unproductive");

    let mut reached = vec![false; work.bnf.rules.len()];
    let mut round = work.bnf.starts.clone();
    for number in 1.. {
        round.retain(|rule| !std::mem::replace(&mut reached[rule.index()], true));
        if round.is_empty() {
            break;
        }
        work.note_rules(&format!("reachable, round {number} adds"), round.iter().copied());
        let alternatives = round.iter().flat_map(|&rule| &work.bnf[rule].alternatives);
        round = alternatives.flat_map(Alternative::rules).collect();
    }
    keep(work, &reached, "unreachable");
}

fn keep(work: &mut Work, kept: &[bool], others: &str) {
    let gone = work.bnf.ids().filter(|&rule| !kept[rule.index()] && !work.bnf[rule].alternatives.is_empty());
    work.note_rules(others, gone.collect::<Vec<_>>());
    work.bnf.retain(kept);
}
