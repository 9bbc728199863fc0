//! NLTK's grammars: a production on each line, with words in quotes.

mod probabilities;

use super::rules::{self, NOTHING, Rules};
use crate::fault::{Fault, Faults};
use crate::notation::lexemes::{
    self, Found, LINE_ENDS, Read, delimited, found, length_while, line_length, spelled, starts_line,
};
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, File, Name, Role, Terminal};
use probabilities::Probabilities;
use std::collections::HashSet;
use unicode_ident::is_xid_continue;

#[derive(Clone, Copy, PartialEq)]
enum Kind<'t> {
    Name(&'t str),
    Word(&'t str),
    Directive(&'t str),
    /// What stands between `[` and `]`.
    Brackets(&'t str),
    Arrow,
    Bar,
    /// Comes before the first lexeme of each line, unless the line before ends in a backslash.
    NewLine,
}

type Lexemes<'t> = lexemes::Lexemes<'t, Kind<'t>>;

/// What the lexer passes over in `text`.
pub(super) fn passed(text: &str) -> Vec<Span> {
    lex(text).passed
}

fn lex(text: &str) -> Lexemes<'_> {
    let (mut is_continued, mut announced) = (false, None);
    Lexemes::new(text, 0, &mut |before, rest| {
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
    })
}

pub(super) fn read(text: &str, faults: &mut Faults) -> File {
    let mut lexemes = lex(text);
    if let Some(features) = first_features(&mut lexemes) {
        let message = "this is an NLTK feature grammar, and features are not supported";
        let help = "write a rule for each value, as in `NP_sg` and `NP_pl`; only a probability may stand in brackets";
        faults.push(Fault::error("unsupported", features, message).help(help));
        return rules::file(Vec::new());
    }
    let mut reader = Reader::default();
    lexemes.read_all(faults, is_at_end_of_line, |lexemes| reader.line(lexemes));
    let Reader { rules, start, probabilities, warnings } = reader;
    faults.append(warnings);
    let mut file = rules::file(rules.list);
    file.starts.extend(start);
    // A natural language is ambiguous, and the notation has no means to say otherwise.
    file.allow("ambiguous");
    file.allow("associativity");
    if faults.stop_at_errors().is_ok() {
        drop_undefined(&mut file, faults);
        file.annotations = probabilities::annotations(&probabilities, &file.rules, faults);
    }

    // A word token that matches up to the next space makes each literal a keyword.
    let word = Terminal::Pattern(r"\S+".into());
    file.tokens = vec![rules::skip(r"\s+"), rules::token(Role::Word, None, Some(word))];
    file
}

/// Brackets hold features if they are joined to a name or have a `=`, unless they start as a number does.
fn first_features(lexemes: &mut Lexemes<'_>) -> Option<Span> {
    let mut is_after_name = false;
    while let Some(&kind) = lexemes.peek() {
        if let Kind::Brackets(inside) = kind {
            let is_joined = is_after_name && lexemes.last_span().end == lexemes.span().start;
            let digits = inside.trim_start_matches([' ', '+', '-', '.']);
            if (is_joined || inside.contains('='))
                && !digits.starts_with(|first: char| first.is_ascii_digit())
            {
                return Some(lexemes.span());
            }
        }
        is_after_name = matches!(kind, Kind::Name(_));
        lexemes.at += 1;
    }
    lexemes.at = 0;
    None
}

fn drop_undefined(file: &mut File, faults: &mut Faults) {
    let (defined, mut reported) = (file.rule_names(), HashSet::new());
    for rule in &mut file.rules {
        rules::drop_names(rule, &mut |name, span| {
            if !defined.contains(name) && reported.insert(name.to_owned()) {
                let message = format!("`{name}` is not defined, so it derives nothing");
                let fault = Fault::warning("undefined", span, message).in_rule(name);
                faults.push(fault.help("if it is a word, put it in quotes"));
            }
            !defined.contains(name)
        });
    }
}

fn is_in_name(character: char) -> bool {
    is_xid_continue(character) || "/^<>-$".contains(character)
}

fn next(text: &str) -> Found<Kind<'_>> {
    match text.chars().next().unwrap_or_default() {
        '|' => found(Kind::Bar, 1),
        '-' if text.starts_with("->") => found(Kind::Arrow, 2),
        quote @ ('"' | '\'') => delimited("word", text, quote, Kind::Word),
        '%' => {
            let name = text[1..].trim_start_matches([' ', '\t']);
            let length = length_while(name, is_in_name);
            found(Kind::Directive(&name[..length]), text.len() - name.len() + length)
        }
        '[' => delimited("`[`", text, ']', Kind::Brackets),
        first if is_in_name(first) || first.is_alphanumeric() => {
            let ends_name = |&(at, character): &(usize, char)| {
                !is_in_name(character) && !character.is_alphanumeric() || text[at..].starts_with("->")
            };
            spelled(Kind::Name, &text[..text.char_indices().find(ends_name).map_or(text.len(), |(at, _)| at)])
        }
        _ => lexemes::stray(text),
    }
}

#[derive(Default)]
struct Reader {
    rules: Rules,
    start: Option<Name>,
    probabilities: Probabilities,
    warnings: Faults,
}

impl Reader {
    fn line(&mut self, lexemes: &mut Lexemes<'_>) -> Read<()> {
        lexemes.eat(&Kind::NewLine);
        let expected = if lexemes.eat(&Kind::Directive("start")) {
            let (name, span) = name(lexemes, "the name of a rule")?;
            self.start = Some(rules::named(name, span));
            "the end of the line"
        } else {
            let (name, span) = name(lexemes, "the name of a rule, or `%start`")?;
            if !lexemes.eat(&Kind::Arrow) {
                return Err(unexpected(lexemes, "`->`"));
            }
            let alternatives = lexemes.list(&Kind::Bar, |lexemes| self.alternative(lexemes, name))?;
            self.rules.add(name, span, alternatives);
            "a name, a word in quotes or `|`"
        };
        if is_at_end_of_line(lexemes) { Ok(()) } else { Err(lexemes.unexpected(expected)) }
    }

    fn alternative(&mut self, lexemes: &mut Lexemes<'_>, rule: &str) -> Read<Expr> {
        let (start, mut items, mut probability) = (lexemes.span(), Vec::new(), None);
        loop {
            let span = lexemes.span();
            let kind = match lexemes.peek() {
                Some(Kind::Name(name)) => Some(rules::reference(name)),
                Some(Kind::Word(word)) if word.is_empty() || word.contains(char::is_whitespace) => {
                    let message = format!("{word:?} matches nothing, since the text is split at white space");
                    let help = "quote each word by itself; an empty alternative has nothing in it";
                    self.warnings.push(Fault::warning("not-a-word", span, message).help(help));
                    Some(NOTHING)
                }
                Some(Kind::Word(word)) => Some(rules::literal(word)),
                Some(Kind::Brackets(inside)) => {
                    if probability.replace(probabilities::parse(inside, span)?).is_some() {
                        let message = "this alternative has a probability already";
                        return Err(Box::new(Fault::error("probability", span, message)));
                    }
                    None
                }
                _ => break,
            };
            items.extend(kind.map(|kind| Expr { kind, span }));
            lexemes.at += 1;
        }
        self.probabilities.group(rule).push(probability);
        Ok(Expr::one_or(items, ExprKind::Sequence, lexemes.since(start)))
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
