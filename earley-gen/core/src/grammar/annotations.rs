//! Hands what yacc and NLTK say of alternatives on to the resolved ones.

use super::{Expr, Grammar};
use crate::syntax::{File, Production, Rule, Says};
use std::collections::{HashMap, HashSet};

/// By the name of a rule and the index of an alternative.
pub(super) struct Annotations<'f>(HashMap<(&'f str, usize), &'f Says>);

impl<'f> Annotations<'f> {
    /// Those of a rule that `%override` has replaced are left out.
    pub fn of(file: &'f File) -> Self {
        let overrides = file.rules.iter().filter(|rule| file.is_override(&rule.name));
        let overridden: HashSet<&str> = overrides.map(|rule| &*rule.name.text).collect();
        let kept = file.annotations.iter().filter(|it| !overridden.contains(&*it.rule));
        Self(kept.map(|it| ((&*it.rule, it.index), &it.says)).collect())
    }

    /// What sets an alternative apart from another of the same symbols. Only if this is equal can yacc never take the
    /// later one.
    pub fn behaviour(&self, rule: &Rule, index: usize) -> Option<Production> {
        let Says::Yacc(production) = self.0.get(&(&*rule.name.text, index))? else { return None };
        Some(Production { order: 0, ..production.clone() })
    }
}

pub(super) fn attach(file: &File, grammar: &mut Grammar) {
    let Annotations(all) = Annotations::of(file);
    if all.is_empty() {
        return;
    }
    for alternative in &mut grammar.alternatives {
        match all.get(&(&*grammar.rules[alternative.rule.0 as usize].name, alternative.index as usize)) {
            Some(Says::Yacc(production)) => alternative.production = Some(production.clone()),
            Some(&&Says::Probability(probability)) => alternative.probability = Some(probability),
            None => {}
        }
    }
    // An alternative that is written twice counts once, with the higher probability.
    let mut highest = HashMap::new();
    for alternative in grammar.alternatives.iter_mut().rev() {
        if let Some(probability) = &mut alternative.probability {
            let known = highest.entry((alternative.rule, &alternative.body)).or_insert(0.0);
            *probability = probability.max(*known);
            *known = *probability;
        }
    }
}

impl Expr {
    /// The items of an alternative in plain BNF.
    pub fn items(&self) -> &[Self] {
        if let Self::Sequence(items) = self { items } else { std::slice::from_ref(self) }
    }
}
