//! Turns yacc's precedence, which belongs to tokens, into levels, which belong to one rule's alternatives.
//!
//! Yacc weighs an alternative that ends with an operand against the token that follows that operand. So the right
//! side of an operator has its alternative's precedence, and the left side that of its first token. Levels can say
//! the same where the operands are the rule itself. Without a precedence yacc shifts: a postfix is then the tightest,
//! and a prefix the loosest.
//!
//! These levels are the nearest that the notation can say, and `convert` prints them. A parser keeps them only where
//! they agree with yacc.

use super::lexer::Kind;
use super::sections::{Production, Sections, Symbol};
use crate::fault::{Fault, Faults};
use crate::sets::distinct;
use crate::syntax::{Associativity, Rule};
use std::collections::HashMap;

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
    faults: &'s mut Faults,
}

pub(super) fn assign(sections: &Sections<'_>, rules: &mut [Rule], faults: &mut Faults) {
    let ranked = sections.levels.iter().rev().enumerate();
    let ranks = ranked
        .flat_map(|(rank, level)| level.symbols.iter().map(move |(kind, _)| (kind, Rank::Declared(rank))));
    let mut ranker = Ranker { sections, rules: HashMap::new(), ranks: ranks.collect(), faults };
    for production in &sections.productions {
        ranker.rules.entry(production.name).or_default().push(production);
    }
    for rule in rules {
        ranker.rule(rule);
    }
}

/// Whether the production starts with its own rule, and whether it ends with it.
fn openings(production: &Production<'_>) -> (bool, bool) {
    let is_own = |(kind, _): &Symbol<'_>| *kind == Kind::Name(production.name);
    (production.symbols.first().is_some_and(is_own), production.symbols.last().is_some_and(is_own))
}

impl<'t> Ranker<'_, 't> {
    fn rule(&mut self, rule: &mut Rule) {
        let productions = self.rules[&*rule.name.text].clone();
        let has_left = productions.iter().any(|production| openings(production).0);
        let has_right = productions.iter().any(|production| openings(production).1);
        let ranks: Vec<Rank> = productions.iter().map(|production| self.rank(production)).collect();
        let has_levels = has_left && has_right && ranks.iter().any(|rank| matches!(rank, Rank::Declared(_)));
        if !has_levels {
            return;
        }
        for (production, &rank) in productions.into_iter().zip(&ranks) {
            if rank == Rank::Loosest && openings(production) == (true, true) && production.symbols.len() > 1 {
                let message = "this operator has no precedence, unlike others of its rule";
                let help =
                    "yacc shifts where it meets another; give it one with `%left`, `%right` or `%nonassoc`";
                self.faults.push(
                    Fault::warning("precedence", production.span, message)
                        .help(help)
                        .in_rule(production.name),
                );
            }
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
}
