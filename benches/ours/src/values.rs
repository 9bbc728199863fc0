//! JSON into a user's own enum by actions, and into the generated AST.

use common::{Contender, contender};
use earley_runtime::Leaf;
use json::{ValueBooleanKind, ast};
use std::{convert::Infallible, marker::PhantomData, ops::Range};

earley_runtime::include_parser!("json");

pub const FLAT: &str = "ours, the flat tree";
pub const AST: &str = "ours, the generated AST";
pub const BORROWING: &str = "ours, actions that borrow";
pub const CONVERTING: &str = "ours, actions that convert";

/// They count values.
pub fn contenders() -> Vec<Contender<'static>> {
    vec![
        contender!(FLAT, |text| Json::parse(text), |tree| crate::nodes(tree.node(), "value")),
        contender!(AST, |text| Json::parse(text).map(|tree| ast::Value::from(tree.root())), |it| ast_values(
            &it
        )),
        contender!(BORROWING, |text| parse::<&str, &str>(text), |value| value.values()),
        contender!(CONVERTING, |text| parse::<String, f64>(text), |value| value.values()),
    ]
}

/// With slices of the text it is lalrpop's enum. With `String` and `f64` it holds what `serde_json::Value` does.
#[allow(dead_code)]
enum Value<S, N> {
    Object(Vec<(S, Self)>),
    Array(Vec<Self>),
    String(S),
    Number(N),
    Boolean(bool),
    Null,
}

trait FromText<'a> {
    fn from_text(text: &'a str) -> Self;
}

impl<'a> FromText<'a> for &'a str {
    fn from_text(text: &'a str) -> Self {
        text
    }
}

impl FromText<'_> for f64 {
    fn from_text(text: &str) -> Self {
        text.parse().expect("the grammar allows only numbers")
    }
}

impl FromText<'_> for String {
    fn from_text(quoted: &str) -> Self {
        let mut rest = &quoted[1..quoted.len() - 1];
        if !rest.bytes().fold(false, |has_escape, byte| has_escape | (byte == b'\\')) {
            return rest.to_owned();
        }
        let mut text = Self::with_capacity(rest.len());
        while let Some((plain, escape)) = rest.split_once('\\') {
            text.push_str(plain);
            rest = unescape(escape, &mut text);
        }
        text + rest
    }
}

/// Appends what the escape at the start stands for, and gives the rest.
fn unescape<'a>(escape: &'a str, text: &mut String) -> &'a str {
    let unit =
        |at: usize| u16::from_str_radix(&escape[at..at + 4], 16).expect("the grammar allows only hex digits");
    let (character, length) = match escape.as_bytes()[0] {
        b'u' => {
            let second = escape[5..].starts_with("\\u").then(|| unit(7));
            let character =
                char::decode_utf16([unit(1)].into_iter().chain(second)).next().and_then(Result::ok);
            let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
            (character, 6 * character.len_utf16() - 1)
        }
        b'b' => ('\x08', 1),
        b'f' => ('\x0c', 1),
        b'n' => ('\n', 1),
        b'r' => ('\r', 1),
        b't' => ('\t', 1),
        other => (other.into(), 1),
    };
    text.push(character);
    &escape[length..]
}

struct ToValue<S, N>(PhantomData<(S, N)>);

type Made<T> = Result<T, Infallible>;

fn parse<'a, S: FromText<'a>, N: FromText<'a>>(text: &'a str) -> Result<Value<S, N>, earley_runtime::Error> {
    let Ok(value) = Json::parse(text)?.run(&mut ToValue(PhantomData));
    Ok(value)
}

impl<'a, S: FromText<'a>, N: FromText<'a>> json::actions::Actions<'a> for ToValue<S, N> {
    type Error = Infallible;
    type Value = Value<S, N>;
    type Member = (S, Value<S, N>);

    fn value_object(&mut self, members: Vec<Self::Member>, _: Range<usize>) -> Made<Self::Value> {
        Ok(Value::Object(members))
    }

    fn value_array(&mut self, elements: Vec<Self::Value>, _: Range<usize>) -> Made<Self::Value> {
        Ok(Value::Array(elements))
    }

    fn value_string(&mut self, string: Leaf<'a>, _: Range<usize>) -> Made<Self::Value> {
        Ok(Value::String(S::from_text(string.text())))
    }

    fn value_number(&mut self, number: Leaf<'a>, _: Range<usize>) -> Made<Self::Value> {
        Ok(Value::Number(N::from_text(number.text())))
    }

    fn value_boolean(&mut self, kind: ValueBooleanKind, _: Range<usize>) -> Made<Self::Value> {
        Ok(Value::Boolean(kind == ValueBooleanKind::True))
    }

    fn value_null(&mut self, _: Range<usize>) -> Made<Self::Value> {
        Ok(Value::Null)
    }

    fn member(&mut self, name: Leaf<'a>, value: Self::Value, _: Range<usize>) -> Made<Self::Member> {
        Ok((S::from_text(name.text()), value))
    }
}

impl<S, N> Value<S, N> {
    fn values(&self) -> usize {
        1 + match self {
            Self::Object(members) => members.iter().map(|(_, value)| value.values()).sum(),
            Self::Array(elements) => elements.iter().map(Self::values).sum(),
            _ => 0,
        }
    }
}

fn ast_values(value: &ast::Value) -> usize {
    1 + match value {
        ast::Value::Object(object) => object.members.iter().map(|member| ast_values(&member.value)).sum(),
        ast::Value::Array(array) => array.elements.iter().map(ast_values).sum(),
        _ => 0,
    }
}
