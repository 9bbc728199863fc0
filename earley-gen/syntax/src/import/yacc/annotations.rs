//! Notes for each alternative what yacc's resolution of conflicts needs to know of it.

use super::lexer::Kind;
use super::sections::{Sections, Symbol};
use crate::syntax::{Annotation, Precedence, Production, Says};
use std::collections::{HashMap, HashSet};

/// One for each production, in order.
pub(super) fn of(sections: &Sections<'_>) -> Vec<Annotation> {
    let &Sections { ref levels, ref productions, needs_prec, is_glr, is_lr1, .. } = sections;
    let mut precedences: HashMap<&Kind<'_>, Precedence> = HashMap::new();
    for (level, declared) in (0..).zip(levels) {
        let precedence = Precedence { level, associativity: declared.associativity };
        precedences.extend(declared.symbols.iter().map(|(kind, _)| (kind, precedence)));
    }
    let precedence = |(kind, _): &Symbol<'_>| precedences.get(kind).copied();
    let rules: HashSet<&str> = productions.iter().map(|production| production.name).collect();
    let is_token = |(kind, _): &&Symbol<'_>| !matches!(kind, Kind::Name(name) if rules.contains(name));

    let (mut annotations, mut counts) = (Vec::new(), HashMap::<&str, usize>::new());
    for (order, written) in (0..).zip(productions) {
        let last_token = written.symbols.iter().rfind(is_token).filter(|_| !needs_prec);
        let production = Production {
            order,
            precedence: written.prec.as_ref().or(last_token).and_then(precedence),
            symbols: written.symbols.iter().map(precedence).collect(),
            actions: written.actions.clone(),
            rank: if is_glr { written.dprec } else { 0 },
            ends_text: false,
            is_glr,
            is_lr1,
        };
        let count = counts.entry(written.name).or_default();
        annotations.push(Annotation {
            rule: written.name.to_owned(),
            index: *count,
            says: Says::Yacc(production),
        });
        *count += 1;
    }
    annotations
}
