//! The alternatives of a grammar as its author wrote them.
//!
//! The instances of a template and the copies of a rule, for labels, flags and precedence, all keep the rule's name and
//! each alternative's index. So those two name an alternative, in a grammar and in its trees.

use earley_gen::{Grammar, Stages};
use earley_gen_core::grammar::{self, Expr, Id};
use earley_gen_core::source::{FileId, Span};
use earley_runtime::__private::{Lines, printable, shortened};
use itertools::Itertools;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fmt;

pub struct Alternative {
    pub rule: String,
    pub index: usize,
    pub is_inlined: bool,
    pub report: Option<String>,
    name: Option<String>,
    text: String,
    file: String,
    line: usize,
    column: usize,
}

/// Those that a test could be asked to reach, in the order of the files. All `grammars` are from the same text.
pub fn written(grammars: &[Grammar]) -> Vec<Alternative> {
    let mut found: BTreeMap<(Span, &str, u32), (&grammar::Alternative, bool)> = BTreeMap::new();
    for Stages { source, grammar, written, .. } in grammars.iter().map(Grammar::__stages) {
        let is_used = written.reachable();
        for alternative in &grammar.alternatives {
            let rule = grammar.rule(alternative.rule);
            // An imported file may have more rules than the grammar needs, and a guard makes no node.
            let is_own = source.locate(rule.name_span).0 == FileId::ROOT && !rule.is_only_in_guards;
            // A rule that an importer adds, such as ABNF's `DIGIT`, has one borrowed span for all its parts.
            let is_written =
                alternative.span != rule.name_span || rule.span != rule.name_span && !rule.is_inlined;
            if (is_used[alternative.rule.index()] || is_own) && is_written && !alternative.is_duplicate {
                let key = (alternative.span, rule.name.as_str(), alternative.index);
                found.entry(key).or_insert((alternative, false)).1 |= rule.is_inlined;
            }
        }
    }
    let source = grammars[0].__stages().source;
    let mut lines: Vec<Lines> = source.files.iter().map(|_| Lines::default()).collect();
    let located = found.into_iter().map(|((span, rule, index), (alternative, is_inlined))| {
        let (id, span) = source.locate(span);
        let file = source.file(id);
        let (line, column) = lines[id.0 as usize].locate(&file.text, span.start);
        // An empty alternative of another notation is placed at the mark before it.
        let is_empty = alternative.body == Expr::Sequence(Vec::new());
        let text = match file.text[span.range()].split_whitespace().join(" ") {
            text if is_empty && matches!(&*text, "" | ":" | "|" | "->") => "%empty".to_owned(),
            text => text,
        };
        let (rule, index, file) = (rule.to_owned(), index as usize, file.name.clone());
        let (name, report) = (alternative.name.clone(), alternative.report.clone());
        Alternative { rule, index, is_inlined, report, name, text, file, line, column }
    });
    located.collect()
}

impl Alternative {
    pub fn to_json(&self) -> Value {
        let Self { rule, index, name, text, file, line, column, .. } = self;
        json!({
            "file": file, "line": line, "column": column,
            "rule": rule, "number": index + 1, "alternative": name, "text": text,
        })
    }
}

impl fmt::Display for Alternative {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rule, name, text, file, line, column, .. } = self;
        let shown = match name {
            Some(name) => format!("-> {name}"),
            None => format!("= {}", shortened(text)),
        };
        out.write_str(&printable(&format!("{file}:{line}:{column}: {rule} {shown}")))
    }
}
