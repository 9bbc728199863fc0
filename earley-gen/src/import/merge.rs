//! Makes one token of neighbouring choices that are single characters, since fewer tokens parse faster.
//!
//! Trees and the number of readings stay as they are: the choices must not overlap, and none may stand anywhere else
//! in its rule, where it would be the same child and no second reading.

use super::{CharSet, rules};
use crate::grammar::Options;
use crate::syntax::{Case, Expr, ExprKind, Rule, Terminal};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use std::collections::HashMap;

/// Bounds the work of growing a class by one choice at a time.
const MOST_RANGES: usize = 256;

pub(super) fn characters(rules: &mut [Rule], options: &Options) {
    let mut known: HashMap<Terminal, Option<CharSet>> = HashMap::new();
    for rule in rules {
        let mut counts: HashMap<CharSet, usize> = HashMap::new();
        rules::visit_mut(rule, |expr| {
            let ExprKind::Terminal(terminal) = &expr.kind else { return };
            if let Some(set) = known.entry(terminal.clone()).or_insert_with(|| set_of(terminal, options)) {
                *counts.entry(set.clone()).or_default() += 1;
            }
        });
        let lone_set =
            |terminal: &Terminal| known.get(terminal)?.clone().filter(|set| counts.get(set) == Some(&1));
        let mut run = None;
        rule.alternatives.dedup_by(|next, kept| {
            let is_joined = join(&mut kept.body, &next.body, &mut run, &lone_set);
            kept.span = if is_joined { kept.body.span } else { kept.span };
            is_joined
        });
        rules::visit_mut(rule, |expr| {
            let ExprKind::Choice(choices) = &mut expr.kind else { return };
            let mut run = None;
            choices.dedup_by(|next, kept| join(kept, next, &mut run, &lone_set));
            if choices.len() == 1 {
                expr.kind = choices.remove(0).kind;
            }
        });
    }
}

/// Adds `next` to `kept` if it can. `run` is the set of `kept`, if that is already made of several.
fn join(
    kept: &mut Expr,
    next: &Expr,
    run: &mut Option<CharSet>,
    lone_set: &impl Fn(&Terminal) -> Option<CharSet>,
) -> bool {
    let set_of =
        |expr: &Expr| if let ExprKind::Terminal(terminal) = &expr.kind { lone_set(terminal) } else { None };
    let (Some(so_far), Some(added)) = (run.take().or_else(|| set_of(kept)), set_of(next)) else {
        return false;
    };
    if so_far.overlaps(&added) || so_far.ranges().count() >= MOST_RANGES {
        return false;
    }
    kept.kind = run.insert(so_far.union(&added)).to_item();
    kept.span.end = kept.span.end.max(next.span.end);
    true
}

/// The characters of a terminal that always matches just one.
fn set_of(terminal: &Terminal, options: &Options) -> Option<CharSet> {
    let class = match terminal {
        Terminal::Literal(text, case) => {
            let character = text.parse().ok()?;
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
            if *case == Case::Ignored || options.ignores_case {
                class.case_fold_simple();
            }
            class
        }
        Terminal::Pattern(pattern) => match regex_syntax::parse(pattern).ok()?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => class,
            HirKind::Class(Class::Bytes(class)) => class.to_unicode_class()?,
            _ => return None,
        },
    };
    Some(CharSet::new(class.iter().map(|range| (range.start().into(), range.end().into()))))
}
