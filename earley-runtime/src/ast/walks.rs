//! Cloning, comparing and hashing, and finding a span.

use super::part::{Kind, Part};
use alloc::{vec, vec::Vec};
use core::hash::{Hash, Hasher};
use core::ops::Range;

/// A variant without a span of its own has that of what it holds.
pub fn span(mut value: &dyn Part) -> Range<usize> {
    loop {
        value = match value.kind() {
            Kind::Token(token) => return token.span(),
            Kind::Span(span) => return span.clone(),
            _ => value.parts().last().expect("only an enum of literals has no span"),
        };
    }
}

pub fn clone<T: Part + Default>(original: &T) -> T {
    let mut copy = T::default();
    fill(&mut copy, original);
    copy
}

/// Makes a default into a copy, from the root down.
fn fill(copy: &mut dyn Part, original: &dyn Part) {
    let (mut copies, mut originals) = (vec![copy], vec![original]);
    while let Some((copy, original)) = copies.pop().zip(originals.pop()) {
        match original.kind() {
            Kind::Token(token) => copy.assign(token.clone()),
            Kind::Span(span) => copy.assign(span.clone()),
            _ => {
                if copy.tag() != original.tag() {
                    copy.set_tag(original.tag());
                }
                copy.parts_mut(0, &mut copies);
                for part in original.parts() {
                    originals.push(part);
                }
            }
        }
    }
}

/// Both must be of one type.
pub fn equal(left: &dyn Part, right: &dyn Part) -> bool {
    contents(left).eq(contents(right))
}

pub fn hash(root: &dyn Part, mut hasher: &mut dyn Hasher) {
    for content in contents(root) {
        content.hash(&mut hasher);
    }
}

#[derive(PartialEq, Hash)]
enum Content<'a> {
    Text(&'a str),
    Tag(usize),
}

/// All that a value says, except its places. Each tag tells how many parts follow.
fn contents(root: &dyn Part) -> impl Iterator<Item = Content<'_>> {
    let (mut next, mut open) = (Some(root), Vec::new());
    core::iter::from_fn(move || {
        loop {
            let Some(part) = next.take() else {
                let (parent, index): &mut (&dyn Part, usize) = open.last_mut()?;
                next = parent.part(*index);
                *index += 1;
                open.pop_if(|_| next.is_none());
                continue;
            };
            match part.kind() {
                Kind::Token(token) => return Some(Content::Text(token.text())),
                Kind::Span(_) => {}
                _ => {
                    open.push((part, 0));
                    return Some(Content::Tag(part.tag()));
                }
            }
        }
    })
}
