//! A forest as a grammar whose only sentence is the input, with the same number of readings.
//!
//! `E_0_3` is the rule `E` from before the first token to after the third.
//!
//! Where the original's skips depend on rules, guards or layout, no `%skip` could stand for them. The skipped text is
//! then written out as literals, and each layout token is an empty rule.

use crate::print::gaps::Gaps;
use earley_gen::Grammar;
use earley_runtime::__private::packed::{self, Part, Production};
use earley_runtime::Forest;
use itertools::Itertools;
use std::collections::{HashMap, HashSet};
use std::io::{Result, Write};

pub fn write(grammar: &Grammar, text: &str, forest: &Forest<'_>, out: &mut dyn Write) -> Result<()> {
    // These directives make the printed grammar cut the input into the same tokens.
    let grammar = grammar.__stages().grammar;
    if grammar.is_scannerless {
        writeln!(out, "%scannerless;")?;
    }
    let (productions, skips) = (packed::productions(forest), &grammar.tokens[grammar.token_count..]);
    let (names, is_guarded) = (names(&productions), skips.iter().any(|skip| !skip.guards.is_empty()));
    let gaps = (is_guarded || grammar.skip_sets.len() > 1 || grammar.layout.is_some())
        .then(|| Gaps::new(text, &productions));
    match gaps.as_ref().map(|gaps| gaps.around(&productions[0].tokens)) {
        None => {
            let mut skips = skips.iter().filter_map(|skip| skip.definition());
            skips.try_for_each(|skip| writeln!(out, "%skip {skip};"))?;
        }
        Some(["", ""]) => {}
        Some([before, after]) => {
            let items = [literal(before), Some(names[&0].clone()), literal(after)];
            writeln!(out, "text = {};", items.into_iter().flatten().join(" "))?;
        }
    }
    for production in &productions {
        let name = &names[&production.id];
        let bodies =
            production.alternatives.iter().map(|(_, parts)| body(parts, &names, gaps.as_ref())).collect_vec();
        // An alternative that is written twice counts once, unless the two have different names.
        let has_twins = !bodies.iter().all_unique();
        write!(out, "{name} =")?;
        for (index, (body, (reading, _))) in bodies.iter().zip(&production.alternatives).enumerate() {
            if index > 0 {
                write!(out, "\n{:indent$} |", "", indent = name.chars().count())?;
            }
            write!(out, " {body}")?;
            match reading.and_then(|reading| reading.alternative()) {
                name if has_twins => write!(out, " -> {}_{}", name.unwrap_or("reading"), index + 1)?,
                Some(name) => write!(out, " -> {name}")?,
                None => {}
            }
        }
        writeln!(out, ";")?;
    }
    let parts = productions.iter().flat_map(|it| &it.alternatives).flat_map(|(_, parts)| parts);
    let empty = parts.filter_map(|part| part.child).filter(|it| it.kind().is_some() && it.text().is_empty());
    empty.map(|token| token.name()).unique().try_for_each(|name| writeln!(out, "{name} = %empty;"))
}

/// Names each production. One that holds only a node's first children is an inlined rule, and names that would be
/// equal get primes.
fn names(productions: &[Production<'_>]) -> HashMap<u32, String> {
    let mut taken = HashSet::new();
    let name = |production: &Production<'_>| {
        let rule = production.node.rule();
        let stem = rule.trim_end_matches('\'');
        let prefix = if production.is_whole_node { "" } else { "_" };
        let (tokens, primes) = (&production.tokens, &rule[stem.len()..]);
        let mut name = format!("{prefix}{stem}_{}_{}{primes}", tokens.start, tokens.end);
        while !taken.insert(name.clone()) {
            name.push('\'');
        }
        (production.id, name)
    };
    productions.iter().map(name).collect()
}

fn body(parts: &[Part<'_>], names: &HashMap<u32, String>, gaps: Option<&Gaps<'_>>) -> String {
    let (mut items, mut last) = (Vec::new(), None);
    for part in parts {
        if let Some(gaps) = gaps.filter(|_| !part.tokens.is_empty()) {
            items.extend(
                last.replace(&part.tokens).and_then(|last| literal(gaps.between(last, &part.tokens))),
            );
        }
        let label =
            part.child.and_then(|child| child.label()).map_or(String::new(), |label| format!("{label}:"));
        let token =
            || part.child.map(|token| literal(token.text()).unwrap_or_else(|| token.name().to_owned()));
        items.push(label + &part.production.map(|id| names[&id].clone()).or_else(token).unwrap_or_default());
    }
    if parts.is_empty() { "%empty".to_owned() } else { items.join(" ") }
}

fn literal(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| format!("{text:?}"))
}
