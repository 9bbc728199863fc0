//! NLTK's grammars: a production on each line, with words in quotes.

use super::rules::{self, NOTHING, Rules};
use crate::diagnostic::{Fault, Faults};
use crate::notation::lexemes::{
    self, Found, LINE_ENDS, Lexemes, Read, enclosed, found, length_while, line_length, starts_line,
};
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, File, Import, Name, Role, Terminal};
use std::collections::HashSet;
use unicode_ident::is_xid_continue;

#[derive(Clone, Copy, PartialEq)]
enum Kind<'t> {
    Name(&'t str),
    Word(&'t str),
    Directive(&'t str),
    Arrow,
    Bar,
    /// Comes before the first lexeme of each line, unless the line before ends in a backslash.
    NewLine,
}

struct Reader<'t, 'f> {
    lexemes: Lexemes<'t, Kind<'t>>,
    rules: Rules,
    start: Option<Name>,
    faults: &'f mut Faults,
}

pub(super) fn read(text: &str, faults: &mut Faults) -> File {
    let (mut is_continued, mut announced) = (false, None);
    let lexemes = Lexemes::new(text, |before, rest| {
        if rest.starts_with('#') {
            return (Ok(None), line_length(rest));
        }
        if starts_line(before) && !is_continued && announced.replace(before.len()) != Some(before.len()) {
            return (Ok(Some(Kind::NewLine)), 0);
        }
        is_continued = rest.strip_prefix('\\').is_some_and(|after| {
            let blanks = &after[..length_while(after, char::is_whitespace)];
            blanks == after || blanks.contains(LINE_ENDS)
        });
        if is_continued { (Ok(None), 1) } else { next(rest) }
    });
    let mut reader = Reader { lexemes, rules: Rules::default(), start: None, faults };
    while reader.lexemes.eat(&Kind::NewLine) {
        let start = reader.lexemes.at - 1;
        if let Err(fault) = reader.line() {
            reader.faults.push(*fault);
            reader.lexemes.recover(start, |lexemes| lexemes.peek() == Some(&Kind::NewLine));
        }
    }
    let mut file = rules::file(reader.rules.into_list(), Import::default());
    file.starts.extend(reader.start);
    // A natural language is ambiguous, and the notation has no means to say otherwise.
    file.allowances = ["ambiguous", "associativity"].map(|code| rules::allowance(code, Vec::new())).into();
    let defined: HashSet<String> = file.rules.iter().map(|rule| rule.name.text.clone()).collect();
    if faults.stop_at_errors().is_ok() {
        drop_undefined(&mut file, &defined, faults);
    }

    // A word token that matches up to the next space makes each literal a keyword.
    let word = Terminal::Pattern(r"\S+".into());
    file.tokens = vec![rules::skip(r"\s+"), rules::token(Role::Word, None, Some(word))];
    file
}

fn drop_undefined(file: &mut File, defined: &HashSet<String>, faults: &mut Faults) {
    let mut reported = HashSet::new();
    for rule in &mut file.rules {
        rule.visit_mut(|expr| match &expr.kind {
            ExprKind::Name(name, _) if !defined.contains(name) => {
                if reported.insert(name.clone()) {
                    let message = format!("`{name}` is not defined, so it derives nothing");
                    let fault = Fault::warning("undefined", expr.span, message).in_rule(name);
                    faults.push(fault.help("if it is a word, put it in quotes"));
                }
                expr.kind = NOTHING;
            }
            _ => {}
        });
    }
}

fn next(text: &str) -> Found<Kind<'_>> {
    let is_in_name = |character| is_xid_continue(character) || "/^<>-$".contains(character);
    match text.chars().next().unwrap_or_default() {
        '|' => found(Kind::Bar, 1),
        '-' if text.starts_with("->") => found(Kind::Arrow, 2),
        quote @ ('"' | '\'') => match enclosed(text, quote) {
            Some(word) => found(Kind::Word(word), word.len() + 2),
            None => lexemes::unclosed("word", text),
        },
        '%' => {
            let name = text[1..].trim_start_matches([' ', '\t']);
            let length = length_while(name, is_in_name);
            found(Kind::Directive(&name[..length]), text.len() - name.len() + length)
        }
        '[' => match enclosed(text, ']') {
            Some(probability) if probability.trim().parse::<f64>().is_ok() => {
                (Ok(None), probability.len() + 2)
            }
            _ => (
                Err("only a probability may stand in brackets: features are not context-free".into()),
                line_length(text),
            ),
        },
        first if is_in_name(first) || first.is_alphanumeric() => {
            let ends_name = |&(at, character): &(usize, char)| {
                !is_in_name(character) && !character.is_alphanumeric() || text[at..].starts_with("->")
            };
            let length = text.char_indices().find(ends_name).map_or(text.len(), |(at, _)| at);
            found(Kind::Name(&text[..length]), length)
        }
        _ => lexemes::stray(text),
    }
}

impl<'t> Reader<'t, '_> {
    fn line(&mut self) -> Read<()> {
        if self.lexemes.eat(&Kind::Directive("start")) {
            let (name, span) = self.name("the name of a rule")?;
            self.start = Some(rules::named(name, span));
            return self.end_of_line("the end of the line");
        }
        let (name, span) = self.name("the name of a rule, or `%start`")?;
        if !self.lexemes.eat(&Kind::Arrow) {
            return Err(self.unexpected("`->`"));
        }
        let mut bodies = vec![self.alternative()];
        while self.lexemes.eat(&Kind::Bar) {
            bodies.push(self.alternative());
        }
        self.rules.add(name, name, span, bodies);
        self.end_of_line("a name, a word in quotes or `|`")
    }

    fn alternative(&mut self) -> Expr {
        let (start, mut items) = (self.lexemes.span(), Vec::new());
        loop {
            let span = self.lexemes.span();
            let kind = match self.lexemes.peek() {
                Some(Kind::Name(name)) => rules::reference(name),
                Some(Kind::Word(word)) if word.is_empty() || word.contains(char::is_whitespace) => {
                    let message = format!("{word:?} matches nothing, since the text is split at white space");
                    let help = "quote each word by itself; an empty alternative has nothing in it";
                    self.faults.push(Fault::warning("not-a-word", span, message).help(help));
                    NOTHING
                }
                Some(Kind::Word(word)) => rules::literal(word),
                _ => return rules::one_or(items, ExprKind::Sequence, self.lexemes.since(start)),
            };
            items.push(Expr { kind, span });
            self.lexemes.at += 1;
        }
    }

    fn name(&mut self, expected: &str) -> Read<(&'t str, Span)> {
        let Some(&Kind::Name(name)) = self.lexemes.peek() else { return Err(self.unexpected(expected)) };
        self.lexemes.at += 1;
        Ok((name, self.lexemes.last_span()))
    }

    fn is_at_end_of_line(&self) -> bool {
        self.lexemes.is_done() || self.lexemes.peek() == Some(&Kind::NewLine)
    }

    fn end_of_line(&self, expected: &str) -> Read<()> {
        if self.is_at_end_of_line() { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    fn unexpected(&self, expected: &str) -> Box<Fault> {
        if !self.is_at_end_of_line() {
            return self.lexemes.unexpected(expected);
        }
        lexemes::syntax_error(
            self.lexemes.after_last(),
            format!("expected {expected}, found the end of the line"),
        )
    }
}
