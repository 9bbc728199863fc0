//! Turns EBNF rules into regular expressions, for the tokens and differences that use them.

use super::alphabet::Alphabet;
use super::difference::{bounded, difference, within_size};
use super::ended::shortest;
use super::items::{Form, Item, Production};
use super::regular::Regular;
use crate::fault::Fault;
use crate::graph;
use crate::import::elimination::Bounded;
use crate::limits;
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::syntax::Times;
use std::{cell::Cell, collections::HashMap};

pub(super) struct Patterns<'a> {
    pub alphabet: &'a Alphabet,
    rules: HashMap<usize, Read<Regular>>,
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
    pub fn new(
        productions: &[Production<'_>],
        alphabet: &'a Alphabet,
        uses: &[Vec<u32>],
        wanted: &[bool],
    ) -> Self {
        let mut patterns = Self { alphabet, rules: HashMap::new(), work: Cell::new(0) };
        for component in graph::components(uses).into_iter().filter(|component| wanted[component[0] as usize])
        {
            for index in component.iter().map(|&index| index as usize) {
                let Production { name, name_span, .. } = &productions[index];
                let message = format!("`{name}` uses itself, so it cannot be in a token or a difference");
                let fault = Fault::error("not-regular", *name_span, message).in_rule(name);
                patterns.rules.insert(index, Err(Box::new(fault)));
            }
            if let [only] = component[..] {
                let pattern = patterns.of_production(only as usize, &productions[only as usize]);
                patterns.rules.insert(only as usize, pattern);
            }
        }
        patterns
    }

    fn of_production(&self, index: usize, production: &Production<'_>) -> Read<Regular> {
        let Production { alternatives, name_span, is_lazy, .. } = production;
        let looped =
            || [End::Last, End::First].into_iter().find_map(|end| self.repetition(alternatives, index, end));
        let pattern = self.choice(alternatives, *name_span).or_else(|fault| looped().ok_or(fault))?;
        if *is_lazy {
            at_span(shortest(&pattern, &Regular::any_character()), *name_span)
        } else {
            Ok(pattern)
        }
    }

    /// The rule must be among those that were wanted.
    pub fn of_rule(&self, index: usize) -> Read<Regular> {
        self.rules[&index].clone()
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
            Form::Sequence(parts) => Regular::sequence(self.all(parts, *span)?),
            Form::Choice(parts) => self.choice(parts, *span)?,
            Form::Repeat(item, times) => self.of_item(item)?.repeat(*times),
            Form::Separated(parts) => {
                let parts = self.all(&**parts, *span)?;
                let further = Regular::sequence(parts.iter().rev().cloned()).repeat(Times::ANY);
                Regular::sequence([parts[0].clone(), further])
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
        at_span(limits::check(what, self.work.get(), limits::IMPORTED_PATTERNS), span)?;
        Ok(parts)
    }

    fn choice(&self, items: &[Item<'_>], span: Span) -> Read<Regular> {
        at_span(bounded(Regular::choice(self.all(items, span)?)), span)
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
                let rest = Regular::sequence(self.all(rest, item.span).ok()?);
                Some((end.join(rest.clone(), again), end.join(rest, once)))
            }
            _ => Some((Regular::nothing(), self.of_item(item).ok()?)),
        }
    }

    fn split_choice(&self, items: &[Item<'_>], rule: usize, end: End) -> Option<(Regular, Regular)> {
        let (again, once): (Vec<_>, Vec<_>) =
            items.iter().map(|item| self.split(item, rule, end)).collect::<Option<_>>()?;
        Some((Regular::choice(again), Regular::choice(once)))
    }
}

impl End {
    /// Puts `outer` at this end of `rest`.
    fn join(self, rest: Regular, outer: Regular) -> Regular {
        Regular::sequence(if self == Self::Last { [rest, outer] } else { [outer, rest] })
    }
}

pub(super) fn link_fault(address: &str, span: Span) -> Fault {
    Fault::error("prose", span, format!("this rule is in another document, {address}"))
        .help("copy its definition into this file, or give the file that has it with `--with`")
}

pub(super) fn at_span<T>(outcome: Bounded<T>, span: Span) -> Read<T> {
    outcome.map_err(|passed| Box::new(passed.at(span)))
}
