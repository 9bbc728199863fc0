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
        let all = |parts: &[Regular]| parts.iter().map(Self::of).collect::<Bounded<Vec<_>>>();
        let (open, at_end) = match &*regular.shape {
            Shape::End => (Regular::nothing(), Regular::text("")),
            Shape::Sequence(parts) if regular.has_end => return Self::sequence(all(parts)?),
            Shape::Choice(parts) if regular.has_end => {
                let (open, at_end): (Vec<_>, Vec<_>) =
                    all(parts)?.into_iter().map(|it| (it.open, it.at_end)).unzip();
                (Regular::choice(open), Regular::choice(at_end))
            }
            Shape::Repeat(item, times) if regular.has_end => {
                let Self { open, at_end } = Self::of(item)?;
                let before = if times.max.is_none() { open.clone() } else { Regular::nothing() };
                (open.repeat(*times), Regular::sequence([before.repeat(Times::ANY), at_end]))
            }
            _ => (regular.clone(), Regular::nothing()),
        };
        Ok(Self { open, at_end: bounded(at_end)? })
    }

    fn sequence(parts: Vec<Self>) -> Bounded<Self> {
        let (mut open, mut at_end) = (Vec::new(), Regular::nothing());
        for part in parts {
            if !part.open.can_be_empty && !part.at_end.can_be_empty {
                at_end = Regular::nothing();
            }
            if !part.at_end.is_nothing() {
                let ending_here = Regular::sequence(open.iter().cloned().chain([part.at_end]));
                at_end = bounded(Regular::choice([at_end, ending_here]))?;
            }
            open.push(part.open);
        }
        Ok(Self { open: Regular::sequence(open), at_end })
    }
}

/// The matches of `regular` that do not start with a shorter one which `next` follows.
pub(super) fn shortest(regular: &Regular, next: &Regular) -> Bounded<Regular> {
    let open = |regular| Ok(Ended::of(regular)?.open);
    let rest = [Regular::any_text(), Regular::end().repeat(Times::OPTIONAL)];
    let longer = Regular::sequence([open(regular)?, open(next)?].into_iter().chain(rest));
    difference(regular, &longer)
}
