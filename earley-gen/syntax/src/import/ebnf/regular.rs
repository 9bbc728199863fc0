//! Regular expressions over characters, kept small as they are built. `Display` gives one as a pattern.

use crate::import::char_set::{self, CharSet};
use crate::syntax::{Case, Terminal, Times};
use std::{fmt, rc::Rc};

/// A large class counts for more than a character, since it is written out wherever it is used.
const RANGES_PER_STEP: usize = 8;

#[derive(Clone)]
pub(super) struct Regular {
    pub shape: Rc<Shape>,
    pub can_be_empty: bool,
    pub has_end: bool,
    /// Its size when it is written out, with shared parts counted each time.
    pub size: usize,
    /// An upper bound on the nesting that `regex-syntax` counts in the pattern.
    pub depth: usize,
}

pub(super) enum Shape {
    /// With no characters it matches nothing.
    Set(CharSet),
    Sequence(Vec<Regular>),
    Choice(Vec<Regular>),
    /// Only `?`, `*` and `+`.
    Repeat(Regular, Times),
    /// The end of the text. No pattern can say that, so it must be taken out before one is made.
    End,
}

impl Regular {
    pub fn set(set: CharSet) -> Self {
        let depth = if set.only().is_some() { 0 } else { 2 };
        let size = 1 + set.ranges().len() / RANGES_PER_STEP;
        Self { shape: Rc::new(Shape::Set(set)), can_be_empty: false, has_end: false, size, depth }
    }

    pub fn nothing() -> Self {
        Self::set(CharSet::default())
    }

    pub fn end() -> Self {
        Self { shape: Rc::new(Shape::End), can_be_empty: false, has_end: true, size: 1, depth: 0 }
    }

    pub fn any_character() -> Self {
        Self::set(CharSet::all())
    }

    pub fn any_text() -> Self {
        Self::any_character().repeat(Times::ANY)
    }

    pub fn text(text: &str) -> Self {
        Self::sequence(&text.chars().map(|character| Self::set(CharSet::of([character]))).collect::<Vec<_>>())
    }

    pub fn sequence(items: &[Self]) -> Self {
        let mut parts = Vec::new();
        for item in items {
            match &*item.shape {
                _ if item.is_nothing() => return item.clone(),
                Shape::Sequence(inner) => parts.extend_from_slice(inner),
                _ => parts.push(item.clone()),
            }
        }
        let can_be_empty = parts.iter().all(|part| part.can_be_empty);
        Self::of_parts(parts, Shape::Sequence, can_be_empty)
    }

    pub fn choice(choices: &[Self]) -> Self {
        let (mut parts, mut ranges, mut is_optional) = (Vec::new(), Vec::new(), false);
        let mut pending = choices.to_vec();
        while let Some(choice) = pending.pop() {
            match &*choice.shape {
                Shape::Set(set) => ranges.extend_from_slice(set.ranges()),
                Shape::Choice(inner) => pending.extend_from_slice(inner),
                _ if choice.is_empty_text() => is_optional = true,
                _ => parts.push(choice),
            }
        }
        if !ranges.is_empty() || parts.is_empty() {
            parts.push(Self::set(CharSet::new(&ranges)));
        }
        parts.reverse();
        let can_be_empty = parts.iter().any(|part| part.can_be_empty);
        let choice = Self::of_parts(parts, Shape::Choice, can_be_empty);
        if is_optional { choice.repeat(Times::OPTIONAL) } else { choice }
    }

    fn of_parts(mut parts: Vec<Self>, shape: fn(Vec<Self>) -> Shape, can_be_empty: bool) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let (mut size, mut depth, mut has_end) = (1_usize, 1, false);
        for part in &parts {
            depth = depth.max(1 + part.depth + usize::from(matches!(*part.shape, Shape::Choice(_))));
            (size, has_end) = (size.saturating_add(part.size), has_end || part.has_end);
        }
        Self { shape: Rc::new(shape(parts)), can_be_empty, has_end, size, depth }
    }

    pub fn repeat(self, times: Times) -> Self {
        match &*self.shape {
            _ if self.is_nothing() && times.min == 0 => Self::text(""),
            _ if self.is_nothing() || self.is_empty_text() => self,
            _ if self.can_be_empty && times == Times::OPTIONAL => self,
            Shape::Repeat(item, inner) => {
                item.clone().repeat(if *inner == times { times } else { Times::ANY })
            }
            shape => {
                let size = self.size.saturating_add(1);
                let depth = self.depth + if matches!(shape, Shape::Set(_)) { 1 } else { 2 };
                let (can_be_empty, has_end) = (self.can_be_empty || times.min == 0, self.has_end);
                Self { shape: Rc::new(Shape::Repeat(self, times)), can_be_empty, has_end, size, depth }
            }
        }
    }

    pub fn is_nothing(&self) -> bool {
        matches!(&*self.shape, Shape::Set(set) if set.is_empty())
    }

    pub fn is_empty_text(&self) -> bool {
        matches!(&*self.shape, Shape::Sequence(parts) if parts.is_empty())
    }

    /// The fewest and the most characters that it takes. The end of the text counts as one.
    pub fn lengths(&self) -> (usize, Option<usize>) {
        match &*self.shape {
            Shape::Set(_) | Shape::End => (1, Some(1)),
            Shape::Sequence(parts) => parts.iter().map(Self::lengths).fold((0, Some(0)), |sum, part| {
                (sum.0 + part.0, sum.1.zip(part.1).map(|(sum, part)| sum + part))
            }),
            Shape::Choice(parts) => parts.iter().map(Self::lengths).fold((usize::MAX, Some(0)), |all, it| {
                (all.0.min(it.0), all.1.zip(it.1).map(|(all, it)| all.max(it)))
            }),
            Shape::Repeat(item, times) => {
                let (fewest, most) = item.lengths();
                (fewest * times.min as usize, times.max.and(most))
            }
        }
    }

    /// The text, if it is written as just one.
    pub fn only_text(&self) -> Option<String> {
        let parts =
            if let Shape::Sequence(parts) = &*self.shape { parts } else { std::slice::from_ref(self) };
        let mut text = String::new();
        for part in parts {
            let Shape::Set(set) = &*part.shape else { return None };
            text.push(set.only()?);
        }
        Some(text)
    }

    pub fn to_terminal(&self) -> Terminal {
        self.only_text()
            .map_or_else(|| Terminal::Pattern(self.to_string()), |text| Terminal::Literal(text, Case::Exact))
    }
}

impl fmt::Display for Regular {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.shape {
            Shape::Set(set) => match set.only() {
                Some(character) => out.write_str(&char_set::plain(&character.to_string())),
                None => set.fmt(out),
            },
            Shape::Sequence(parts) => parts.iter().try_for_each(|part| match *part.shape {
                Shape::Choice(_) => write!(out, "(?:{part})"),
                _ => part.fmt(out),
            }),
            Shape::End => out.write_str("$"),
            Shape::Choice(parts) => {
                out.write_str(&parts.iter().map(Self::to_string).collect::<Vec<_>>().join("|"))
            }
            Shape::Repeat(item, times) => match *item.shape {
                Shape::Set(_) => write!(out, "{item}{}", times.operator().unwrap_or("+")),
                _ => write!(out, "(?:{item}){}", times.operator().unwrap_or("+")),
            },
        }
    }
}
