//! What the passes share: the grammar so far, the budget, the explanation, and clearing up.

use super::{Pass, chain, cnf, empty, factor, file, left_recursion, useless};
use crate::bnf::{Alternative, Bnf, Budget, Derivers, Id, Rule, RuleId, Spent};
use earley_gen_core::limits::ITEMS;
use itertools::Itertools;
use std::collections::HashSet;

pub(super) struct Work {
    pub bnf: Bnf,
    pub budget: Budget,
    pub explanation: Vec<String>,
}

impl Work {
    pub fn new(mut bnf: Bnf) -> Self {
        drop_undefined(&mut bnf);
        Self { bnf, budget: Budget(ITEMS), explanation: Vec::new() }
    }

    pub fn run(&mut self, pass: Pass) -> Result<(), Spent> {
        self.budget = Budget(ITEMS);
        self.explanation.push(format!("pass {pass}"));
        let before = self.bnf.rules.clone();
        match pass {
            Pass::Useless => useless::remove(self),
            Pass::Empty => self.run_and_clean(empty::remove)?,
            Pass::Chain => self.run_and_clean(chain::remove)?,
            Pass::LeftRecursion => self.run_and_clean(left_recursion::remove)?,
            Pass::Factor => factor::factor(&mut self.bnf),
            Pass::Cnf => cnf::convert(self)?,
        }
        self.explain_changes(&before);
        Ok(())
    }

    /// Runs a pass, and removes the rules that it made useless. Those that were useless before are left alone.
    ///
    /// The pass is told the roots: the rules that must stay, whether or not another uses them.
    pub fn run_and_clean(
        &mut self,
        pass: fn(&mut Self, &[RuleId]) -> Result<(), Spent>,
    ) -> Result<(), Spent> {
        let bnf = &self.bnf;
        let (was_productive, was_reached) = (bnf.productive().members, bnf.reachable(bnf.starts.clone()));
        let unreached = bnf.ids().filter(|rule| !was_reached[rule.index()]);
        let roots: Vec<RuleId> = bnf.starts.iter().copied().chain(unreached).collect();
        pass(self, &roots)?;

        let bnf = &mut self.bnf;
        let mut kept = bnf.productive().members;
        kept.iter_mut().zip(was_productive).for_each(|(is_kept, was_productive)| *is_kept |= !was_productive);
        bnf.retain(&kept);
        drop_undefined(bnf);
        bnf.retain(&bnf.reachable(roots));
        bnf.drop_duplicates();
        Ok(())
    }

    pub fn note(&mut self, line: &str) {
        self.explanation.push(format!("  {line}"));
    }

    pub fn note_rules(&mut self, title: &str, rules: impl IntoIterator<Item = RuleId>) {
        let names: Vec<&str> = rules.into_iter().map(|rule| &*self.bnf[rule].name).collect();
        self.note(&format!("{title}: {}", if names.is_empty() { "none".into() } else { names.join(", ") }));
    }

    pub fn note_rounds(&mut self, title: &str, found: &Derivers) {
        for (number, round) in (1..).zip(&found.rounds) {
            self.note_rules(&format!("{title}, round {number} adds"), round.iter().map(|&(rule, _)| rule));
        }
        if found.rounds.is_empty() {
            self.note_rules(title, []);
        }
    }

    fn explain_changes(&mut self, before: &[Rule]) {
        let mut lines = Vec::new();
        for rule in self.bnf.ids().sorted_by_key(|&rule| file::rank(&self.bnf, rule)) {
            let old = before.get(rule.index()).map_or(&[][..], |old| &old.alternatives);
            let Rule { name, alternatives: new, .. } = &self.bnf[rule];
            for (sign, these, those) in [('-', old, &new[..]), ('+', new, old)] {
                let those: HashSet<_> = those.iter().map(|alternative| &alternative.symbols).collect();
                let changed = these.iter().filter(|alternative| !those.contains(&alternative.symbols));
                lines.extend(changed.map(|it| format!("{sign} {name} = {}", self.bnf.spell(&it.symbols))));
            }
        }
        if lines.is_empty() {
            self.note("nothing changes");
        }
        lines.iter().for_each(|line| self.note(line));
    }
}

/// The notation cannot write a rule without alternatives. So this drops each alternative that uses one, which may leave
/// more such rules.
fn drop_undefined(bnf: &mut Bnf) {
    let alternatives: Vec<(RuleId, &Alternative)> = bnf.alternatives().collect();
    let mut users = vec![Vec::new(); bnf.rules.len()];
    for (index, (_, alternative)) in alternatives.iter().enumerate() {
        alternative.rules().for_each(|used| users[used.index()].push(index));
    }
    let mut counts: Vec<usize> = bnf.rules.iter().map(|rule| rule.alternatives.len()).collect();
    let mut undefined: Vec<RuleId> = bnf.ids().filter(|rule| counts[rule.index()] == 0).collect();
    let mut dropped = HashSet::new();
    while let Some(rule) = undefined.pop() {
        for &user in users[rule.index()].iter().filter(|&&user| dropped.insert(user)) {
            let (owner, _) = alternatives[user];
            counts[owner.index()] -= 1;
            undefined.extend((counts[owner.index()] == 0).then_some(owner));
        }
    }
    bnf.retain(&counts.into_iter().map(|count| count > 0).collect::<Vec<_>>());
}
