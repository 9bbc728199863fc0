//! Trees and errors for serde, in the shape of the command's JSON.

use crate::{Child, Edit, Error, Node, OwnedTree, Token, Tree};
use alloc::{string::ToString, vec::Vec};
use core::ops::Range;
use serde_core::ser::{self, Serialize, SerializeMap, Serializer};

/// Serde recurses. A tree may always be this deep, since so many of an unoptimised serialiser's frames fit on a thread's
/// usual stack of 2 MiB.
const SURE_DEPTH: usize = 600;
/// It may be deeper for as long as the serialiser has taken no more bytes of the stack than these.
const MAX_STACK: usize = 1 << 20;

/// A value at some depth in its tree.
struct Below<T>(T, Depth);

#[derive(Clone, Copy)]
struct Depth {
    nodes: usize,
    /// Where the stack stood at the root.
    base: usize,
}

fn stack_position() -> usize {
    let local = 0_u8;
    core::hint::black_box(&raw const local).addr()
}

/// As its root.
impl<V> Serialize for Tree<'_, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.node().serialize(serializer)
    }
}

/// As its root.
impl<V> Serialize for OwnedTree<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.node().serialize(serializer)
    }
}

/// A map of `rule`, `start`, `end` and `children`, with `alternative` and `label` where it has them.
///
/// More than 600 nodes inside one another give the serialiser's error once it has taken 1 MiB of the stack.
impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Child::Node(*self).serialize(serializer)
    }
}

/// A map of `token`, `text`, `start` and `end`, with `label` where it has one and `missing` if it is.
impl Serialize for Token<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = [("token", Some(self.name())), ("text", Some(self.text())), ("label", self.label())];
        let mut map = open(serializer, &names, self.span(), self.is_missing().into())?;
        if self.is_missing() {
            map.serialize_entry("missing", &true)?;
        }
        map.end()
    }
}

impl Serialize for Child<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Below(*self, Depth { nodes: 0, base: stack_position() }).serialize(serializer)
    }
}

/// A map of `kind`, `message`, `start`, `end`, `line`, `column` and `expected`, with `opener` and `edits` where it
/// has them.
impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let kind = self.kind().to_string();
        let names = [("kind", Some(&*kind)), ("message", Some(self.message()))];
        let more = 3 + usize::from(self.opener().is_some()) + usize::from(!self.edits().is_empty());
        let mut map = open(serializer, &names, self.span(), more)?;
        map.serialize_entry("line", &self.line())?;
        map.serialize_entry("column", &self.column())?;
        map.serialize_entry("expected", &*self.expected().collect::<Vec<_>>())?;
        if let Some(opener) = self.opener() {
            map.serialize_entry("opener", &opener)?;
        }
        if !self.edits().is_empty() {
            map.serialize_entry("edits", self.edits())?;
        }
        map.end()
    }
}

/// A map of `message`, `text`, `start`, `end` and `inserted`.
impl Serialize for Edit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map =
            open(serializer, &[("message", Some(&self.words)), ("text", Some(self.text()))], self.span(), 1)?;
        map.serialize_entry("inserted", &*self.inserted().collect::<Vec<_>>())?;
        map.end()
    }
}

impl Serialize for Below<Child<'_>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self(Child::Token(token), ..) => token.serialize(serializer),
            Self(_, Depth { nodes: SURE_DEPTH.., base }) if base.abs_diff(stack_position()) > MAX_STACK => {
                Err(ser::Error::custom("the depth of the tree passes the limit of 1 MiB of the stack"))
            }
            Self(Child::Node(node), Depth { nodes, base }) => {
                let names = [
                    ("rule", Some(node.rule())),
                    ("alternative", node.alternative()),
                    ("label", node.label()),
                ];
                let mut map = open(serializer, &names, node.span(), 1)?;
                map.serialize_entry("children", &Below(node.children(), Depth { nodes: nodes + 1, base }))?;
                map.end()
            }
        }
    }
}

impl Serialize for Below<crate::Children<'_>> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone().map(|child| Below(child, self.1)))
    }
}

/// Starts a map with those names that are there and with the span, and leaves room for `more` entries.
fn open<S: Serializer>(
    serializer: S,
    names: &[(&str, Option<&str>)],
    span: Range<usize>,
    more: usize,
) -> Result<S::SerializeMap, S::Error> {
    let mut names = names.iter().filter_map(|&(key, name)| Some((key, name?)));
    let mut map = serializer.serialize_map(Some(names.clone().count() + 2 + more))?;
    names.try_for_each(|(key, name)| map.serialize_entry(key, name))?;
    map.serialize_entry("start", &span.start)?;
    map.serialize_entry("end", &span.end)?;
    Ok(map)
}
