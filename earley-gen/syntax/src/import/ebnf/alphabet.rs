//! What characters there are for `.` and `[^…]`, and which count as the same.

use super::items::{DOT, Document, Form};
use super::patterns::Patterns;
use super::regular::{Regular, Shape};
use crate::graph;
use crate::import::char_set::{CharSet, LAST};
use crate::notation::lexemes::{Read, syntax_error};

/// The characters of XML 1.0.
const XML: [(u32, u32); 4] = [(0x9, 0xa), (0xd, 0xd), (0x20, 0xfffd), (0x1_0000, LAST)];
/// A chain of equivalences is followed this far.
const MOST_ROUNDS: usize = 100;

pub(super) struct Alphabet {
    all: CharSet,
    equivalences: Vec<[(u32, u32); 2]>,
}

impl Alphabet {
    /// In REx they are those of the rule `.`, or else of XML, and any that the grammar names.
    pub fn of(document: &Document<'_>, uses: &[Vec<u32>]) -> Read<Self> {
        let Document { productions, equivalences, .. } = document;
        let mut alphabet = Self { all: CharSet::default().complement(), equivalences: equivalences.clone() };
        let declared = match productions.iter().position(|production| production.name == DOT) {
            Some(dot) => {
                let wanted = graph::reachable(uses, [dot as u32]);
                match &*Patterns::new(productions, &alphabet, uses, &wanted).of_rule(dot)?.shape {
                    Shape::Set(set) => set.clone(),
                    _ => {
                        return Err(syntax_error(
                            productions[dot].name_span,
                            "`.` must match single characters",
                        ));
                    }
                }
            }
            None if document.is_rex() => xml_characters(),
            None => return Ok(alphabet),
        };
        let mut ranges: Vec<_> = declared.ranges().collect();
        for production in productions {
            production.visit(|item| match &item.form {
                Form::Text(text) => ranges.extend(CharSet::of(text.chars()).ranges()),
                Form::Set(set) | Form::Complement(set) => ranges.extend(set.ranges()),
                _ => {}
            });
        }
        alphabet.all = alphabet.class(&CharSet::new(ranges));
        Ok(alphabet)
    }

    /// The characters of `set`, and those that count as the same.
    pub fn class(&self, set: &CharSet) -> CharSet {
        let mut set = set.clone();
        for _ in 0..self.equivalences.len().min(MOST_ROUNDS) {
            let both_ways = self.equivalences.iter().flat_map(|&[one, other]| [(one, other), (other, one)]);
            let images = both_ways.flat_map(|((first, last), (image, _))| {
                let inside = set.ranges().filter(move |&(low, high)| low <= last && first <= high);
                inside
                    .map(move |(low, high)| (low.max(first) - first + image, high.min(last) - first + image))
            });
            let wider = CharSet::new(set.ranges().chain(images));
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
        Regular::sequence(text.chars().map(|character| Regular::set(self.class(&CharSet::of([character])))))
    }
}

pub(super) fn xml_characters() -> CharSet {
    CharSet::new(XML)
}
