//! Assignments of arithmetic. From the tightest: `^` to the right, unary minus, `*` and `/`, `+` and `-`.

use crate::arena::{Arena, Expr, ExprId, Program, Statement};
use crate::flat::{Node, Parser, Step};
use crate::glue::{generated_parsers, triples};
use crate::{ASCENT, BY_HAND, LALRPOP, LELWEL, PEST};
use common::{Contender, contender, shape};
use logos::Logos;
use pest::pratt_parser::{Assoc, Op, PrattParser};
use pest::{Parser as _, iterators::Pair};
use std::cell::RefCell;

/// They hash the shape.
pub fn contenders() -> Vec<Contender<'static>> {
    vec![
        contender!(BY_HAND, |text| Parser::parse(text, program), |nodes| flat_shape(&nodes)),
        contender!(LELWEL, |text| lelwel::parse(text), |tree| lelwel_shape(&tree, lelwel::NodeRef::ROOT)),
        contender!(
            ASCENT,
            |text| Program::build(text, |arena| ascent::ProgramParser::new().parse(
                text,
                arena,
                triples(text)
            )),
            |tree| tree.shape()
        ),
        contender!(
            LALRPOP,
            |text| Program::build(text, |arena| tables::ProgramParser::new().parse(
                text,
                arena,
                triples(text)
            )),
            |tree| tree.shape()
        ),
        contender!(PEST, |text| Program::build(text, |arena| pest_program(text, arena)), |tree| tree.shape()),
    ]
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n\r]+")]
pub enum Token {
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("^")]
    Caret,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[regex("[a-z_][a-z0-9_]*")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
    /// Unary minus, as a node of the hand-written parser.
    Negate,
    // lelwel needs these two.
    EOF,
    Error,
}

generated_parsers!("arithmetic");

fn lelwel_shape(tree: &lelwel::Cst<'_>, node: lelwel::NodeRef) -> u64 {
    use lelwel::{Node, Rule};
    let parts: Vec<_> = tree.children(node).map(|child| lelwel_shape(tree, child)).collect();
    match tree.get(node) {
        Node::Rule(Rule::Program, _) => shape::program(parts),
        Node::Rule(Rule::Statement, _) => parts[2],
        Node::Rule(Rule::Group, _) => parts[1],
        Node::Rule(Rule::Negate, _) => shape::unary(parts[1]),
        Node::Rule(Rule::Binary, _) => shape::binary(parts[0], parts[2]),
        _ => shape::LEAF,
    }
}

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/arithmetic.pest"]
struct Pest;

fn pest_program<'a>(
    text: &'a str,
    arena: &mut Arena<'a>,
) -> Result<Vec<Statement<'a>>, pest::error::Error<Rule>> {
    let pratt = PrattParser::new()
        .op(Op::infix(Rule::plus, Assoc::Left) | Op::infix(Rule::minus, Assoc::Left))
        .op(Op::infix(Rule::star, Assoc::Left) | Op::infix(Rule::slash, Assoc::Left))
        .op(Op::prefix(Rule::negate))
        .op(Op::infix(Rule::caret, Assoc::Right));
    let (mut pairs, arena) = (Pest::parse(Rule::program, text)?, RefCell::new(arena));
    Ok(std::iter::from_fn(|| Some((pairs.next()?.as_str(), pest_expr(&pratt, &arena, pairs.next()?))))
        .collect())
}

fn pest_expr<'a>(pratt: &PrattParser<Rule>, arena: &RefCell<&mut Arena<'a>>, expr: Pair<'a, Rule>) -> ExprId {
    let token = |operator: Pair<'_, Rule>| match operator.as_rule() {
        Rule::plus => Token::Plus,
        Rule::minus => Token::Minus,
        Rule::star => Token::Star,
        Rule::slash => Token::Slash,
        _ => Token::Caret,
    };
    pratt
        .map_primary(|pair| match pair.as_rule() {
            Rule::number => arena.borrow_mut().add(Expr::Number(pair.as_str())),
            Rule::name => arena.borrow_mut().add(Expr::Variable(pair.as_str())),
            _ => pest_expr(pratt, arena, pair),
        })
        .map_prefix(|_, operand| arena.borrow_mut().add(Expr::Negate(operand)))
        .map_infix(|left, operator, right| arena.borrow_mut().binary(left, token(operator), right))
        .parse(expr.into_inner())
}

fn program(parser: &mut Parser<'_, Token>) -> Step {
    while parser.next.is_some() {
        let mark = parser.mark();
        parser.leaf(Token::Name)?;
        parser.expect(Token::Equals)?;
        expr(parser, 0)?;
        parser.expect(Token::Semicolon)?;
        parser.close(Token::Equals, mark);
    }
    Ok(())
}

/// Takes the operators of level `loosest` and tighter.
fn expr(parser: &mut Parser<'_, Token>, loosest: u8) -> Step {
    let mark = parser.mark();
    match parser.next {
        Some(token @ (Token::Number | Token::Name)) => parser.leaf(token)?,
        Some(Token::Minus) => {
            parser.advance();
            expr(parser, 2)?;
            parser.close(Token::Negate, mark);
        }
        _ => {
            parser.expect(Token::Open)?;
            expr(parser, 0)?;
            parser.expect(Token::Close)?;
        }
    }
    loop {
        let (operator, right) = match parser.next {
            Some(token @ (Token::Plus | Token::Minus)) if loosest == 0 => (token, 1),
            Some(token @ (Token::Star | Token::Slash)) if loosest <= 1 => (token, 2),
            Some(Token::Caret) => (Token::Caret, 2),
            _ => return Ok(()),
        };
        parser.advance();
        expr(parser, right)?;
        parser.close(operator, mark);
    }
}

fn flat_shape(nodes: &[Node<Token>]) -> u64 {
    let mut stack = Vec::new();
    for node in nodes {
        let mut pop = || stack.pop().expect("children come first");
        let value = match node.kind {
            Token::Number | Token::Name => shape::LEAF,
            Token::Negate => shape::unary(pop()),
            kind => {
                let (right, left) = (pop(), pop());
                if kind == Token::Equals { right } else { shape::binary(left, right) }
            }
        };
        stack.push(value);
    }
    shape::program(stack)
}
