//! Parses an EBNF file into its productions. They can hold differences, which `syntax::Expr` cannot.

use super::lexer::{Kind, Lexer};
use crate::diagnostic::{Fault, Faults};
use crate::import::CharSet;
use crate::notation::lexemes::{self, Read};
use crate::source::Span;
use crate::syntax::Times;
use std::collections::{HashMap, HashSet};

pub(super) struct Production<'t> {
    pub name: &'t str,
    pub name_span: Span,
    pub alternatives: Vec<Item<'t>>,
    /// Whether it stands after `@terminals`.
    pub is_terminal: bool,
}

pub(super) struct Item<'t> {
    pub form: Form<'t>,
    pub span: Span,
}

pub(super) enum Form<'t> {
    Name(&'t str),
    Text(&'t str),
    Set(CharSet),
    Link(&'t str),
    Sequence(Vec<Item<'t>>),
    Choice(Vec<Item<'t>>),
    Repeat(Box<Item<'t>>, Times),
    /// What the first matches and none of the others does.
    Difference(Vec<Item<'t>>),
}

#[derive(Default)]
pub(super) struct Productions<'t> {
    pub list: Vec<Production<'t>>,
    pub indexes: HashMap<&'t str, usize>,
    pub has_terminals: bool,
    /// The names that are defined without angle brackets.
    bare_names: HashSet<&'t str>,
}

type Lexemes<'t> = lexemes::Lexemes<'t, Kind<'t>>;

pub(super) fn read<'t>(text: &'t str, faults: &mut Faults) -> Productions<'t> {
    let (mut lexer, mut productions, mut last) = (Lexer::new(text), Productions::default(), None);
    let mut lexemes = Lexemes::new(text, |before, rest| {
        let found = lexer.next(before, rest);
        match found.0 {
            Ok(None) => {}
            Ok(Some(Kind::Bare(name))) => last = Some(name),
            Ok(Some(Kind::Mark("::="))) => productions.bare_names.extend(last.take()),
            _ => last = None,
        }
        found
    });
    lexemes.read_all(faults, is_at_production, |lexemes| productions.production(lexemes));
    productions
}

fn is_at_production(lexemes: &Lexemes<'_>) -> bool {
    matches!(
        (lexemes.peek(), lexemes.ahead(1)),
        (Some(Kind::Name(_) | Kind::Bare(_)), Some(Kind::Mark("::="))) | (Some(Kind::Terminals), _)
    )
}

fn is_at_item(lexemes: &Lexemes<'_>) -> bool {
    match lexemes.peek() {
        Some(Kind::Mark(mark)) => ["(", "[", "{"].contains(mark),
        kind => kind.is_some() && !is_at_production(lexemes),
    }
}

impl<'t> Productions<'t> {
    fn production(&mut self, lexemes: &mut Lexemes<'t>) -> Read<()> {
        if lexemes.eat(&Kind::Terminals) {
            self.has_terminals = true;
            return Ok(());
        }
        let (name, name_span) = lexemes.take("the name of a rule", |kind| match *kind {
            Kind::Name(name) | Kind::Bare(name) => Some(name),
            _ => None,
        })?;
        lexemes.expect(&Kind::Mark("::="), "::=")?;
        let alternatives = self.alternatives(lexemes)?;
        if !lexemes.eat(&Kind::Mark(";")) && !lexemes.is_done() && !is_at_production(lexemes) {
            return Err(lexemes.unexpected("an item, `|` or the next rule"));
        }
        let Productions { list, indexes, has_terminals, .. } = self;
        match indexes.get(name).map(|&index| &mut list[index]) {
            // BNF often gives each alternative a line of its own.
            Some(first) if lexemes.text[name_span.range()].starts_with('<') => {
                first.alternatives.extend(alternatives)
            }
            Some(first) => return Err(Box::new(Fault::defined_twice(name_span, name, first.name_span))),
            None => {
                indexes.insert(name, list.len());
                list.push(Production { name, name_span, alternatives, is_terminal: *has_terminals });
            }
        }
        Ok(())
    }

    fn alternatives(&self, lexemes: &mut Lexemes<'t>) -> Read<Vec<Item<'t>>> {
        lexemes.list(&Kind::Mark("|"), |lexemes| self.sequence(lexemes))
    }

    fn sequence(&self, lexemes: &mut Lexemes<'t>) -> Read<Item<'t>> {
        let (start, mut items) = (lexemes.span(), Vec::new());
        while is_at_item(lexemes) {
            let (start, sides) =
                (lexemes.span(), lexemes.list(&Kind::Mark("-"), |lexemes| self.repetition(lexemes))?);
            items.push(Item::one_or(sides, Form::Difference, lexemes.since(start)));
        }
        Ok(Item::one_or(items, Form::Sequence, lexemes.since(start)))
    }

    fn repetition(&self, lexemes: &mut Lexemes<'t>) -> Read<Item<'t>> {
        let (start, item, mut times) = (lexemes.span(), self.atom(lexemes)?, None);
        while let Some((_, more)) =
            Times::OPERATORS.into_iter().find(|&(mark, _)| lexemes.eat(&Kind::Mark(mark)))
        {
            times = Some(if times.is_none_or(|times| times == more) { more } else { Times::ANY });
        }
        Ok(item.repeated(times, lexemes.since(start)))
    }

    fn atom(&self, lexemes: &mut Lexemes<'t>) -> Read<Item<'t>> {
        let span = lexemes.span();
        let form = match lexemes.peek().filter(|_| is_at_item(lexemes)) {
            Some(Kind::Mark("(")) => return self.group(lexemes, ")", None),
            Some(Kind::Mark("[")) => return self.group(lexemes, "]", Some(Times::OPTIONAL)),
            Some(Kind::Mark("{")) => return self.group(lexemes, "}", Some(Times::ANY)),
            Some(Kind::Name(name)) => Form::Name(name),
            Some(Kind::Bare(name)) if self.bare_names.contains(name) => Form::Name(name),
            Some(Kind::Bare("ε" | "ϵ")) => Form::Text(""),
            Some(Kind::Text(text) | Kind::Bare(text)) => Form::Text(text),
            Some(Kind::Link(address)) => Form::Link(address),
            Some(Kind::Set(set)) => Form::Set(set.clone()),
            _ => return Err(lexemes.unexpected("a name, a string, a class or a group")),
        };
        lexemes.at += 1;
        Ok(Item { form, span })
    }

    fn group(&self, lexemes: &mut Lexemes<'t>, closer: &'static str, times: Option<Times>) -> Read<Item<'t>> {
        let opener = lexemes.span();
        let choices = lexemes.group(&Kind::Mark(closer), closer, |lexemes| self.alternatives(lexemes))?;
        let span = lexemes.since(opener);
        Ok(Item::one_or(choices, Form::Choice, span).repeated(times, span))
    }
}

impl<'t> Item<'t> {
    fn one_or(mut parts: Vec<Self>, many: fn(Vec<Self>) -> Form<'t>, span: Span) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self { form: many(parts), span } }
    }

    fn repeated(self, times: Option<Times>, span: Span) -> Self {
        let Some(times) = times else { return self };
        Self { form: Form::Repeat(Box::new(self), times), span }
    }

    /// Calls `visit` on each name in it, with whether it stands in a difference.
    pub fn names(&self, is_in_difference: bool, visit: &mut impl FnMut(&'t str, bool)) {
        match &self.form {
            Form::Name(name) => visit(name, is_in_difference),
            Form::Text(_) | Form::Set(_) | Form::Link(_) => {}
            Form::Sequence(parts) | Form::Choice(parts) => {
                parts.iter().for_each(|part| part.names(is_in_difference, visit))
            }
            Form::Repeat(item, _) => item.names(is_in_difference, visit),
            Form::Difference(parts) => parts.iter().for_each(|part| part.names(true, visit)),
        }
    }
}
