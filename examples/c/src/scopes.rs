//! Tells typedef names from other names, by C's scopes.
//!
//! The hard cases are those of Jourdan and Pottier, "A Simple, Possibly Correct LR Parser for C11". Tags, members and
//! labels have name spaces of their own, and so never come here.
//!
//! Only a declaration that *flips* a name, to a type or from one, is recorded. Nothing happens where a scope opens:
//! at its end, the flips that lie inside it are flipped back.

use crate::views::{Function, tokens};
use earley_runtime::{Child, Node, Place, Scanner, TokenKind, View};
use foldhash::HashSet;
use std::borrow::Cow;
use std::ops::Range;

/// The typedef names that gcc declares itself on x86-64.
const BUILT_IN: [&str; 7] = [
    "__builtin_va_list",
    "__builtin_ms_va_list",
    "__builtin_sysv_va_list",
    "__int128_t",
    "__uint128_t",
    "__float80",
    "__float128",
];

/// Counts as a typedef name while the current declaration has this keyword. That state is scoped as a name is,
/// since a statement expression puts declarations inside a declaration.
const TYPEDEF: Name<'_> = Cow::Borrowed("typedef");

type Name<'t> = Cow<'t, str>;

pub struct Scopes<'t> {
    text: &'t str,
    /// Whether some name may be spelled with an escape.
    has_escapes: bool,
    types: HashSet<Name<'t>>,
    /// The flips of the open scopes, in the order of the text.
    flips: Vec<Flip<'t>>,
    /// Every change to `flips`, in the order of the text.
    log: Vec<Change<'t>>,
}

struct Flip<'t> {
    name: Name<'t>,
    position: usize,
}

struct Change<'t> {
    position: usize,
    /// The flip whose scope ended here. Otherwise one was added.
    ended: Option<Flip<'t>>,
}

impl Scanner for Scopes<'_> {
    type Saved = usize;

    #[rustfmt::skip]
    fn rules(&self) -> &[&str] {
        &[
            "specifiers", "implicit_int", "declarator", "parameter_declarator", "enumerator",
            "prototype", "old_signature", "function",
            "parameters", "block", "branch", "if", "switch", "while", "do", "for",
        ]
    }

    #[inline]
    fn scan(&self, place: &Place<'_>) -> Option<(TokenKind, Range<usize>)> {
        let (kind, span) = place.lexed()?;
        let is_type = kind == tokens::NAME && self.types.contains(&self.name(span.clone()));
        is_type.then_some((tokens::TYPE_NAME, span))
    }

    fn node(&mut self, node: Node<'_>) {
        let Range { start, end } = node.span();
        match node.rule() {
            "specifiers" | "implicit_int" => self.declare(TYPEDEF, has_typedef(node), end),
            "declarator" => self.declare(self.declared(node), self.types.contains(&TYPEDEF), end),
            "parameter_declarator" | "enumerator" => self.declare(self.declared(node), false, end),
            "prototype" | "old_signature" => {
                self.declare(self.declared(node), false, end);
                self.reopen_parameters(node);
            }
            // The function's name outlives it, and its parameters do not.
            "function" => self.close(Function::cast(node).map_or(start, |it| it.signature().span().end)..end),
            _ => self.close(start..end),
        }
    }

    fn save(&self) -> usize {
        self.log.len()
    }

    fn restore(&mut self, &length: &usize) {
        for change in self.log.split_off(length).into_iter().rev() {
            match change.ended {
                Some(flip) => self.push(flip),
                None => drop(self.pop()),
            }
        }
    }
}

impl<'t> Scopes<'t> {
    pub fn new(text: &'t str) -> Self {
        let types = BUILT_IN.into_iter().map(Name::from).collect();
        let has_escapes = text.contains("\\u") || text.contains("\\U");
        Self { text, has_escapes, types, flips: Vec::new(), log: Vec::new() }
    }

    fn declare(&mut self, name: Name<'t>, is_type: bool, position: usize) {
        if self.types.contains(&name) != is_type {
            self.push(Flip { name, position });
            self.log.push(Change { position, ended: None });
        }
    }

    fn close(&mut self, scope: Range<usize>) {
        while self.flips.last().is_some_and(|flip| flip.position > scope.start) {
            let ended = self.pop();
            self.log.push(Change { position: scope.end, ended });
        }
    }

    /// A body sees what the list nearest to its function's name declares: `T` in `int (*f(int T))(int U) {}`.
    fn reopen_parameters(&mut self, signature: Node<'_>) {
        let Some(list) = inwards(signature).filter_map(|node| labelled(node, "parameters")).last() else {
            return;
        };
        let end = list.span().end;
        let later = &self.log[self.log.partition_point(|change| change.position < end)..];
        let ended = later.iter().take_while(|change| change.position == end).flat_map(|change| &change.ended);
        for name in ended.map(|flip| flip.name.clone()).collect::<Vec<_>>() {
            self.declare(name, false, signature.span().end + 1);
        }
    }

    fn push(&mut self, flip: Flip<'t>) {
        self.toggle(&flip.name);
        self.flips.push(flip);
    }

    fn pop(&mut self) -> Option<Flip<'t>> {
        self.flips.pop().inspect(|flip| self.toggle(&flip.name))
    }

    fn toggle(&mut self, name: &Name<'t>) {
        if !self.types.remove(name) {
            self.types.insert(name.clone());
        }
    }

    /// The name that a declarator or an enumerator declares.
    fn declared(&self, node: Node<'_>) -> Name<'t> {
        // Most often that is the first token, or the first after stars.
        let name = node.tokens().find(|token| token.kind() != tokens::STAR);
        let name = name.filter(|token| matches!(token.kind(), tokens::NAME | tokens::TYPE_NAME));
        let name = name.or_else(|| inwards(node).last()?.tokens().next());
        self.name(name.map_or(0..0, |token| token.span()))
    }

    #[inline]
    fn name(&self, span: Range<usize>) -> Name<'t> {
        let spelling = &self.text[span];
        if self.has_escapes && spelling.contains('\\') { unescaped(spelling).into() } else { spelling.into() }
    }
}

fn has_typedef(specifiers: Node<'_>) -> bool {
    specifiers.children().any(|child| matches!(child, Child::Token(token) if token.kind() == tokens::TYPEDEF))
}

/// A declarator and those inside it, down to the identifier.
fn inwards(declarator: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(Some(declarator), |&node| labelled(node, "inner"))
}

fn labelled<'n>(parent: Node<'n>, label: &str) -> Option<Node<'n>> {
    parent.children().find_map(|child| match child {
        Child::Node(node) if node.label() == Some(label) => Some(node),
        _ => None,
    })
}

/// `caf\u00e9` and `café` are one name.
#[cold]
fn unescaped(spelling: &str) -> String {
    let mut pieces = spelling.split('\\');
    let mut name = String::from_iter(pieces.next());
    for piece in pieces {
        let (escape, rest) = piece.split_at(if piece.starts_with('u') { 5 } else { 9 });
        let character = u32::from_str_radix(&escape[1..], 16).ok().and_then(char::from_u32);
        name.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
        name += rest;
    }
    name
}
