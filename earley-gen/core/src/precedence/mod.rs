//! Spells precedence out as plain rules, which have exactly the readings that it allows.
//!
//! A node is open on a side if its child on that side is of its own rule. An operand has two bounds: how loose an open
//! node may be along its left edge, and along its right edge. Each pair of bounds gets a selector, a rule that picks a
//! level. Each level gets a variant for each way in which the bounds bear on its operands. Selectors make no nodes, and
//! variants keep their alternatives' ids, so trees have the shape that was written.
//!
//! An operator may be a rule of its own, a *helper*. Each variant then has a copy of the helper, which bounds the
//! operands in its place. Other uses of the helper keep the original.

mod bounds;
mod copy;
mod families;
mod lists;
mod operators;

use crate::context::with_gap_gates;
use crate::diagram::{Accept, Diagrams, Edge, Purpose, StateId};
use crate::fault::{Faults, Stop};
use crate::grammar::{AlternativeId, Grammar, Id, NO_LABEL, RuleId, Symbol};
use crate::limits::{self, Passed};
use bounds::{Bounds, Operands};
use lists::List;
use operators::Operators;
pub use operators::is_one_child;
use std::collections::HashMap;
use std::rc::Rc;

/// What a level asks of the operands of `owner`, its rule as written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Demand {
    owner: RuleId,
    operands: Operands,
}

/// A diagram to be made from a rule's. The demands are those of the rules that it is a helper of.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Job {
    Selector(Bounds, Vec<Demand>),
    /// One level. Its own demand comes last.
    Variant(u32, Vec<Demand>),
    /// A helper without levels.
    Helper(Vec<Demand>),
    /// A choice of operator tokens, without those that are also infix operators of this rule.
    Prefixes(RuleId),
}

struct Expander<'a> {
    operators: &'a Operators<'a>,
    result: Diagrams,
    made: HashMap<(RuleId, Job), RuleId>,
    pending: Vec<(RuleId, Job, RuleId)>,
    /// By diagram and owner.
    lists: HashMap<(RuleId, RuleId), Rc<List>>,
    edges: usize,
}

/// `written` must not yet have gates on its gaps. The result has them.
pub fn expand(grammar: &Grammar, written: &Diagrams, faults: &mut Faults) -> Result<Diagrams, Stop> {
    families::expand(grammar, expand_levels(grammar, written, faults)?, faults).map(with_gap_gates)
}

/// Only the first step: yacc's operators that have no levels stay as they are, and so do the gaps.
pub fn expand_levels(grammar: &Grammar, written: &Diagrams, faults: &mut Faults) -> Result<Diagrams, Stop> {
    if grammar.rules.iter().all(|rule| rule.levels.is_empty()) {
        return Ok(written.clone());
    }
    let result = Operators::new(grammar, written).and_then(|operators| spell_out(&operators));
    result.map_err(|(rule, passed)| faults.stop(passed.at(grammar.rule(written.written(rule)).name_span)))
}

fn spell_out(operators: &Operators<'_>) -> Result<Diagrams, (RuleId, Passed)> {
    let (written, made, pending, lists) = (operators.written, HashMap::new(), Vec::new(), HashMap::new());
    let mut expander = Expander { operators, result: written.clone(), made, pending, lists, edges: 0 };
    for rule in written.rule_ids().filter(|&rule| operators.has_levels(rule)) {
        // Any two infix levels need a selector, which has an edge for each level.
        let levels = &operators.table(rule).levels;
        let least = levels.iter().filter(|level| level.infix).count() / 2 * levels.len();
        check_size(least).map_err(|passed| (rule, passed))?;
        let job = Job::Selector(operators.table(rule).tightened(Bounds::FREE), Vec::new());
        expander.result.rules[rule.index()].purpose = Purpose::Selector;
        expander.result.clear(written.start(rule));
        expander.made.insert((rule, job.clone()), rule);
        expander.pending.push((rule, job, rule));
    }
    while let Some((rule, job, diagram)) = expander.pending.pop() {
        let built = match job {
            Job::Selector(bounds, demands) => expander.build_selector(rule, bounds, &demands, diagram),
            Job::Helper(demands) => expander.copy(rule, None, &demands, diagram),
            Job::Prefixes(owner) => expander.copy_prefixes(rule, owner, diagram),
            Job::Variant(..) => unreachable!("a variant is built with its first selector"),
        };
        built.map_err(|passed| (rule, passed))?;
    }
    expander.result.trim();
    Ok(expander.result)
}

fn check_size(items: usize) -> Result<(), Passed> {
    limits::check("the number of items, with this rule's precedence spelled out,", items, limits::ITEMS)
}

/// Adds the state in which `selector` ends. It makes no node, so any alternative will do.
fn add_selector_end(grammar: &Grammar, diagrams: &mut Diagrams, selector: RuleId) -> StateId {
    let end = diagrams.add_state(selector, None);
    let alternative = AlternativeId(grammar.rule(diagrams.written(selector)).alternatives.start);
    diagrams.add_accept(end, Accept::new(alternative));
    end
}

impl Expander<'_> {
    fn spend(&mut self, edges: usize) -> Result<(), Passed> {
        self.edges += edges;
        check_size(self.edges)
    }

    /// The diagram for `job`, which may be built later.
    fn request(&mut self, rule: RuleId, job: Job) -> RuleId {
        *self.made.entry((rule, job)).or_insert_with_key(|(_, job)| {
            let purpose = if matches!(job, Job::Selector(..)) { Purpose::Selector } else { Purpose::Rule };
            let diagram = self.result.add_rule_like(rule, purpose);
            self.pending.push((rule, job.clone(), diagram));
            diagram
        })
    }

    fn selector(&mut self, rule: RuleId, bounds: Bounds, demands: Vec<Demand>) -> RuleId {
        self.request(rule, Job::Selector(self.operators.table(rule).tightened(bounds), demands))
    }

    fn build_selector(
        &mut self,
        rule: RuleId,
        bounds: Bounds,
        outer: &[Demand],
        selector: RuleId,
    ) -> Result<(), Passed> {
        let (table, start) = (self.operators.table(rule), self.result.start(selector));
        let end = add_selector_end(self.operators.grammar, &mut self.result, selector);
        for level in 0..table.levels.len() as u32 {
            let own =
                Demand { owner: self.operators.original(rule), operands: table.operands(level, bounds) };
            let demands = [outer, &[own]].concat();
            let key = (rule, Job::Variant(level, demands.clone()));
            let variant = match self.made.get(&key) {
                Some(&variant) => variant,
                None => {
                    let variant = self.result.add_rule_like(rule, Purpose::Rule);
                    self.made.insert(key, variant);
                    self.copy(rule, Some(level), &demands, variant)?;
                    variant
                }
            };
            self.result.add_edge(start, Edge::new(Symbol::Rule(variant), NO_LABEL, end));
        }
        self.spend(table.levels.len() * (1 + outer.len()))
    }
}
