//! Hover: a name's definition, its doc comment, and for a rule its FIRST and FOLLOW sets.

use super::{Answer, Subject, directives};
use crate::lsp::index::{Mention, Scope};
use crate::lsp::report::{Row, Sets};
use itertools::Itertools;
use serde_json::{Value, json};

/// How much is shown: lines and characters of a definition, instances of a template, and tokens of a set.
const LINES: usize = 12;
const CHARACTERS: usize = 2_000;
const INSTANCES: usize = 4;
const TOKENS: usize = 200;

struct Page {
    is_markdown: bool,
    paragraphs: Vec<String>,
}

pub fn hover(subject: &Subject<'_>) -> Answer {
    let formats: Option<Vec<&str>> =
        subject.client.initialize_params().get("/capabilities/textDocument/hover/contentFormat").ok();
    let is_markdown = formats.is_none_or(|formats| formats.contains(&"markdown"));
    let (mut page, cursor) = (Page { is_markdown, paragraphs: Vec::new() }, subject.cursor()?);
    let span = match (subject.mention()?, subject.document.index().lexemes_around(cursor + 1).0.last()) {
        (Some(mention), _) => {
            describe(subject, mention, &mut page);
            &mention.span
        }
        (None, Some(lexeme)) if cursor <= lexeme.span.end => {
            page.paragraphs.extend(lexeme.directive().and_then(directives::meaning).map(str::to_owned));
            &lexeme.span
        }
        _ => return Ok(Value::Null),
    };
    let kind = if is_markdown { "markdown" } else { "plaintext" };
    let (value, range) = (page.paragraphs.join("\n\n"), subject.document.text.range(span.clone()));
    Ok(json!(
        (!value.is_empty()).then(|| json!({ "contents": { "kind": kind, "value": value }, "range": range }))
    ))
}

fn describe(subject: &Subject<'_>, Mention { key, .. }: &Mention, page: &mut Page) {
    let definitions = subject.workspace.definitions(subject.document, key);
    let Some(&(document, definition)) = definitions.first() else { return };
    if let Scope::Parameters(rule) | Scope::Labels(rule) | Scope::Alternatives(rule) = &key.scope {
        let sort = definition.defines().map_or("", |sort| sort.name());
        return page.paragraphs.push(format!("The {sort} {} of {}", page.code(&key.name), page.code(rule)));
    }
    let statement = &document.index().statements[definition.statement];
    page.add_block(
        &document.notation.to_string(),
        document.text.as_str().get(statement.span.clone()).unwrap_or(""),
    );
    // An override without a comment keeps that of what it replaces.
    let mut docs = definitions.iter().map(|(document, it)| &document.index().statements[it.statement].docs);
    docs.find(|docs| !docs.is_empty()).into_iter().for_each(|docs| page.add_docs(docs));
    if document.path != subject.document.path {
        page.paragraphs.push(format!("From {}", page.code(&document.file_name())));
    }
    if key.scope == Scope::Symbols {
        describe_sets(subject, &key.name, page);
    }
}

fn describe_sets<'s>(subject: &Subject<'s>, rule: &str, page: &mut Page) {
    let Some(&check) = subject.checks.of(subject.document).first() else { return };
    let rows_in = |sets: &'s Sets| {
        let is_own =
            |row: &&Row| row.rule.strip_prefix(rule).is_some_and(|it| it.is_empty() || it.starts_with('<'));
        Some(sets.rows.iter().filter(is_own).collect_vec()).filter(|rows| !rows.is_empty())
    };
    let has_errors = check.quick().has_errors();
    let (rows, caveat) = if let Some((rows, sets)) = check.sets().and_then(|it| Some((rows_in(it)?, it))) {
        let of_guards = sets.lack_guards.then_some("Guards may yet take tokens out of these sets.");
        (rows, has_errors.then_some("The grammar has errors, so these sets may be incomplete.").or(of_guards))
    } else if let Some(rows) = check.earlier_sets.as_deref().filter(|_| has_errors).and_then(rows_in) {
        (rows, Some("These sets are those of the last version without errors."))
    } else {
        return;
    };
    for row in rows.iter().take(INSTANCES) {
        page.paragraphs.extend((row.rule != rule).then(|| format!("As {}", page.code(&row.rule))));
        page.paragraphs.extend(row.is_nullable.then(|| "It is nullable.".to_owned()));
        page.add_set("FIRST", &row.first);
        page.add_set("FOLLOW", &row.follow);
    }
    let more = rows.len().saturating_sub(INSTANCES);
    page.paragraphs.extend((more > 0).then(|| format!("Further instances: {more}")));
    page.paragraphs.extend(caveat.map(str::to_owned));
}

impl Page {
    fn code(&self, text: &str) -> String {
        let (text, fence) = (text.replace(['\n', '\r'], " "), fence(text, 1));
        match self.is_markdown {
            true if fence.len() > 1 => format!("{fence} {text} {fence}"),
            true => format!("`{text}`"),
            false => text,
        }
    }

    fn add_block(&mut self, language: &str, text: &str) {
        let lines = text.lines().take(LINES).join("\n");
        let mut shown: String = lines.chars().take(CHARACTERS).collect();
        if shown.len() < lines.len() || text.lines().nth(LINES).is_some() {
            shown += "\n…";
        }
        let fence = fence(&shown, 3);
        self.paragraphs.push(if self.is_markdown {
            format!("{fence}{language}\n{shown}\n{fence}")
        } else {
            shown
        });
    }

    fn add_docs(&mut self, docs: &[String]) {
        let mut lines =
            docs.iter().map(|line| if self.is_markdown { escape(line.trim()) } else { line.trim().into() });
        let text = lines.join("\n");
        self.paragraphs.push(text);
    }

    fn add_set(&mut self, title: &str, tokens: &[String]) {
        let shown = tokens.iter().take(TOKENS).map(|token| self.code(token)).join(" ");
        self.paragraphs.push(match tokens.len() {
            0 => format!("{title}: none"),
            1..=TOKENS => format!("{title}: {shown}"),
            count => format!("{title}: {shown} and {} more", count - TOKENS),
        });
    }
}

/// More backticks than the text has in a row.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(text.split(|it| it != '`').map(|run| run.len() + 1).fold(least, usize::max))
}

/// A line of a doc comment keeps its simple code spans. Nothing in it becomes HTML, a link, an image or a block.
fn escape(line: &str) -> String {
    let has_spans = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
    let (mut escaped, mut is_in_span) = (String::new(), false);
    for character in line.chars() {
        match character {
            '`' if has_spans => is_in_span = !is_in_span,
            '`' | '\\' | '<' | '[' | '&' | '*' | '~' | '#' if !is_in_span => escaped.push('\\'),
            '_' if !is_in_span && !escaped.ends_with(char::is_alphanumeric) => escaped.push('\\'),
            _ => {}
        }
        escaped.push(character);
    }
    escaped
}
