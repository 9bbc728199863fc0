//! What guards ask of the text, once flags are known: formulas over probes.

use crate::diagram::{Formula, Gate, Gates};
use crate::grammar::{END, Expr, Flags, Grammar, GuardId, Symbol, TokenKind};
use crate::limits::{self, Passed};
use crate::syntax::{Condition, Demand};
use std::collections::HashMap;

/// One question about the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Probe {
    /// The probe after whose token it looks. With `None` it looks where the guard stands.
    pub after: Option<u32>,
    /// The set of skips that it passes over. The guard of a token has none.
    pub skips: Option<u32>,
    pub subject: Subject,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// `%end` is the token that ends the text.
    Token(TokenKind),
    Space,
    Newline,
}

impl Subject {
    pub fn as_token(self) -> Option<TokenKind> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }
}

/// The number of a test's gate among the formulas of [`Tests`].
pub(super) type TestId = u32;

#[derive(Debug, Default)]
pub struct Tests {
    pub probes: Vec<Probe>,
    known: HashMap<Probe, u32>,
    /// In these formulas, [`Formula::Test`] stands for a probe.
    pub(super) formulas: Gates,
}

/// One way through a guard so far: the probe of its last token, and what must hold.
type Path = (Option<u32>, Gate);

/// Writes one guard out.
struct Writer<'a> {
    grammar: &'a Grammar,
    tests: &'a mut Tests,
    skips: Option<u32>,
    size: usize,
}

impl Tests {
    /// The test of whether the text goes on with what `guard` looks for. It is open or shut if the flags decide.
    pub(super) fn of_guard(
        &mut self,
        grammar: &Grammar,
        guard: GuardId,
        flags: Flags,
        skips: Option<u32>,
    ) -> Result<Gate, Passed> {
        Writer { grammar, tests: self, skips, size: 0 }.presence(guard, flags, None)
    }

    /// The value of `test`, or the first probe that it depends on and that `value_of` leaves open.
    pub(super) fn evaluate(
        &self,
        test: Gate,
        value_of: &mut dyn FnMut(u32) -> Option<bool>,
    ) -> Result<bool, u32> {
        let mut join = |one, other, decisive: bool| match self.evaluate(one, value_of) {
            Ok(value) if value == decisive => Ok(value),
            Ok(_) => self.evaluate(other, value_of),
            Err(probe) => self.evaluate(other, value_of).ok().filter(|&value| value == decisive).ok_or(probe),
        };
        match self.formulas.formula(test) {
            Formula::Constant(value) => Ok(value),
            Formula::Both(one, other) => join(one, other, false),
            Formula::Either(one, other) => join(one, other, true),
            Formula::Not(inner) => self.evaluate(inner, value_of).map(|value| !value),
            Formula::Test(probe) => value_of(probe).ok_or(probe),
            Formula::Guard(..) | Formula::Among(_) => unreachable!("a test holds only probes"),
        }
    }
}

impl Writer<'_> {
    fn presence(&mut self, guard: GuardId, flags: Flags, after: Option<u32>) -> Result<Gate, Passed> {
        let paths =
            self.follow(&self.grammar.guards[guard as usize].item, flags, vec![(after, Gate::OPEN)])?;
        Ok(paths.into_iter().fold(Gate::SHUT, |any, (_, gate)| self.tests.formulas.either(any, gate)))
    }

    fn probe(&mut self, after: Option<u32>, subject: Subject) -> (u32, Gate) {
        let (Tests { probes, known, formulas }, probe) =
            (&mut *self.tests, Probe { after, skips: self.skips, subject });
        let id = *known.entry(probe).or_insert_with(|| {
            probes.push(probe);
            probes.len() as u32 - 1
        });
        (id, formulas.add(Formula::Test(id)))
    }

    /// Each of `paths`, continued in each way through `expr`.
    fn follow(&mut self, expr: &Expr, flags: Flags, mut paths: Vec<Path>) -> Result<Vec<Path>, Passed> {
        self.size += paths.len().max(1);
        limits::check("the size of this guard", self.size, limits::GUARD_SIZE)?;
        let choices: Vec<&Expr> = match expr {
            Expr::Sequence(items) => {
                return items.iter().try_fold(paths, |paths, item| self.follow(item, flags, paths));
            }
            Expr::Flagged(item, settings) => return self.follow(item, settings.applied_to(flags), paths),
            Expr::Repeat(item, _) => return Ok([self.follow(item, flags, paths.clone())?, paths].concat()),
            Expr::Choice(choices) => choices.iter().collect(),
            Expr::Symbol(Symbol::Rule(rule), _) => self.grammar.bodies_of(*rule),
            _ => {
                for (after, gate) in &mut paths {
                    let own = self.step(expr, flags, after)?;
                    *gate = self.tests.formulas.both(*gate, own);
                }
                paths.retain(|&(_, gate)| gate != Gate::SHUT);
                return Ok(paths);
            }
        };
        let mut all = Vec::new();
        for choice in choices {
            all.append(&mut self.follow(choice, flags, paths.clone())?);
        }
        Ok(all)
    }

    /// What must hold for an expression without parts. A token becomes the probe that the next one comes `after`.
    fn step(&mut self, expr: &Expr, flags: Flags, after: &mut Option<u32>) -> Result<Gate, Passed> {
        Ok(match *expr {
            Expr::Symbol(Symbol::Token(token), _) => {
                let (probe, gate) = self.probe(*after, Subject::Token(token));
                *after = Some(probe);
                gate
            }
            Expr::Condition(Condition::Space) => self.probe(*after, Subject::Space).1,
            Expr::Condition(Condition::Newline) => self.probe(*after, Subject::Newline).1,
            Expr::Condition(Condition::End) => self.probe(*after, Subject::Token(END)).1,
            Expr::Flag(flag) if flags >> flag & 1 != 0 => Gate::OPEN,
            Expr::Guard(guard) => {
                let presence = self.presence(guard, flags, *after)?;
                let is_present = self.grammar.guards[guard as usize].demand == Demand::Present;
                if is_present { presence } else { self.tests.formulas.not(presence) }
            }
            _ => Gate::SHUT,
        })
    }
}
