//! A user's actions.

use crate::{Calc, Json, calc, json};
use calc::actions::{ExprProductOp, ExprSumOp};
use earley_runtime::Leaf;
use std::{collections::HashMap, convert::Infallible, ops::Range};

type Span = Range<usize>;

#[derive(Default)]
pub struct Interpreter<'a> {
    variables: HashMap<&'a str, f64>,
}

type Outcome<T = f64> = Result<T, (&'static str, Span)>;

impl<'a> calc::actions::Actions<'a> for Interpreter<'a> {
    type Error = (&'static str, Span);
    type Program = Vec<f64>;
    type Statement = Vec<f64>;
    type Expr = f64;

    fn program(&mut self, statement: Vec<Vec<f64>>, _: Span) -> Outcome<Vec<f64>> {
        Ok(statement.concat())
    }

    fn statement_assign(&mut self, name: Leaf<'a>, value: f64, _: Span) -> Outcome<Vec<f64>> {
        self.variables.insert(name.text(), value);
        Ok(Vec::new())
    }

    fn statement_print(&mut self, values: Vec<f64>, _: Span) -> Outcome<Vec<f64>> {
        Ok(values)
    }

    fn expr_number(&mut self, number: Leaf<'a>, span: Span) -> Outcome {
        number.text().parse().map_err(|_| ("no number", span))
    }

    fn expr_variable(&mut self, name: Leaf<'a>, span: Span) -> Outcome {
        self.variables.get(name.text()).copied().ok_or(("no value", span))
    }

    fn expr_group(&mut self, expr: f64, _: Span) -> Outcome {
        Ok(expr)
    }

    fn expr_raise(&mut self, base: f64, power: f64, _: Span) -> Outcome {
        Ok(base.powf(power))
    }

    fn expr_negate(&mut self, expr: f64, _: Span) -> Outcome {
        Ok(-expr)
    }

    fn expr_product(&mut self, left: f64, op: ExprProductOp, right: f64, _: Span) -> Outcome {
        Ok(if op == ExprProductOp::Star { left * right } else { left / right })
    }

    fn expr_sum(&mut self, left: f64, op: ExprSumOp, right: f64, _: Span) -> Outcome {
        Ok(if op == ExprSumOp::Plus { left + right } else { left - right })
    }
}

#[test]
fn actions_run_from_left_to_right_and_stop_at_an_error() {
    let mut interpreter = Interpreter::default();
    let tree = Calc::parse("let a = 8 - 2 - 1; print a / 2, 2 ^ 3 ^ 2; let a = a * 2; print a;").unwrap();
    assert_eq!(tree.run(&mut interpreter), Ok(vec![2.5, 512.0, 10.0]));
    assert_eq!(
        Calc::parse("let b = a; print c + d; let b = 0;").unwrap().run(&mut interpreter),
        Err(("no value", 17..18))
    );
    assert_eq!(interpreter.variables["b"], 10.0);
}

#[test]
fn actions_run_on_one_node_and_on_an_owned_tree() {
    let tree = Calc::parse("print unknown; print 1 + 2, 4;").unwrap();
    let Some(calc::Statement::Print(print)) = tree.root().statement().nth(1) else { panic!("{tree}") };
    assert_eq!(tree.run_at(print.values().next().unwrap(), &mut Interpreter::default()), Ok(3.0));
    let owned = Calc::parse(&String::from("print 6 * 7;")).unwrap().into_owned();
    assert_eq!(owned.run(&mut Interpreter::default()), Ok(vec![42.0]));
    let Some(calc::Statement::Print(print)) = owned.root().statement().next() else { panic!("{owned}") };
    assert_eq!(owned.run_at(print.values().next().unwrap(), &mut Interpreter::default()), Ok(42.0));
}

/// The strings of a JSON text.
struct Strings;

type Found<'a> = Result<Vec<&'a str>, Infallible>;

impl<'a> json::actions::Actions<'a> for Strings {
    type Error = Infallible;
    type Value = Vec<&'a str>;
    type Member = Vec<&'a str>;

    fn value_object(&mut self, members: Vec<Vec<&'a str>>, _: Span) -> Found<'a> {
        Ok(members.concat())
    }

    fn value_array(&mut self, elements: Vec<Vec<&'a str>>, _: Span) -> Found<'a> {
        Ok(elements.concat())
    }

    fn value_string(&mut self, string: Leaf<'a>, _: Span) -> Found<'a> {
        Ok(vec![if string.is_missing() { "missing" } else { string.text() }])
    }

    fn value_number(&mut self, _: Leaf<'a>, _: Span) -> Found<'a> {
        Ok(Vec::new())
    }

    fn value_boolean(&mut self, _: json::ValueBooleanKind, _: Span) -> Found<'a> {
        Ok(Vec::new())
    }

    fn value_null(&mut self, _: Span) -> Found<'a> {
        Ok(Vec::new())
    }

    fn member(&mut self, name: Leaf<'a>, value: Vec<&'a str>, span: Span) -> Found<'a> {
        Ok([self.value_string(name, span)?, value].concat())
    }
}

#[test]
fn values_borrow_from_the_text_and_outlive_the_tree() {
    let Ok(strings) = Json::parse(r#"{"a": [1, "b"], "c": null}"#).unwrap().run(&mut Strings);
    assert_eq!(strings, [r#""a""#, r#""b""#, r#""c""#]);
    let Ok(strings) = Json::recover(r#"{"a": 1, : "b"}"#).unwrap().tree().run(&mut Strings);
    assert_eq!(strings, [r#""a""#, "missing", r#""b""#]);
}
