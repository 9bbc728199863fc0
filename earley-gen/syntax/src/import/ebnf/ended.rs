//! Takes the end of the text out of a regular expression.

use super::difference::{bounded, difference};
use super::regular::{Regular, Shape};
use crate::import::elimination::Bounded;
use crate::syntax::Times;

/// What an expression matches anywhere, and what it matches only if the text ends after that.
#[derive(Clone)]
pub(super) struct Ended {
    pub open: Regular,
    pub at_end: Regular,
}

impl Ended {
    pub fn of(regular: &Regular) -> Bounded<Self> {
        let (open, at_end) = match &*regular.shape {
            Shape::End => (Regular::nothing(), Regular::text("")),
            Shape::Sequence(parts) if regular.has_end => return Self::sequence(Self::of_each(parts)?),
            Shape::Choice(parts) if regular.has_end => {
                let (mut open, mut at_end) = (Vec::new(), Vec::new());
                for part in Self::of_each(parts)? {
                    open.push(part.open);
                    at_end.push(part.at_end);
                }
                (Regular::choice(&open), Regular::choice(&at_end))
            }
            Shape::Repeat(item, times) if regular.has_end => {
                let Self { open, at_end } = Self::of(item)?;
                let before = if times.max.is_none() { open.clone() } else { Regular::nothing() };
                (open.repeat(*times), Regular::sequence(&[before.repeat(Times::ANY), at_end]))
            }
            _ => (regular.clone(), Regular::nothing()),
        };
        Ok(Self { open, at_end: bounded(at_end)? })
    }

    pub fn of_each(regulars: &[Regular]) -> Bounded<Vec<Self>> {
        regulars.iter().map(Self::of).collect()
    }

    /// What it matches in either way.
    pub fn either(&self) -> Regular {
        Regular::choice(&[self.open.clone(), self.at_end.clone()])
    }

    fn sequence(parts: Vec<Self>) -> Bounded<Self> {
        let (mut open, mut at_end) = (Vec::new(), Regular::nothing());
        for part in parts {
            if !part.open.can_be_empty && !part.at_end.can_be_empty {
                at_end = Regular::nothing();
            }
            if !part.at_end.is_nothing() {
                let ending_here = Regular::sequence(&[Regular::sequence(&open), part.at_end]);
                at_end = bounded(Regular::choice(&[at_end, ending_here]))?;
            }
            open.push(part.open);
        }
        Ok(Self { open: Regular::sequence(&open), at_end })
    }
}

/// The matches of `regular` that do not start with a shorter one which `next` follows.
pub(super) fn shortest(regular: &Regular, next: &Regular) -> Bounded<Regular> {
    let (start, next) = (Ended::of(regular)?.open, Ended::of(next)?.open);
    let longer =
        Regular::sequence(&[start, next, Regular::any_text(), Regular::end().repeat(Times::OPTIONAL)]);
    difference(regular, &longer)
}
