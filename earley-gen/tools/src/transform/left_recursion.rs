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

/// A strongly connected component of rules that begin with one another, and their alternatives.
struct Component {
    members: Vec<RuleId>,
    /// The alternatives that begin with no member, each with its rule.
    bases: Vec<(RuleId, Vec<Symbol>)>,
    /// The left-recursive alternatives: the member that comes first, the rule, and what follows that member.
    recursive: Vec<(RuleId, RuleId, Vec<Symbol>)>,
}

pub(super) fn remove(work: &mut Work, roots: &[RuleId]) -> Result<(), Spent> {
    unhide(work)?;
    let corners = work.bnf.graph(|symbols| &symbols[..symbols.len().min(1)]);
    let (component, is_recursive) = (graph::component_numbers(&corners), graph::on_cycles(&corners));

    // A member that is only ever the first symbol of another needs no rule afterwards.
    let mut is_needed = vec![false; corners.len()];
    roots.iter().for_each(|root| is_needed[root.index()] = true);
    let grows = |rule: RuleId, alternative: &Alternative| {
        let first = alternative.symbols.first()?.as_rule()?;
        (component[first.index()] == component[rule.index()]).then_some(first)
    };
    for (rule, alternative) in work.bnf.alternatives() {
        let uses = alternative.rules().skip(usize::from(grows(rule, alternative).is_some()));
        uses.for_each(|used| is_needed[used.index()] = true);
    }

    let mut components = graph::components(&corners);
    components.retain(|members| is_recursive[members[0] as usize]);
    components.iter_mut().for_each(|members| members.sort_unstable());
    components.sort_unstable();
    for members in components {
        let members: Vec<RuleId> = members.into_iter().map(RuleId).collect();
        work.note_rules("left-recursive", members.iter().copied());
        let (mut bases, mut recursive) = (Vec::new(), Vec::new());
        for &rule in &members {
            for alternative in std::mem::take(&mut work.bnf[rule].alternatives) {
                match grows(rule, &alternative) {
                    Some(first) => recursive.push((first, rule, alternative.symbols[1..].to_vec())),
                    None => bases.push((rule, alternative.symbols)),
                }
            }
        }
        let goals: Vec<RuleId> = members.iter().copied().filter(|rule| is_needed[rule.index()]).collect();
        if goals.len() > 1 {
            bases = grouped(&mut work.bnf, &bases);
        }
        let recursion = Component { members, bases, recursive };
        goals.into_iter().try_for_each(|goal| recursion.rewrite(goal, work))?;
    }
    Ok(())
}

fn grouped(bnf: &mut Bnf, bases: &[(RuleId, Vec<Symbol>)]) -> Vec<(RuleId, Vec<Symbol>)> {
    let of_rule = |bases: &[(RuleId, Vec<Symbol>)]| {
        if bases.len() <= MOST_COPIES {
            return bases.to_vec();
        }
        let alternatives = bases.iter().map(|(_, symbols)| Alternative::of(symbols.clone())).collect();
        vec![(bases[0].0, vec![Symbol::Rule(bnf.add_numbered(bases[0].0, alternatives))])]
    };
    bases.chunk_by(|one, other| one.0 == other.0).flat_map(of_rule).collect()
}

impl Component {
    /// The goal becomes a base alternative and then the rest. `A_after_B` is the rest of an `A` whose first `B` has
    /// been read.
    fn rewrite(&self, goal: RuleId, work: &mut Work) -> Result<(), Spent> {
        let Work { bnf, budget, .. } = work;
        let mut after = HashMap::from([(goal, bnf.add_primed(goal))]);
        for &member in self.members.iter().filter(|&&member| member != goal) {
            let name = format!("{}_after_{}", bnf[goal].name.trim_end_matches('\''), bnf[member].name);
            after.insert(member, bnf.add(goal, &name, Vec::new()));
        }
        let bases = self.bases.iter().map(|(rule, symbols)| (goal, symbols, rule));
        let recursive = self.recursive.iter().map(|(first, rule, symbols)| (after[first], symbols, rule));
        for (owner, symbols, found) in bases.chain(recursive) {
            let alternative = Alternative::of(symbols.iter().copied().chain([Symbol::Rule(after[found])]));
            bnf[owner].alternatives.push(budget.pay_for(alternative)?);
        }
        bnf[after[&goal]].alternatives.push(Alternative::default());
        Ok(())
    }
}
