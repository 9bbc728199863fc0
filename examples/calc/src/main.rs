//! Runs the program that its argument, or else standard input, holds: `let x = 2 ^ 10; print x - 1;`.

use calc::{Expr, Statement};
use std::collections::HashMap;
use std::process::ExitCode;

#[derive(earley_derive::Parser)]
#[grammar = "src/calc.earley"]
struct Calc;

/// `eval` recurses, and the text decides how deep. `Node::fold` would need no such limit.
const MAX_DEPTH: usize = 2_000;

type Variables<'t> = HashMap<&'t str, f64>;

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
fn run(program: &str) -> Result<Vec<String>, String> {
    let tree = Calc::parse(program).map_err(|error| error.to_string())?;
    let (mut variables, mut lines) = (Variables::new(), Vec::new());
    for statement in tree.root().statement() {
        match statement {
            Statement::Assign(assign) => {
                variables.insert(assign.name().text(), eval(assign.value(), &variables, 0)?);
            }
            Statement::Print(print) => {
                let values = print.values().map(|value| Ok(eval(value, &variables, 0)?.to_string()));
                lines.push(values.collect::<Result<Vec<_>, String>>()?.join(" "));
            }
        }
    }
    Ok(lines)
}

fn eval(expr: Expr<'_>, variables: &Variables<'_>, depth: usize) -> Result<f64, String> {
    if depth > MAX_DEPTH {
        return Err(format!("an expression nests deeper than the limit of {MAX_DEPTH}"));
    }
    let eval = |operand| eval(operand, variables, depth + 1);
    Ok(match expr {
        Expr::Number(e) => e.text().parse().expect("the grammar allows only digits"),
        Expr::Variable(e) => {
            *variables.get(e.text()).ok_or_else(|| format!("`{}` has no value", e.text()))?
        }
        Expr::Group(e) => eval(e.expr())?,
        Expr::Raise(e) => eval(e.base())?.powf(eval(e.power())?),
        Expr::Negate(e) => -eval(e.expr())?,
        Expr::Product(e) if e.op().text() == "*" => eval(e.left())? * eval(e.right())?,
        Expr::Product(e) => eval(e.left())? / eval(e.right())?,
        Expr::Sum(e) if e.op().text() == "+" => eval(e.left())? + eval(e.right())?,
        Expr::Sum(e) => eval(e.left())? - eval(e.right())?,
    })
}

#[cfg(test)]
mod tests {
    use super::run;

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
    fn mistakes_are_reported() {
        assert_eq!(run("print x;").unwrap_err(), "`x` has no value");
        assert_eq!(run("let let = 1;").unwrap_err(), r#"1:5: expected NAME, found "let""#);
    }
}
