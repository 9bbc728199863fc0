use super::ReportFormat;
use crate::grammar::GrammarArguments;
use crate::status::{Outcome, Status};
use earley_gen::RuleSets;
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use std::io::{self, Write};

#[derive(clap::Args)]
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
        ReportFormat::Text => sets.iter().try_for_each(|rule| write_rule(rule, out))?,
        ReportFormat::Json => writeln!(out, "{}", to_json(&sets))?,
        ReportFormat::None => {}
    }
    Ok(Status::Fine)
}

/// The rule's row of the LL(1) table: for each token, the alternatives that it selects, counted from 1.
fn table_row<'g>(rule: &RuleSets<'g>) -> BTreeMap<&'g str, Vec<usize>> {
    let mut row: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (number, tokens) in (1..).zip(&rule.selection) {
        tokens.iter().for_each(|&token| row.entry(token).or_default().push(number));
    }
    row
}

fn write_rule(rule: &RuleSets<'_>, out: &mut dyn Write) -> io::Result<()> {
    let list = |tokens: &[&str]| if tokens.is_empty() { "(none)".to_owned() } else { tokens.join(" ") };
    writeln!(out, "{}{}", rule.rule, if rule.nullable { " (nullable)" } else { "" })?;
    writeln!(out, "  FIRST      {}\n  FOLLOW     {}", list(&rule.first), list(&rule.follow))?;
    for (number, tokens) in (1..).zip(&rule.selection) {
        writeln!(out, "  select {number:<3} {}", list(tokens))?;
    }
    let row = table_row(rule);
    let width = row.keys().map(|token| token.chars().count()).max().unwrap_or(0).min(40);
    for (index, (token, numbers)) in row.iter().enumerate() {
        let numbers: Vec<String> = numbers.iter().map(usize::to_string).collect();
        let (title, mark) =
            (if index == 0 { "LL(1)" } else { "" }, if numbers.len() > 1 { "  conflict" } else { "" });
        writeln!(out, "  {title:<10} {token:<width$}  {}{mark}", numbers.join(", "))?;
    }
    writeln!(out)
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
