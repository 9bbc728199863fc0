//! The edits of one step, and how they move the text.

use super::splice::Stretch;
use crate::error::{Error, ErrorKind};
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

/// In order. Each has its range in the old text, and that of its replacement in the new.
#[derive(Clone, Default)]
pub(super) struct Edits(pub Vec<[Range<usize>; 2]>);

impl Edits {
    /// Edits the text, unless a range is wrong. Also gives what each edit has taken out.
    pub fn apply(
        text: &mut String,
        mut edits: Vec<(Range<usize>, &str)>,
    ) -> Result<(Self, Vec<String>), Error> {
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut ranges, mut removed, mut ends) = (Vec::new(), Vec::new(), [0, 0]);
        for (range, replacement) in &edits {
            let fault = match text.get(range.clone()) {
                Some(_) if range.start < ends[0] => "overlaps another",
                Some(old) => {
                    let start = range.start - ends[0] + ends[1];
                    ends = [range.end, start + replacement.len()];
                    ranges.push([range.clone(), start..ends[1]]);
                    removed.push(old.into());
                    continue;
                }
                None if range.start > range.end => "runs backwards",
                None if range.end > text.len() => "passes the end of the text",
                None => "cuts a character",
            };
            let at = (0..=range.start.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
            return Err(Error::new(
                ErrorKind::InvalidEdit,
                text,
                at..at,
                format!("the range {range:?} of an edit {fault}"),
            ));
        }
        replace(text, edits);
        Ok((Self(ranges), removed))
    }

    pub fn undo(&self, text: &mut String, removed: &[String]) {
        replace(
            text,
            self.0.iter().zip(removed).map(|([_, new], old)| (new.clone(), old.as_str())).collect(),
        );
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

    /// What these edits leave of a stretch that runs to the end of the text, and has moved already.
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

/// The edits are in order.
fn replace(text: &mut String, edits: Vec<(Range<usize>, &str)>) {
    if let [(range, replacement)] = &edits[..] {
        return text.replace_range(range.clone(), replacement);
    }
    let (mut new, mut copied) =
        (String::with_capacity(text.len() + edits.iter().map(|it| it.1.len()).sum::<usize>()), 0);
    for (range, replacement) in edits {
        new.extend([&text[copied..range.start], replacement]);
        copied = range.end;
    }
    *text = new + &text[copied..];
}
