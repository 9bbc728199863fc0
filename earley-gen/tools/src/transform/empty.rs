//! Removes empty alternatives: each alternative is written with and without each symbol that can be empty.

use super::work::Work;
use crate::bnf::{Alternative, Bnf, Derivers, Id, RuleId, Spent, Symbol};
use itertools::Itertools;

/// Each symbol that can be empty doubles its alternative. One with more is cut into pieces first, so growth is linear.
const MOST_OPTIONAL: usize = 4;

pub(super) fn remove(work: &mut Work, _: &[RuleId]) -> Result<(), Spent> {
    let nullable = work.bnf.nullable();
    work.note_rounds("nullable", &nullable);
    let Work { bnf, budget, .. } = work;
    let mut starts = bnf.starts.clone();
    starts.retain(|start| nullable.members[start.index()]);
    starts.iter().for_each(|&start| set_apart(bnf, start));
    cut_long(bnf);

    let nullable = bnf.nullable();
    for rule in bnf.ids() {
        let mut alternatives = Vec::new();
        for whole in &bnf[rule].alternatives {
            for form in forms(whole, &nullable) {
                let says_nothing = form.chain() == Some(rule) && form != *whole;
                if !form.symbols.is_empty() && !says_nothing {
                    alternatives.push(budget.pay_for(form)?);
                }
            }
        }
        alternatives.extend(starts.contains(&rule).then(Alternative::default));
        bnf[rule].alternatives = alternatives;
    }
    Ok(())
}

/// A start rule that keeps the empty sentence may not occur in any right side. So it keeps its name, and a new rule
/// takes over its alternatives and its uses.
fn set_apart(bnf: &mut Bnf, start: RuleId) {
    if bnf.alternatives().all(|(_, alternative)| alternative.rules().all(|used| used != start)) {
        return;
    }
    let alternatives = std::mem::take(&mut bnf[start].alternatives);
    let inner = Symbol::Rule(bnf.add_numbered(start, alternatives));
    let symbols = bnf.rules.iter_mut().flat_map(|rule| &mut rule.alternatives).flat_map(|it| &mut it.symbols);
    symbols.filter(|symbol| **symbol == Symbol::Rule(start)).for_each(|symbol| *symbol = inner);
    bnf[start].alternatives = vec![Alternative::of([inner])];
}

fn cut_long(bnf: &mut Bnf) {
    let nullable = bnf.nullable();
    bnf.edit_alternatives(|bnf, rule, alternative| {
        let mut optional = alternative.symbols.iter().positions(|&it| nullable.has(it)).collect_vec();
        while optional.len() > MOST_OPTIONAL {
            // The piece replaces its first symbol, and counts as one.
            optional.truncate(optional.len() + 1 - MOST_OPTIONAL);
            alternative.fold_tail(optional[optional.len() - 1], |piece| bnf.add_numbered(rule, vec![piece]));
        }
    });
}

/// Every choice of the symbols that can be empty, the fullest first.
fn forms(whole: &Alternative, nullable: &Derivers) -> Vec<Alternative> {
    let mut forms = vec![Alternative { node: whole.node, ..Alternative::default() }];
    for (at, &symbol) in whole.symbols.iter().enumerate() {
        let longer = |mut form: Alternative| {
            form.head = form.head.or((whole.head == Some(at)).then_some(form.symbols.len()));
            form.symbols.push(symbol);
            form
        };
        forms = if nullable.has(symbol) {
            forms.into_iter().flat_map(|form| [longer(form.clone()), form]).collect()
        } else {
            forms.into_iter().map(longer).collect()
        };
    }
    forms
}
