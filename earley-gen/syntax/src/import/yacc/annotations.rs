//! Notes for each alternative what yacc's resolution of conflicts needs to know of it.

use super::sections::{Sections, Symbol};
use crate::syntax::{Annotation, Precedence, Production, Says};
use std::collections::HashMap;

/// One for each production, in order.
pub(super) fn of(sections: &Sections<'_>) -> Vec<Annotation> {
    let &Sections { ref levels, ref productions, is_glr, is_lr1, .. } = sections;
    let (mut level_of, mut counts, mut annotations) = (HashMap::new(), HashMap::new(), Vec::new());
    for (level, declared) in levels.iter().enumerate() {
        level_of.extend(declared.symbols.iter().map(|(kind, _)| (kind, level)));
    }
    let precedence = |(kind, _): &Symbol<'_>| {
        let level = *level_of.get(kind)?;
        Some(Precedence { level: level as u32, associativity: levels[level].associativity })
    };
    for written in productions {
        let production = Production {
            order: annotations.len() as u32,
            precedence: sections.deciding(written).and_then(precedence),
            symbols: written.symbols.iter().map(precedence).collect(),
            actions: written.actions.clone(),
            rank: if is_glr { written.dprec } else { 0 },
            ends_text: false,
            is_glr,
            is_lr1,
        };
        let (count, says) = (counts.entry(written.name).or_insert(0), Says::Yacc(production));
        annotations.push(Annotation { rule: written.name.to_owned(), index: *count, says });
        *count += 1;
    }
    annotations
}
