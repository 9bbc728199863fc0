//! The edits of one step, and how they move the text.

use super::splice::Stretch;
use crate::error::{Error, ErrorKind};
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

/// In order. Each has its range in the old text, and that of its replacement in the new.
#[derive(Default)]
pub(super) struct Edits(pub Vec<[Range<usize>; 2]>);

impl Edits {
    /// Edits the text, unless a range is wrong. Also gives what each edit has taken out.
    pub fn apply(text: &mut String, edits: &[(Range<usize>, &str)]) -> Result<(Self, Vec<String>), Error> {
        let mut order = Vec::new();
        for (index, (range, _)) in edits.iter().enumerate() {
            order.push((range.start as u64, range.end as u64, index));
        }
        order.sort_unstable();
        let (mut ranges, mut sorted, mut removed, mut ends) = (Vec::new(), Vec::new(), Vec::new(), [0, 0]);
        for &(.., index) in &order {
            let (range, replacement) = edits[index].clone();
            let Some(old) = text.get(range.clone()).filter(|_| range.start >= ends[0]) else {
                return Err(invalid_edit(text, range));
            };
            let start = range.start - ends[0] + ends[1];
            ends = [range.end, start + replacement.len()];
            ranges.push([range.clone(), start..ends[1]]);
            sorted.push((range, replacement));
            removed.push(old.into());
        }
        replace(text, &sorted);
        Ok((Self(ranges), removed))
    }

    pub fn undo(&self, text: &mut String, removed: &[String]) {
        let mut edits = Vec::new();
        for (index, [_, new]) in self.0.iter().enumerate() {
            edits.push((new.clone(), removed[index].as_str()));
        }
        replace(text, &edits);
    }

    /// The old text between the edit with this index and the one before it. The last stretch follows all edits.
    pub fn stretch(&self, index: usize) -> Stretch {
        let (old, new) = self.0[..index].last().map_or((0, 0), |[old, new]| (old.end, new.end));
        let end = self.0.get(index).map_or(u32::MAX, |[old, _]| old.start as u32);
        Stretch { old: old as u32..end, shift: new.wrapping_sub(old) as u32, starts_text: index == 0 }
    }

    /// What these edits leave of a stretch that runs to the end of the text, and has moved already.
    pub fn rest_of(&self, Stretch { old, shift, .. }: Stretch) -> Stretch {
        let Some([edited, new]) = self.0.last() else { return Stretch { old, shift, starts_text: false } };
        let lost = (edited.end as u32).saturating_sub(old.start.wrapping_add(shift));
        let shift = shift.wrapping_add(new.end.wrapping_sub(edited.end) as u32);
        Stretch { old: old.start + lost..old.end, shift, starts_text: false }
    }
}

fn invalid_edit(text: &str, range: Range<usize>) -> Error {
    let fault = match text.get(range.clone()) {
        Some(_) => "overlaps another",
        None if range.start > range.end => "runs backwards",
        None if range.end > text.len() => "passes the end of the text",
        None => "cuts a character",
    };
    let mut at = range.start.min(text.len());
    while !text.is_char_boundary(at) {
        at -= 1;
    }
    Error::new(ErrorKind::InvalidEdit, text, at..at, format!("the range {range:?} of an edit {fault}"))
}

/// The edits are in order.
fn replace(text: &mut String, edits: &[(Range<usize>, &str)]) {
    if let [(range, replacement)] = edits {
        return text.replace_range(range.clone(), replacement);
    }
    let added: usize = edits.iter().map(|(_, replacement)| replacement.len()).sum();
    let (mut new, mut copied) = (String::with_capacity(text.len() + added), 0);
    for (range, replacement) in edits {
        new = new + &text[copied..range.start] + replacement;
        copied = range.end;
    }
    *text = new + &text[copied..];
}
