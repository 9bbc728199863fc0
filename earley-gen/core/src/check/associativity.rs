//! Warns of operators whose chains can be grouped in several ways, also where an operator is a rule of its own.

use super::Outline;
use crate::diagram::Diagrams;
use crate::fault::{Fault, Faults};
use crate::grammar::{Alternative, Expr, Grammar, RuleId, Symbol};
use crate::precedence::is_one_child;
use crate::syntax::{Associativity, Times};
use std::collections::HashSet;

/// How many rules are searched for the operator of one alternative.
const MAX_HELPERS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Operator {
    Binary,
    /// `e ("&" e)+`, whose chain can also be one node.
    List,
}

pub(super) fn check(grammar: &Grammar, written: &Diagrams, outline: &Outline, faults: &mut Faults) {
    for Alternative { rule: id, body, level, span, is_duplicate, report, .. } in &grammar.alternatives {
        let rule = grammar.rule(*id);
        let is_moot =
            rule.is_preferred || *is_duplicate || report.is_some() || !written.is_live(written.start(*id));
        if is_moot || outline.allows("ambiguous", Some(&rule.name)) {
            continue;
        }
        let own = operator(*id, body);
        let Some(operator) = own.or_else(|| in_helpers(grammar, *id, body)) else { continue };
        // On the first level, a rule that is a whole alternative counts as an operand.
        let stated = rule.levels.get(*level as usize).filter(|_| own.is_some() || *level > 0);
        let (problem, note, openers) = match (operator, stated) {
            (_, Some(Associativity::Nonassoc)) => continue,
            (Operator::Binary, Some(Associativity::Left | Associativity::Right)) => continue,
            (Operator::Binary, _) => {
                ("has no associativity", "can be grouped either way", "`%left`, `%right` or `%nonassoc`")
            }
            (Operator::List, _) => {
                ("can take itself as an operand", "can make one node or two", "`%nonassoc`")
            }
        };
        let help = match stated {
            None => format!("put it in a level of its own, after {}", openers.replace('%', "> %")),
            Some(_) => format!("open its level with {openers}"),
        };
        let fault =
            Fault::warning("associativity", *span, format!("this operator of `{}` {problem}", rule.name));
        faults.push(fault.note(format!("two in a row {note}")).help(help).in_rule(&rule.name));
    }
}

fn operator(owner: RuleId, body: &Expr) -> Option<Operator> {
    let is_own = |expr: &Expr| matches!(expr, Expr::Symbol(Symbol::Rule(child), _) if *child == owner);
    let Expr::Sequence(items) = body else { return None };
    match &items[..] {
        [first, _, .., last] if is_own(first) && is_own(last) => Some(Operator::Binary),
        [first, Expr::Repeat(turn, Times { min: 1, max: None })] if is_own(first) => {
            let ends_in_operand =
                matches!(&**turn, Expr::Sequence(items) if items.last().is_some_and(is_own));
            ends_in_operand.then_some(Operator::List)
        }
        _ => None,
    }
}

/// An operator of `owner` that `body` leads to by alternatives of one child.
fn in_helpers(grammar: &Grammar, owner: RuleId, body: &Expr) -> Option<Operator> {
    let (mut found, mut pending, mut seen) = (None, vec![body], HashSet::new());
    seen.insert(owner);
    while let Some(body) = pending.pop() {
        found = found.max(operator(owner, body));
        if is_one_child(body) {
            body.for_each_symbol(&mut |symbol| {
                let Symbol::Rule(helper) = symbol else { return };
                if seen.len() <= MAX_HELPERS && seen.insert(helper) {
                    for (_, alternative) in grammar.alternatives_of(helper) {
                        pending.extend(alternative.report.is_none().then_some(&alternative.body));
                    }
                }
            });
        }
    }
    found
}
