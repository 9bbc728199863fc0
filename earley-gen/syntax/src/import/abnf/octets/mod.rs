//! Turns a grammar whose values are the octets of UTF-8 into one over characters, with exactly the same texts.
//!
//! This is the product of the grammar and a decoder of UTF-8 (Bar-Hillel, Perles and Shamir, 1961). A character is the
//! token of the value that takes one of its octets. A rule keeps its name where it starts and ends between characters.
//! Elsewhere its node could have no span, so its children go to its parent.

mod decoder;
mod hint;
mod paths;
mod product;
mod writing;

use crate::fault::Fault;
use crate::graph;
use crate::import::CharSet;
use crate::import::rules::{self, NOTHING, Uses};
use crate::notation::lexemes::Read;
use crate::syntax::{Allowance, Expr, ExprKind, File, Rule, Terminal};
pub(super) use hint::hint;
use std::collections::HashSet;
use writing::Written;

const LAST_ASCII: u32 = 0x7f;
const LAST_OCTET: u32 = 0xff;

pub(super) fn decode(file: &mut File) -> Read<()> {
    let uses = Uses::new(&file.rules, &[]);
    let (entries, was_reached) = (uses.entries(&file.starts), uses.reached(&file.starts));
    for (rule, _) in file.rules.iter().zip(&was_reached).filter(|(_, is_reached)| **is_reached) {
        check_values(rule)?;
    }
    let product = product::build(&file.rules, &uses)?;
    let Written { bodies, helpers } = writing::write(&product, file);
    let mut is_root: Vec<bool> = was_reached.iter().map(|is_reached| !is_reached).collect();
    for (index, bodies) in bodies {
        is_root[index] &= bodies.iter().any(Option::is_some);
        replace_bodies(&mut file.rules[index], bodies);
    }
    file.rules.extend(helpers);
    keep_reachable(file, (0..).zip(is_root).filter(|root| root.1).map(|root| root.0).chain(entries));
    Ok(())
}

/// An alternative with no body never takes whole characters.
fn replace_bodies(rule: &mut Rule, bodies: Vec<Option<Expr>>) {
    let is_dead = bodies.iter().all(Option::is_none);
    let mut bodies = bodies.into_iter();
    rule.alternatives.retain_mut(|it| bodies.next().flatten().map(|body| it.body = body).is_some());
    rule.alternatives.extend(is_dead.then(|| rules::alternative(Expr { kind: NOTHING, span: rule.span })));
}

/// Removes the rules that only ever held parts of characters. They are in use, so they must get no warning.
fn keep_reachable(file: &mut File, roots: impl Iterator<Item = u32>) {
    let mut is_kept = graph::reachable(&Uses::new(&file.rules, &[]).successors, roots).into_iter();
    let removed = file.rules.extract_if(.., |_| is_kept.next() == Some(false));
    let removed: HashSet<String> = removed.map(|rule| rule.name.text).collect();
    file.allowances.retain_mut(|Allowance { rules, .. }| {
        let is_general = rules.is_empty();
        rules.retain(|name| !removed.contains(&name.text));
        is_general || !rules.is_empty()
    });
}

/// The values that follow one another in a terminal. A string in quotes has none beyond ASCII.
fn values(expr: &Expr) -> Vec<CharSet> {
    match &expr.kind {
        ExprKind::Terminal(Terminal::Literal(series, _)) => {
            series.chars().map(|it| CharSet::of([it])).collect()
        }
        ExprKind::Terminal(range) => CharSet::of_terminal(range).into_iter().collect(),
        _ => Vec::new(),
    }
}

fn passes(expr: &Expr, last: u32) -> bool {
    values(expr).iter().any(|set| !set.is_within(0, last))
}

fn check_values(rule: &Rule) -> Read<()> {
    let mut outcome = Ok(());
    rule.visit(|expr| {
        if outcome.is_ok() && passes(expr, LAST_OCTET) {
            let fault = Fault::error("encoding", expr.span, "this value is too large for an octet");
            let help = "the grammar seems to count in characters, so leave out `--octets`";
            outcome = Err(Box::new(fault.help(help).in_rule(&rule.name.text)));
        }
    });
    outcome
}
