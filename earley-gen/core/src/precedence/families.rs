//! Spells out the precedence of yacc's operators, where levels cannot say it.
//!
//! An operator of yacc binds with one strength to its left and another to its right, and may have none. So the bounds of
//! an operand are sets: the openers that may not be on its left edge, and the closers that may not be on its right edge.
//! As with levels, each pair of bounds gets a selector, which picks a variant.

use super::check_size;
use crate::diagram::{Accept, Diagrams, Edge, Purpose, StateId};
use crate::fault::{Faults, Stop};
use crate::grammar::operands::{Family, sole_rule};
use crate::grammar::{AlternativeId, Grammar, Id, NO_LABEL, RuleId, Symbol};
use crate::limits::Passed;
use crate::numbering::Numbering;
use std::collections::HashMap;

/// For each class of operators, whether it is barred from the left edge, and from the right edge.
type Bounds = [Vec<bool>; 2];

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// Operators that are open on the same sides, with the same precedences.
struct Class {
    /// For each side on which they are open: the classes that are barred from the inner edge of the operand there.
    bars: [Option<Vec<bool>>; 2],
}

/// Which alternatives a variant has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Part {
    Closed,
    Operators(u32),
    /// Those that are a helper.
    Helpers,
}

/// What a variant puts in place of its first and its last child.
type Children = [Option<RuleId>; 2];

struct Expander<'a> {
    grammar: &'a Grammar,
    written: &'a Diagrams,
    result: &'a mut Diagrams,
    family: &'a Family,
    /// The diagram of the operand. With flags there may be several, each with an expander.
    operand: RuleId,
    classes: Vec<Class>,
    class_of: HashMap<AlternativeId, u32>,
    /// The operand's selectors, and the copies of its helpers.
    made: HashMap<(RuleId, Bounds), RuleId>,
    pending: Vec<(RuleId, Bounds, RuleId)>,
    variants: HashMap<(Part, Children), RuleId>,
    /// What making them has cost, beyond their states.
    work: usize,
}

pub(super) fn expand(grammar: &Grammar, written: Diagrams, faults: &mut Faults) -> Result<Diagrams, Stop> {
    if grammar.families.is_empty() {
        return Ok(written);
    }
    let mut result = written.clone();
    let families: HashMap<RuleId, &Family> = grammar.families.iter().map(|it| (it.operand, it)).collect();
    for operand in written.rule_ids().filter(|rule| written.rules[rule.index()].purpose == Purpose::Rule) {
        let Some(family) = families.get(&written.written(operand)) else { continue };
        let (classes, class_of) = classes(family);
        let (made, pending, variants, work) = Default::default();
        let (written, result) = (&written, &mut result);
        let expander = Expander {
            grammar,
            written,
            result,
            family,
            operand,
            classes,
            class_of,
            made,
            pending,
            variants,
            work,
        };
        expander.run().map_err(|passed| faults.stop(passed.at(grammar.rule(family.operand).name_span)))?;
    }
    result.trim();
    Ok(result)
}

fn classes(family: &Family) -> (Vec<Class>, HashMap<AlternativeId, u32>) {
    let mut all = Numbering::default();
    let class_of = family.operators.iter().map(|(id, operator)| (*id, all.number(operator))).collect();
    let others = || all.values.iter();
    let classes = others().map(|own| {
        let left = own.left.as_ref().map(|opener| {
            others().map(|other| other.right.is_some_and(|closer| opener.bars(closer))).collect()
        });
        let right = own.right.map(|closer| {
            others().map(|other| other.left.as_ref().is_some_and(|it| it.is_barred_by(closer))).collect()
        });
        Class { bars: [left, right] }
    });
    (classes.collect(), class_of)
}

impl Expander<'_> {
    fn run(mut self) -> Result<(), Passed> {
        let (operand, free) = (self.operand, [0; 2].map(|_| vec![false; self.classes.len()]));
        let start = &mut self.result.states[self.written.start(operand).index()];
        (start.edges, start.accepts) = Default::default();
        self.result.rules[operand.index()].purpose = Purpose::Selector;
        self.made.insert((operand, free.clone()), operand);
        self.pending.push((operand, free, operand));
        while let Some((rule, bounds, diagram)) = self.pending.pop() {
            if rule == operand {
                self.build_selector(&bounds, diagram);
            } else {
                self.parts(rule, &bounds).for_each(|it| self.copy(rule, it, &bounds, diagram));
            }
            check_size(self.result.states.len() - self.written.states.len() + self.work)?;
        }
        Ok(())
    }

    /// The parts of `rule` that `bounds` allow.
    fn parts(&self, rule: RuleId, bounds: &Bounds) -> impl Iterator<Item = Part> + use<> {
        let alternatives = self.grammar.alternatives_of(self.written.written(rule));
        let is_allowed = |part: &Part| match *part {
            Part::Operators(class) => bounds.iter().all(|barred| !barred[class as usize]),
            _ => true,
        };
        crate::sets::distinct(alternatives.map(|(id, _)| self.part_of(id)).filter(is_allowed).collect())
            .into_iter()
    }

    fn part_of(&self, alternative: AlternativeId) -> Part {
        let child = sole_rule(self.grammar.alternative(alternative));
        match self.class_of.get(&alternative) {
            Some(&class) => Part::Operators(class),
            None if child.is_some_and(|child| self.family.helpers.contains(&child)) => Part::Helpers,
            None => Part::Closed,
        }
    }

    fn build_selector(&mut self, bounds: &Bounds, selector: RuleId) {
        let end = self.result.add_state(selector, None);
        let any_alternative = AlternativeId(self.grammar.rule(self.family.operand).alternatives.start);
        self.result.states[end.index()].accepts.push(Accept::new(any_alternative));
        for part in self.parts(self.operand, bounds) {
            let children = match part {
                Part::Closed => [None; 2],
                Part::Operators(class) => self.operands(class, bounds),
                // No other selector has the same copies of the helpers.
                Part::Helpers => [Some(selector), None],
            };
            let variant = self.variants.get(&(part, children)).copied().unwrap_or_else(|| {
                let variant = self.result.add_rule_like(self.operand, Purpose::Rule);
                self.variants.insert((part, children), variant);
                self.copy(self.operand, part, bounds, variant);
                variant
            });
            self.result
                .add_edge(self.result.start(selector), Edge::new(Symbol::Rule(variant), NO_LABEL, end));
            self.work += 1;
        }
    }

    /// The selectors of an operator's operands.
    fn operands(&mut self, class: u32, bounds: &Bounds) -> Children {
        [LEFT, RIGHT].map(|side| {
            let mut inner = bounds.clone();
            inner[1 - side].clone_from(self.classes[class as usize].bars[side].as_ref()?);
            self.tighten(&mut inner, RIGHT);
            self.tighten(&mut inner, LEFT);
            Some(self.request(self.operand, inner))
        })
    }

    /// Unbars the classes that the other side's bounds keep off this side's edge anyway, so that equal selectors are
    /// made once.
    fn tighten(&mut self, bounds: &mut Bounds, side: usize) {
        let mut can_stand: Vec<bool> = bounds[1 - side].iter().map(|&is_barred| !is_barred).collect();
        let mut pending: Vec<usize> = (0..can_stand.len()).filter(|&class| can_stand[class]).collect();
        while let Some(class) = pending.pop() {
            let Some(bars) = self.classes[class].bars[side].as_ref().filter(|_| !bounds[side][class]) else {
                continue;
            };
            pending.extend(
                (0..bars.len()).filter(|&it| !bars[it] && !std::mem::replace(&mut can_stand[it], true)),
            );
        }
        bounds[side].iter_mut().zip(can_stand).for_each(|(is_barred, can_stand)| *is_barred &= can_stand);
        self.work += self.classes.len() / 64;
    }

    /// The selector of the operand, or the copy of a helper, which may be built later.
    fn request(&mut self, rule: RuleId, bounds: Bounds) -> RuleId {
        *self.made.entry((rule, bounds)).or_insert_with_key(|(_, bounds)| {
            let purpose = if rule == self.operand { Purpose::Selector } else { Purpose::Rule };
            let diagram = self.result.add_rule_like(rule, purpose);
            self.pending.push((rule, bounds.clone(), diagram));
            diagram
        })
    }

    /// Adds one part of `rule` to `diagram`.
    fn copy(&mut self, rule: RuleId, part: Part, bounds: &Bounds, diagram: RuleId) {
        let (written, start) = (self.written, self.written.start(rule));
        let [first, last] =
            if let Part::Operators(class) = part { self.operands(class, bounds) } else { [None; 2] };
        let mut copies = HashMap::from([(start, self.result.start(diagram))]);
        let mut pending = vec![start];
        while let Some(state) = pending.pop() {
            let is_wanted = |this: &Self, alternative| state != start || this.part_of(alternative) == part;
            let (copy, accepts) = (copies[&state], &written.state(state).accepts);
            let accepts: Vec<Accept> =
                accepts.iter().copied().filter(|it| is_wanted(self, it.alternative)).collect();
            self.result.states[copy.index()].accepts.extend(accepts);
            for edge in &written.state(state).edges {
                if !written.alternative_of(edge).is_some_and(|alternative| is_wanted(self, alternative)) {
                    continue;
                }
                let child = match edge.symbol {
                    Symbol::Rule(helper) if part == Part::Helpers => {
                        Some(self.request(helper, bounds.clone()))
                    }
                    Symbol::Rule(child) if child != self.operand => None,
                    _ if state == start => first,
                    _ => last.filter(|_| written.state(edge.target).edges.is_empty()),
                };
                let target: StateId = *copies.entry(edge.target).or_insert_with(|| {
                    pending.push(edge.target);
                    self.result.add_state(diagram, written.state(edge.target).occurrence)
                });
                self.result.add_edge(
                    copy,
                    Edge { symbol: child.map_or(edge.symbol, Symbol::Rule), target, ..edge.clone() },
                );
            }
        }
    }
}
