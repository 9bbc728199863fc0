//! ANTLR rewrites a rule that starts with itself as a loop over its operators, each of which has a precedence of its own.
//!
//! That loop is greedy, so it gives just the trees that these levels allow: one for the alternatives that are no
//! operators, and then one for each operator in the order of the file. What they leave open is settled by [`Turns`].

use super::document::{Element, ElementKind, Rule};
use crate::fault::{Fault, Faults};
use crate::import::rules::{self, reference};
use crate::syntax::{self, Associativity, Expr, ExprKind, Turns};

/// In the order in which ANTLR tries them. It tries prefixes among the primaries.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Shape {
    Primary,
    Prefix,
    Binary,
    Suffix,
}

/// Gives `rule` its levels and turns, if it is left-recursive as `written`. The result is an inlined rule that it needs.
pub(super) fn make_loop(
    rule: &mut syntax::Rule,
    written: &Rule<'_>,
    faults: &mut Faults,
) -> Option<syntax::Rule> {
    let name = written.name.text;
    let shapes: Vec<Shape> = written.alternatives.iter().map(|it| shape(name, &it.elements)).collect();
    if shapes.iter().all(|&shape| shape < Shape::Binary) {
        return None;
    }
    let (operand, mut last_operator) = (format!("_{name}_operand"), Shape::Primary);
    rule.levels.push(Associativity::Unstated);
    // The primaries and prefixes, the binary operators, and the suffixes, each with their indexes in the file.
    let mut tried = [Vec::new(), Vec::new(), Vec::new()];
    for (index, mut alternative) in std::mem::take(&mut rule.alternatives).into_iter().enumerate() {
        let shape = shapes[index];
        if let (ExprKind::Sequence(items), Shape::Primary | Shape::Suffix) =
            (&mut alternative.body.kind, shape)
        {
            let first = items
                .iter()
                .position(|item| matches!(item.kind, ExprKind::Name(..) | ExprKind::Labelled(..)));
            let rest = &mut items[first.filter(|_| shape == Shape::Suffix).map_or(0, |first| first + 1)..];
            if free_last(rest, name, &operand) && shape == Shape::Suffix {
                let message = format!("this alternative can be just `{name}`, which ANTLR refuses too");
                faults.push(Fault::error("syntax", alternative.span, message).in_rule(name));
            }
        }
        if shape != Shape::Primary {
            // Neighbouring prefixes bind alike, and so do neighbouring suffixes.
            if std::mem::replace(&mut last_operator, shape) != shape || shape == Shape::Binary {
                rule.levels.push(match shape {
                    Shape::Binary if written.alternatives[index].is_right_associative => Associativity::Right,
                    Shape::Binary => Associativity::Left,
                    _ => Associativity::Unstated,
                });
            }
            alternative.level = rule.levels.len() as u32 - 1;
        }
        tried[(shape as usize).saturating_sub(1)].push((index as u32, alternative));
    }
    let turns = rule.turns.insert(Turns { first: tried[0].len() as u32, written_indexes: Vec::new() });
    for (index, alternative) in tried.into_iter().flatten() {
        turns.written_indexes.push(index);
        rule.alternatives.push(alternative);
    }
    let mut needs_operand = false;
    rule.visit(|expr| needs_operand |= matches!(&expr.kind, ExprKind::Name(used, _) if *used == operand));
    let body = Expr { kind: reference(name), span: written.name.span };
    needs_operand.then(|| rules::rule(&operand, written.name.span, vec![body]))
}

fn shape(rule: &str, elements: &[Element<'_>]) -> Shape {
    fn is_bare(rule: &str, element: &Element<'_>) -> bool {
        match &element.kind {
            ElementKind::Labelled(_, inner) => is_bare(rule, inner),
            kind => matches!(kind, ElementKind::Name(name) if *name == rule),
        }
    }
    let mut elements = elements.iter().filter(|element| !matches!(element.kind, ElementKind::Predicate(_)));
    let is_own = |element: Option<&Element<'_>>| element.is_some_and(|it| is_bare(rule, it));
    match (is_own(elements.next()), is_own(elements.next_back())) {
        (true, true) => Shape::Binary,
        (true, false) => Shape::Suffix,
        (false, true) => Shape::Prefix,
        (false, false) => Shape::Primary,
    }
}

/// Precedence would bind any last child of the same rule, but ANTLR binds only a bare one. So each other use of `rule`
/// that can end `items` becomes one of `operand`. Tells whether the items can be no child at all.
fn free_last(items: &mut [Expr], rule: &str, operand: &str) -> bool {
    let free = |parts: &mut [Expr]| free_last(parts, rule, operand);
    items.iter_mut().rev().all(|item| match &mut item.kind {
        ExprKind::Name(name, _) if name == rule => {
            operand.clone_into(name);
            false
        }
        ExprKind::Sequence(parts) => free(parts),
        ExprKind::Choice(choices) => {
            choices.iter_mut().fold(false, |any, it| any | free(std::slice::from_mut(it)))
        }
        ExprKind::Repeat(inner, times) => free(std::slice::from_mut(inner)) || times.min == 0,
        ExprKind::Labelled(_, inner) => free(std::slice::from_mut(inner)),
        kind => matches!(kind, ExprKind::Guard(..)),
    })
}
