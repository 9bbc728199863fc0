//! Turns an AST back into text.
//!
//! `children` lists each node's children, with the literals that the AST leaves out. `brackets` encloses an operand that
//! binds too loosely for its place, and `spacing` puts between two tokens what keeps them apart. `proofing` has the parser
//! check that.

mod brackets;
mod children;
mod proofing;
mod spacing;

use super::Token;
use super::part::{Kind, Part};
use super::schema::{Gap, Language, Slot, Struct};
use crate::base::ids::TokenKind;
use alloc::{vec, vec::Vec};
use brackets::{Finished, finish};
use core::fmt;

pub use children::field_order;

#[derive(Clone, Copy)]
enum Piece<'a> {
    /// Without a token of the AST, it is a literal.
    Token(TokenKind, Option<&'a Token>),
    Bracket(TokenKind),
    /// A node of this rule ends.
    End(u32),
    /// Two children meet, in a node so deep and with this set of skips.
    Between {
        depth: usize,
        skips: u32,
    },
    /// What a guard asks for here. It also keeps the place for a bracket.
    Gap(Gap),
}

enum Task<'a> {
    /// With the kind of the token that it may be.
    Value(&'a dyn Part, Option<TokenKind>),
    Piece(Piece<'a>),
    /// A node ends. It started at this piece, after so many finished children of others.
    Finish {
        rule: u32,
        start: usize,
        mark: usize,
    },
}

pub fn print(root: &dyn Part, language: &Language, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut draft = spacing::draft(&pieces(root, language), language);
    if let Some(rule) = rule_of(root) {
        proofing::proofread(&mut draft, language.program, rule);
    }
    fmt::Display::fmt(&draft, out)
}

fn rule_of(value: &dyn Part) -> Option<u32> {
    match value.kind() {
        Kind::Struct(schema) => schema.rule,
        Kind::Enum(schema) => schema.rule,
        _ => None,
    }
}

fn pieces<'a>(root: &'a dyn Part, language: &Language) -> Vec<Piece<'a>> {
    let (mut pieces, mut finished, mut tasks) = (Vec::new(), Vec::new(), vec![Task::Value(root, None)]);
    while let Some(task) = tasks.pop() {
        match task {
            Task::Piece(piece) => {
                if let Piece::Token(token, _) = piece {
                    finished.push(Finished::token(token));
                }
                pieces.push(piece);
            }
            Task::Finish { rule, start, mark } => {
                pieces.extend_from_slice(&[Piece::End(rule), Piece::Gap(Gap::Any)]);
                let node = finish(language, rule, start, &finished[mark..], &mut pieces);
                finished.truncate(mark);
                finished.push(node);
            }
            Task::Value(value, token) => {
                if let Some(rule) = rule_of(value) {
                    tasks.push(Task::Finish { rule, start: pieces.len(), mark: finished.len() });
                    pieces.push(Piece::Gap(Gap::Any));
                }
                expand(value, token, &mut tasks);
            }
        }
    }
    pieces
}

fn expand<'a>(value: &'a dyn Part, token: Option<TokenKind>, tasks: &mut Vec<Task<'a>>) {
    match value.kind() {
        Kind::Struct(schema) => expand_struct(value, schema, tasks),
        Kind::Enum(schema) => {
            tasks.extend(task_for(value.part(0), token_at(schema.tokens, value.tag() as u32)))
        }
        Kind::Token(leaf) => tasks.extend(token.map(|token| Task::Piece(Piece::Token(token, Some(leaf))))),
        _ => tasks.extend(task_for(None, token)),
    }
}

/// Without a value, a child is just its token, if the grammar tells which that is.
fn task_for(value: Option<&dyn Part>, token: Option<TokenKind>) -> Option<Task<'_>> {
    Some(match value {
        Some(value) => Task::Value(value, token),
        None => Task::Piece(Piece::Token(token?, None)),
    })
}

fn expand_struct<'a>(node: &'a dyn Part, schema: &Struct, tasks: &mut Vec<Task<'a>>) {
    let gap = |before: Option<Slot>, after: Option<Slot>| {
        let found = schema.gaps.binary_search_by_key(&(before, after), |gap| (gap.0, gap.1));
        found.ok().map(|index| Task::Piece(Piece::Gap(schema.gaps[index].2)))
    };
    // The tasks of a node lie above those of its ancestors, so their number tells which is deeper.
    let (depth, mut after) = (tasks.len(), None);
    for &(slot, value) in children::of(node, schema).iter().rev() {
        tasks.extend(gap(Some(slot), after));
        tasks.extend(after.map(|_| Task::Piece(Piece::Between { depth, skips: schema.skips })));
        tasks.extend(match slot {
            Slot::Literal(token) | Slot::Trailing(token) => task_for(None, Some(token)),
            Slot::Field(field) => task_for(value, token_at(schema.tokens, field)),
        });
        after = Some(slot);
    }
    tasks.extend(gap(None, after));
}

fn token_at(tokens: &[(u32, TokenKind)], index: u32) -> Option<TokenKind> {
    Some(tokens[tokens.binary_search_by_key(&index, |it| it.0).ok()?].1)
}
