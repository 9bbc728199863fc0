//! The children of a node in the order of the text, from its fields.
//!
//! Fields that were set by hand may not fit the rule. No value is then left out: what has no place comes last.

use crate::ast::part::{Kind, Part};
use crate::ast::schema::{Slot, Step, Struct, Test};
use alloc::{vec, vec::Vec};

struct Lister<'a> {
    fields: Vec<Field<'a>>,
    /// What the node's `order` lists. It has each field as often as that has values, the next last.
    listed: Vec<Slot>,
    children: Vec<(Slot, Option<&'a dyn Part>)>,
}

struct Field<'a> {
    value: &'a dyn Part,
    taken: usize,
}

impl<'a> Field<'a> {
    fn is_plural(&self) -> bool {
        matches!(self.value.kind(), Kind::List | Kind::Optional)
    }

    fn left(&self) -> usize {
        (if self.is_plural() { self.value.tag() } else { 1 }) - self.taken
    }

    fn take(&mut self) -> Option<&'a dyn Part> {
        let next = if self.is_plural() { self.value.part(self.taken) } else { Some(self.value) };
        let next = next.filter(|_| self.left() > 0)?;
        self.taken += 1;
        Some(next)
    }
}

/// Each with its value, unless it is a literal or its field has too few.
pub(super) fn of<'a>(node: &'a dyn Part, schema: &Struct) -> Vec<(Slot, Option<&'a dyn Part>)> {
    let mut fields = Vec::new();
    for value in node.parts() {
        fields.push(Field { value, taken: 0 });
    }
    // The span comes last, after any `order`.
    fields.pop();
    let order = fields.pop_if(|_| !schema.listed.is_empty());
    let listed = order.map(|order| mended_order(order.value, schema, &fields)).unwrap_or_default();
    let mut lister = Lister { fields, listed, children: Vec::new() };
    lister.follow(schema.steps);
    for field in 0..lister.fields.len() {
        for _ in 0..lister.fields[field].left() {
            lister.add(Slot::Field(field as u32));
        }
    }
    lister.children
}

/// For a visitor: the field of each child in turn.
pub fn field_order(node: &dyn Part) -> Vec<u32> {
    let Kind::Struct(schema) = node.kind() else { return Vec::new() };
    let mut fields = Vec::new();
    for &(slot, _) in &of(node, schema) {
        if let Slot::Field(field) = slot {
            fields.push(field);
        }
    }
    fields
}

/// Drops the entries that have no value, and adds those that are lacking at the end.
fn mended_order(order: &dyn Part, schema: &Struct, fields: &[Field<'_>]) -> Vec<Slot> {
    let (mut listed, mut counts) = (Vec::new(), vec![0; fields.len()]);
    for entry in order.parts() {
        let slot = schema.listed[entry.tag()];
        if let Slot::Field(field) = slot {
            if counts[field as usize] == fields[field as usize].left() {
                continue;
            }
            counts[field as usize] += 1;
        }
        listed.push(slot);
    }
    for &slot in schema.listed {
        if let Slot::Field(field) = slot {
            listed.resize(listed.len() + fields[field as usize].left() - counts[field as usize], slot);
        }
    }
    listed.reverse();
    listed
}

impl Lister<'_> {
    fn follow(&mut self, steps: &[Step]) {
        for step in steps {
            match step {
                Step::Child(slot) => self.add(*slot),
                Step::Choose(branches, otherwise) => {
                    let chosen = branches.iter().find(|(test, _)| self.holds(test));
                    self.follow(chosen.map_or(otherwise, |(_, steps)| steps));
                }
                Step::Times(count, turn) => (0..*count).for_each(|_| self.follow(turn)),
                Step::While(test, turn) => {
                    let mut before = usize::MAX;
                    while self.holds(test) && self.work_left() < before {
                        before = self.work_left();
                        self.follow(turn);
                    }
                }
                Step::Listed => {
                    while let Some(&slot) = self.listed.last() {
                        self.add(slot);
                    }
                }
            }
        }
    }

    fn work_left(&self) -> usize {
        self.listed.len() + self.fields.iter().map(Field::left).sum::<usize>()
    }

    fn holds(&self, test: &Test) -> bool {
        match *test {
            Test::More(fields, than) => {
                fields.iter().map(|&field| self.fields[field as usize].left()).sum::<usize>() > than as usize
            }
            Test::Next(slots) => self.listed.last().is_some_and(|next| slots.contains(next)),
        }
    }

    fn add(&mut self, slot: Slot) {
        self.listed.pop_if(|next| *next == slot);
        let value = if let Slot::Field(field) = slot { self.fields[field as usize].take() } else { None };
        self.children.push((slot, value));
    }
}
