//! What yacc and NLTK say of alternatives.

use super::Alternative;
use crate::syntax::{File, Says};
use std::collections::{HashMap, HashSet};

/// By the name of a rule and the index of an alternative.
pub(super) type Annotations<'f> = HashMap<(&'f str, usize), &'f Says>;

/// Those of a rule that `%override` has replaced are left out.
pub(super) fn of(file: &File) -> Annotations<'_> {
    let (mut overridden, mut annotations) = (HashSet::new(), HashMap::new());
    for rule in file.rules.iter().filter(|rule| file.is_override(&rule.name)) {
        overridden.insert(&*rule.name.text);
    }
    for annotation in file.annotations.iter().filter(|it| !overridden.contains(&*it.rule)) {
        annotations.insert((&*annotation.rule, annotation.index), &annotation.says);
    }
    annotations
}

/// An alternative that is written twice counts once, with the higher probability.
pub(super) fn merge_probabilities(alternatives: &mut [Alternative]) {
    let mut highest = HashMap::new();
    for alternative in alternatives.iter_mut().rev() {
        if let Some(probability) = &mut alternative.probability {
            let known = highest.entry((alternative.rule, &alternative.body)).or_insert(0.0);
            *probability = probability.max(*known);
            *known = *probability;
        }
    }
}
