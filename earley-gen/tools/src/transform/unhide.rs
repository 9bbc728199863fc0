//! Turns hidden left recursion, which lies behind symbols that can be empty, into plain left recursion. Afterwards a
//! rule leads back to itself only through first symbols, and never without a token after them.

use super::work::Work;
use crate::bnf::{Alternative, Bnf, Budget, Derivers, Id, RuleId, Spent, Symbol};
use earley_gen_core::graph;
use itertools::chain;
use std::collections::{BTreeMap, HashMap, HashSet};

/// Splits each nullable rule that hides left recursion into `N = N_2 | %empty` and an `N_2` that cannot be empty.
struct Splitter<'w> {
    bnf: &'w mut Bnf,
    budget: &'w mut Budget,
    nullable: Derivers,
    nonempty_rules: HashMap<RuleId, RuleId>,
    pending: Vec<(RuleId, RuleId)>,
}

pub(super) fn unhide(work: &mut Work) -> Result<(), Spent> {
    let nullable = work.bnf.nullable();
    let mut hidden = work.bnf.hidden_left_recursion(&nullable);
    hidden.dedup();
    if !hidden.is_empty() {
        work.note_rounds("nullable", &nullable);
        work.note_rules("left-recursive behind those", hidden.iter().copied());
    }
    let (nonempty_rules, pending) = Default::default();
    let mut splitter =
        Splitter { bnf: &mut work.bnf, budget: &mut work.budget, nullable, nonempty_rules, pending };
    splitter.open_fronts(&hidden)?;
    while splitter.open_tails()? {}
    merge_cycles(work);
    Ok(())
}

impl Splitter<'_> {
    /// Makes each alternative begin with a symbol that cannot be empty, in all rules on a cycle with a hidden one.
    fn open_fronts(&mut self, hidden: &[RuleId]) -> Result<(), Spent> {
        let component = graph::component_numbers(&self.bnf.left_corners(&self.nullable));
        let troubled: HashSet<usize> = hidden.iter().map(|rule| component[rule.index()]).collect();
        for rule in self.bnf.ids().filter(|rule| troubled.contains(&component[rule.index()])) {
            if self.nullable.members[rule.index()] {
                self.nonempty(rule);
            } else {
                self.bnf[rule].alternatives = self.nonempty_alternatives(rule)?;
            }
        }
        self.split_pending()
    }

    /// On a cycle, `A = B N` becomes `A = B N_2 | B`. Tells whether there was any, as new rules may have more.
    fn open_tails(&mut self) -> Result<bool, Spent> {
        let component = graph::component_numbers(&self.bnf.units(&self.nullable));
        let mut has_changed = false;
        for rule in self.bnf.ids() {
            for alternative in std::mem::take(&mut self.bnf[rule].alternatives) {
                if let [Symbol::Rule(first), ref tail @ ..] = alternative.symbols[..]
                    && component[first.index()] == component[rule.index()]
                    && !tail.is_empty()
                    && self.nullable.has_all(tail)
                {
                    has_changed = true;
                    let tails = self.nonempty_forms(tail)?.into_iter().chain([Alternative::default()]);
                    let forms = tails.map(|it| Alternative::of(chain!([Symbol::Rule(first)], it.symbols)));
                    self.bnf[rule].alternatives.extend(forms);
                } else {
                    self.bnf[rule].alternatives.push(alternative);
                }
            }
        }
        self.split_pending().map(|()| has_changed)
    }

    /// The rule for all that `rule` derives but the empty text.
    fn nonempty(&mut self, rule: RuleId) -> RuleId {
        *self.nonempty_rules.entry(rule).or_insert_with(|| {
            let nonempty = self.bnf.add_numbered(rule, Vec::new());
            self.pending.push((rule, nonempty));
            nonempty
        })
    }

    fn split_pending(&mut self) -> Result<(), Spent> {
        while let Some((rule, nonempty)) = self.pending.pop() {
            self.bnf[nonempty].alternatives = self.nonempty_alternatives(rule)?;
            self.bnf[rule].alternatives =
                vec![Alternative::of([Symbol::Rule(nonempty)]), Alternative::default()];
        }
        Ok(())
    }

    fn nonempty_alternatives(&mut self, rule: RuleId) -> Result<Vec<Alternative>, Spent> {
        let mut forms = Vec::new();
        for alternative in std::mem::take(&mut self.bnf[rule].alternatives) {
            forms.extend(self.nonempty_forms(&alternative.symbols)?);
        }
        Ok(forms)
    }

    /// A form for each symbol that can be the first to take a token.
    fn nonempty_forms(&mut self, symbols: &[Symbol]) -> Result<Vec<Alternative>, Spent> {
        let (leading, mut forms) = (self.nullable.leading(symbols), Vec::new());
        for (at, &symbol) in symbols.iter().enumerate().take(leading + 1) {
            let nullable = symbol.as_rule().filter(|_| at < leading);
            let first = nullable.map_or(symbol, |rule| Symbol::Rule(self.nonempty(rule)));
            let form = Alternative::of(chain!([first], symbols[at + 1..].iter().copied()));
            forms.push(self.budget.pay_for(form)?);
        }
        Ok(forms)
    }
}

/// Rules on a cycle of chains derive the same. The first gets all their alternatives, and the others lead to it.
fn merge_cycles(work: &mut Work) {
    let component =
        graph::component_numbers(&work.bnf.graph(|symbols| if symbols.len() == 1 { symbols } else { &[] }));
    let mut cycles: BTreeMap<usize, Vec<RuleId>> = BTreeMap::new();
    work.bnf.ids().for_each(|rule| cycles.entry(component[rule.index()]).or_default().push(rule));
    for (number, members) in cycles {
        let mut alternatives = Vec::new();
        for &member in &members {
            let chain = vec![Alternative::of([Symbol::Rule(members[0])])];
            alternatives.extend(std::mem::replace(&mut work.bnf[member].alternatives, chain));
        }
        let count = alternatives.len();
        alternatives.retain(|it| it.chain().is_none_or(|next| component[next.index()] != number));
        if alternatives.len() < count {
            work.note_rules("a cycle, merged into its first rule", members.iter().copied());
        }
        work.bnf[members[0]].alternatives = alternatives;
    }
    work.bnf.drop_duplicates();
}
