//! `earley sets`: the nullable rules, the FIRST, FOLLOW and selection sets, and the LL(1) table.

use super::ReportFormat;
use crate::grammar::GrammarArguments;
use crate::output::Outcome;
use crate::print::table::{Cell, PAGE, cell, width, write_table};
use earley_gen::{Grammar, RuleSets, Stages};
use itertools::Itertools;
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use std::io::{self, Write};

/// A longer list goes on in the next line, and a longer alternative is cut short.
const CELL: usize = 44;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley sets calc.earley
  earley sets calc.earley --format json")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let grammar = arguments.grammar.builder().load()?;
    let sets = grammar.sets();
    match arguments.format {
        ReportFormat::Text => write_tables(&grammar, &sets, out)?,
        ReportFormat::Json => writeln!(out, "{}", to_json(&sets))?,
        ReportFormat::None => {}
    }
    Ok(())
}

/// The rule's row of the LL(1) table: for each token, the alternatives that it selects, counted from 1.
fn table_row<'g>(rule: &RuleSets<'g>) -> BTreeMap<&'g str, Vec<usize>> {
    let mut row: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (number, tokens) in (1..).zip(&rule.selection) {
        tokens.iter().for_each(|&token| row.entry(token).or_default().push(number));
    }
    row
}

fn write_tables(grammar: &Grammar, sets: &[RuleSets<'_>], out: &mut dyn Write) -> io::Result<()> {
    let mut rows = vec![["rule", "nullable", "FIRST", "FOLLOW"].map(cell).to_vec()];
    for RuleSets { rule, nullable, first, follow, .. } in sets {
        rows.push(vec![cell(rule), cell(if *nullable { "yes" } else { "no" }), list(first), list(follow)]);
    }
    write_table(&rows, out)?;

    let mut rows = vec![["rule", "#", "alternative", "selection set"].map(cell).to_vec()];
    // `sets` has no entry for the copies that labels make of an inlined rule.
    let Stages { grammar: resolved, source, .. } = grammar.__stages();
    for (rule, id) in sets.iter().zip(resolved.rule_ids().filter(|&id| resolved.rule(id).original == id)) {
        let texts =
            resolved.alternatives_of(id).map(|(_, alternative)| &source.text[alternative.span.range()]);
        for (index, (tokens, text)) in rule.selection.iter().zip(texts).enumerate() {
            let name = if index == 0 { rule.rule } else { "" };
            rows.push(vec![cell(name), cell(&(index + 1).to_string()), excerpt(text), list(tokens)]);
        }
    }
    write_table(&rows, out)?;

    let table: Vec<_> = sets.iter().map(table_row).collect();
    write_ll1_table(sets, &table, out)?;
    match table.iter().flat_map(BTreeMap::values).filter(|numbers| numbers.len() > 1).count() {
        0 if grammar.is_ll1() => writeln!(out, "no conflicts"),
        _ if grammar.is_ll1() && resolved.has_context() => {
            writeln!(out, "no conflicts: guards, flags or skips decide each entry that is marked with `!`")
        }
        1.. if resolved.has_context() => writeln!(
            out,
            "guards, flags or skips may decide some of the entries that are marked with `!`, but a conflict remains"
        ),
        0 => writeln!(
            out,
            "no conflicts between alternatives, but one inside an alternative, at a `?`, `*`, `+` or group"
        ),
        1 => writeln!(out, "1 conflict, marked with `!`"),
        count => writeln!(out, "{count} conflicts, marked with `!`"),
    }
}

/// A row for each rule and a column for each token. A wide table is cut into bands of columns, and each band leaves
/// out the rules that have no entry in it.
fn write_ll1_table(
    sets: &[RuleSets<'_>],
    table: &[BTreeMap<&str, Vec<usize>>],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut tokens = sets.iter().flat_map(|rule| rule.selection.concat()).unique().collect_vec();
    tokens.sort_by_key(|&token| token == "$");
    let margin = sets.iter().map(|rule| width(rule.rule)).max().unwrap_or(0).min(CELL);
    let column_width = |token: &str| {
        let entries = table.iter().filter_map(|row| row.get(token)).map(|numbers| width(&entry(numbers)));
        entries.fold(width(token), usize::max) + 2
    };
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        let edges = rest.iter().scan(margin, |edge, token| {
            *edge += column_width(token);
            Some(*edge)
        });
        let band;
        (band, rest) = rest.split_at(edges.take_while(|&edge| edge <= PAGE).count().max(1));
        let mut rows = vec![["LL(1)"].iter().chain(band).map(|title| cell(title)).collect()];
        for (rule, row) in
            sets.iter().zip(table).filter(|(_, row)| band.iter().any(|it| row.contains_key(it)))
        {
            let entries =
                band.iter().map(|token| row.get(token).map_or(cell("."), |numbers| vec![entry(numbers)]));
            rows.push([cell(rule.rule)].into_iter().chain(entries).collect());
        }
        write_table(&rows, out)?;
    }
    Ok(())
}

fn entry(numbers: &[usize]) -> String {
    const SHOWN: usize = 5;
    let cut = if numbers.len() > SHOWN { ",…" } else { "" };
    format!("{}{cut}{}", numbers.iter().take(SHOWN).join(","), if numbers.len() > 1 { "!" } else { "" })
}

fn excerpt(text: &str) -> Cell {
    let text = text.split_whitespace().join(" ");
    cell(&if width(&text) > CELL { text.chars().take(CELL - 1).chain(['…']).collect() } else { text })
}

fn list(tokens: &[&str]) -> Cell {
    let mut lines: Cell = Vec::new();
    for token in tokens.iter().flat_map(|token| cell(token)) {
        match lines.last_mut().filter(|line| width(line) + width(&token) < CELL) {
            Some(line) => *line += &format!(" {token}"),
            None => lines.push(token),
        }
    }
    if lines.is_empty() { cell("(none)") } else { lines }
}

fn to_json(sets: &[RuleSets<'_>]) -> Value {
    let by_rule = |value: fn(&RuleSets<'_>) -> Value| {
        sets.iter().map(|rule| (rule.rule.to_owned(), value(rule))).collect::<Map<_, _>>()
    };
    json!({
        "nullable": sets.iter().filter(|rule| rule.nullable).map(|rule| rule.rule).collect::<Value>(),
        "first": by_rule(|rule| json!(rule.first)),
        "follow": by_rule(|rule| json!(rule.follow)),
        "selection": by_rule(|rule| json!(rule.selection)),
        "table": by_rule(|rule| json!(table_row(rule))),
    })
}
