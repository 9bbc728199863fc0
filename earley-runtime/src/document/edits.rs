//! The edits of one step, and how they move the text.

use super::splice::Stretch;
use crate::error::{Error, ErrorKind};
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

/// In order. Each has its range in the old text, and that of its replacement in the new.
#[derive(Default)]
pub(super) struct Edits(pub Vec<[Range<usize>; 2]>);

impl Edits {
    /// Writes the edited text into `new`, unless a range is wrong.
    pub fn apply(old: &str, mut edits: Vec<(Range<usize>, &str)>, new: &mut String) -> Result<Self, Error> {
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut ranges, mut copied) = (Vec::with_capacity(edits.len()), 0);
        new.clear();
        for (range, replacement) in edits {
            let fault = match old.get(range.clone()) {
                Some(_) if range.start < copied => "overlaps another",
                Some(_) => {
                    new.extend([&old[copied..range.start], replacement]);
                    copied = range.end;
                    ranges.push([range, new.len() - replacement.len()..new.len()]);
                    continue;
                }
                None if range.start > range.end => "runs backwards",
                None if range.end > old.len() => "passes the end of the text",
                None => "cuts a character",
            };
            let at = (0..=range.start.min(old.len())).rfind(|&at| old.is_char_boundary(at)).unwrap_or(0);
            return Err(Error::new(
                ErrorKind::InvalidEdit,
                old,
                at..at,
                format!("the range {range:?} of an edit {fault}"),
            ));
        }
        new.push_str(&old[copied..]);
        Ok(Self(ranges))
    }

    /// The old text between the edits.
    pub fn stretches(&self) -> impl Iterator<Item = Stretch> {
        let starts = [[0, 0]].into_iter().chain(self.0.iter().map(|[old, new]| [old.end, new.end]));
        let ends = self.0.iter().map(|[old, _]| old.start as u32).chain([u32::MAX]);
        starts.zip(ends).enumerate().map(|(index, ([old, new], end))| Stretch {
            old: old as u32..end,
            shift: new.wrapping_sub(old) as u32,
            starts_text: index == 0,
        })
    }

    /// What they leave of a stretch that runs to the end of the text, and has moved already.
    pub fn leave_of(&self, Stretch { old, shift, .. }: Stretch) -> Stretch {
        let Some([edited, new]) = self.0.last() else { return Stretch { old, shift, starts_text: false } };
        let lost = (edited.end as u32).saturating_sub(old.start.wrapping_add(shift));
        Stretch {
            old: old.start + lost..old.end,
            shift: shift.wrapping_add(new.end.wrapping_sub(edited.end) as u32),
            starts_text: false,
        }
    }
}
