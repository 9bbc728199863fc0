//! Spells out the precedence of yacc's operators, where levels cannot say it.
//!
//! An operator of yacc binds with one strength to its left and another to its right, and may have none. So the bounds of
//! an operand are sets: the openers that may not be on its left edge, and the closers that may not be on its right edge.
//! As with levels, each pair of bounds gets a selector, which picks a variant.

use super::{add_selector_end, check_size};
use crate::diagram::{Diagrams, Edge, Purpose};
use crate::fault::{Faults, Stop};
use crate::grammar::operands::{Family, Operator, sole_rule};
use crate::grammar::{AlternativeId, Grammar, Id, NO_LABEL, RuleId, Symbol};
use crate::limits::Passed;
use crate::numbering::Numbering;
use crate::sets::distinct;
use std::collections::HashMap;

/// For each class of operators, whether it is barred from the left edge, and from the right edge.
type Bounds = [Vec<bool>; 2];

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// Operators that are open on the same sides, with the same precedences. For each side on which they are open, it
/// tells which classes are barred from the inner edge of the operand there.
type Class = [Option<Vec<bool>>; 2];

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
    /// By alternative.
    class_of: HashMap<u32, u32>,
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
    for operand in written.rule_ids().filter(|rule| written.rules[rule.index()].purpose == Purpose::Rule) {
        let index = grammar.families.binary_search_by_key(&written.written(operand), |it| it.operand);
        let Ok(family) = index.map(|index| &grammar.families[index]) else { continue };
        let (classes, class_of) = classes(family);
        let expander = Expander {
            grammar,
            written: &written,
            result: &mut result,
            family,
            operand,
            classes,
            class_of,
            made: HashMap::new(),
            pending: Vec::new(),
            variants: HashMap::new(),
            work: 0,
        };
        expander.run().map_err(|passed| faults.stop(passed.at(grammar.rule(family.operand).name_span)))?;
    }
    result.trim();
    Ok(result)
}

fn classes(family: &Family) -> (Vec<Class>, HashMap<u32, u32>) {
    let (mut all, mut class_of, mut classes) = (Numbering::default(), HashMap::new(), Vec::new());
    for (id, operator) in &family.operators {
        class_of.insert(id.0, all.number(operator));
    }
    for own in &all.values {
        let barred =
            |is_barred: &dyn Fn(&Operator) -> bool| all.values.iter().map(|it| is_barred(it)).collect();
        classes.push([
            own.left.as_ref().map(|opener| barred(&|it| it.right.is_some_and(|closer| opener.bars(closer)))),
            own.right.map(|closer| barred(&|it| it.left.as_ref().is_some_and(|it| it.is_barred_by(closer)))),
        ]);
    }
    (classes, class_of)
}

impl Expander<'_> {
    fn run(mut self) -> Result<(), Passed> {
        let (operand, none) = (self.operand, vec![false; self.classes.len()]);
        let free = [none.clone(), none];
        self.result.clear(self.written.start(operand));
        self.result.rules[operand.index()].purpose = Purpose::Selector;
        self.made.insert((operand, free.clone()), operand);
        self.pending.push((operand, free, operand));
        while let Some((rule, bounds, diagram)) = self.pending.pop() {
            if rule == operand {
                self.build_selector(&bounds, diagram);
            } else {
                for part in self.parts(rule, &bounds) {
                    self.copy(rule, part, &bounds, diagram);
                }
            }
            check_size(self.result.states.len() - self.written.states.len() + self.work)?;
        }
        Ok(())
    }

    /// The parts of `rule` that `bounds` allow.
    fn parts(&self, rule: RuleId, [left, right]: &Bounds) -> Vec<Part> {
        let mut parts = Vec::new();
        for (id, _) in self.grammar.alternatives_of(self.written.written(rule)) {
            match self.part_of(id) {
                Part::Operators(class) if left[class as usize] || right[class as usize] => {}
                part => parts.push(part),
            }
        }
        distinct(parts)
    }

    fn part_of(&self, alternative: AlternativeId) -> Part {
        let child = sole_rule(self.grammar.alternative(alternative));
        match self.class_of.get(&alternative.0) {
            Some(&class) => Part::Operators(class),
            None if child.is_some_and(|child| self.family.helpers.contains(&child)) => Part::Helpers,
            None => Part::Closed,
        }
    }

    fn build_selector(&mut self, bounds: &Bounds, selector: RuleId) {
        let start = self.result.start(selector);
        let end = add_selector_end(self.grammar, self.result, selector);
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
            self.result.add_edge(start, Edge::new(Symbol::Rule(variant), NO_LABEL, end));
            self.work += 1;
        }
    }

    /// The selectors of an operator's operands.
    fn operands(&mut self, class: u32, bounds: &Bounds) -> Children {
        let mut selector = |side: usize| {
            let mut inner = bounds.clone();
            inner[1 - side] = self.classes[class as usize][side].clone()?;
            self.tighten(&mut inner, RIGHT);
            self.tighten(&mut inner, LEFT);
            Some(self.request(self.operand, inner))
        };
        [selector(LEFT), selector(RIGHT)]
    }

    /// Unbars the classes that the other side's bounds keep off this side's edge anyway, so that equal selectors are
    /// made once.
    fn tighten(&mut self, bounds: &mut Bounds, side: usize) {
        let count = self.classes.len();
        let mut is_kept_off = bounds[1 - side].clone();
        let mut pending: Vec<usize> = (0..count).filter(|&class| !is_kept_off[class]).collect();
        while let Some(class) = pending.pop() {
            let Some(bars) = self.classes[class][side].as_ref().filter(|_| !bounds[side][class]) else {
                continue;
            };
            for inner in 0..count {
                if !bars[inner] && std::mem::take(&mut is_kept_off[inner]) {
                    pending.push(inner);
                }
            }
        }
        (0..count).for_each(|class| bounds[side][class] &= !is_kept_off[class]);
        self.work += count / 64;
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
        let (mut copies, mut pending) = (HashMap::new(), vec![(start, self.result.start(diagram))]);
        while let Some((state, copy)) = pending.pop() {
            let is_wanted = |this: &Self, alternative| state != start || this.part_of(alternative) == part;
            for &accept in &written.state(state).accepts {
                if is_wanted(self, accept.alternative) {
                    self.result.add_accept(copy, accept);
                }
            }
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
                let target = *copies.entry(edge.target).or_insert_with(|| {
                    let target = self.result.add_state(diagram, written.state(edge.target).occurrence);
                    pending.push((edge.target, target));
                    target
                });
                let symbol = child.map_or(edge.symbol, Symbol::Rule);
                self.result.add_edge(copy, Edge { symbol, target, ..edge.clone() });
            }
        }
    }
}
