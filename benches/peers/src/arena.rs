//! The arithmetic tree of lalrpop, and of pest's Pratt parser. An arena spares them an allocation for each node.

use crate::arithmetic::Token;
use common::shape;

pub struct Program<'a> {
    statements: Vec<Statement<'a>>,
    arena: Arena<'a>,
}

pub type Statement<'a> = (&'a str, ExprId);

pub struct Arena<'a>(Vec<Expr<'a>>);

#[derive(Clone, Copy)]
pub struct ExprId(u32);

#[allow(dead_code, reason = "the tree is built in full, and read only in part")]
pub enum Expr<'a> {
    Number(&'a str),
    Variable(&'a str),
    Negate(ExprId),
    Binary(ExprId, Token, ExprId),
}

impl<'a> Program<'a> {
    pub fn build<E>(
        text: &str,
        parse: impl FnOnce(&mut Arena<'a>) -> Result<Vec<Statement<'a>>, E>,
    ) -> Result<Self, E> {
        let mut arena = Arena(crate::flat::room_for(text));
        Ok(Self { statements: parse(&mut arena)?, arena })
    }

    pub fn shape(&self) -> u64 {
        shape::program(self.statements.iter().map(|&(_, value)| self.arena.shape(value)))
    }
}

impl<'a> Arena<'a> {
    #[inline]
    pub fn add(&mut self, expr: Expr<'a>) -> ExprId {
        self.0.push(expr);
        ExprId(self.0.len() as u32 - 1)
    }

    #[inline]
    pub fn binary(&mut self, left: ExprId, operator: Token, right: ExprId) -> ExprId {
        self.add(Expr::Binary(left, operator, right))
    }

    fn shape(&self, id: ExprId) -> u64 {
        match self.0[id.0 as usize] {
            Expr::Number(_) | Expr::Variable(_) => shape::LEAF,
            Expr::Negate(operand) => shape::unary(self.shape(operand)),
            Expr::Binary(left, _, right) => shape::binary(self.shape(left), self.shape(right)),
        }
    }
}
