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
use super::sections::{Level, Production, Sections, Symbol};
use crate::by_name::ByName;
use crate::fault::{Fault, Faults};
use crate::sets::distinct;
use crate::syntax::{Associativity::Unstated, Rule};
use std::collections::HashMap;

/// How loosely a level binds. Between the two extremes, it counts the declarations from the last.
type Rank = usize;
const TIGHTEST: Rank = 0;
const LOOSEST: Rank = usize::MAX;

type Ranks<'s, 't> = HashMap<&'s Kind<'t>, Rank>;

pub(super) fn assign(sections: &Sections<'_>, rules: &mut [Rule], faults: &mut Faults) {
    let (mut ranks, mut productions) = (Ranks::new(), ByName::default());
    for (index, level) in sections.levels.iter().rev().enumerate() {
        ranks.extend(level.symbols.iter().map(|(kind, _)| (kind, index + 1)));
    }
    sections.productions.iter().for_each(|production| productions.group(production.name).push(production));
    for rule in rules {
        let productions = productions.get(&rule.name.text);
        let ranks: Vec<Rank> = productions.iter().map(|it| rank(it, sections, &ranks)).collect();
        let has_left = productions.iter().any(|production| openings(production).0);
        let has_right = productions.iter().any(|production| openings(production).1);
        if has_left && has_right && ranks.iter().any(|&rank| rank != TIGHTEST && rank != LOOSEST) {
            warn_of_unranked(productions, &ranks, faults);
            set_levels(rule, &ranks, &sections.levels);
        }
    }
}

/// Whether the production starts with its own rule, and whether it ends with it.
fn openings(production: &Production<'_>) -> (bool, bool) {
    let is_own = |(kind, _): &Symbol<'_>| *kind == Kind::Name(production.name);
    (production.symbols.first().is_some_and(is_own), production.symbols.last().is_some_and(is_own))
}

fn warn_of_unranked(productions: &[&Production<'_>], ranks: &[Rank], faults: &mut Faults) {
    for (index, production) in productions.iter().enumerate() {
        if ranks[index] == LOOSEST && openings(production) == (true, true) && production.symbols.len() > 1 {
            let message = "this operator has no precedence, unlike others of its rule";
            let help =
                "yacc shifts where it meets another; give it one with `%left`, `%right` or `%nonassoc`";
            let fault = Fault::warning("precedence", production.span, message);
            faults.push(fault.help(help).in_rule(production.name));
        }
    }
}

fn set_levels(rule: &mut Rule, ranks: &[Rank], declared: &[Level<'_>]) {
    let order = distinct(ranks.to_vec());
    for (index, alternative) in rule.alternatives.iter_mut().enumerate() {
        alternative.level = order.partition_point(|&tighter| tighter < ranks[index]) as u32;
    }
    for rank in order {
        let is_declared = rank != TIGHTEST && rank != LOOSEST;
        rule.levels.push(if is_declared { declared[declared.len() - rank].associativity } else { Unstated });
    }
}

fn rank<'t>(production: &Production<'t>, sections: &Sections<'t>, ranks: &Ranks<'_, 't>) -> Rank {
    let rank = |symbol: Option<&Symbol<'t>>| ranks.get(&symbol?.0).copied();
    let after_operand = production.symbols.get(1);
    let (left, whole) = (rank(after_operand), rank(sections.deciding(production)));
    let goes_on_with_rule = after_operand.is_some_and(|symbol| sections.is_rule(symbol));
    match openings(production) {
        (false, false) => TIGHTEST,
        (true, false) => left.or(whole.filter(|_| goes_on_with_rule)).unwrap_or(TIGHTEST),
        (false, true) => whole.unwrap_or(LOOSEST),
        (true, true) => whole.or(left).unwrap_or(LOOSEST),
    }
}
