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
use crate::source::Span;
use crate::syntax::{Allowance, Expr, ExprKind, File, Rule, Terminal};
pub(super) use hint::hint;

const LAST_ASCII: u32 = 0x7f;
const LAST_OCTET: u32 = 0xff;

pub(super) fn decode(file: &mut File) -> Read<()> {
    let uses = Uses::new(&file.rules, &[]);
    let (entries, was_reached) = (uses.entries(&file.starts), uses.reached(&file.starts));
    for (_, rule) in file.rules.iter().enumerate().filter(|(index, _)| was_reached[*index]) {
        let Some(span) = first_place(rule, &|expr| passes(expr, LAST_OCTET)) else { continue };
        let fault = Fault::error("encoding", span, "this value is too large for an octet");
        let help = "the grammar seems to count in characters, so leave out `--octets`";
        return Err(Box::new(fault.help(help).in_rule(&rule.name.text)));
    }
    let (bodies, helpers) = writing::write(&product::build(&file.rules, &uses)?, file);
    let mut roots = entries;
    for (index, bodies) in bodies.into_iter().enumerate() {
        let is_alive = bodies.is_none_or(|bodies| replace_bodies(&mut file.rules[index], bodies));
        roots.extend((is_alive && !was_reached[index]).then_some(index as u32));
    }
    file.rules.extend(helpers);
    keep_reachable(file, roots);
    Ok(())
}

/// An alternative with no body never takes whole characters. Tells whether any is left.
fn replace_bodies(rule: &mut Rule, bodies: Vec<Option<Expr>>) -> bool {
    let mut bodies = bodies.into_iter();
    rule.alternatives.retain_mut(|it| bodies.next().flatten().map(|body| it.body = body).is_some());
    let is_dead = rule.alternatives.is_empty();
    rule.alternatives.extend(is_dead.then(|| rules::alternative(Expr { kind: NOTHING, span: rule.span })));
    !is_dead
}

/// Removes the rules that only ever held parts of characters. They are in use, so they must get no warning.
fn keep_reachable(file: &mut File, roots: Vec<u32>) {
    let mut is_kept = graph::reachable(&Uses::new(&file.rules, &[]).successors, roots).into_iter();
    file.rules.retain(|_| is_kept.next() == Some(true));
    let kept = file.rule_names();
    file.allowances.retain_mut(|Allowance { rules, .. }| {
        let is_general = rules.is_empty();
        rules.retain(|name| kept.contains(&name.text));
        is_general || !rules.is_empty()
    });
}

/// The values that follow one another in a terminal. A string in quotes has none beyond ASCII.
fn values(expr: &Expr) -> Vec<CharSet> {
    match &expr.kind {
        ExprKind::Terminal(Terminal::Literal(series, _)) => {
            series.chars().map(|it| CharSet::of([it])).collect()
        }
        ExprKind::Terminal(range) => CharSet::of_terminal(range).as_slice().to_vec(),
        _ => Vec::new(),
    }
}

fn passes(expr: &Expr, last: u32) -> bool {
    values(expr).iter().any(|set| !set.is_within(0, last))
}

/// The span of the first expression in `rule` that `fits`.
fn first_place(rule: &Rule, fits: &dyn Fn(&Expr) -> bool) -> Option<Span> {
    let mut place = None;
    rule.visit(|expr| place = place.or_else(|| fits(expr).then_some(expr.span)));
    place
}
