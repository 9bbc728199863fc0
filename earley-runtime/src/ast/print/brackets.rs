//! Puts brackets around an operand that precedence does not allow in its place. A parsed AST has none such.

use super::Piece;
use crate::ast::schema::{Language, Operands, Operator, OperatorForm};
use crate::base::ids::TokenKind;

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
    let own_ends = [children.first(), children.last()].map(|child| child?.operand);
    let ends = match children {
        [only] if only.operand.is_none() => only.ends,
        _ => own_ends,
    };
    let operands = language.operands.binary_search_by_key(&rule, |it| it.rule).ok();
    let operand = operands.map(|index| {
        let operands = &language.operands[index];
        let loosest = Node { operands, children, own_ends, ends }.bind(pieces);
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
        let fitting = || self.operands.operators.iter().filter(|operator| self.fits(operator));
        let is_as_open = |operator: &&Operator| {
            (LEFT..=RIGHT).all(|side| operator.opens[side] || self.own_end(side).is_none())
        };
        let any_is_as_open = fitting().any(|operator| is_as_open(&operator));
        let operators = || fitting().filter(|operator| !any_is_as_open || is_as_open(operator));
        let mut enclose_if_ruled_out = |operand: Operand, side: usize| {
            let is_ruled_out = operators().all(|operator| {
                let level = operand.loosest[1 - side];
                level > Some(operator.level) || level == Some(operator.level) && !operator.chains[side]
            });
            if is_ruled_out {
                for (edge, bracket) in operand.edges.into_iter().zip(self.operands.brackets) {
                    pieces[edge] = Piece::Bracket(bracket);
                }
            }
            is_ruled_out
        };
        if operators().next().is_some() && operators().all(|operator| operator.form == OperatorForm::List) {
            for [before, child, after] in self.children.windows(3).filter_map(<[_]>::first_chunk) {
                if let Some(operand) = child.operand.filter(|it| it.rule == self.operands.rule) {
                    enclose_if_ruled_out(operand, RIGHT);
                    if matches!(before.symbol, Symbol::Token(_)) && before.symbol == after.symbol {
                        enclose_if_ruled_out(operand, LEFT);
                    }
                }
            }
        }
        let enclosed = [LEFT, RIGHT].map(|side| {
            let operand = operators().map(|operator| self.operand(operator, side)).reduce(Option::and)??;
            Some((operand, enclose_if_ruled_out(operand, side)))
        });
        let level = operators().map(|operator| operator.level).min();
        [LEFT, RIGHT].map(|side| {
            let (operand, is_enclosed) = enclosed[side]?;
            level.max(operand.loosest[side].filter(|_| !is_enclosed))
        })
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
        let [fewest, most] = operator.children.map(|count| count as usize);
        (fewest..=most).contains(&self.children.len())
            && self.children.iter().all(|child| match child.symbol {
                Symbol::Token(token) => operator.tokens.contains(&token),
                Symbol::Rule(rule) => operator.rules.contains(&rule),
            })
    }
}
