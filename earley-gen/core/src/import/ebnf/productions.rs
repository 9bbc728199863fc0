//! Parses an EBNF file into its productions. They can hold differences, which `syntax::Expr` cannot.

use super::lexer::{Kind, Lexer};
use crate::diagnostic::{Fault, Faults};
use crate::import::CharSet;
use crate::notation::lexemes::{Lexemes, Read};
use crate::source::Span;
use crate::syntax::Times;
use std::collections::HashMap;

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
}

struct Reader<'t> {
    text: &'t str,
    lexemes: Lexemes<'t, Kind<'t>>,
    productions: Productions<'t>,
    /// The names that are defined without angle brackets.
    bare_names: Vec<&'t str>,
}

pub(super) fn read<'t>(text: &'t str, faults: &mut Faults) -> Productions<'t> {
    let mut lexer = Lexer::new(text);
    let lexemes = Lexemes::new(text, |before, rest| lexer.next(before, rest));
    let heads = (0..lexemes.count()).filter(|&at| lexemes.ahead(at + 1) == Some(&Kind::Mark("::=")));
    let mut bare_names: Vec<&str> = heads
        .filter_map(|at| if let Some(&Kind::Bare(name)) = lexemes.ahead(at) { Some(name) } else { None })
        .collect();
    bare_names.sort();
    let mut reader = Reader { text, lexemes, productions: Productions::default(), bare_names };
    while !reader.lexemes.is_done() {
        let start = reader.lexemes.at;
        if reader.lexemes.eat(&Kind::Terminals) {
            reader.productions.has_terminals = true;
        } else if let Err(fault) = reader.production() {
            faults.push(*fault);
            reader.lexemes.recover(start, is_at_production);
        }
    }
    reader.productions
}

fn is_at_production(lexemes: &Lexemes<'_, Kind<'_>>) -> bool {
    matches!(
        (lexemes.peek(), lexemes.ahead(1)),
        (Some(Kind::Name(_) | Kind::Bare(_)), Some(Kind::Mark("::="))) | (Some(Kind::Terminals), _)
    )
}

impl<'t> Reader<'t> {
    fn production(&mut self) -> Read<()> {
        let (name, name_span) = self.lexemes.take("the name of a rule", |kind| match *kind {
            Kind::Name(name) | Kind::Bare(name) => Some(name),
            _ => None,
        })?;
        self.lexemes.expect(&Kind::Mark("::="), "::=")?;
        let alternatives = self.alternatives()?;
        if !self.lexemes.eat(&Kind::Mark(";")) && !self.lexemes.is_done() && !is_at_production(&self.lexemes)
        {
            return Err(self.lexemes.unexpected("an item, `|` or the next rule"));
        }
        let Productions { list, indexes, has_terminals } = &mut self.productions;
        match indexes.get(name).map(|&index| &mut list[index]) {
            // BNF often gives each alternative a line of its own.
            Some(first) if self.text[name_span.range()].starts_with('<') => {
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

    fn alternatives(&mut self) -> Read<Vec<Item<'t>>> {
        let mut alternatives = vec![self.sequence()?];
        while self.lexemes.eat(&Kind::Mark("|")) {
            alternatives.push(self.sequence()?);
        }
        Ok(alternatives)
    }

    fn sequence(&mut self) -> Read<Item<'t>> {
        let (start, mut items) = (self.lexemes.span(), Vec::new());
        while self.is_at_item() {
            let (start, mut sides) = (self.lexemes.span(), vec![self.repetition()?]);
            while self.lexemes.eat(&Kind::Mark("-")) {
                sides.push(self.repetition()?);
            }
            items.push(self.one_or(sides, Form::Difference, start));
        }
        Ok(self.one_or(items, Form::Sequence, start))
    }

    fn is_at_item(&self) -> bool {
        match self.lexemes.peek() {
            Some(Kind::Mark(mark)) => ["(", "[", "{"].contains(mark),
            kind => kind.is_some() && !is_at_production(&self.lexemes),
        }
    }

    fn repetition(&mut self) -> Read<Item<'t>> {
        let (start, item, mut times) = (self.lexemes.span(), self.atom()?, None);
        while let Some((_, more)) =
            Times::OPERATORS.into_iter().find(|&(mark, _)| self.lexemes.eat(&Kind::Mark(mark)))
        {
            times = Some(if times.is_none_or(|times| times == more) { more } else { Times::ANY });
        }
        let Some(times) = times else { return Ok(item) };
        Ok(Item { form: Form::Repeat(Box::new(item), times), span: self.lexemes.since(start) })
    }

    fn atom(&mut self) -> Read<Item<'t>> {
        let span = self.lexemes.span();
        let form = match self.lexemes.peek().filter(|_| self.is_at_item()) {
            Some(Kind::Mark("(")) => return self.group(")", None),
            Some(Kind::Mark("[")) => return self.group("]", Some(Times::OPTIONAL)),
            Some(Kind::Mark("{")) => return self.group("}", Some(Times::ANY)),
            Some(Kind::Name(name)) => Form::Name(name),
            Some(Kind::Bare(name)) if self.bare_names.binary_search(name).is_ok() => Form::Name(name),
            Some(Kind::Bare("ε" | "ϵ")) => Form::Text(""),
            Some(Kind::Text(text) | Kind::Bare(text)) => Form::Text(text),
            Some(Kind::Link(address)) => Form::Link(address),
            Some(Kind::Set(set)) => Form::Set(set.clone()),
            _ => return Err(self.lexemes.unexpected("a name, a string, a class or a group")),
        };
        self.lexemes.at += 1;
        Ok(Item { form, span })
    }

    fn group(&mut self, closer: &'static str, times: Option<Times>) -> Read<Item<'t>> {
        self.lexemes.at += 1;
        let opener = self.lexemes.open()?;
        let choices = self.alternatives()?;
        self.lexemes.close(opener, &Kind::Mark(closer), closer)?;
        let item = self.one_or(choices, Form::Choice, opener);
        let Some(times) = times else { return Ok(item) };
        Ok(Item { form: Form::Repeat(Box::new(item), times), span: self.lexemes.since(opener) })
    }

    fn one_or(&self, mut parts: Vec<Item<'t>>, many: fn(Vec<Item<'t>>) -> Form<'t>, start: Span) -> Item<'t> {
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            Item { form: many(parts), span: self.lexemes.since(start) }
        }
    }
}

impl<'t> Item<'t> {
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
