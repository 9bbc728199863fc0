//! NLTK's grammars: a production on each line, with words in quotes.

use super::rules::{self, NOTHING, Rules};
use crate::diagnostic::{Fault, Faults};
use crate::notation::lexemes::{
    self, Found, LINE_ENDS, Read, delimited, enclosed, found, length_while, line_length, starts_line,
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

type Lexemes<'t> = lexemes::Lexemes<'t, Kind<'t>>;

pub(super) fn read(text: &str, faults: &mut Faults) -> File {
    let (mut is_continued, mut announced) = (false, None);
    let mut lexemes = Lexemes::new(text, |before, rest| {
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
    let (mut rules, mut start, mut warnings) = (Rules::default(), None, Faults::default());
    lexemes
        .read_all(faults, is_at_end_of_line, |lexemes| line(lexemes, &mut rules, &mut start, &mut warnings));
    faults.append(warnings);
    let mut file = rules::file(rules.list, Import::default());
    file.starts.extend(start);
    // A natural language is ambiguous, and the notation has no means to say otherwise.
    file.allowances = ["ambiguous", "associativity"].map(|code| rules::allowance(code, Vec::new())).into();
    if faults.stop_at_errors().is_ok() {
        drop_undefined(&mut file, faults);
    }

    // A word token that matches up to the next space makes each literal a keyword.
    let word = Terminal::Pattern(r"\S+".into());
    file.tokens = vec![rules::skip(r"\s+"), rules::token(Role::Word, None, Some(word))];
    file
}

fn drop_undefined(file: &mut File, faults: &mut Faults) {
    let defined = file.rules.iter().map(|rule| rule.name.text.clone()).collect();
    let mut reported = HashSet::new();
    for rule in &mut file.rules {
        rules::drop_undefined(rule, &defined, |name, span| {
            if reported.insert(name.to_owned()) {
                let message = format!("`{name}` is not defined, so it derives nothing");
                let fault = Fault::warning("undefined", span, message).in_rule(name);
                faults.push(fault.help("if it is a word, put it in quotes"));
            }
        });
    }
}

fn next(text: &str) -> Found<Kind<'_>> {
    let is_in_name = |character| is_xid_continue(character) || "/^<>-$".contains(character);
    match text.chars().next().unwrap_or_default() {
        '|' => found(Kind::Bar, 1),
        '-' if text.starts_with("->") => found(Kind::Arrow, 2),
        quote @ ('"' | '\'') => delimited("word", text, quote, Kind::Word),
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

fn line(
    lexemes: &mut Lexemes<'_>,
    rules: &mut Rules,
    start: &mut Option<Name>,
    faults: &mut Faults,
) -> Read<()> {
    lexemes.eat(&Kind::NewLine);
    let expected = if lexemes.eat(&Kind::Directive("start")) {
        let (name, span) = name(lexemes, "the name of a rule")?;
        *start = Some(rules::named(name, span));
        "the end of the line"
    } else {
        let (name, span) = name(lexemes, "the name of a rule, or `%start`")?;
        if !lexemes.eat(&Kind::Arrow) {
            return Err(unexpected(lexemes, "`->`"));
        }
        rules.add(name, name, span, lexemes.list(&Kind::Bar, |lexemes| Ok(alternative(lexemes, faults)))?);
        "a name, a word in quotes or `|`"
    };
    if is_at_end_of_line(lexemes) { Ok(()) } else { Err(lexemes.unexpected(expected)) }
}

fn alternative(lexemes: &mut Lexemes<'_>, faults: &mut Faults) -> Expr {
    let (start, mut items) = (lexemes.span(), Vec::new());
    loop {
        let span = lexemes.span();
        let kind = match lexemes.peek() {
            Some(Kind::Name(name)) => rules::reference(name),
            Some(Kind::Word(word)) if word.is_empty() || word.contains(char::is_whitespace) => {
                let message = format!("{word:?} matches nothing, since the text is split at white space");
                let help = "quote each word by itself; an empty alternative has nothing in it";
                faults.push(Fault::warning("not-a-word", span, message).help(help));
                NOTHING
            }
            Some(Kind::Word(word)) => rules::literal(word),
            _ => return Expr::one_or(items, ExprKind::Sequence, lexemes.since(start)),
        };
        items.push(Expr { kind, span });
        lexemes.at += 1;
    }
}

fn name<'t>(lexemes: &mut Lexemes<'t>, expected: &str) -> Read<(&'t str, Span)> {
    let Some(&Kind::Name(name)) = lexemes.peek() else { return Err(unexpected(lexemes, expected)) };
    lexemes.at += 1;
    Ok((name, lexemes.last_span()))
}

fn is_at_end_of_line(lexemes: &Lexemes<'_>) -> bool {
    lexemes.is_done() || lexemes.peek() == Some(&Kind::NewLine)
}

fn unexpected(lexemes: &Lexemes<'_>, expected: &str) -> Box<Fault> {
    if !is_at_end_of_line(lexemes) {
        return lexemes.unexpected(expected);
    }
    lexemes::syntax_error(lexemes.after_last(), format!("expected {expected}, found the end of the line"))
}
