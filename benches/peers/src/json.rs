//! JSON, with the tokens of RFC 8259 as our example has them.

use crate::flat::{Parser, Step};
use crate::glue::{generated_parsers, triples};
use crate::{ASCENT, BY_HAND, LALRPOP, LELWEL, PEST, SERDE_JSON};
use common::{Contender, contender};
use logos::Logos;
use pest::Parser as _;

/// They count values.
pub fn contenders() -> Vec<Contender<'static>> {
    vec![
        contender!(BY_HAND, |text| Parser::parse(text, value), |nodes| {
            // A member's name is no value either.
            nodes.len() - 2 * nodes.iter().filter(|node| node.kind == Token::Colon).count()
        }),
        contender!(LELWEL, |text| lelwel::parse(text), |tree| lelwel_values(&tree, lelwel::NodeRef::ROOT)),
        contender!(ASCENT, |text| ascent::ValueParser::new().parse(text, triples(text)), |tree| tree
            .values()),
        contender!(LALRPOP, |text| tables::ValueParser::new().parse(text, triples(text)), |tree| tree
            .values()),
        contender!(PEST, |text| Pest::parse(Rule::file, text), |pairs| {
            let count = |rule| pairs.clone().flatten().filter(|pair| pair.as_rule() == rule).count();
            pairs.clone().flatten().count() - 2 * count(Rule::member) - count(Rule::EOI)
        }),
    ]
}

/// It counts values too.
pub fn serde_json() -> Contender<'static> {
    use serde_json::Value::{self, Array, Object};

    fn values(value: &Value) -> usize {
        1 + match value {
            Object(members) => members.values().map(values).sum(),
            Array(elements) => elements.iter().map(values).sum(),
            _ => 0,
        }
    }
    contender!(SERDE_JSON, |text| serde_json::from_str::<Value>(text), |value| values(&value))
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n\r]+")]
pub enum Token {
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[regex(r#""([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#)]
    String,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    // lelwel needs these two.
    EOF,
    Error,
}

generated_parsers!("json");

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/json.pest"]
struct Pest;

/// The tree of lalrpop. It borrows its strings and numbers, and converts neither.
pub enum Value<'a> {
    Object(Vec<(&'a str, Value<'a>)>),
    Array(Vec<Value<'a>>),
    String(&'a str),
    Number(&'a str),
    Boolean(bool),
    Null,
}

impl Value<'_> {
    fn values(&self) -> usize {
        1 + match self {
            Self::Object(members) => members.iter().map(|(_, value)| value.values()).sum(),
            Self::Array(elements) => elements.iter().map(Self::values).sum(),
            _ => 0,
        }
    }
}

fn lelwel_values(tree: &lelwel::Cst<'_>, node: lelwel::NodeRef) -> usize {
    use lelwel::{Node, Rule};
    let is_value = matches!(tree.get(node), Node::Rule(Rule::Object | Rule::Array | Rule::Literal, _));
    usize::from(is_value) + tree.children(node).map(|child| lelwel_values(tree, child)).sum::<usize>()
}

fn value(parser: &mut Parser<'_, Token>) -> Step {
    let (mark, kind) = (parser.mark(), parser.next.ok_or(parser.offset())?);
    match kind {
        Token::OpenBrace => list(parser, member, Token::CloseBrace)?,
        Token::OpenBracket => list(parser, value, Token::CloseBracket)?,
        Token::String | Token::Number | Token::True | Token::False | Token::Null => parser.advance(),
        _ => return Err(parser.offset()),
    }
    parser.close(kind, mark);
    Ok(())
}

fn member(parser: &mut Parser<'_, Token>) -> Step {
    let mark = parser.mark();
    parser.leaf(Token::String)?;
    parser.expect(Token::Colon)?;
    value(parser)?;
    parser.close(Token::Colon, mark);
    Ok(())
}

fn list(
    parser: &mut Parser<'_, Token>,
    item: impl Fn(&mut Parser<'_, Token>) -> Step,
    closer: Token,
) -> Step {
    parser.advance();
    if parser.eat(closer) {
        return Ok(());
    }
    loop {
        item(parser)?;
        if !parser.eat(Token::Comma) {
            return parser.expect(closer);
        }
    }
}
