//! Checks that each name is defined once and used with the right number of arguments, even in unused templates.

use super::tokens::Tokens;
use super::{Id, TokenKind, spelling};
use crate::fault::{Fault, Faults, Stop};
use crate::limits;
use crate::sets::distinct;
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, File, Name, Role, Rule};
use std::collections::HashMap;

/// Looking for a similar name reads all names, so only this many mistakes get a suggestion.
const SUGGESTIONS: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// An index into the file's rules.
    Rule(usize),
    Token(TokenKind),
    /// An index into the file's flags.
    Flag(u32),
    /// An index into the file's tokens.
    Skip(usize),
}

/// What the names and terminals of a file stand for.
pub(super) struct Scope {
    pub meanings: HashMap<String, Meaning>,
    pub tokens: Tokens,
    /// For each rule of the file, what `%display` calls it.
    pub displays: Vec<Option<String>>,
    /// Whether some undefined name stands for a placeholder token.
    pub has_placeholders: bool,
}

struct Checker<'a> {
    file: &'a File,
    meanings: HashMap<String, Meaning>,
    faults: &'a mut Faults,
    undefined: Vec<&'a str>,
    suggestions_left: usize,
    /// `Err` once there is an error that no placeholder can make up for.
    outcome: Result<(), Stop>,
}

pub(super) fn check(file: &File, mut tokens: Tokens, faults: &mut Faults) -> Result<Scope, Stop> {
    if let Some(flag) = file.flags.get(limits::FLAGS) {
        return Err(faults.stop(Fault::limit(flag.span, "the number of flags", limits::FLAGS)));
    }
    let (meanings, undefined) = (HashMap::new(), Vec::new());
    let mut checker =
        Checker { file, meanings, faults, undefined, suggestions_left: SUGGESTIONS, outcome: Ok(()) };
    let mut first_spans = HashMap::new();
    for (name, meaning) in definitions(file, &tokens) {
        checker.meanings.entry(name.text.clone()).or_insert(meaning);
        checker.check_duplicate(name, &mut first_spans);
    }
    for rule in &file.rules {
        let mut first_spans = HashMap::new();
        rule.parameters.iter().for_each(|parameter| checker.check_duplicate(parameter, &mut first_spans));
        rule.visit(|expr| checker.check_use(Some(rule), expr));
    }
    file.visit_directives(|expr| checker.check_use(None, expr));
    let scopes = file.tokens.iter().flat_map(|token| &token.scope).chain(&file.skipless);
    for name in file.preferred.iter().chain(&file.preferred_first).chain(scopes) {
        checker.rule_named(name);
    }
    checker.check_starts();

    let Checker { mut meanings, undefined, outcome, .. } = checker;
    let has_placeholders = !undefined.is_empty();
    let undefined = distinct(undefined);
    for (index, &name) in (tokens.add_placeholders(&undefined)..).zip(&undefined) {
        meanings.insert(name.to_owned(), Meaning::Token(TokenKind::new(index)));
    }
    outcome.map(|()| Scope { meanings, tokens, displays: vec![None; file.rules.len()], has_placeholders })
}

/// In the order of the text.
fn definitions<'f>(file: &'f File, tokens: &Tokens) -> Vec<(&'f Name, Meaning)> {
    let (mut kinds, mut definitions) = (HashMap::new(), Vec::new());
    for (index, token) in tokens.list.iter().enumerate() {
        if token.is_named && token.role != Role::Skip {
            kinds.insert(&*token.spelling, index);
        }
    }
    definitions.extend(file.rules.iter().enumerate().map(|(index, rule)| (&rule.name, Meaning::Rule(index))));
    definitions.extend(file.flags.iter().enumerate().map(|(bit, flag)| (flag, Meaning::Flag(bit as u32))));
    for (index, token) in file.tokens.iter().enumerate() {
        let Some(name) = &token.name else { continue };
        let is_repeat = |&(other, meaning): &(&Name, Meaning)| {
            matches!(meaning, Meaning::Skip(first) if tokens.declared_skip(first) == tokens.declared_skip(index))
                && other.text == name.text
        };
        if token.role != Role::Skip {
            definitions.push((name, Meaning::Token(TokenKind::new(kinds[&*name.text]))));
        } else if file.standalone.is_none() && !definitions.iter().any(is_repeat) {
            definitions.push((name, Meaning::Skip(index)));
        }
    }
    definitions.sort_by_key(|(name, _)| name.span);
    definitions
}

impl<'a> Checker<'a> {
    fn fail(&mut self, fault: Fault) {
        self.outcome = Err(self.faults.stop(fault));
    }

    fn check_duplicate(&mut self, name: &'a Name, first_spans: &mut HashMap<&'a str, Option<Span>>) {
        if let Some(first) = *first_spans.entry(&name.text).or_insert(name.span)
            && Some(first) != name.span
        {
            self.fail(Fault::defined_twice(name.span, &name.text, first));
        }
    }

    /// `user` is the rule that `expr` stands in, unless it stands in a directive.
    fn check_use(&mut self, user: Option<&Rule>, expr: &'a Expr) {
        let fault = match &expr.kind {
            ExprKind::Name(name, arguments) => self.misused_name(user, name, arguments.len(), expr.span),
            ExprKind::Flagged(_, settings) => self.misused_flag(settings),
            _ => None,
        };
        if let Some(fault) = fault {
            self.fail(Fault { rule: user.map(|rule| rule.name.text.clone()), ..fault });
        }
    }

    fn misused_name(
        &mut self,
        user: Option<&Rule>,
        name: &'a str,
        given: usize,
        span: Span,
    ) -> Option<Fault> {
        let wanted = match self.meanings.get(name) {
            _ if user.is_some_and(|rule| rule.parameters.iter().any(|parameter| parameter.text == name)) => 0,
            Some(Meaning::Token(_) | Meaning::Flag(_)) => 0,
            Some(Meaning::Rule(index)) => self.file.rules[*index].parameters.len(),
            Some(Meaning::Skip(_)) => {
                let help = "a skip makes no child; declare a `%token` for the text that should";
                let message = format!("`{name}` is a skip, not a token");
                return Some(Fault::error("undefined", span, message).help(help));
            }
            None => {
                self.report_undefined(name, Some(span), user);
                return None;
            }
        };
        let plural = if wanted == 1 { "" } else { "s" };
        (given != wanted).then(|| {
            Fault::error("template", span, format!("`{name}` takes {wanted} argument{plural}, not {given}"))
        })
    }

    fn misused_flag(&mut self, settings: &[(Name, bool)]) -> Option<Fault> {
        for (index, (Name { text, span }, _)) in settings.iter().enumerate() {
            if !self.meanings.contains_key(text) && self.file.may_define(text) {
                // The syntax error that hides its `%flag` has been reported.
                self.outcome = Err(Stop);
            } else if !matches!(self.meanings.get(text), Some(Meaning::Flag(_))) {
                let fault = Fault::error("undefined", *span, format!("`{text}` is not a flag"));
                return Some(fault.help(format!("declare it with `%flag {text};`")));
            }
            if settings[..index].iter().any(|(other, _)| other.text == *text) {
                let message = format!("`{text}` is set twice here");
                return Some(Fault::error("duplicate", *span, message).help("keep one"));
            }
        }
        None
    }

    fn check_starts(&mut self) {
        for name in &self.file.starts {
            match self.rule_named(name) {
                None => self.outcome = Err(Stop),
                Some(rule) if rule.parameters.is_empty() => {}
                Some(_) => {
                    let message = format!("the template `{}` cannot be an entry point", name.text);
                    self.fail(Fault::error("template", name.span, message));
                }
            }
        }
        if self.file.rules.iter().all(|rule| !rule.parameters.is_empty()) {
            self.outcome = Err(Stop);
            if self.file.unread_words.is_none() {
                self.fail(Fault::error("syntax", Span::default(), "the grammar has no rule to start from"));
            }
        }
    }

    fn rule_named(&mut self, Name { text, span }: &'a Name) -> Option<&'a Rule> {
        match self.meanings.get(text) {
            Some(Meaning::Rule(index)) => return Some(&self.file.rules[*index]),
            Some(other) => {
                let what = if matches!(other, Meaning::Flag(_)) { "flag" } else { "token" };
                let message = format!("`{text}` is a {what}, not a rule");
                self.faults.push(Fault::error("undefined", *span, message));
            }
            None => self.report_undefined(text, *span, None),
        }
        None
    }

    fn report_undefined(&mut self, name: &'a str, span: Option<Span>, user: Option<&Rule>) {
        self.undefined.push(name);
        if !self.file.may_define(name) {
            let (help, rule) = (self.suggestion(name), user.map(|rule| rule.name.text.clone()));
            self.faults.push(Fault { help, rule, ..Fault::undefined(span, name) });
        }
    }

    fn suggestion(&mut self, name: &str) -> Option<String> {
        self.suggestions_left = self.suggestions_left.checked_sub(1)?;
        if self.file.fragments.iter().any(|fragment| fragment.name.text == name) {
            return Some(format!("a fragment is no token; use it in a pattern, as in `/(?&{name})/`"));
        }
        let other = spelling::nearest(name, self.meanings.keys().map(String::as_str))?;
        Some(format!("did you mean `{other}`?"))
    }
}
