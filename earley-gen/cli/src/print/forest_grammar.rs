//! A forest as a grammar whose only sentence is the input, with the same number of readings.
//!
//! `E_0_3` is the rule `E` from before the first token to after the third.

use earley_runtime::__private::packed::{self, Part, Production};
use earley_runtime::Forest;
use std::collections::{HashMap, HashSet};
use std::io::{Result, Write};

pub fn write(forest: &Forest<'_>, directives: &[String], out: &mut dyn Write) -> Result<()> {
    directives.iter().try_for_each(|directive| writeln!(out, "{directive}"))?;
    let productions = packed::productions(forest);
    let names = names(&productions);
    for production in &productions {
        let name = &names[&production.id];
        let bodies: Vec<String> =
            production.alternatives.iter().map(|(_, parts)| body(parts, &names)).collect();
        let mut uses = HashMap::new();
        bodies.iter().for_each(|body| *uses.entry(body).or_insert(0) += 1);
        // Written twice, an alternative would count once. Names keep two such apart.
        let has_twins = uses.len() < bodies.len();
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

/// Some first children of a node are an inlined rule. Names that would be equal get primes.
fn names(productions: &[Production<'_>]) -> HashMap<u32, String> {
    let mut taken = HashSet::new();
    let name = |production: &Production<'_>| {
        let rule = production.node.rule();
        let stem = rule.trim_end_matches('\'');
        let prefix = if production.is_whole_node { "" } else { "_" };
        let mut name = format!(
            "{prefix}{stem}_{}_{}{}",
            production.tokens.start,
            production.tokens.end,
            &rule[stem.len()..]
        );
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
    if parts.is_empty() { "%empty".to_owned() } else { parts.iter().map(show).collect::<Vec<_>>().join(" ") }
}
