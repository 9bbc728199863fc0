//! Turns EBNF rules into regular expressions, for the tokens and differences that use them.

use super::difference::{bounded, difference, within_size};
use super::productions::{Form, Item, Production, Productions};
use super::regular::{Regular, Shape};
use crate::diagnostic::Fault;
use crate::graph;
use crate::import::elimination::Bounded;
use crate::limits;
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::syntax::Times;
use std::{cell::Cell, collections::HashMap};

#[derive(Default)]
pub(super) struct Patterns<'t> {
    rules: HashMap<&'t str, Read<Regular>>,
    /// The sizes of all the parts that were put together so far.
    work: Cell<usize>,
}

/// The end of its rule at which a rule may use itself and still be a repetition.
#[derive(Clone, Copy, PartialEq)]
enum End {
    First,
    Last,
}

impl<'t> Patterns<'t> {
    /// Converts the `wanted` rules, each after those that it uses, so that a long chain of rules needs no
    /// recursion.
    pub fn new(productions: &Productions<'t>, uses: &[Vec<u32>], wanted: &[bool]) -> Self {
        let mut patterns = Self::default();
        for component in graph::components(uses).into_iter().filter(|component| wanted[component[0] as usize])
        {
            let members = || component.iter().map(|&index| &productions.list[index as usize]);
            for Production { name, name_span, .. } in members() {
                let message = format!("`{name}` uses itself, so it cannot be in a token or a difference");
                let fault = Fault::error("not-regular", *name_span, message).in_rule(name);
                patterns.rules.insert(name, Err(Box::new(fault)));
            }
            for production in members().filter(|_| component.len() == 1) {
                let plain = patterns.choice(&production.alternatives, production.name_span);
                let looped = || {
                    [End::Last, End::First].into_iter().find_map(|end| patterns.repetition(production, end))
                };
                let pattern = plain.or_else(|fault| looped().ok_or(fault));
                patterns.rules.insert(production.name, pattern);
            }
        }
        patterns
    }

    pub fn of_rule(&self, name: &str, span: Span) -> Read<Regular> {
        let undefined = || Err(Box::new(Fault::undefined(span, name)));
        self.rules.get(name).cloned().unwrap_or_else(undefined)
    }

    pub fn of_item(&self, Item { form, span }: &Item<'_>) -> Read<Regular> {
        let regular = match form {
            Form::Name(name) => self.of_rule(name, *span)?,
            Form::Link(address) => return Err(Box::new(link_fault(address, *span))),
            Form::Text(text) => Regular::text(text),
            Form::Set(set) => Regular::set(set.clone()),
            Form::Sequence(parts) => Regular::sequence(self.all(parts, *span)?),
            Form::Choice(parts) => self.choice(parts, *span)?,
            Form::Repeat(item, times) => self.of_item(item)?.repeat(*times),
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
        at_span(limits::check(what, self.work.get(), limits::IMPORTED_PATTERNS), span)?;
        Ok(parts)
    }

    fn choice(&self, items: &[Item<'_>], span: Span) -> Read<Regular> {
        at_span(bounded(Regular::choice(self.all(items, span)?)), span)
    }

    /// Arden's rule: `X ::= A X | B` is `A* B`, and `X ::= X A | B` is `B A*`.
    fn repetition(&self, production: &Production<'_>, end: End) -> Option<Regular> {
        let (again, once) = self.split_choice(&production.alternatives, production.name, end)?;
        bounded(end.join(again.repeat(Times::ANY), once)).ok()
    }

    /// Splits an item into the `A` and `B` of Arden's rule: what comes with `name` at that end, and what comes
    /// without it. `None` if `name` occurs anywhere else.
    fn split(&self, item: &Item<'_>, name: &str, end: End) -> Option<(Regular, Regular)> {
        match &item.form {
            Form::Name(used) if *used == name => Some((Regular::text(""), Regular::nothing())),
            Form::Choice(parts) => self.split_choice(parts, name, end),
            Form::Repeat(inner, Times::OPTIONAL) => {
                self.split(inner, name, end).map(|(again, once)| (again, once.repeat(Times::OPTIONAL)))
            }
            Form::Sequence(parts) if !parts.is_empty() => {
                let (outer, rest) =
                    if end == End::Last { parts.split_last()? } else { parts.split_first()? };
                let (again, once) = self.split(outer, name, end)?;
                let rest = Regular::sequence(self.all(rest, item.span).ok()?);
                Some((end.join(rest.clone(), again), end.join(rest, once)))
            }
            _ => Some((Regular::nothing(), self.of_item(item).ok()?)),
        }
    }

    fn split_choice(&self, items: &[Item<'_>], name: &str, end: End) -> Option<(Regular, Regular)> {
        let (again, once): (Vec<_>, Vec<_>) =
            items.iter().map(|item| self.split(item, name, end)).collect::<Option<_>>()?;
        Some((Regular::choice(again), Regular::choice(once)))
    }
}

impl End {
    /// Puts `outer` at this end of `rest`.
    fn join(self, rest: Regular, outer: Regular) -> Regular {
        Regular::sequence(if self == Self::Last { [rest, outer] } else { [outer, rest] })
    }
}

/// The same expression without the empty text, which no token may match.
pub(super) fn not_empty(regular: &Regular, span: Span) -> Read<Regular> {
    match &*regular.shape {
        _ if !regular.can_be_empty => Ok(regular.clone()),
        Shape::Repeat(item, Times::OPTIONAL) if !item.can_be_empty => Ok(item.clone()),
        Shape::Repeat(item, Times::ANY) if !item.can_be_empty => Ok(item.clone().repeat(Times::SOME)),
        _ => at_span(difference(regular, &Regular::text("")), span),
    }
}

pub(super) fn link_fault(address: &str, span: Span) -> Fault {
    Fault::error("prose", span, format!("this rule is in another document, {address}"))
        .help("copy its definition into this file")
}

fn at_span<T>(outcome: Bounded<T>, span: Span) -> Read<T> {
    outcome.map_err(|passed| Box::new(passed.at(span)))
}
