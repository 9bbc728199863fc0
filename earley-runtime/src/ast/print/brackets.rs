//! Puts brackets around an operand that precedence does not allow in its place. A parsed AST has none such.

use super::Piece;
use crate::ast::schema::{Language, Operands, Operator, OperatorForm};
use crate::base::ids::TokenKind;
use alloc::vec::Vec;

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// A child whose pieces are all listed.
pub(super) struct Finished {
    symbol: Symbol,
    /// If its rule has levels.
    operand: Option<Operand>,
    /// Its outermost children if they are operands, seen through a chain of only children.
    ends: [Option<Operand>; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symbol {
    Token(TokenKind),
    Rule(u32),
}

#[derive(Clone, Copy)]
struct Operand {
    rule: u32,
    /// The pieces that keep the places for its brackets.
    edges: [usize; 2],
    /// For each side, the loosest level among the nodes that are open along it.
    loosest: [Option<u32>; 2],
}

impl Finished {
    pub fn token(token: TokenKind) -> Self {
        Self { symbol: Symbol::Token(token), operand: None, ends: [None; 2] }
    }
}

/// Finishes the node whose pieces run from `start` to the last.
pub(super) fn finish(
    language: &Language,
    rule: u32,
    start: usize,
    children: &[Finished],
    pieces: &mut [Piece<'_>],
) -> Finished {
    let operand_of = |child: Option<&Finished>| child?.operand;
    let own_ends = [operand_of(children.first()), operand_of(children.last())];
    let ends = match children {
        [only] if only.operand.is_none() => only.ends,
        _ => own_ends,
    };
    let operand = language.operands.binary_search_by_key(&rule, |it| it.rule).ok().map(|index| {
        let loosest = Node { operands: &language.operands[index], children, own_ends, ends }.bind(pieces);
        Operand { rule, edges: [start, pieces.len() - 1], loosest }
    });
    Finished { symbol: Symbol::Rule(rule), operand, ends }
}

struct Node<'a> {
    operands: &'a Operands,
    children: &'a [Finished],
    own_ends: [Option<Operand>; 2],
    ends: [Option<Operand>; 2],
}

impl Node<'_> {
    /// Encloses the operands that need it, and tells how loose the node is on each side.
    ///
    /// An AST does not record the alternative. Where several fit, only what all of them rule out is enclosed.
    fn bind(&self, pieces: &mut [Piece<'_>]) -> [Option<u32>; 2] {
        let (operators, mut loosest) = (self.operators(), [None; 2]);
        let Some(last) = operators.last() else { return loosest };
        let mut enclose_if_ruled_out = |operand: Operand, side: usize| {
            let level = operand.loosest[1 - side];
            let is_ruled_out = operators.iter().all(|operator| {
                level > Some(operator.level) || level == Some(operator.level) && !operator.chains[side]
            });
            if is_ruled_out {
                pieces[operand.edges[LEFT]] = Piece::Bracket(self.operands.brackets[LEFT]);
                pieces[operand.edges[RIGHT]] = Piece::Bracket(self.operands.brackets[RIGHT]);
            }
            is_ruled_out
        };
        if operators.iter().all(|operator| operator.form == OperatorForm::List) {
            for window in self.children.windows(3) {
                let [before, Finished { operand: Some(operand), .. }, after] = window else { continue };
                if operand.rule == self.operands.rule {
                    enclose_if_ruled_out(*operand, RIGHT);
                    if matches!(before.symbol, Symbol::Token(_)) && before.symbol == after.symbol {
                        enclose_if_ruled_out(*operand, LEFT);
                    }
                }
            }
        }
        let level = operators.iter().fold(last.level, |level, operator| level.min(operator.level));
        for side in [LEFT, RIGHT] {
            let is_open = operators.iter().all(|operator| self.operand(operator, side).is_some());
            if is_open && let Some(operand) = self.operand(last, side) {
                let within = if enclose_if_ruled_out(operand, side) { None } else { operand.loosest[side] };
                loosest[side] = Some(level.max(within.unwrap_or(0)));
            }
        }
        loosest
    }

    /// The alternatives that fit the children. If some are open wherever the node ends in an operand, only those.
    fn operators(&self) -> Vec<&Operator> {
        let (mut open, mut others) = (Vec::new(), Vec::new());
        for operator in self.operands.operators.iter().filter(|operator| self.fits(operator)) {
            let is_open = |side: usize| operator.opens[side] || self.own_end(side).is_none();
            if is_open(LEFT) && is_open(RIGHT) { open.push(operator) } else { others.push(operator) }
        }
        if open.is_empty() { others } else { open }
    }

    fn own_end(&self, side: usize) -> Option<Operand> {
        self.own_ends[side].filter(|end| end.rule == self.operands.rule)
    }

    /// The operand by which the node is open on this side, if it is of this alternative.
    fn operand(&self, operator: &Operator, side: usize) -> Option<Operand> {
        let ends = if operator.form == OperatorForm::Helper { self.ends } else { self.own_ends };
        ends[side].filter(|end| operator.opens[side] && end.rule == self.operands.rule)
    }

    fn fits(&self, operator: &Operator) -> bool {
        let [fewest, most] = operator.children;
        (fewest as usize..=most as usize).contains(&self.children.len())
            && self.children.iter().all(|child| match child.symbol {
                Symbol::Token(token) => operator.tokens.contains(&token),
                Symbol::Rule(rule) => operator.rules.contains(&rule),
            })
    }
}
