//! Left factoring: `A = x y | x z` becomes `A = x A'` and `A' = y | z`.

use crate::bnf::{Alternative, Bnf, Symbol};
use indexmap::IndexMap;
use std::collections::VecDeque;

pub(super) fn factor(bnf: &mut Bnf) {
    let mut pending: VecDeque<_> = bnf.ids().collect();
    while let Some(rule) = pending.pop_front() {
        let mut groups: IndexMap<_, Vec<_>> = IndexMap::new();
        for alternative in std::mem::take(&mut bnf[rule].alternatives) {
            groups.entry(alternative.symbols.first().copied()).or_default().push(alternative);
        }
        for mut group in groups.into_values() {
            if group.len() > 1 {
                let length = shared_length(&group);
                let rest = bnf.add_primed(rule);
                let shared = group[0].symbols[..length].iter().copied().chain([Symbol::Rule(rest)]);
                let shared = Alternative::of(shared);
                let tails = group.iter().map(|it| Alternative::of(it.symbols[length..].iter().copied()));
                bnf[rest].alternatives = tails.collect();
                pending.push_back(rest);
                group = vec![shared];
            }
            bnf[rule].alternatives.append(&mut group);
        }
    }
}

fn shared_length(group: &[Alternative]) -> usize {
    let is_shared =
        |(at, symbol): &(usize, &Symbol)| group.iter().all(|it| it.symbols.get(*at) == Some(symbol));
    group[0].symbols.iter().enumerate().take_while(is_shared).count()
}
