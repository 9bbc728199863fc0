//! Our parsers, as contenders.

pub mod abnf;
pub mod context;
pub mod growth;
pub mod twins;
pub mod values;

use common::{Contender, contender, shape};
use earley_gen::{Builder, Grammar};
use earley_runtime::__private::{Work, testing};
use earley_runtime::{Buffers, Child, ErrorKind, Event, Forest, Node, Parser, View};
use std::{cell::Cell, hint::black_box};

earley_runtime::include_parser!("json_ll1");
earley_runtime::include_parser!("json_earley");
earley_runtime::include_parser!("arithmetic_ll1");
earley_runtime::include_parser!("arithmetic_earley");
earley_runtime::include_parser!("lua");
earley_runtime::include_parser!("pairs");

pub const LL1: &str = "ours, LL(1)";
pub const EARLEY: &str = "ours, Earley";
pub const LL1_REUSING: &str = "ours, LL(1), buffers reused";
pub const EARLEY_REUSING: &str = "ours, Earley, buffers reused";
pub const CHART: &str = "ours, the chart alone";
/// Where the choice of engine is left to the generator.
pub const OURS: &str = "ours";

/// They count values.
pub fn json() -> Vec<Contender<'static>> {
    vec![
        contender!(LL1, |text| JsonLl1::parse(text), |tree| nodes(tree.node(), "value")),
        contender!(EARLEY, |text| JsonEarley::parse(text), |tree| nodes(tree.node(), "value")),
    ]
}

/// The same, each tree built in the memory of the one before.
pub fn json_reusing() -> Vec<Contender<'static>> {
    vec![reusing(LL1_REUSING, JsonLl1::parser()), reusing(EARLEY_REUSING, JsonEarley::parser())]
}

fn reusing<V: View<'static> + 'static>(name: &'static str, parser: Parser<'static, V>) -> Contender<'static> {
    let kept = Cell::new(Buffers::default());
    let run = move |texts: &[String]| {
        let mut buffers = kept.take();
        for text in texts {
            buffers = black_box(parser.parse_with(text, buffers)).expect("it was counted").into_buffers();
        }
        kept.set(buffers);
    };
    let fresh = contender!(name, |text| parser.parse_with(text, Buffers::default()), |tree| nodes(
        tree.node(),
        "value"
    ));
    Contender { run: Box::new(run), ..fresh }
}

/// The same, by the chart alone.
pub fn json_by_chart() -> Contender<'static> {
    by_chart(JsonEarley::parser().untyped(), "value")
}

fn by_chart(parser: Parser<'static>, rule: &'static str) -> Contender<'static> {
    contender!(
        CHART,
        |text| testing::parse_by(parser, text, testing::Mode::Chart, &mut Work::default()),
        |tree| nodes(tree.node(), rule)
    )
}

/// In the order of [`json`].
pub fn json_parsers() -> [Parser<'static>; 2] {
    [JsonLl1::parser().untyped(), JsonEarley::parser().untyped()]
}

/// It fails on a sentence. Its count is where the error ends.
pub fn rejecting(parser: Parser<'_>) -> Contender<'_> {
    contender!("parse, with an error", |text| parser.parse(text).err().ok_or("no error"), |error| error
        .span()
        .end)
}

/// It counts errors.
pub fn recovering(parser: Parser<'_>) -> Contender<'_> {
    contender!("recover, with an error", |text| parser.recover(text), |recovered| recovered.errors().len())
}

/// They count readings. The second does so in the timed work too.
pub fn forest_and_count(parser: Parser<'_>) -> [Contender<'_>; 2] {
    [
        contender!("forest", |text| parser.forest(text), |forest| readings(&forest)),
        contender!("forest and count", |text| parser.forest(text).map(|forest| readings(&forest)), |count| {
            count
        }),
    ]
}

/// They hash the shape.
pub fn arithmetic() -> Vec<Contender<'static>> {
    vec![
        contender!(LL1, |text| ArithmeticLl1::parse(text), |tree| shape_of(tree.node())),
        contender!(EARLEY, |text| ArithmeticEarley::parse(text), |tree| shape_of(tree.node())),
    ]
}

/// It counts functions.
pub fn lua() -> Contender<'static> {
    contender!(OURS, |text| Lua::parse(text), |tree| nodes(tree.node(), "funcbody"))
}

/// The same, by the chart alone.
pub fn lua_by_chart() -> Contender<'static> {
    by_chart(lua_parser(), "funcbody")
}

pub fn lua_parser() -> Parser<'static> {
    Lua::parser().untyped()
}

/// It counts readings.
pub fn pairs() -> Contender<'static> {
    contender!(OURS, |text| Pairs::forest(text), |forest| readings(&forest))
}

/// It counts readings, of which a text that is no sentence has none.
pub fn forests(grammar: &Grammar) -> Contender<'_> {
    contender!(
        OURS,
        |text| match grammar.parser().forest(text) {
            Err(error) if error.kind() == ErrorKind::Unexpected => Ok(None),
            outcome => outcome.map(Some),
        },
        |forest| forest.as_ref().map_or(0, readings)
    )
}

/// A grammar loaded at run time, in the notation that the file's name implies.
pub fn load(file: &str, text: &str) -> common::Result<Grammar> {
    Builder::from_text(file, text).load().map_err(|error| format!("{:.2000}", error.to_string()))
}

/// It counts the nodes of a rule.
fn counting<'g>(name: &'static str, parser: Parser<'g>, rule: &'static str) -> Contender<'g> {
    contender!(name, |text| parser.parse(text), |tree| nodes(tree.node(), rule))
}

fn nodes(root: Node<'_>, rule: &str) -> usize {
    root.walk().filter(|event| matches!(event, Event::Enter(node) if node.rule() == rule)).count()
}

/// Modulo 2^64.
fn readings<V>(forest: &Forest<'_, V>) -> u64 {
    let digits = forest.count().to_string();
    digits.bytes().fold(0, |count: u64, digit| count.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')))
}

fn shape_of(program: Node<'_>) -> u64 {
    program.fold(|child, parts| {
        let Child::Node(node) = child else { return shape::LEAF };
        match (node.rule(), node.alternative(), parts.as_slice()) {
            ("program", ..) => shape::program(parts),
            ("statement", _, &[_, _, value, _]) | (_, Some("group"), &[_, value, _]) => value,
            (.., &[_, operand]) => shape::unary(operand),
            (.., &[left, _, right]) => shape::binary(left, right),
            _ => shape::LEAF,
        }
    })
}
