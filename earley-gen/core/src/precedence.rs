//! Spells precedence out as plain rules, which have exactly the readings that it allows.
//!
//! A node is open on a side if its child on that side is of its own rule. An operand has two bounds: how loose an open
//! node may be along its left edge, and along its right edge. Each pair of bounds gets a selector, a rule that picks a
//! level. Each level gets a variant for each way in which the bounds bear on its operands. Selectors make no nodes, and
//! variants keep their alternatives' ids, so trees have the shape that was written.

use crate::diagnostic::{Fault, Faults, Stop};
use crate::diagram::{Accept, Diagrams, Edge, Purpose};
use crate::grammar::{AlternativeId, Grammar, Id, NO_LABEL, RuleId, Symbol};
use crate::limits;
use crate::syntax::Associativity;
use std::collections::HashMap;

/// Only levels below these may be open on the left edge, and on the right edge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Bounds {
    left: u32,
    right: u32,
}

const FREE: Bounds = Bounds { left: u32::MAX, right: u32::MAX };

/// A precedence level of a rule, and the shapes that its nodes can have.
#[derive(Clone, Default)]
struct Level<'a> {
    /// Its edges from the rule's start.
    first_edges: Vec<&'a Edge>,
    /// Open on the right alone.
    prefix: bool,
    /// Open on the left alone.
    postfix: bool,
    /// Open on both sides.
    infix: bool,
    /// One child, which is of its own rule.
    chain: bool,
}

/// The bounds of a level's operands. `None` where it has no such operand, or may not have one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Operands {
    first: Option<Bounds>,
    last: Option<Bounds>,
    only: Option<Bounds>,
}

struct Expander<'a> {
    grammar: &'a Grammar,
    written: &'a Diagrams,
    result: Diagrams,
    /// For each rule, its levels.
    levels: Vec<Vec<Level<'a>>>,
    selectors: HashMap<(RuleId, Bounds), RuleId>,
    variants: HashMap<(RuleId, u32, Operands), RuleId>,
    pending: Vec<(RuleId, Bounds, RuleId)>,
}

pub fn expand(grammar: &Grammar, written: &Diagrams, faults: &mut Faults) -> Result<Diagrams, Stop> {
    let (selectors, variants, pending) = Default::default();
    let levels = written.rule_ids().map(|rule| levels_of(grammar, written, rule)).collect();
    let mut expander =
        Expander { grammar, written, result: written.clone(), levels, selectors, variants, pending };
    for rule in written.rule_ids().filter(|&rule| !associativities(grammar, written, rule).is_empty()) {
        let bounds = expander.tightened(rule, FREE);
        expander.result.rules[rule.index()].purpose = Purpose::Selector;
        expander.result.states[written.start(rule).index()].edges.clear();
        expander.result.states[written.start(rule).index()].accepts.clear();
        expander.selectors.insert((rule, bounds), rule);
        expander.pending.push((rule, bounds, rule));
    }
    if expander.pending.is_empty() {
        return Ok(expander.result);
    }
    let mut edges = 0;
    while let Some((rule, bounds, selector)) = expander.pending.pop() {
        let first_new = expander.result.states.len();
        expander.build_selector(rule, bounds, selector);
        edges += expander.levels[rule.index()].len();
        edges += expander.result.states[first_new..].iter().map(|state| state.edges.len()).sum::<usize>();
        if edges > limits::ITEMS {
            let what = "the number of items, with this rule's precedence spelled out,";
            return Err(faults.stop(Fault::limit(
                grammar.rule(written.written(rule)).name_span,
                what,
                limits::ITEMS,
            )));
        }
    }
    expander.result.trim();
    Ok(expander.result)
}

/// One for each precedence level of a diagram's rule.
fn associativities<'g>(grammar: &'g Grammar, written: &Diagrams, rule: RuleId) -> &'g [Associativity] {
    let diagram = &written.rules[rule.index()];
    if diagram.purpose == Purpose::Entry { &[] } else { &grammar.rule(diagram.written).levels }
}

/// Whether `symbol` is `rule` itself, so that a node with it as first or last child is open on that side.
fn is_own(grammar: &Grammar, written: &Diagrams, rule: RuleId, symbol: Symbol) -> bool {
    let original = |rule| grammar.rule(written.written(rule)).original;
    symbol.as_rule().is_some_and(|child| original(child) == original(rule))
}

fn levels_of<'a>(grammar: &Grammar, written: &'a Diagrams, rule: RuleId) -> Vec<Level<'a>> {
    let mut levels = vec![Level::default(); associativities(grammar, written, rule).len()];
    for first in &written.state(written.start(rule)).edges {
        let index = written.alternative_of(first).map_or(0, |it| grammar.alternative(it).level);
        let Some(level) = levels.get_mut(index as usize) else { break };
        let is_open_left = is_own(grammar, written, rule, first.symbol);
        level.first_edges.push(first);
        level.chain |= is_open_left && !written.state(first.target).accepts.is_empty();
        let mut pending: Vec<&Edge> = written.state(first.target).edges.iter().collect();
        let mut seen = std::collections::HashSet::new();
        while let Some(edge) = pending.pop() {
            if !seen.insert(edge.target) {
                continue;
            }
            pending.extend(&written.state(edge.target).edges);
            match (is_open_left, is_own(grammar, written, rule, edge.symbol)) {
                _ if written.state(edge.target).accepts.is_empty() => {}
                (true, true) => level.infix = true,
                (true, false) => level.postfix = true,
                (false, true) => level.prefix = true,
                (false, false) => {}
            }
        }
    }
    levels
}

impl Expander<'_> {
    /// The tightest bounds that allow the same trees, so that equal selectors are made once.
    ///
    /// A node that is open on both sides has to meet both bounds, and tightens its operands itself. So one
    /// bound matters beyond the other only for the sake of a prefix or a postfix.
    fn tightened(&self, rule: RuleId, Bounds { left, right }: Bounds) -> Bounds {
        let levels = &self.levels[rule.index()];
        let above_last = |bound: u32, has: fn(&Level<'_>) -> bool| {
            levels.iter().take(bound as usize).rposition(has).map_or(0, |level| level as u32 + 1)
        };
        let left = above_last(left, |level| level.postfix || level.infix || level.chain);
        let right = above_last(right, |level| level.prefix || level.infix || level.chain);
        let (postfix, prefix) =
            (above_last(left, |level| level.postfix), above_last(right, |level| level.prefix));
        let two_sided = |bound| above_last(bound, |level| level.infix || level.chain);
        Bounds {
            left: two_sided(left.min(right.max(postfix))).max(postfix),
            right: two_sided(right.min(left.max(prefix))).max(prefix),
        }
    }

    fn selector(&mut self, rule: RuleId, bounds: Bounds) -> RuleId {
        let bounds = self.tightened(rule, bounds);
        *self.selectors.entry((rule, bounds)).or_insert_with(|| {
            let selector = self.result.add_rule_like(rule, Purpose::Selector);
            self.pending.push((rule, bounds, selector));
            selector
        })
    }

    fn build_selector(&mut self, rule: RuleId, bounds: Bounds, selector: RuleId) {
        let end = self.result.add_state(selector, None);
        let any_alternative = AlternativeId(self.grammar.rule(self.written.written(rule)).alternatives.start);
        self.result.states[end.index()].accepts.push(Accept::new(any_alternative));
        for level in 0..self.levels[rule.index()].len() as u32 {
            let operands = self.operands(rule, level, bounds);
            let variant = self.variants.get(&(rule, level, operands)).copied();
            let variant = variant.unwrap_or_else(|| self.build_variant(rule, level, operands));
            self.result
                .add_edge(self.result.start(selector), Edge::new(Symbol::Rule(variant), NO_LABEL, end));
        }
    }

    fn operands(&self, rule: RuleId, level: u32, Bounds { left, right }: Bounds) -> Operands {
        let shapes = &self.levels[rule.index()][level as usize];
        let associativity = associativities(self.grammar, self.written, rule)[level as usize];
        let up_to =
            |side| level + u32::from(associativity == side || associativity == Associativity::Unstated);
        let (inner_right, inner_left) = (up_to(Associativity::Left), up_to(Associativity::Right));
        let (may_open_left, may_open_right) = (level < left, level < right);
        let is_infix = shapes.infix && may_open_left && may_open_right;
        let bounds =
            |is_there: bool, left, right| is_there.then(|| self.tightened(rule, Bounds { left, right }));
        Operands {
            first: bounds(is_infix || shapes.postfix && may_open_left, left, inner_right),
            last: bounds(is_infix || shapes.prefix && may_open_right, inner_left, right),
            only: bounds(
                shapes.chain && may_open_left && may_open_right,
                left.min(inner_left),
                right.min(inner_right),
            ),
        }
    }

    /// Copies one level. A child of the rule's own kind gets two edges: as the last child, and as not the last.
    fn build_variant(&mut self, rule: RuleId, level: u32, operands: Operands) -> RuleId {
        let (grammar, written) = (self.grammar, self.written);
        let variant = self.result.add_rule_like(rule, Purpose::Rule);
        self.variants.insert((rule, level, operands), variant);
        let (start, start_copy) = (written.start(rule), self.result.start(variant));
        let empty = written
            .state(start)
            .accepts
            .iter()
            .filter(|it| grammar.alternative(it.alternative).level == level);
        self.result.states[start_copy.index()].accepts.extend(empty);

        let first_edges = self.levels[rule.index()][level as usize].first_edges.clone();
        let (mut copies, mut pending) = (HashMap::new(), vec![(first_edges, start_copy)]);
        while let Some((edges, copy)) = pending.pop() {
            for edge in edges {
                let own = edge.symbol.as_rule().filter(|_| is_own(grammar, written, rule, edge.symbol));
                let target = written.state(edge.target);
                let uses = match own {
                    None => vec![(Ending::Either, Some(FREE))],
                    Some(_) if copy == start_copy => {
                        vec![(Ending::GoesOn, operands.first), (Ending::Ends, operands.only)]
                    }
                    Some(_) => vec![(Ending::GoesOn, Some(FREE)), (Ending::Ends, operands.last)],
                };
                for (ending, bounds) in uses {
                    let Some(bounds) = bounds else { continue };
                    let symbol = own.map_or(edge.symbol, |child| Symbol::Rule(self.selector(child, bounds)));
                    let next = *copies.entry((edge.target, ending)).or_insert_with(|| {
                        let next = self.result.add_state(variant, target.occurrence);
                        if ending != Ending::GoesOn {
                            self.result.states[next.index()].accepts.clone_from(&target.accepts);
                        }
                        if ending != Ending::Ends {
                            pending.push((target.edges.iter().collect(), next));
                        }
                        next
                    });
                    self.result.add_edge(copy, Edge { symbol, target: next, ..edge.clone() });
                }
            }
        }
        variant
    }
}

/// What the node does after a child.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ending {
    GoesOn,
    Ends,
    Either,
}
