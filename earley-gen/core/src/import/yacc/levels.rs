//! Turns yacc's precedence, which belongs to tokens, into levels, which belong to one rule's alternatives.
//!
//! Yacc weighs an alternative that ends with an operand against the token that follows that operand. So the right
//! side of an operator has its alternative's precedence, and the left side that of its first token. Levels can say
//! the same where the operands are the rule itself. Without a precedence yacc shifts: a postfix is then the tightest,
//! and a prefix the loosest.

use super::lexer::Kind;
use super::sections::{Production, Sections, Symbol};
use crate::diagnostic::{Fault, Faults};
use crate::graph;
use crate::sets::distinct;
use crate::source::Span;
use crate::syntax::{Associativity, Rule};
use std::collections::{HashMap, HashSet};

/// How tightly a level binds. The variants are in order, tightest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Tightest,
    /// Counts declarations from the last.
    Declared(usize),
    Loosest,
}

struct Ranker<'s, 't> {
    sections: &'s Sections<'t>,
    rules: HashMap<&'t str, Vec<&'s Production<'t>>>,
    ranks: HashMap<&'s Kind<'t>, Rank>,
    /// Rules are in one group if each can lead to the other as its only child, or as both its operands.
    groups: HashMap<&'t str, usize>,
    /// The tokens in alternatives that have a level, or a warning of their own.
    accounted_for: HashSet<&'s Kind<'t>>,
    faults: &'s mut Faults,
}

pub(super) fn assign(sections: &Sections<'_>, rules: &mut [Rule], faults: &mut Faults) {
    let ranked = sections.levels.iter().rev().enumerate();
    let ranks = ranked
        .flat_map(|(rank, level)| level.symbols.iter().map(move |(kind, _)| (kind, Rank::Declared(rank))));
    let (groups, accounted_for) = (groups(sections, rules), HashSet::new());
    let mut ranker =
        Ranker { sections, rules: HashMap::new(), ranks: ranks.collect(), groups, accounted_for, faults };
    for production in &sections.productions {
        ranker.rules.entry(production.name).or_default().push(production);
    }
    for rule in rules {
        ranker.rule(rule);
    }
    ranker.warn_of_unused_precedence();
}

/// The name that both starts and ends the production, if one does.
fn operand<'t>(production: &Production<'t>) -> Option<&'t str> {
    let (first, last) = (&production.symbols.first()?.0, &production.symbols.last()?.0);
    if let &Kind::Name(name) = first { (first == last).then_some(name) } else { None }
}

fn groups<'t>(sections: &Sections<'t>, rules: &[Rule]) -> HashMap<&'t str, usize> {
    let indexes: HashMap<&str, u32> = rules.iter().map(|rule| &*rule.name.text).zip(0..).collect();
    let mut successors = vec![Vec::new(); rules.len()];
    for production in &sections.productions {
        successors[indexes[production.name] as usize]
            .extend(operand(production).and_then(|name| indexes.get(name)));
    }
    let numbers = graph::component_numbers(&successors);
    sections.productions.iter().map(|it| (it.name, numbers[indexes[it.name] as usize])).collect()
}

/// Whether the production starts with its own rule, and whether it ends with it.
fn openings(production: &Production<'_>) -> (bool, bool) {
    let is_own = |(kind, _): &Symbol<'_>| *kind == Kind::Name(production.name);
    (production.symbols.first().is_some_and(is_own), production.symbols.last().is_some_and(is_own))
}

impl<'s, 't> Ranker<'s, 't> {
    fn rule(&mut self, rule: &mut Rule) {
        let productions = self.rules[&*rule.name.text].clone();
        let has_left = productions.iter().any(|production| openings(production).0);
        let has_right = productions.iter().any(|production| openings(production).1);
        let ranks: Vec<Rank> = productions.iter().map(|production| self.rank(production)).collect();
        let has_levels = has_left && has_right && ranks.iter().any(|rank| matches!(rank, Rank::Declared(_)));
        for (production, &rank) in productions.into_iter().zip(&ranks) {
            // A rule that is open only on the left has no choice for precedence to make.
            self.check(production, rank, has_left && (has_levels || !has_right));
        }
        if !has_levels {
            return;
        }
        let order: Vec<Rank> = distinct(ranks.to_vec());
        for (alternative, rank) in rule.alternatives.iter_mut().zip(ranks) {
            alternative.level = order.partition_point(|&tighter| tighter < rank) as u32;
        }
        let levels = &self.sections.levels;
        let associativity = |rank| match rank {
            Rank::Declared(rank) => levels[levels.len() - 1 - rank].associativity,
            _ => Associativity::Unstated,
        };
        rule.levels = order.into_iter().map(associativity).collect();
    }

    fn is_rule(&self, (kind, _): &Symbol<'t>) -> bool {
        matches!(kind, Kind::Name(name) if self.rules.contains_key(name))
    }

    /// Whether its operands are another rule of its group, as in `sum: expr '+' expr` with `expr: sum`.
    fn is_indirect_operator(&self, production: &Production<'t>) -> bool {
        production.symbols.len() > 1
            && operand(production)
                .is_some_and(|operand| self.groups.get(operand) == self.groups.get(production.name))
    }

    /// The precedence of its first token after an operand, and that of the whole.
    fn sides(&self, production: &Production<'t>) -> (Option<Rank>, Option<Rank>) {
        let rank = |symbol: Option<&Symbol<'t>>| self.ranks.get(&symbol?.0).copied();
        let last_token =
            production.symbols.iter().rfind(|symbol| !self.is_rule(symbol) && !self.sections.needs_prec);
        (rank(production.symbols.get(1)), rank(production.prec.as_ref().or(last_token)))
    }

    fn rank(&self, production: &Production<'t>) -> Rank {
        let (left, whole) = self.sides(production);
        let goes_on_with_rule = production.symbols.get(1).is_some_and(|symbol| self.is_rule(symbol));
        match openings(production) {
            (false, false) => Rank::Tightest,
            (true, false) => left.or(whole.filter(|_| goes_on_with_rule)).unwrap_or(Rank::Tightest),
            (false, true) => whole.unwrap_or(Rank::Loosest),
            (true, true) => whole.or(left).unwrap_or(Rank::Loosest),
        }
    }

    fn check(&mut self, production: &'s Production<'t>, rank: Rank, is_rule_settled: bool) {
        let Production { name, symbols, prec, span, .. } = production;
        let ((left, whole), (is_open_left, is_open_right)) = (self.sides(production), openings(production));
        let is_infix = is_open_left && is_open_right && symbols.len() > 1;
        let message = if is_rule_settled && is_infix && rank == Rank::Loosest {
            "this operator has no precedence, so it becomes the loosest".to_owned()
        } else if is_rule_settled && is_infix && left.is_some_and(|left| left != rank) {
            "this operator's first token has another precedence than the alternative, whose own is used"
                .to_owned()
        } else if is_rule_settled && (is_open_left || is_open_right) {
            return self.accounted_for.extend(symbols.iter().map(|(kind, _)| kind));
        } else if whole.is_some() && !is_open_left && self.is_indirect_operator(production) {
            format!("this operator's precedence is not used, since its operands are not `{name}` itself")
        } else if prec.is_some() {
            format!("this `%prec` is not used, since it does not choose between operators of `{name}`")
        } else {
            return;
        };
        self.accounted_for.extend(symbols.iter().map(|(kind, _)| kind));
        let whole_span = prec
            .as_ref()
            .map_or(*span, |(_, prec)| Span::from(span.start.min(prec.start)..span.end.max(prec.end)));
        self.faults.push(warning(whole_span, message).in_rule(name));
    }

    fn warn_of_unused_precedence(&mut self) {
        let symbols = self.sections.productions.iter().flat_map(|production| &production.symbols);
        let unused: HashSet<&Kind<'t>> =
            symbols.map(|(kind, _)| kind).filter(|kind| !self.accounted_for.contains(kind)).collect();
        for level in &self.sections.levels {
            if let Some((kind, span)) = level.symbols.iter().find(|(kind, _)| unused.contains(kind)) {
                let token = super::spelling(kind).escape_debug();
                let message = format!(
                    "the precedence of `{token}` is not used, since it is no operator of any one rule"
                );
                self.faults.push(warning(*span, message));
            }
        }
    }
}

fn warning(span: Span, message: String) -> Fault {
    Fault::warning("precedence", span, message)
        .help("where a text has several readings, the longest match decides")
}
