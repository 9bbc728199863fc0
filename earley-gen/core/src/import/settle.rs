//! Chooses the start rules, and does what an imported file leaves until they are known.

use super::{merge, rules};
use crate::diagnostic::{Fault, Faults};
use crate::graph;
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, File, Import, Name, Options, Rule};
use std::collections::{HashMap, HashSet};

pub fn settle(file: &mut File, options: &Options, faults: &mut Faults) {
    if !options.starts.is_empty() {
        file.starts = options.starts.iter().map(|text| Name { text: text.clone(), span: None }).collect();
    }
    let Some(mut import) = file.import.take() else { return };
    respell_starts(file, &import);
    adopt_starts(file, &mut import.spares);
    adopt_used(&mut file.rules, &mut import.spares);
    report_gaps(file, &mut import, faults);
    if file.is_scannerless {
        merge::characters(&mut file.rules, options);
    }
    file.import = Some(import);
}

/// As its notation has it, a name may be given in any case or in angle brackets.
fn respell_starts(file: &mut File, import: &Import) {
    for Name { text, .. } in &mut file.starts {
        let bare = text.strip_prefix('<').and_then(|text| text.strip_suffix('>')).unwrap_or(text);
        let names = || file.rules.iter().chain(&import.spares).map(|rule| &rule.name.text);
        let is_like =
            |name: &&String| *name == bare || import.names_ignore_case && name.eq_ignore_ascii_case(bare);
        if let Some(name) = names().find(|name| *name == text).or_else(|| names().find(is_like)) {
            text.clone_from(name);
        }
    }
}

fn adopt_starts(file: &mut File, spares: &mut Vec<Rule>) {
    for start in &file.starts {
        if let Some(index) = spares.iter().position(|rule| rule.name.text == start.text) {
            file.tokens.retain(|token| token.name.as_ref().is_none_or(|name| name.text != start.text));
            file.rules.push(placed(spares.remove(index), Span::default()));
        }
    }
}

/// Moves to `rules` the spares that they use and that the file does not have.
pub(super) fn adopt_used(rules: &mut Vec<Rule>, spares: &mut Vec<Rule>) {
    let mut next = 0;
    while let Some(rule) = rules.get(next) {
        let adopt = |(name, span): (&str, Span)| {
            let mut built_in = spares.iter().take_while(|rule| rule.name.span.is_none());
            Some(placed(spares.remove(built_in.position(|rule| rule.name.text == name)?), span))
        };
        let adopted: Vec<Rule> = uses(rule).into_iter().filter_map(adopt).collect();
        rules.extend(adopted);
        next += 1;
    }
}

/// A rule that is not in the file stands where it is first used.
fn placed(mut rule: Rule, span: Span) -> Rule {
    if rule.name.span.is_none() {
        (rule.name.span, rule.span) = (Some(span), span);
        rule.alternatives.iter_mut().for_each(|alternative| alternative.span = span);
        rules::visit_mut(&mut rule, |expr| expr.span = span);
    }
    rule
}

fn uses(rule: &Rule) -> Vec<(&str, Span)> {
    let mut uses = Vec::new();
    for alternative in &rule.alternatives {
        alternative.body.visit(&mut |Expr { kind, span }| {
            if let ExprKind::Name(name, _) = kind {
                uses.push((name.as_str(), *span));
            }
        });
    }
    uses
}

/// Specifications borrow from one another, so what is missing is an error only where a text could need it.
fn report_gaps(file: &mut File, import: &mut Import, faults: &mut Faults) {
    let tokens = file.tokens.iter().filter_map(|token| token.name.as_ref());
    let names = file.rules.iter().map(|rule| &rule.name).chain(tokens);
    let indexes: HashMap<&str, u32> = names.map(|name| &*name.text).zip(0..).collect();
    let used: Vec<Vec<Option<u32>>> = file
        .rules
        .iter()
        .map(|rule| uses(rule).iter().map(|(name, _)| indexes.get(name).copied()).collect())
        .collect();
    if file.rules.is_empty() || import.gaps.is_empty() && used.iter().flatten().all(Option::is_some) {
        return;
    }
    let mut successors: Vec<Vec<u32>> =
        used.into_iter().map(|used| used.into_iter().flatten().collect()).collect();
    successors.resize(file.rules.len() + file.tokens.len(), Vec::new());
    let starts = file.starts.iter().filter_map(|name| indexes.get(&*name.text).copied());
    let reached = graph::reachable(&successors, starts.chain(file.starts.is_empty().then_some(0)));
    for (name, fault) in import.gaps.drain(..) {
        if indexes.get(&*name).is_some_and(|&index| reached[index as usize]) {
            faults.push(fault);
        }
    }

    let defined: HashSet<String> = indexes.into_keys().map(str::to_owned).collect();
    for (rule, _) in file.rules.iter_mut().zip(reached).filter(|(_, is_reached)| !is_reached) {
        let user = rule.name.text.clone();
        rules::visit_mut(rule, |expr| match &expr.kind {
            ExprKind::Name(name, _) if !defined.contains(name) => {
                let message = format!("`{name}` is not defined, but no start rule leads here");
                faults.push(Fault::warning("undefined", expr.span, message).in_rule(&user));
                expr.kind = rules::NOTHING;
            }
            _ => {}
        });
    }
}
