//! Budgets of steps and memory.

use earley_runtime::{Error, ErrorKind, Parser, Recovery};
use earley_tests::command::Folder;

#[track_caller]
fn assert_refused<T>(outcome: Result<T, Error>, limit: &str) {
    let error = outcome.err().expect("it is refused");
    assert!(error.kind() == ErrorKind::Limit && error.message().ends_with(limit), "{error}");
}

fn assert_bounded(parser: Parser<'_>, short: &str, long: &str) {
    for (parser, limit) in
        [(parser.max_steps(20_000), "20000 steps"), (parser.max_memory(200_000), "200000 bytes of memory")]
    {
        assert!(parser.forest(short).is_ok() && parser.recover(&format!("{short}?")).is_ok());
        assert_refused(parser.parse(long), limit);
        assert_refused(parser.forest(long), limit);
        assert_refused(parser.recovery(Recovery::Panic).recover(&format!("?{long}")), limit);
    }
}

#[test]
fn every_engine_keeps_to_them() {
    for (grammar, piece, count) in [
        (r#"s = s s | "a";"#, "a", 200),
        (r#"%scannerless; s = /a+/*;"#, "a", 400),
        (r#"s = t*; t = u; u = "a";"#, "a", 15_000),
        (r#"s = "a" s?;"#, "a", 15_000),
        (r#"s = ("a" e)*; e = f f f f f f f f; f = g g g g g g g g; g = %empty;"#, "a", 1_000),
    ] {
        assert_bounded(
            earley_gen::Grammar::new(grammar).unwrap().parser(),
            &piece.repeat(5),
            &piece.repeat(count),
        );
    }
}

earley_tests::on_each_engine! {
    "json";

    #[test]
    fn generated_code_keeps_to_them_and_gives_the_same_tree() {
        crate::assert_bounded(Json::parser().untyped(), "[1]", &format!("[{}1]", "1,".repeat(9_000)));
        assert_eq!(Json::parser().max_steps(100).parse("[1, {}]"), Json::parse("[1, {}]"));
        crate::assert_refused(Json::parser().max_steps(10).parse("\"a long string\""), "10 steps");
    }
}

#[test]
fn the_command_takes_them() {
    let folder = Folder::with(&[("g.earley", r#"s = s s | "a";"#), ("stdin", &"a".repeat(300))]);
    for (command, option) in [("parse", "--max-steps"), ("forest", "--max-memory")] {
        let outcome = folder.earley(&[command, "g.earley", option, "10000", "--format", "json"]);
        assert_eq!(
            (outcome.status, outcome.json_lines()[0]["errors"][0]["kind"].as_str()),
            (1, Some("limit"))
        );
    }
}

#[test]
fn large_empty_trees_are_counted() {
    let doubling: String = (0..18).map(|level| format!("r{level} = r{0} r{0};", level + 1)).collect();
    let grammar = earley_gen::Grammar::new(&format!(r#"s = (r0 "a")*; {doubling} r18 = %empty;"#)).unwrap();
    assert_refused(grammar.parser().max_steps(100_000).parse(&"a".repeat(2_000)), "100000 steps");
}
