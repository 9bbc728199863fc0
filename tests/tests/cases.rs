//! The case files, through the command and through generated code for each engine.

use earley_gen::Engine;
use earley_runtime::__private::testing;
use earley_runtime::{Error, Parser};
use earley_tests::cases::{self, Case};
use earley_tests::command::Folder;
use earley_tests::mending::STRATEGIES;
use serde_json::{Value, json};

include!(concat!(env!("OUT_DIR"), "/cases.rs"));

fn through_the_command(case: &Case) {
    let folder = Folder::with(&[(case.file(), case.grammar()), ("stdin", &case.text().unwrap_or_default())]);
    case.files().for_each(|(path, text)| folder.write(path, text));
    let mut arguments = case.run();
    arguments.insert(1, case.file());
    arguments.extend(["--format", if case.wants_json() { "json" } else { "none" }]);
    let outcome = folder.earley(&arguments);
    case.check(&format!("by the command ({})", outcome.errors), outcome.status, &outcome.json_lines());
}

/// Tells how many times recursive descent alone gave the tree.
fn through_generated_code(case: &Case) -> usize {
    let Some(text) = case.text() else { return 0 };
    let parsers = || PARSERS.iter().filter(|(key, ..)| *key == case.key());
    assert!(parsers().any(|(_, engine, _)| *engine == Engine::Earley), "{}", case.grammar());
    for (_, engine, parser) in parsers() {
        let (status, line) = match outcome(case, parser(), &text) {
            Ok(line) => (i32::from(line["ok"] == false), line),
            Err(error) => (1, json!({ "ok": false, "count": "0", "errors": [error] })),
        };
        case.check(&format!("by generated code for {engine}"), status, &[line]);
    }
    parsers().filter(|(.., parser)| testing::descent_only(parser(), &text).is_some()).count()
}

fn outcome(case: &Case, parser: Parser<'_>, text: &str) -> Result<Value, Error> {
    let most_trees = match case.run()[..] {
        ["parse"] => {
            let tree = parser.parse(text)?;
            return Ok(json!({ "ok": true, "tree": case.wants_json().then_some(&tree) }));
        }
        ["parse", "--recover", name] => {
            let strategy =
                STRATEGIES.into_iter().find(|strategy| format!("{strategy:?}").eq_ignore_ascii_case(name));
            let recovered = parser.recovery(strategy.unwrap()).recover(text)?;
            let (errors, tree) = (recovered.errors(), case.wants_json().then(|| recovered.tree()));
            return Ok(
                json!({ "ok": errors.is_empty(), "tree": tree, "errors": errors, "cost": recovered.cost() }),
            );
        }
        ["complete"] => {
            let mut prefix = parser.push_parser();
            prefix.push(text)?;
            let expected: Vec<_> =
                prefix.expected().into_iter().map(|token| parser.token_name(token)).collect();
            return Ok(json!({ "ok": prefix.is_viable(), "expected": expected }));
        }
        ["forest", "--count"] => 0,
        ["forest", "--trees", most] => most.parse().unwrap(),
        ref other => panic!("generated code cannot {other:?}"),
    };
    let forest = parser.forest(text)?;
    let trees: Vec<String> = forest.trees().take(most_trees).map(|tree| tree.to_string()).collect();
    Ok(json!({ "count": forest.count().to_string(), "trees": trees }))
}

fn run_area(area: &str) -> usize {
    let cases = cases::in_area(area);
    cases.iter().for_each(through_the_command);
    cases.iter().map(through_generated_code).sum()
}

#[test]
fn core() {
    assert!(run_area("core") >= 10);
}

#[test]
fn imports() {
    let cases = ["yacc", "abnf", "ebnf", "nltk"].into_iter().flat_map(cases::in_area);
    cases.for_each(|case| through_the_command(&case));
}

#[test]
fn forest() {
    assert!(run_area("forest") >= 3);
}

#[test]
fn recovery() {
    run_area("recovery");
}

#[test]
fn scale() {
    assert!(run_area("scale") >= 1);
}

#[test]
fn guards() {
    run_area("guards");
}

#[test]
fn flags() {
    run_area("flags");
}

#[test]
fn skips() {
    run_area("skips");
}

#[test]
fn layout() {
    run_area("layout");
}

#[test]
fn files() {
    assert!(run_area("files") >= 3);
}

#[test]
fn patterns() {
    assert!(run_area("patterns") >= 1);
}

#[test]
fn precedence() {
    run_area("precedence");
}

#[test]
fn choice() {
    run_area("choice");
}

#[test]
fn transform() {
    cases::in_area("transform").iter().for_each(through_the_command);
}

#[test]
fn trace() {
    cases::in_area("trace").iter().for_each(through_the_command);
}

#[test]
fn check() {
    cases::in_area("check").iter().for_each(through_the_command);
}

#[test]
fn intersect() {
    let cases = cases::in_area("intersect");
    cases.iter().map(through_generated_code).for_each(drop);
    cases.iter().for_each(through_the_command);
}
