//! Turns EBNF rules into regular expressions, for the tokens and differences that use them.

use super::alphabet::Alphabet;
use super::difference::{bounded, difference, within_size};
use super::ended::shortest;
use super::items::{Document, Form, Item, Production};
use super::regular::Regular;
use crate::fault::Fault;
use crate::graph;
use crate::import::elimination::Bounded;
use crate::limits;
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::syntax::Times;
use std::cell::Cell;

pub(super) struct Patterns<'a> {
    pub document: &'a Document<'a>,
    pub alphabet: &'a Alphabet,
    /// `None` for a rule that was not wanted.
    rules: Vec<Option<Read<Regular>>>,
    /// The sizes of all the parts that were put together so far.
    work: Cell<usize>,
}

/// The end of its rule at which a rule may use itself and still be a repetition.
#[derive(Clone, Copy, PartialEq)]
enum End {
    First,
    Last,
}

impl<'a> Patterns<'a> {
    /// Converts the `wanted` rules, each after those that it uses, so that a long chain of rules needs no
    /// recursion.
    pub fn new(document: &'a Document<'a>, alphabet: &'a Alphabet, wanted: &[bool]) -> Self {
        let Document { productions, uses, .. } = document;
        let mut patterns =
            Self { document, alphabet, rules: vec![None; productions.len()], work: Cell::new(0) };
        for component in graph::components(uses).iter().filter(|component| wanted[component[0] as usize]) {
            for &index in component {
                let Production { name, name_span, .. } = &productions[index as usize];
                let message = format!("`{name}` uses itself, so it cannot be in a token or a difference");
                let fault = Fault::error("not-regular", *name_span, message).in_rule(name);
                patterns.rules[index as usize] = Some(Err(Box::new(fault)));
            }
            if let [only] = component[..] {
                patterns.rules[only as usize] = Some(patterns.of_production(only as usize));
            }
        }
        patterns
    }

    fn of_production(&self, index: usize) -> Read<Regular> {
        let Production { alternatives, name_span, is_lazy, .. } = &self.document.productions[index];
        let looped = |end| self.repetition(alternatives, index, end);
        let pattern = match self.choice(alternatives, *name_span) {
            Ok(pattern) => pattern,
            Err(fault) => looped(End::Last).or_else(|| looped(End::First)).ok_or(fault)?,
        };
        let pattern = if *is_lazy { shortest(&pattern, &Regular::any_character()) } else { Ok(pattern) };
        at_span(pattern, *name_span)
    }

    pub fn of_rule(&self, index: usize) -> Read<Regular> {
        self.rules[index].clone().expect("only a wanted rule is asked for")
    }

    /// A lookahead counts for nothing here, as in REx where its rule is a part of another.
    pub fn of_item(&self, Item { form, span }: &Item<'_>) -> Read<Regular> {
        let regular = match form {
            Form::Name(name) => return Err(Box::new(Fault::undefined(*span, name))),
            Form::Rule(index) => self.of_rule(*index)?,
            Form::Link(address) => return Err(Box::new(link_fault(address, *span))),
            Form::Text(text) => self.alphabet.text(text),
            Form::Set(set) => Regular::set(self.alphabet.class(set)),
            Form::Complement(set) => Regular::set(self.alphabet.complement(set)),
            Form::End => Regular::end(),
            Form::Tagged(item, _) => self.of_item(item)?,
            Form::Lookahead(parts) => self.of_item(&parts[0])?,
            Form::Sequence(parts) => Regular::sequence(&self.all(parts, *span)?),
            Form::Choice(parts) => self.choice(parts, *span)?,
            Form::Repeat(item, times) => self.of_item(item)?.repeat(*times),
            Form::Separated(parts) => {
                let parts = self.all(&**parts, *span)?;
                let further = Regular::sequence(&[parts[1].clone(), parts[0].clone()]).repeat(Times::ANY);
                Regular::sequence(&[parts[0].clone(), further])
            }
            Form::Difference(sides) => {
                at_span(difference(&self.of_item(&sides[0])?, &self.choice(&sides[1..], *span)?), *span)?
            }
        };
        at_span(bounded(regular), *span)
    }

    fn all(&self, items: &[Item<'_>], span: Span) -> Read<Vec<Regular>> {
        let parts = items.iter().map(|item| self.of_item(item)).collect::<Read<Vec<_>>>()?;
        let size = parts.iter().map(|part| part.size).sum();
        at_span(within_size(size), span)?;
        self.work.set(self.work.get() + size);
        let what = "the size of all patterns and their parts";
        limits::check_at(what, self.work.get(), limits::IMPORTED_PATTERNS, span)?;
        Ok(parts)
    }

    fn choice(&self, items: &[Item<'_>], span: Span) -> Read<Regular> {
        at_span(bounded(Regular::choice(&self.all(items, span)?)), span)
    }

    /// Arden's rule: `X ::= A X | B` is `A* B`, and `X ::= X A | B` is `B A*`.
    fn repetition(&self, alternatives: &[Item<'_>], rule: usize, end: End) -> Option<Regular> {
        let (again, once) = self.split_choice(alternatives, rule, end)?;
        bounded(end.join(again.repeat(Times::ANY), once)).ok()
    }

    /// Splits an item into the `A` and `B` of Arden's rule: what comes with `rule` at that end, and what comes
    /// without it. `None` if `rule` occurs anywhere else.
    fn split(&self, item: &Item<'_>, rule: usize, end: End) -> Option<(Regular, Regular)> {
        match &item.form {
            Form::Rule(used) if *used == rule => Some((Regular::text(""), Regular::nothing())),
            Form::Choice(parts) => self.split_choice(parts, rule, end),
            Form::Repeat(inner, Times::OPTIONAL) => {
                self.split(inner, rule, end).map(|(again, once)| (again, once.repeat(Times::OPTIONAL)))
            }
            Form::Sequence(parts) if !parts.is_empty() => {
                let (outer, rest) =
                    if end == End::Last { parts.split_last()? } else { parts.split_first()? };
                let (again, once) = self.split(outer, rule, end)?;
                let rest = Regular::sequence(&self.all(rest, item.span).ok()?);
                Some((end.join(rest.clone(), again), end.join(rest, once)))
            }
            _ => Some((Regular::nothing(), self.of_item(item).ok()?)),
        }
    }

    fn split_choice(&self, items: &[Item<'_>], rule: usize, end: End) -> Option<(Regular, Regular)> {
        let (mut again, mut once) = (Vec::new(), Vec::new());
        for item in items {
            let parts = self.split(item, rule, end)?;
            again.push(parts.0);
            once.push(parts.1);
        }
        Some((Regular::choice(&again), Regular::choice(&once)))
    }
}

impl End {
    /// Puts `outer` at this end of `rest`.
    fn join(self, rest: Regular, outer: Regular) -> Regular {
        Regular::sequence(&if self == Self::Last { [rest, outer] } else { [outer, rest] })
    }
}

pub(super) fn link_fault(address: &str, span: Span) -> Fault {
    Fault::error("prose", span, format!("this rule is in another document, {address}"))
        .help("copy its definition into this file, or give the file that has it with `--with`")
}

pub(super) fn at_span<T>(outcome: Bounded<T>, span: Span) -> Read<T> {
    outcome.map_err(|passed| Box::new(passed.at(span)))
}
