//! Prints a file's syntax in the `.earley` notation, with the options written into it.

mod comments;
mod directives;
mod items;
pub mod names;
pub mod standalone;

use super::{Notation, char_set};
use crate::limits;
use crate::shape::texts;
use crate::source::{Source, Span};
use crate::syntax::{Alternative, Associativity, Extension, File, Name, Options, Role, Rule, Token};
use comments::{Comments, Holder};
use directives::Directive;
use items::{Binding, Writer};
use names::Names;

/// A longer rule gets a line for each alternative.
const LINE_WIDTH: usize = 100;
/// Alternatives line up under the `=`, unless the name is longer than this.
const MOST_INDENT: usize = 40;

pub fn print(file: &File, options: &Options) -> String {
    print_with_comments(file, options, None)
}

/// The comments are those of the `original`, from which the file was read.
pub(super) fn print_with_comments(
    file: &File,
    options: &Options,
    original: Option<(Notation, &Source)>,
) -> String {
    let mut writer = Writer {
        names: Names::new(file),
        ignores_case: options.ignores_case,
        // A file in our own notation is within the limit as it is.
        deepest: if file.import.is_some() { limits::NESTING / 2 } else { usize::MAX },
        ..Writer::default()
    };
    let directives = writer.directives(file, options);
    let mut comments = match original {
        Some((notation, source)) => Comments::new(notation, source, file, &directives),
        None => Comments::default(),
    };
    let mut sections = vec![std::mem::take(&mut comments.header), String::new(), String::new()];
    for Directive { text, named } in &directives {
        sections[1] += &comments.take(Holder::Directive, named).around(text);
    }
    // Of two patterns the earlier wins a tie, so tokens and rules are printed in their original order.
    let mut tokens: Vec<&Token> = file.tokens.iter().filter(|token| token.role != Role::Layout).collect();
    tokens.sort_by_key(|token| token.rank());
    let (rules, mut tokens) = (rules_in_order(file), &tokens[..]);
    for index in 0..=rules.len() {
        let (next, mut declared) = (rules.get(index), String::new());
        while let [token, later @ ..] = tokens
            && next.is_none_or(|(rule, _)| token.rank() < Some(rule.span))
        {
            declared += &comments.take(Holder::Token, &token_spans(token)).around(&writer.token(token));
            tokens = later;
        }
        if !declared.is_empty() {
            sections.extend([declared, String::new()]);
        }
        if let (Some((rule, opener)), Some(section)) = (next, sections.last_mut()) {
            section.push_str(&writer.rule(rule, opener, &mut comments));
        }
    }
    sections.push(options.skips.iter().map(|skip| format!("%skip /{}/;\n", between_slashes(skip))).collect());
    sections.push(comments.into_rest());
    sections.iter_mut().for_each(|section| *section = section.trim_matches('\n').to_owned() + "\n");
    sections.retain(|section| section != "\n");
    sections.join("\n")
}

/// Its name and its definition, which for a lex file are in two files. A token of the layout is part of a directive.
fn token_spans(token: &Token) -> Vec<Span> {
    let mut spans = vec![token.name.as_ref().and_then(|name| name.span).unwrap_or_default()];
    spans.extend(token.span);
    spans.retain(|span| token.role != Role::Layout && span.start < span.end);
    spans
}

/// The rules and each `|=`, with what stands between the head and the alternatives.
fn rules_in_order(file: &File) -> Vec<(&Rule, String)> {
    let mut rules: Vec<_> = file.rules.iter().map(|rule| (rule, "=".to_owned())).collect();
    for Extension { rule, anchor } in &file.extensions {
        let anchor = anchor.as_ref().map(|(side, name)| format!(" %{} {}", side.name(), name.text));
        rules.push((rule, format!("|={}", anchor.unwrap_or_default())));
    }
    if !file.extensions.is_empty() {
        rules.sort_by_key(|(rule, _)| rule.span);
    }
    rules
}

impl Writer {
    fn list(&self, names: &[Name]) -> String {
        names.iter().map(|name| self.names.get(&name.text)).collect::<Vec<_>>().join(", ")
    }

    fn token(&mut self, token: &Token) -> String {
        let Token { role, name, closer, guards, scope, docs, .. } = token;
        let name = name.as_ref().map_or("", |name| self.names.get(&name.text));
        let head = match role {
            Role::Token => format!("%token {name} = "),
            Role::Word if name.is_empty() => format!("%word {} = ", self.names.fresh("WORD")),
            Role::Word => format!("%word {name} = "),
            Role::Skip if name.is_empty() => "%skip ".into(),
            Role::Skip => format!("%skip {name} = "),
            Role::Extern | Role::Layout => format!("%extern {name}"),
        };
        let body = token.effective_terminal(self.ignores_case).map(|terminal| match closer {
            None => terminal.to_string(),
            Some(closer) => format!("{terminal} {closer}"),
        });
        let (blank, guards) =
            (if guards.is_empty() { "" } else { " " }, self.joined(guards, " ", Binding::Guard, 0));
        let scope = if scope.is_empty() { String::new() } else { format!(" in {}", self.list(scope)) };
        format!("{}{head}{}{blank}{guards}{scope};", doc_lines(docs, ""), body.unwrap_or_default())
    }

    fn rule(&mut self, rule: &Rule, opener: &str, comments: &mut Comments) -> String {
        let mut head = self.names.get(&rule.name.text).to_owned();
        self.rule.clone_from(&head);
        if !rule.parameters.is_empty() {
            head = format!("{head}<{}>", texts(&rule.parameters).join(", "));
        }
        let mut alternatives: Vec<&Alternative> = rule.alternatives.iter().collect();
        alternatives.sort_by_key(|alternative| alternative.level);
        let (mut pieces, mut level) = (Vec::new(), None);
        for alternative in &alternatives {
            let before = level.replace(alternative.level);
            let mark = before.map_or(opener, |_| if before == level { "|" } else { ">" });
            let associativity = match rule.levels.get(alternative.level as usize).filter(|_| before != level)
            {
                Some(Associativity::Left) => " %left",
                Some(Associativity::Right) => " %right",
                Some(Associativity::Nonassoc) => " %nonassoc",
                Some(Associativity::Unstated) | None => "",
            };
            pieces.push((mark, format!("{associativity} {}", self.alternative(alternative))));
        }

        let (above, notes) = comments.of_rule(rule.name.span, &alternatives);
        let width = head.len() + pieces.iter().map(|(mark, text)| mark.len() + text.len() + 1).sum::<usize>();
        let is_plain = rule.levels.is_empty()
            && alternatives.iter().all(|alternative| alternative.docs.is_empty())
            && notes[..notes.len().saturating_sub(1)].iter().all(|(_, trailer)| trailer.is_empty());
        let (indent, count) = (" ".repeat(head.chars().count().min(MOST_INDENT) + 1), pieces.len());
        let mut text = above + &doc_lines(&rule.docs, "") + &head;
        for (index, (mark, piece)) in pieces.iter().enumerate() {
            let (lines, trailer) = (indented(&notes[index].0, &indent), &notes[index].1);
            let docs = doc_lines(&alternatives[index].docs, &indent);
            if index == 0 && !lines.is_empty() {
                text += &format!(" {mark}\n{lines}{docs}{indent} ");
            } else if lines.is_empty() && (is_plain && width < LINE_WIDTH || index == 0 && docs.is_empty()) {
                text += &format!(" {mark}");
            } else {
                text += &format!("\n{lines}{docs}{indent}{mark}");
            }
            text = text + piece + if index + 1 == count { ";" } else { "" } + trailer;
        }
        text + if count == 0 { ";\n" } else { "\n" } + &std::mem::take(&mut self.helpers)
    }

    fn alternative(&mut self, alternative: &Alternative) -> String {
        let body = self.write(&alternative.body, Binding::Sequence, 0);
        let report = alternative.report.as_ref().map_or(String::new(), |text| format!(" %report {text:?}"));
        body + &report + &alternative.name.as_ref().map_or(String::new(), |name| format!(" -> {name}"))
    }
}

fn doc_lines(docs: &[String], indent: &str) -> String {
    docs.iter().map(|line| format!("{indent}///{line}\n")).collect()
}

/// The further lines of a comment between `/*` and `*/` stay as they are.
fn indented(comments: &str, indent: &str) -> String {
    let (mut text, mut is_in_comment) = (String::new(), false);
    for line in comments.split_inclusive('\n') {
        text = text + if is_in_comment || line == "\n" { "" } else { indent } + line;
        is_in_comment = (is_in_comment || line.starts_with("/*")) && !line.contains("*/");
    }
    text
}

/// Escapes the slashes and line ends that an option's pattern may hold.
fn between_slashes(pattern: &str) -> String {
    let takes_lines = pattern.starts_with("(?x");
    let (mut text, mut characters) = (String::new(), pattern.chars());
    while let Some(character) = characters.next() {
        let escaped = if character == '\\' { characters.next() } else { None };
        match escaped.unwrap_or(character) {
            end @ ('\n' | '\r') if !takes_lines => text += &char_set::plain(&end.to_string()),
            '/' => text += r"\/",
            other if escaped.is_some() => text += &format!("\\{other}"),
            other => text.push(other),
        }
    }
    text
}
