//! A forest as a grammar whose only sentence is the input, with the same number of readings.
//!
//! `E_0_3` is the rule `E` from before the first token to after the third.

use earley_gen::Grammar;
use earley_runtime::__private::packed::{self, Part, Production};
use earley_runtime::Forest;
use itertools::Itertools;
use std::collections::{HashMap, HashSet};
use std::io::{Result, Write};

pub fn write(grammar: &Grammar, forest: &Forest<'_>, out: &mut dyn Write) -> Result<()> {
    // These directives make the printed grammar cut the input into the same tokens.
    let grammar = grammar.__stages().grammar;
    if grammar.is_scannerless {
        writeln!(out, "%scannerless;")?;
    }
    let mut skips = grammar.tokens[grammar.token_count..].iter().filter_map(|skip| skip.definition());
    skips.try_for_each(|skip| writeln!(out, "%skip {skip};"))?;
    let productions = packed::productions(forest);
    let names = names(&productions);
    for production in &productions {
        let name = &names[&production.id];
        let bodies = production.alternatives.iter().map(|(_, parts)| body(parts, &names)).collect_vec();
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
    Ok(())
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

fn body(parts: &[Part<'_>], names: &HashMap<u32, String>) -> String {
    let show = |part: &Part<'_>| {
        let label =
            part.child.and_then(|child| child.label()).map_or(String::new(), |label| format!("{label}:"));
        match part.production {
            Some(id) => label + &names[&id],
            None => format!("{label}{:?}", part.child.map_or("", |token| token.text())),
        }
    };
    if parts.is_empty() { "%empty".to_owned() } else { parts.iter().map(show).join(" ") }
}
