//! Removes left recursion by the left-corner transform, on the left-recursive rules alone (Moore, Removing Left
//! Recursion from Context-Free Grammars, 2000).
//!
//! Substituting rules into one another can grow exponentially, and this is quadratic at worst. On direct recursion the
//! two agree: `A = A x | y` becomes `A = y A'` and `A' = x A' | %empty`.

use super::unhide::unhide;
use super::work::Work;
use crate::bnf::{Alternative, Bnf, Id, RuleId, Spent, Symbol};
use earley_gen_core::graph;
use std::collections::HashMap;

/// Where several rules would each get a copy of more ways to begin than this, the ways get a rule of their own.
const MOST_COPIES: usize = 3;

/// Rules that begin with one another, and their alternatives.
struct Knot {
    members: Vec<RuleId>,
    /// Those that begin outside the knot, each with its rule.
    seeds: Vec<(RuleId, Vec<Symbol>)>,
    /// The others: the member that comes first, the rule, and what follows that member.
    growths: Vec<(RuleId, RuleId, Vec<Symbol>)>,
}

pub(super) fn remove(work: &mut Work, roots: &[RuleId]) -> Result<(), Spent> {
    unhide(work)?;
    let corners = work.bnf.graph(|symbols| &symbols[..symbols.len().min(1)]);
    let (component, is_recursive) = (graph::component_numbers(&corners), graph::on_cycles(&corners));

    // A member that is only ever the first symbol of another needs no rule afterwards.
    let mut is_needed = vec![false; corners.len()];
    roots.iter().for_each(|root| is_needed[root.index()] = true);
    let grows = |rule: RuleId, alternative: &Alternative| {
        alternative
            .symbols
            .first()?
            .as_rule()
            .filter(|first| component[first.index()] == component[rule.index()])
    };
    for (rule, alternative) in work.bnf.alternatives() {
        let uses = alternative.rules().skip(usize::from(grows(rule, alternative).is_some()));
        uses.for_each(|used| is_needed[used.index()] = true);
    }

    let mut knots = graph::components(&corners);
    knots.retain(|members| is_recursive[members[0] as usize]);
    knots.iter_mut().for_each(|members| members.sort_unstable());
    knots.sort_unstable();
    for members in knots {
        let members: Vec<RuleId> = members.into_iter().map(RuleId).collect();
        work.note_rules("left-recursive", members.iter().copied());
        let (mut seeds, mut growths) = (Vec::new(), Vec::new());
        for &rule in &members {
            for alternative in std::mem::take(&mut work.bnf[rule].alternatives) {
                match grows(rule, &alternative) {
                    Some(first) => growths.push((first, rule, alternative.symbols[1..].to_vec())),
                    None => seeds.push((rule, alternative.symbols)),
                }
            }
        }
        let goals: Vec<RuleId> = members.iter().copied().filter(|rule| is_needed[rule.index()]).collect();
        if goals.len() > 1 {
            seeds = grouped(&mut work.bnf, &seeds);
        }
        let knot = Knot { members, seeds, growths };
        goals.into_iter().try_for_each(|goal| knot.rewrite(goal, work))?;
    }
    Ok(())
}

fn grouped(bnf: &mut Bnf, seeds: &[(RuleId, Vec<Symbol>)]) -> Vec<(RuleId, Vec<Symbol>)> {
    let of_rule = |seeds: &[(RuleId, Vec<Symbol>)]| {
        if seeds.len() <= MOST_COPIES {
            return seeds.to_vec();
        }
        let alternatives = seeds.iter().map(|(_, symbols)| Alternative::of(symbols.clone())).collect();
        vec![(seeds[0].0, vec![Symbol::Rule(bnf.add_numbered(seeds[0].0, alternatives))])]
    };
    seeds.chunk_by(|one, other| one.0 == other.0).flat_map(of_rule).collect()
}

impl Knot {
    /// The goal becomes a seed and then the rest. `A_after_B` is the rest of an `A` whose first `B` has been read.
    fn rewrite(&self, goal: RuleId, work: &mut Work) -> Result<(), Spent> {
        let Work { bnf, budget, .. } = work;
        let mut after = HashMap::from([(goal, bnf.add_primed(goal))]);
        for &member in self.members.iter().filter(|&&member| member != goal) {
            let name = format!("{}_after_{}", bnf[goal].name.trim_end_matches('\''), bnf[member].name);
            after.insert(member, bnf.add(goal, &name, Vec::new()));
        }
        let seeds = self.seeds.iter().map(|(rule, symbols)| (goal, symbols, rule));
        let growths = self.growths.iter().map(|(first, rule, symbols)| (after[first], symbols, rule));
        for (owner, symbols, found) in seeds.chain(growths) {
            let alternative = Alternative::of(symbols.iter().copied().chain([Symbol::Rule(after[found])]));
            bnf[owner].alternatives.push(budget.pay_for(alternative)?);
        }
        bnf[after[&goal]].alternatives.push(Alternative::default());
        Ok(())
    }
}
