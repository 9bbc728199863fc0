//! Runs the program that its argument, or else standard input, holds: `let x = 2 ^ 10; print x - 1;`.

use calc::actions::{Actions, ExprProductOp, ExprSumOp};
use earley_runtime::Leaf;
use std::collections::HashMap;
use std::process::ExitCode;

#[derive(earley_derive::Parser)]
#[grammar = "src/calc.earley"]
#[earley(actions)]
struct Calc;

#[derive(Default)]
struct Calculator<'a> {
    variables: HashMap<&'a str, f64>,
}

type Span = std::ops::Range<usize>;
type Outcome<T> = Result<T, String>;

fn main() -> ExitCode {
    let program = std::env::args().nth(1).map_or_else(|| std::io::read_to_string(std::io::stdin()), Ok);
    match program.map_err(|error| error.to_string()).and_then(|program| run(&program)) {
        Ok(lines) => {
            lines.iter().for_each(|line| println!("{line}"));
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

/// The lines that the program prints.
fn run(program: &str) -> Outcome<Vec<String>> {
    Calc::parse(program).map_err(|error| error.to_string())?.run(&mut Calculator::default())
}

/// Actions run from left to right, so a statement sees the variables of those before it.
impl<'a> Actions<'a> for Calculator<'a> {
    type Error = String;
    type Program = Vec<String>;
    type Statement = Option<String>;
    type Expr = f64;

    fn program(&mut self, lines: Vec<Option<String>>, _: Span) -> Outcome<Vec<String>> {
        Ok(lines.into_iter().flatten().collect())
    }

    fn statement_assign(&mut self, name: Leaf<'a>, value: f64, _: Span) -> Outcome<Option<String>> {
        self.variables.insert(name.text(), value);
        Ok(None)
    }

    fn statement_print(&mut self, values: Vec<f64>, _: Span) -> Outcome<Option<String>> {
        Ok(Some(values.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")))
    }

    fn expr_number(&mut self, number: Leaf<'a>, _: Span) -> Outcome<f64> {
        Ok(number.text().parse().expect("the grammar allows only digits"))
    }

    fn expr_variable(&mut self, name: Leaf<'a>, _: Span) -> Outcome<f64> {
        self.variables.get(name.text()).copied().ok_or_else(|| format!("`{}` has no value", name.text()))
    }

    fn expr_group(&mut self, inner: f64, _: Span) -> Outcome<f64> {
        Ok(inner)
    }

    fn expr_raise(&mut self, base: f64, power: f64, _: Span) -> Outcome<f64> {
        Ok(base.powf(power))
    }

    fn expr_negate(&mut self, operand: f64, _: Span) -> Outcome<f64> {
        Ok(-operand)
    }

    fn expr_product(&mut self, left: f64, op: ExprProductOp, right: f64, _: Span) -> Outcome<f64> {
        Ok(match op {
            ExprProductOp::Star => left * right,
            ExprProductOp::Slash => left / right,
        })
    }

    fn expr_sum(&mut self, left: f64, op: ExprSumOp, right: f64, _: Span) -> Outcome<f64> {
        Ok(match op {
            ExprSumOp::Plus => left + right,
            ExprSumOp::Minus => left - right,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::run;

    #[test]
    fn the_test_file_passes() {
        earley_test::check(super::Calc::parser(), "src/calc.earley");
    }

    #[test]
    fn precedence_and_associativity_are_those_of_arithmetic() {
        let program = "print 2 ^ -3 * 4, 2 ^ 3 ^ 2, 8 - 2 - 1, -2 ^ 2, (1 + 2) * 3 / 2;";
        assert_eq!(run(program).unwrap(), ["0.5 512 5 -4 4.5"]);
    }

    #[test]
    fn a_keyword_is_no_start_of_a_name() {
        assert_eq!(run("let letter = 4; # four\nprint letter;").unwrap(), ["4"]);
    }

    #[test]
    fn a_comment_ends_at_any_line_end() {
        assert_eq!(run("# a\rprint 1; # b\r\nprint 2; # c\nprint 3;").unwrap(), ["1", "2", "3"]);
    }

    #[test]
    fn depth_is_no_limit() {
        assert_eq!(run(&format!("print 0{};", "+1".repeat(100_000))).unwrap(), ["100000"]);
    }

    #[test]
    fn mistakes_are_reported() {
        assert_eq!(run("print x;").unwrap_err(), "`x` has no value");
        assert_eq!(run("let let = 1;").unwrap_err(), r#"1:5: expected NAME, found "let""#);
    }
}
