//! Quick fixes. Most do what a diagnostic's help says, and find it there, so the two cannot disagree.
//!
//! Each wording that is read here needs a case in `tests/serve/grammars/fixes.rs`, so that a change to it fails a test.

mod names;
mod syntax;
mod warnings;

use super::{Answer, Subject};
use crate::lsp::index::{Index, Key, Lexeme, Role, Sort, Statement};
use crate::lsp::report::Finding;
use earley_server::__private::answers;
use itertools::Itertools;
use serde_json::json;
use std::collections::HashMap;
use std::ops::Range;

struct Fix {
    title: String,
    span: Range<usize>,
    new: String,
}

/// Gathers the fixes of one diagnostic, the likeliest first.
struct Mender<'m> {
    finding: &'m Finding,
    help: &'m str,
    text: &'m str,
    index: &'m Index,
    sorts: &'m HashMap<&'m Key, Sort>,
    fixes: Vec<Fix>,
}

pub fn quick_fixes(subject: &Subject<'_>) -> Answer {
    let Subject { checks, document, params, .. } = subject;
    let asked = document.text.span(params.get("/range")?);
    let mut findings = if params.wants_quick_fixes()? { checks.findings(document) } else { Vec::new() };
    findings.retain(|it| it.span.start <= asked.end && asked.start <= it.span.end);
    // A file that is open under two URIs is checked as only one of them.
    findings.retain(|it| it.document.text.as_str() == document.text.as_str());
    if findings.is_empty() {
        return Ok(json!([]));
    }
    let (text, index, sorts) = (document.text.as_str(), document.index(), &subject.sorts());
    let mut offers = Vec::new();
    for finding in findings {
        let help = finding.fault.help.as_deref().unwrap_or_default();
        let mut mender = Mender { finding, help, text, index, sorts, fixes: Vec::new() };
        names::nearest(&mut mender);
        if !document.is_foreign() {
            syntax::mend(&mut mender);
            names::mend(&mut mender);
            warnings::mend(&mut mender);
        }
        offers.extend(mender.fixes.into_iter().map(|fix| (finding, fix)));
    }
    let action = |(finding, Fix { title, span, new }): &(&Finding, Fix)| {
        let edit = document.text.edit(span.clone(), new);
        answers::quick_fix(title, finding.to_diagnostic(), &document.uri, vec![edit])
    };
    Ok(offers.iter().unique_by(|(_, fix)| (&fix.span, &fix.new)).map(action).collect())
}

/// The text in backticks that follows `words`.
fn quoted_after<'t>(text: &'t str, words: &str) -> Option<&'t str> {
    Some(text.split_once(&format!("{words} `"))?.1.split_once('`')?.0)
}

impl<'m> Mender<'m> {
    fn offer(&mut self, title: impl Into<String>, span: Range<usize>, new: impl Into<String>) {
        self.fixes.push(Fix { title: title.into(), span, new: new.into() });
    }

    fn offer_insertion(&mut self, offset: usize, new: &str) {
        self.offer(format!("Insert `{}`", new.trim()), offset..offset, new);
    }

    fn offer_replacement(&mut self, span: Range<usize>, new: &str) {
        self.offer(format!("Change to `{}`", new.trim()), span, new);
    }

    /// Adds a statement on a line of its own, after the one that the diagnostic is in.
    fn offer_statement(&mut self, title: impl Into<String>, statement: &str) {
        let Self { text, index, .. } = *self;
        let end = self.statement().map_or(text.len(), |it| it.span.end);
        // A rule before the first plain one would become the start.
        let is_plain = |it: &Statement| {
            let roles = index.mentions_in(it).iter().map(|it| it.role).take(2).collect_vec();
            roles.first() == Some(&Role::Defines(Sort::Rule))
                && roles.last() != Some(&Role::Defines(Sort::Parameter))
        };
        let first_rule = index.statements.iter().find(|it| !it.is_override && is_plain(it));
        let end = end.max(first_rule.filter(|_| !statement.starts_with('%')).map_or(0, |it| it.span.end));
        let rest = self.rest_of_line(end);
        let offset =
            if rest.trim().is_empty() || rest.trim().starts_with("//") { end + rest.len() } else { end };
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        self.offer(title, offset..offset, format!("{line_end}{statement}"));
    }

    /// Removes a statement with its doc comment, and its lines if it has those to itself.
    fn offer_removal(&mut self, title: impl Into<String>, statement: &Statement) {
        let (text, Range { mut start, mut end }) = (self.text, statement.span.clone());
        if !statement.docs.is_empty() {
            let gap = self.index.lexemes_around(start).0.last().map_or(0, |it| it.span.end);
            let docs = text[gap..start].split_inclusive('\n').rev();
            let docs = docs.take_while(|line| line.trim_start().starts_with("///") || !line.ends_with('\n'));
            start -= docs.map(str::len).sum::<usize>();
        }
        let (before, after) =
            (text[..start].trim_end_matches([' ', '\t']), text[end..].trim_start_matches([' ', '\t']));
        let next_line = after.strip_prefix("\r\n").or(after.strip_prefix('\n'));
        if let Some(next_line) = next_line.filter(|_| before.is_empty() || before.ends_with('\n')) {
            (start, end) = (before.len(), text.len() - next_line.len());
        }
        self.offer(title, start..end, "");
    }

    /// The statement that the diagnostic is in.
    fn statement(&self) -> Option<&'m Statement> {
        self.index.statement_at(self.finding.span.start)
    }

    /// The lexeme before the diagnostic.
    fn previous(&self) -> Option<&'m Lexeme> {
        self.index.lexemes_around(self.finding.span.start).0.last()
    }

    fn rest_of_line(&self, offset: usize) -> &'m str {
        self.text[offset..].split(['\n', '\r']).next().unwrap_or_default()
    }

    fn lexemes_in(&self, span: &Range<usize>) -> &'m [Lexeme] {
        let from = self.index.lexemes_around(span.start).1;
        &from[..from.partition_point(|it| it.span.end <= span.end)]
    }
}
