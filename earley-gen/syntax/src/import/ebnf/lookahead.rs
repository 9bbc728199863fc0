//! Turns a token with lookaheads into patterns with guards.
//!
//! A guard looks only past its pattern's longest match, but a lookahead may make its token stop sooner: the content
//! of `<![CDATA[a]]>` is `a`, though `a]]` matches too. Such a token becomes several, by how many of the
//! lookahead's characters it ends in. So each of the last few matches is the longest of one of them.

use super::difference::{bounded, intersection, not_empty, overlap};
use super::ended::{Ended, shortest};
use super::items::{Form, Item, Production};
use super::patterns::{Patterns, at_span};
use super::regular::{Regular, Shape};
use crate::import::CharSet;
use crate::import::elimination::Bounded;
use crate::limits;
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::syntax::{Condition, Demand, Expr, ExprKind, Terminal, Times};

/// How many characters of its longest match a token can give back.
const MOST_GIVEN_BACK: usize = 7;

/// A text, and all that must follow it.
#[derive(Clone)]
pub(super) struct Followed {
    pub text: Regular,
    pub lookaheads: Vec<Regular>,
}

/// A token, as our notation can say it.
#[derive(Default)]
pub(super) struct Pieces {
    /// Patterns that cannot be empty, each with the guards that end it.
    pub tokens: Vec<(Regular, Vec<Expr>)>,
    /// For each way in which it matches no text, the guards of a rule that stand for that.
    pub empties: Vec<Vec<Expr>>,
    /// The fewest characters that its longest lookahead reads.
    pub reach: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    AfterToken,
    InRule,
}

/// The ways in which the production with this index matches.
pub(super) fn ways(patterns: &Patterns<'_>, index: usize) -> Read<Vec<Followed>> {
    let Production { alternatives, is_lazy, name_span, .. } = &patterns.document.productions[index];
    let mut ways = vec![Followed { text: patterns.of_rule(index)?, lookaheads: Vec::new() }];
    let is_followed = |item: &Item<'_>| matches!(item.form, Form::Lookahead(_));
    if !alternatives.iter().any(is_followed) {
        return Ok(ways);
    }
    let mut plain = Vec::new();
    for item in alternatives.iter().filter(|item| !is_followed(item)) {
        plain.push(patterns.of_item(item)?);
    }
    ways[0].text = Regular::choice(&plain);
    for item in alternatives.iter().filter(|item| is_followed(item)) {
        let (text, lookahead) = (patterns.of_item(item)?, patterns.of_item(&item.parts()[1])?);
        ways.push(Followed { text, lookaheads: vec![lookahead] });
    }
    for Followed { text, lookaheads } in ways.iter_mut().filter(|_| *is_lazy) {
        let next = lookaheads.first().cloned().unwrap_or_else(Regular::any_character);
        *text = at_span(shortest(text, &next), *name_span)?;
    }
    Ok(ways)
}

pub(super) fn pieces(ways: Vec<Followed>, span: Span) -> Read<Pieces> {
    let mut pieces = Pieces::default();
    for Followed { text, mut lookaheads } in ways {
        let Ended { open, at_end } = at_span(Ended::of(&text), span)?;
        at_span(pieces.add(&open, &lookaheads, span), span)?;
        lookaheads.push(Regular::end());
        at_span(pieces.add(&at_end, &lookaheads, span), span)?;
    }
    Ok(pieces)
}

impl Pieces {
    fn add(&mut self, text: &Regular, lookaheads: &[Regular], span: Span) -> Bounded<()> {
        if text.is_nothing() {
            return Ok(());
        }
        lookaheads.iter().for_each(|it| self.reach = self.reach.max(it.lengths().0));
        let lookaheads = Ended::of_each(lookaheads)?;
        if text.can_be_empty {
            self.empties.push(guards(&lookaheads, Place::InRule, span)?);
        }
        let (text, guards) = (not_empty(text)?, guards(&lookaheads, Place::AfterToken, span)?);
        let mut given_back = if lookaheads.is_empty() { 0 } else { usize::MAX };
        let mut characters = CharSet::default();
        for lookahead in &lookaheads {
            given_back = given_back.min(overrun(&text, lookahead)?);
            characters = characters.union(&characters_in(&lookahead.either()));
        }
        limits::check("the length of a lookahead that its token can run into", given_back, MOST_GIVEN_BACK)?;
        for part in by_last_run(&text, &characters, given_back + 1)? {
            self.tokens.extend((!part.is_nothing()).then(|| (part, guards.clone())));
        }
        Ok(())
    }
}

/// How far a longer match of `text` can reach into the `lookahead` that follows a shorter one.
fn overrun(text: &Regular, lookahead: &Ended) -> Bounded<usize> {
    let ((fewest, most), following) = (text.lengths(), lookahead.either());
    if most == Some(fewest) || lookahead.open.can_be_empty || following.is_empty_text() {
        return Ok(0);
    }
    let longer = Regular::sequence(&[text.clone(), beginnings(&following)?]);
    Ok(if overlap(text, &longer)? { following.lengths().1.unwrap_or(usize::MAX) } else { 0 })
}

/// The texts that a match can start with, but for the empty one.
fn beginnings(regular: &Regular) -> Bounded<Regular> {
    bounded(match &*regular.shape {
        Shape::Set(_) | Shape::End => regular.clone(),
        Shape::Choice(parts) => Regular::choice(&parts.iter().map(beginnings).collect::<Bounded<Vec<_>>>()?),
        Shape::Sequence(parts) => parts.iter().try_rfold(Regular::nothing(), |rest, part| {
            bounded(Regular::choice(&[beginnings(part)?, Regular::sequence(&[part.clone(), rest])]))
        })?,
        Shape::Repeat(item, Times::OPTIONAL) => beginnings(item)?,
        Shape::Repeat(item, _) => Regular::sequence(&[item.clone().repeat(Times::ANY), beginnings(item)?]),
    })
}

/// Sorts the matches by how many of the `characters` they end in, modulo `divisor`.
fn by_last_run(text: &Regular, characters: &CharSet, divisor: usize) -> Bounded<Vec<Regular>> {
    if divisor == 1 {
        return Ok(vec![text.clone()]);
    }
    let run = |length| Regular::sequence(&vec![Regular::set(characters.clone()); length]);
    let before = Regular::sequence(&[Regular::any_text(), Regular::set(characters.complement())]);
    let before = Regular::sequence(&[before.repeat(Times::OPTIONAL), run(divisor).repeat(Times::ANY)]);
    (0..divisor).map(|rest| intersection(text, &Regular::sequence(&[before.clone(), run(rest)]))).collect()
}

fn characters_in(regular: &Regular) -> CharSet {
    match &*regular.shape {
        Shape::Set(set) => set.clone(),
        Shape::End => CharSet::default(),
        Shape::Repeat(item, _) => characters_in(item),
        Shape::Sequence(parts) | Shape::Choice(parts) => {
            let mut ranges = Vec::new();
            parts.iter().for_each(|part| ranges.extend_from_slice(characters_in(part).ranges()));
            CharSet::new(&ranges)
        }
    }
}

fn guards(lookaheads: &[Ended], place: Place, span: Span) -> Bounded<Vec<Expr>> {
    let mut guards = Vec::new();
    for lookahead in lookaheads.iter().filter(|it| !it.open.can_be_empty) {
        guards.push(guard(lookahead, place, span)?);
    }
    Ok(guards)
}

fn guard(Ended { open, at_end }: &Ended, place: Place, span: Span) -> Bounded<Expr> {
    let at = |kind| Expr { kind, span };
    let demand = |demand, kind| at(ExprKind::Guard(demand, Box::new(at(kind))));
    // The group keeps it from meaning a token that has guards of its own.
    let terminal = |regular: &Regular| ExprKind::Terminal(Terminal::Pattern(format!("(?:{regular})")));
    let none_of =
        |set: CharSet| demand(Demand::Absent, ExprKind::Terminal(Terminal::Pattern(set.to_string())));
    let end = match (place, &*open.shape) {
        (Place::AfterToken, Shape::Set(set)) if at_end.is_empty_text() && !set.complement().is_empty() => {
            return Ok(none_of(set.complement()));
        }
        (Place::AfterToken, _) => none_of(CharSet::all()),
        (Place::InRule, _) => demand(Demand::Present, ExprKind::Condition(Condition::End)),
    };
    let (last, mut choices) = (not_empty(at_end)?, Vec::new());
    choices.extend((!open.is_nothing()).then(|| at(terminal(open))));
    choices
        .extend((!last.is_nothing()).then(|| at(ExprKind::Sequence(vec![at(terminal(&last)), end.clone()]))));
    choices.extend(at_end.can_be_empty.then_some(end));
    let choice = Expr::one_or(choices, ExprKind::Choice, span);
    Ok(if matches!(choice.kind, ExprKind::Guard(..)) { choice } else { demand(Demand::Present, choice.kind) })
}
