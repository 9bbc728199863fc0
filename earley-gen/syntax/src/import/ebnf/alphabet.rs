//! What characters there are for `.` and `[^…]`, and which count as the same.

use super::items::{DOT, Document, Form};
use super::patterns::Patterns;
use super::regular::{Regular, Shape};
use crate::graph;
use crate::import::char_set::{CharSet, LAST};
use crate::notation::lexemes::{Read, syntax_error};

/// The characters of XML 1.0.
pub(super) const XML: [(u32, u32); 4] = [(0x9, 0xa), (0xd, 0xd), (0x20, 0xfffd), (0x1_0000, LAST)];
/// A chain of equivalences is followed this far.
const MOST_ROUNDS: usize = 100;

pub(super) struct Alphabet {
    all: CharSet,
    equivalences: Vec<[(u32, u32); 2]>,
}

impl Alphabet {
    /// In REx they are those of the rule `.`, or else of XML, and any that the grammar names.
    pub fn of(document: &Document<'_>) -> Read<Self> {
        let Document { productions, equivalences, uses, .. } = document;
        let mut alphabet = Self { all: CharSet::all(), equivalences: equivalences.clone() };
        let declared = match productions.iter().position(|production| production.name == DOT) {
            Some(dot) => {
                let wanted = graph::reachable(uses, [dot as u32]);
                let regular = Patterns::new(document, &alphabet, &wanted).of_rule(dot)?;
                let Shape::Set(set) = &*regular.shape else {
                    return Err(syntax_error(productions[dot].name_span, "`.` must match single characters"));
                };
                set.clone()
            }
            None if document.is_rex() => CharSet::new(&XML),
            None => return Ok(alphabet),
        };
        let mut ranges = declared.ranges().to_vec();
        document.visit(&mut |item| match &item.form {
            Form::Text(text) => ranges.extend_from_slice(CharSet::of(text.chars()).ranges()),
            Form::Set(set) | Form::Complement(set) => ranges.extend_from_slice(set.ranges()),
            _ => {}
        });
        alphabet.all = alphabet.class(&CharSet::new(&ranges));
        Ok(alphabet)
    }

    /// The characters of `set`, and those that count as the same.
    pub fn class(&self, set: &CharSet) -> CharSet {
        let mut set = set.clone();
        for _ in 0..self.equivalences.len().min(MOST_ROUNDS) {
            let mut ranges = set.ranges().to_vec();
            let mut add_images = |(first, last): (u32, u32), (image, _): (u32, u32)| {
                for &(low, high) in set.ranges().iter().filter(|(low, high)| *low <= last && first <= *high) {
                    ranges.push((low.max(first) - first + image, high.min(last) - first + image));
                }
            };
            for &[one, other] in &self.equivalences {
                add_images(one, other);
                add_images(other, one);
            }
            let wider = CharSet::new(&ranges);
            if wider == std::mem::replace(&mut set, wider.clone()) {
                break;
            }
        }
        set
    }

    pub fn complement(&self, set: &CharSet) -> CharSet {
        self.all.without(&self.class(set))
    }

    pub fn text(&self, text: &str) -> Regular {
        let sets = text.chars().map(|character| Regular::set(self.class(&CharSet::of([character]))));
        Regular::sequence(&sets.collect::<Vec<_>>())
    }
}
