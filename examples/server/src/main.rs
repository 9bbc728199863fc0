//! A language server for the calculator. Beyond what the grammar gives, it finds variables that have no value.

use earley_runtime::{Event, View};
use earley_server::{Problem, RolesError, Server};
use std::collections::HashSet;
use std::process::ExitCode;

#[derive(earley_derive::Parser)]
#[grammar = "../calc/src/calc.earley"]
struct Calc;

fn main() -> Result<ExitCode, RolesError> {
    let server = Server::new(Calc::parser()).roles(include_str!("../../calc/src/calc.roles"))?;
    Ok(server.check(undefined_variables).run())
}

fn undefined_variables(program: calc::Program<'_>) -> Vec<Problem> {
    let (mut defined, mut problems) = (HashSet::new(), Vec::new());
    for statement in program.statement() {
        let start = statement.span().start;
        for event in statement.walk() {
            // A name that recovery inserted has an error already.
            if let Event::Enter(node) = event
                && let Some(calc::Expr::Variable(variable)) = View::cast(node)
                && !variable.name().is_missing()
                && !defined.contains(variable.text())
            {
                let name = variable.text();
                let problem = Problem::warning(variable.span(), format!("`{name}` has no value"));
                problems.push(problem.fix(
                    format!("define `{name}`"),
                    start..start,
                    format!("let {name} = 0;\n"),
                ));
            }
        }
        if let calc::Statement::Assign(assignment) = statement {
            defined.insert(assignment.name().text());
        }
    }
    problems
}
