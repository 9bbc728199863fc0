//! A lex file as it is written: its start conditions and options, and its rules with their actions.

use super::patterns::{self, Definitions, Dialect, Whole};
use crate::fault::{Fault, Faults};
use crate::import::code::{code_length, piece_length, prologue_length};
use crate::notation::lexemes::{LINE_ENDS, Read, length_while, line_length, syntax_error};
use crate::notation::lexer::comment_length;
use crate::sets::distinct;
use crate::source::Span;
use crate::syntax::Case;

pub(super) struct Sections<'t> {
    pub conditions: Vec<Condition<'t>>,
    pub rules: Vec<Rule>,
    /// Whether a character that no rule matches is passed over. With `nodefault` it is an error.
    pub has_default_rule: bool,
    /// The comments and the `%{ … %}` between definitions and rules.
    pub passed: Vec<Span>,
}

pub(super) struct Condition<'t> {
    pub name: &'t str,
    /// Whether the rules that name no condition hold in it.
    pub is_inclusive: bool,
}

pub(super) struct Rule {
    /// The indexes of its start conditions. It is empty if it names none.
    pub conditions: Vec<usize>,
    /// `None` for `<<EOF>>`.
    pub pattern: Option<Whole>,
    /// That of the pattern.
    pub span: Span,
    pub action: Span,
}

struct Reader<'t> {
    text: &'t str,
    at: usize,
    sections: Sections<'t>,
    case: Case,
    dialect: Dialect,
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '-')
}

/// Reads the part `span` of `text`.
pub(super) fn read<'t>(text: &'t str, span: Span, case: Case, faults: &mut Faults) -> Sections<'t> {
    let conditions = vec![Condition { name: "INITIAL", is_inclusive: true }];
    let sections = Sections { conditions, rules: Vec::new(), has_default_rule: true, passed: Vec::new() };
    let (text, mut definitions) = (&text[..span.end], Definitions::new());
    let mut reader = Reader { text, at: span.start, sections, case: Case::Exact, dialect: Dialect::Flex };
    match reader.definitions(&mut definitions) {
        Ok(()) => {
            let case = if case == Case::Ignored { case } else { reader.case };
            reader.rules(patterns::Reader::new(text, &definitions, case, reader.dialect), faults);
        }
        Err(fault) => faults.push(*fault),
    }
    reader.sections
}

impl<'t> Reader<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn skip_while(&mut self, is_skipped: fn(char) -> bool) -> &'t str {
        let skipped = &self.rest()[..length_while(self.rest(), is_skipped)];
        self.at += skipped.len();
        skipped
    }

    fn skip_blanks(&mut self) -> &'t str {
        self.skip_while(|it| it.is_whitespace() && !LINE_ENDS.contains(&it))
    }

    fn line(&mut self) -> &'t str {
        self.skip_while(|it| !LINE_ENDS.contains(&it))
    }

    /// Goes to the next line that holds more than blanks, comments and `%{ … %}`. Tells whether that is indented.
    fn next_line(&mut self) -> Read<bool> {
        let mut is_indented = false;
        loop {
            let blanks = self.skip_while(crate::source::is_blank);
            is_indented = if blanks.is_empty() { is_indented } else { !blanks.ends_with(LINE_ENDS) };
            let (rest, start) = (self.rest(), self.at);
            self.pass(match rest.as_bytes() {
                [b'%', b'{', ..] => prologue_length(rest),
                [b'/', next @ (b'*' | b'/'), ..] if *next == b'*' || is_indented => comment_length(rest),
                _ => return Ok(is_indented),
            })?;
            self.sections.passed.push(Span::from(start..self.at));
        }
    }

    /// Passes a comment or some code, which has no `length` if it is never closed.
    fn pass(&mut self, length: Option<usize>) -> Read<()> {
        self.at +=
            length.ok_or_else(|| syntax_error(Span::from(self.at..self.at + 1), "this is never closed"))?;
        Ok(())
    }

    fn definitions(&mut self, definitions: &mut Definitions<'t>) -> Read<()> {
        loop {
            let (is_indented, start) = (self.next_line()?, self.at);
            if self.rest().starts_with("%%") {
                self.at += 2;
                return Ok(());
            } else if is_indented && !self.rest().is_empty() {
                self.line();
            } else if self.rest().starts_with('%') {
                self.directive();
            } else if let name = self.skip_while(is_in_name)
                && !name.is_empty()
                && !self.skip_blanks().is_empty()
            {
                let pattern = self.at;
                definitions.insert(name, Span::from(pattern..pattern + self.line().trim_end().len()));
            } else {
                let span = Span::from(start..start + line_length(&self.text[start..]));
                return Err(syntax_error(span, "expected a definition of a lex file, or its `%%`"));
            }
        }
    }

    fn directive(&mut self) {
        self.at += 1;
        let name = self.skip_while(|it| it.is_ascii_alphabetic()).to_ascii_lowercase();
        self.skip_blanks();
        if self.rest().starts_with('{') {
            self.at += code_length(self.rest()).unwrap_or(1);
            return;
        }
        for outside_quotes in self.line().split('"').step_by(2) {
            for word in outside_quotes.split_whitespace() {
                if word.starts_with('/') {
                    return;
                } else if name == "option" {
                    self.option(&word.to_ascii_lowercase());
                } else if name.starts_with(['s', 'x']) {
                    let is_inclusive = name.starts_with('s');
                    self.sections.conditions.push(Condition { name: word, is_inclusive });
                }
            }
        }
    }

    fn option(&mut self, word: &str) {
        let (name, is_on) = word.strip_prefix("no").map_or((word, true), |name| (name, false));
        let ignored_if = |holds| if holds { Case::Ignored } else { Case::Exact };
        match (name, is_on) {
            ("caseless" | "case-insensitive", _) => self.case = ignored_if(is_on),
            ("caseful" | "case-sensitive", _) => self.case = ignored_if(!is_on),
            ("default", _) => self.sections.has_default_rule = is_on,
            ("lex-compat", true) => self.dialect = Dialect::Lex,
            ("posix-compat", true) if self.dialect == Dialect::Flex => self.dialect = Dialect::Posix,
            _ => {}
        }
    }

    fn rules(&mut self, mut patterns: patterns::Reader<'t, '_>, faults: &mut Faults) {
        // The start conditions of each `<…>{` that is open.
        let mut scopes: Vec<Vec<usize>> = Vec::new();
        loop {
            match self.next_line() {
                Err(fault) => return faults.push(*fault),
                Ok(_) if self.rest().is_empty() || self.rest().starts_with("%%") => break,
                // An indented line is code only before the first rule.
                Ok(true) if scopes.is_empty() && self.sections.rules.is_empty() => _ = self.line(),
                Ok(_) if self.rest().starts_with('}') && scopes.pop().is_some() => self.at += 1,
                Ok(_) => {
                    if let Err(fault) = self.rule(&mut patterns, &mut scopes) {
                        // What follows may be the rest of an action.
                        return faults.push(*fault);
                    }
                }
            }
        }
        // An action that is `|` is that of the next rule.
        let mut next = Span::empty(self.at);
        for rule in self.sections.rules.iter_mut().rev() {
            next = if self.text[rule.action.range()].starts_with('|') { next } else { rule.action };
            rule.action = next;
        }
    }

    fn rule(&mut self, patterns: &mut patterns::Reader<'t, '_>, scopes: &mut Vec<Vec<usize>>) -> Read<()> {
        let mut conditions = scopes.last().cloned().unwrap_or_default();
        if self.rest().starts_with('<') && !self.rest().starts_with("<<EOF>>") {
            conditions = distinct([conditions, self.conditions()?].concat());
            let inside = self.rest().trim_start().strip_prefix('{');
            if let Some(inside) = inside.filter(|inside| !inside.starts_with(is_in_name)) {
                self.at = self.text.len() - inside.len();
                scopes.push(conditions);
                return Ok(());
            }
        }
        let start = self.at;
        let pattern = if self.rest().starts_with("<<EOF>>") { None } else { Some(patterns.whole(start)?) };
        self.at = pattern.as_ref().map_or(start + "<<EOF>>".len(), |pattern| pattern.end);
        let span = Span::from(start..self.at);
        self.skip_blanks();
        let action = self.action()?;
        self.sections.rules.push(Rule { conditions, pattern, span, action });
        Ok(())
    }

    /// Reads `<A,B>` or `<*>`.
    fn conditions(&mut self) -> Read<Vec<usize>> {
        let mut conditions = Vec::new();
        loop {
            self.at += 1;
            self.skip_while(char::is_whitespace);
            let (start, name) = (self.at, self.skip_while(|it| it == '*' || is_in_name(it)));
            let before = conditions.len();
            for (index, condition) in self.sections.conditions.iter().enumerate() {
                conditions.extend((name == "*" || condition.name == name).then_some(index));
            }
            if conditions.len() == before {
                let help = "declare a start condition with `%s` or `%x`, or put `<` in quotes";
                return Err(Box::new(Fault::undefined(Span::from(start..self.at), name).help(help)));
            }
            self.skip_while(char::is_whitespace);
            if self.rest().starts_with('>') {
                self.at += 1;
                return Ok(conditions);
            } else if !self.rest().starts_with(',') {
                return Err(syntax_error(Span::empty(self.at), "expected `,` or `>`"));
            }
        }
    }

    /// An action ends with the line on which all its braces are closed.
    fn action(&mut self) -> Read<Span> {
        let start = self.at;
        while !self.rest().is_empty() && !self.rest().starts_with(LINE_ENDS) {
            self.pass(match self.rest().as_bytes() {
                [b'%', b'{', ..] => prologue_length(self.rest()),
                [b'{', ..] => code_length(self.rest()),
                _ => Some(piece_length(self.rest())),
            })?;
        }
        Ok(Span::from(start..self.at))
    }
}
