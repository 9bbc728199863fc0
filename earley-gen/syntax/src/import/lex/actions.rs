//! Works out what an action does from its statements, without running them.

use super::sections::Condition;
use crate::import::code::{piece_length, unescape};
use crate::notation::lexemes::length_while;
use crate::standalone::{Extent, ModeChange};

/// These only print, or copy a value.
const HARMLESS: [&str; 14] = [
    "ECHO", "printf", "fprintf", "puts", "fputs", "putchar", "fflush", "sscanf", "sprintf", "snprintf",
    "strcpy", "strncpy", "memcpy", "free",
];
/// With one of these, a statement may change what is read next.
const STEERING: [&str; 19] = [
    "#",
    "if",
    "else",
    "switch",
    "while",
    "for",
    "do",
    "goto",
    "return",
    "REJECT",
    "BEGIN",
    "yy_push_state",
    "yy_pop_state",
    "input",
    "yyinput",
    "unput",
    "yyless",
    "yymore",
    "yyterminate",
];

#[derive(Default)]
pub(super) struct Action<'t> {
    pub result: Returned<'t>,
    pub changes: Vec<ModeChange>,
    /// What `yyless` leaves of the match.
    pub extent: Option<Extent>,
    /// Whether it has a statement whose effect is not known.
    pub does_more: bool,
}

#[derive(Clone, Default, PartialEq)]
pub(super) enum Returned<'t> {
    /// The match is skipped.
    #[default]
    Nothing,
    /// The match starts the next one.
    More,
    Named(&'t str),
    Character(String),
    FirstCharacter,
    /// It reports an error, or ends the text.
    Stop,
    Unknown,
}

pub(super) fn read<'t>(code: &'t str, conditions: &[Condition<'_>]) -> Action<'t> {
    let (words, mut action) = (words(code), Action::default());
    let mut rest = &words[..];
    while !rest.is_empty() {
        let (statement, after) = rest.split_at(statement_length(rest));
        if !action.add(statement.strip_suffix(&[";"]).unwrap_or(statement), conditions) {
            break;
        }
        rest = after;
    }
    action
}

/// The names, numbers, literals and marks of some code.
fn words(mut code: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while !code.is_empty() {
        let length = length_while(code, |it| it.is_alphanumeric() || it == '_').max(piece_length(code));
        let (word, rest) = code.split_at(length);
        let is_blank = word.trim().is_empty() || word.starts_with("/*") || word.starts_with("//");
        words.extend((!is_blank).then_some(word));
        code = rest;
    }
    words
}

/// The braces of a plain block are statements of their own.
fn statement_length(words: &[&str]) -> usize {
    if matches!(words[0], "{" | "}" | "%") {
        return 1;
    }
    let mut depth = 0;
    let end = words.iter().position(|&word| {
        depth += i32::from(matches!(word, "(" | "{")) - i32::from(matches!(word, ")" | "}"));
        depth <= 0 && matches!(word, ";" | "}")
    });
    end.map_or(words.len(), |end| end + 1)
}

/// The words before the first `mark`, or else all.
fn before<'w, 't>(words: &'w [&'t str], mark: &str) -> &'w [&'t str] {
    &words[..words.iter().position(|&word| word == mark).unwrap_or(words.len())]
}

/// Drops the pairs that enclose all else.
fn without_parentheses<'w, 't>(words: &'w [&'t str]) -> &'w [&'t str] {
    let opened = words.iter().take_while(|&&word| word == "(").count();
    let closed = words.iter().rev().take_while(|&&word| word == ")").count();
    let (mut depth, mut pairs) = (opened, opened.min(closed));
    for &word in &words[opened..words.len() - closed] {
        depth = (depth + usize::from(word == "(")).saturating_sub(usize::from(word == ")"));
        pairs = pairs.min(depth);
    }
    &words[pairs..words.len() - pairs]
}

/// What `yyless` leaves of a match that is `earlier` already.
pub(super) fn shortened(earlier: Extent, less: Extent) -> Extent {
    match (earlier, less) {
        (Extent::First(kept), Extent::AllButLast(more)) => Extent::First(kept.saturating_sub(more)),
        (Extent::AllButLast(given), Extent::AllButLast(more)) => {
            Extent::AllButLast(given.saturating_add(more))
        }
        _ => less,
    }
}

impl<'t> Action<'t> {
    /// Tells whether the next statement is reached.
    fn add(&mut self, statement: &[&'t str], conditions: &[Condition<'_>]) -> bool {
        let condition = |name: &str| {
            let index = conditions.iter().position(|it| it.name == name).or(name.parse().ok());
            index.filter(|&index| index < conditions.len()).map(|index| index as u32)
        };
        let (first, rest) = statement.split_first().map_or((";", statement), |(first, rest)| (*first, rest));
        let (earlier_changes, is_steering) =
            (self.changes.len(), statement.iter().any(|word| STEERING.contains(word)));
        match (first, without_parentheses(rest)) {
            ("return", value) => {
                // After `yymore()`, two tokens would share their text.
                self.does_more |= self.result == Returned::More;
                self.result = returned(value);
                self.does_more |= self.result == Returned::Unknown;
                return false;
            }
            ("break" | "continue" | "YY_BREAK", []) => return false,
            ("yyterminate", []) | ("throw" | "exit" | "abort" | "YY_FATAL_ERROR", _) => {
                self.result = Returned::Stop;
                return false;
            }
            ("BEGIN", [name]) => self.changes.extend(condition(name).map(ModeChange::Set)),
            ("yy_push_state", [name] | [name, ",", _]) => {
                self.changes.extend(condition(name).map(ModeChange::Push))
            }
            ("yy_pop_state", [] | [_]) => self.changes.push(ModeChange::Pop),
            ("yymore", []) => self.result = Returned::More,
            ("yyless", [count] | ["yyleng", "-", count]) if count.parse::<u32>().is_ok() => {
                let extent = if rest.contains(&"yyleng") { Extent::AllButLast } else { Extent::First };
                let earlier = self.extent.unwrap_or(Extent::Whole);
                self.extent = count.parse().ok().map(|count| shortened(earlier, extent(count)));
            }
            ("yyerror", _) => (self.result, self.does_more) = (Returned::Stop, true),
            _ if is_steering => {
                // The first token that it may return stands in, unless one is returned for certain.
                let skipped = before(statement, "return").len() + 1;
                if let (Some(rest), Returned::Nothing) = (statement.get(skipped..), &self.result) {
                    self.result = returned(without_parentheses(before(before(rest, "return"), ";")));
                }
                self.does_more = true;
            }
            // A variable has an effect only through a statement that is itself noted.
            _ => self.does_more |= !(is_plain(statement) || HARMLESS.contains(&first)),
        }
        self.does_more |= matches!(first, "BEGIN" | "yy_push_state") && self.changes.len() == earlier_changes;
        true
    }
}

/// Whether it is a brace, an assignment, an increment, or a call of a method of a value or a location.
fn is_plain(statement: &[&str]) -> bool {
    let before_call = before(statement, "(");
    before_call.len() == statement.len()
        && statement.iter().any(|word| !word.starts_with(|it: char| it.is_alphabetic() || it == '_'))
        || statement.is_empty()
        || assigns(statement)
        || before_call.first().is_some_and(|first| ["yylval", "yylloc"].contains(first))
}

/// Whether it has a `=` outside all parentheses.
fn assigns(statement: &[&str]) -> bool {
    let mut depth = 0;
    statement.iter().any(|&word| {
        depth += i32::from(word == "(") - i32::from(word == ")");
        depth == 0 && word == "="
    })
}

fn returned<'t>(mut value: &[&'t str]) -> Returned<'t> {
    // Casts.
    while let ["(", "int" | "char" | "unsigned", ..] = value
        && let Some(end) = value.iter().position(|&word| word == ")")
    {
        value = &value[end + 1..];
    }
    match without_parentheses(value) {
        ["yytext", "[", "0", "]"] | ["*", "yytext"] => Returned::FirstCharacter,
        [] | ["0" | "YY_NULL"] | ["-", "1"] => Returned::Stop,
        [literal] if literal.starts_with('\'') && literal.len() > 2 => {
            unescape(&literal[1..literal.len() - 1]).map_or(Returned::Unknown, Returned::Character)
        }
        value => {
            // C++ has `parser::token::NAME` and `parser::make_NAME(…)`.
            let path = before(value, "(");
            match *path {
                _ if path.contains(&"?") || path.ends_with(&[":"]) => Returned::Unknown,
                [name] | [.., ":", name] if path.len() == value.len() => Returned::Named(name),
                [name] | [.., ":", name] => {
                    name.strip_prefix("make_").map_or(Returned::Unknown, Returned::Named)
                }
                _ => Returned::Unknown,
            }
        }
    }
}
