//! An intersection as a grammar file. `E_0_3` is the rule `E` from state 0 of the automaton to state 3.
//!
//! An Earley item's children are written out where it is used, unless that would copy too many. Then it becomes an
//! inlined rule, as is a choice among precedence levels, so trees keep the shape that the grammar gives them.

use super::links::{Link, Part};
use super::product::{Kind, Node, Product, ROOT};
use crate::writing::{self, expr};
use earley_gen::Stages;
use earley_gen_core::diagram::{Diagrams, Purpose};
use earley_gen_core::grammar::{self, AlternativeId, Id, NO_LABEL};
use earley_gen_core::limits::{self, Passed};
use earley_gen_core::syntax::{Expr, ExprKind, File, Rule};
use earley_runtime::__private::MAX_KINDS;
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use std::collections::{HashMap, HashSet};

/// The most children in a row that are copied to save an inlined rule.
const LONGEST_COPY: usize = 4;

/// The children of an alternative, each with its label.
type Body = Vec<(u32, Part)>;

struct Writer<'a> {
    grammar: &'a grammar::Grammar,
    diagrams: &'a Diagrams,
    product: &'a Product,
    uses: Vec<u32>,
    /// In the order in which the nodes got them.
    names: IndexMap<u32, String>,
    /// The names that are taken, each with the last number that was tried after it.
    taken: HashMap<String, usize>,
    /// The tokens that the rules use.
    used: IndexSet<usize>,
}

pub(super) fn write(stages: Stages<'_>, diagrams: &Diagrams, product: &Product) -> Result<String, Passed> {
    let grammar = stages.grammar;
    let spellings = grammar.tokens.iter().map(|token| token.spelling.clone()).collect_vec();
    let taken = spellings.iter().map(|spelling| (spelling.clone(), 1)).collect();
    let (uses, names, used) = (product.uses(), IndexMap::new(), IndexSet::new());
    let mut writer = Writer { grammar, diagrams, product, uses, names, taken, used };
    writer.name(ROOT);
    let (mut file, mut alternatives, mut items) = (File::default(), 0, 0);
    while let Some((&node, _)) = writer.names.get_index(file.rules.len()) {
        let rule = writer.rule(node);
        alternatives += rule.alternatives.len();
        items += rule.alternatives.iter().map(|it| 1 + it.body.parts().count()).sum::<usize>();
        limits::check("the number of alternatives in the intersection", alternatives, MAX_KINDS - 2)?;
        limits::check("the number of items in the intersection", items, limits::ITEMS)?;
        file.rules.push(rule);
    }
    let Writer { used, taken, .. } = writer;
    let keywords =
        writing::keyword_groups(stages).filter(|group| group.iter().any(|kind| used.contains(kind)));
    let mut wanted: HashSet<usize> = keywords.flatten().filter(|kind| !used.contains(kind)).collect();
    wanted.extend(writing::ties(stages, &used).into_iter().flatten());
    Ok(writing::print(file, grammar, &spellings, &used, &wanted, |name| taken.contains_key(name)))
}

impl<'a> Writer<'a> {
    fn rule(&mut self, node: u32) -> Rule {
        let bodies = self.bodies(node);
        // Two alternatives with the same children would count as one reading. Different names keep them apart.
        let has_twins = !bodies.iter().map(|(id, body)| (self.name_of(*id), body)).all_unique();
        let alternative = |(id, body): (Option<AlternativeId>, Body)| {
            let name = self.name_of(id);
            let stem = name.unwrap_or("reading").trim_end_matches('\'');
            let numbered = |id| format!("{stem}_{}", self.grammar.alternative(id).index + 1);
            let name = id.filter(|_| has_twins).map(numbered).or(name.map(str::to_owned));
            let children = body.into_iter().map(|child| self.child(child)).collect();
            writing::alternative(ExprKind::Sequence(children), name)
        };
        let alternatives = bodies.into_iter().map(alternative).collect();
        writing::rule(&self.names[&node], alternatives)
    }

    fn bodies(&self, node: u32) -> Vec<(Option<AlternativeId>, Body)> {
        let (product, mut bodies) = (self.product, Vec::new());
        for link in product.links_of(node) {
            let (id, links) = match (product.nodes[node as usize].kind, link.parts[0].as_node()) {
                (Kind::Rule(_), Some(last)) => {
                    (Some(AlternativeId(link.tag)), product.links_of(last).collect())
                }
                _ => (None, vec![link]),
            };
            let id = id.filter(|_| !self.is_selector(node));
            bodies.extend(self.paths(links).into_iter().map(|body| (id, body)));
        }
        bodies.sort_by_key(|(id, _)| *id);
        bodies
    }

    /// Goes back from the last children to the start of the rule, or to an item that gets a name.
    fn paths(&self, links: Vec<&'a Link>) -> Vec<Body> {
        let mut pending: Vec<_> = links.into_iter().map(|link| (link, Body::new(), false)).collect();
        let mut bodies = Vec::new();
        while let Some((link, mut body, is_copy)) = pending.pop() {
            body.extend((link.parts[1] != Part::NOTHING).then_some((link.tag, link.parts[1])));
            if let Some(before) = link.parts[0].as_node() {
                let is_shared = is_copy || self.uses[before as usize] > 1;
                if let Some(only) = self.only_link(before).filter(|_| !is_shared || self.is_short(before)) {
                    pending.push((only, body, is_shared));
                    continue;
                } else if !is_shared && body.len() <= LONGEST_COPY {
                    pending.extend(self.product.links_of(before).map(|link| (link, body.clone(), false)));
                    continue;
                }
                body.push((NO_LABEL.0, link.parts[0]));
            }
            body.reverse();
            bodies.push(body);
        }
        bodies.reverse();
        bodies
    }

    /// Whether few items, each with one link, lead back to the start of the rule or to one that has a name.
    fn is_short(&self, item: u32) -> bool {
        let before = |&item: &u32| self.only_link(item)?.parts[0].as_node();
        std::iter::successors(Some(item), before).nth(LONGEST_COPY + 1).is_none()
    }

    fn only_link(&self, node: u32) -> Option<&'a Link> {
        self.product.links_of(node).exactly_one().ok()
    }

    fn is_selector(&self, node: u32) -> bool {
        let kind = self.product.nodes[node as usize].kind;
        matches!(kind, Kind::Rule(rule) if self.diagrams.rules[rule.index()].purpose == Purpose::Selector)
    }

    fn child(&mut self, (label, part): (u32, Part)) -> Expr {
        let child = match part.as_token() {
            None => writing::reference(&part.as_node().map(|node| self.name(node)).unwrap_or_default()),
            Some(kind) => {
                self.used.insert(kind.index());
                let token = &self.grammar.tokens[kind.index()];
                writing::token(token, &token.spelling)
            }
        };
        if label == NO_LABEL.0 {
            return child;
        }
        expr(ExprKind::Labelled(self.grammar.labels[label as usize].clone(), Box::new(child)))
    }

    /// Names a node, and queues its rule if it is new. A root or selector with one choice gets the name of that choice.
    fn name(&mut self, mut node: u32) -> String {
        while node == ROOT || self.is_selector(node) {
            let bodies = self.bodies(node);
            let [(_, body)] = &bodies[..] else { break };
            let Some(only) = body[0].1.as_node() else { break };
            node = only;
        }
        if let Some(name) = self.names.get(&node) {
            return name.clone();
        }
        let stem = self.stem(node);
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            let number = self.taken.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{stem}_v{number}");
        }
        self.taken.insert(name.clone(), 1);
        self.names.insert(node, name.clone());
        name
    }

    fn stem(&self, node: u32) -> String {
        let Node { kind, from, to } = self.product.nodes[node as usize];
        let written = |rule: grammar::RuleId| self.grammar.rule(self.diagrams.rules[rule.index()].written);
        let (rule, is_helper) = match kind {
            Kind::Root => (self.grammar.rule(self.grammar.entries[0]), false),
            Kind::Rule(rule) => (written(rule), self.is_selector(node)),
            Kind::Item(state) => (written(self.diagrams.state(state).rule), true),
        };
        let name = rule.name.replace('\'', "_prime");
        let prefix = match (is_helper || rule.is_inlined, name.starts_with('_')) {
            (true, false) => "_",
            (false, true) => "r",
            _ => "",
        };
        if kind == Kind::Root { format!("{prefix}{name}") } else { format!("{prefix}{name}_{from}_{to}") }
    }

    fn name_of(&self, alternative: Option<AlternativeId>) -> Option<&'a str> {
        self.grammar.alternative(alternative?).name.as_deref()
    }
}
