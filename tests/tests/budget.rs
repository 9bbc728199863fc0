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

mod hollow {
    use earley_runtime::__private::testing::descent_only;

    include!(concat!(env!("OUT_DIR"), "/hollow.ll1.rs"));

    #[test]
    fn recursive_descent_gives_up_at_the_limit_on_a_tree() {
        assert!(descent_only(Hollow::parser(), "aa").is_some());
        assert!(descent_only(Hollow::parser(), &"a".repeat(400)).is_none());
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

/// The limits that hold without a budget, made small.
mod limits {
    use super::assert_refused;
    use earley_gen::Grammar;
    use earley_runtime::__private::testing::{Mode, parse_by};
    use earley_runtime::__private::{Work, testing::with_halved_limits};
    use earley_runtime::{Error, Parser};

    const HALVINGS: u32 = 10;

    #[track_caller]
    fn assert_blames<T>(outcome: Result<T, Error>, rule: &str, unit: &str) {
        let message = outcome.as_ref().err().map(Error::message).unwrap_or_default();
        assert!(message.starts_with(&format!("the rule `{rule}` ")), "{message:?}");
        assert_refused(outcome, unit);
    }

    fn with_small_limits(grammar: &str, test: impl FnOnce(Parser<'_>)) {
        test(with_halved_limits(Grammar::new(grammar).unwrap().parser(), HALVINGS));
    }

    #[test]
    fn the_chart_names_the_rule() {
        for (grammar, piece, rule) in [
            (r#"s = "b"? x; x = x x | "a";"#, "a", "x"),
            (r#"page = (prose | "{")*; prose = /[^{]/+;"#, "a", "prose"),
            (r#"s = l; l = "a" ("," l)? ","?;"#, "a,", "l"),
            (r#"%scannerless; s = run; run = /a+/*;"#, "a", "run"),
            (r#"s = (e ";")*; e = "a" | e "*" e > e "-" e;"#, "a-", "e"),
        ] {
            with_small_limits(grammar, |parser| {
                assert!(parser.forest(&(piece.repeat(9) + if rule == "e" { "a;" } else { "a" })).is_ok());
                let text = piece.repeat(1_000) + "a";
                assert_blames(parse_by(parser, &text, Mode::Chart, &mut Work::default()), rule, "");
            });
        }
    }

    #[test]
    fn items_that_wait_count_as_memory() {
        let tails: Vec<String> = (0..40).map(|index| format!("t{index}")).collect();
        let rules: String = tails.iter().map(|tail| format!(r#"{tail} = "a" "{tail}";"#)).collect();
        let grammar = format!(r#"s = run*; run = "a"+ ({})?; {rules}"#, tails.join(" | "));
        with_small_limits(&grammar, |parser| {
            assert_blames(parser.forest(&"a".repeat(90)), "run", "bytes of memory")
        });
    }

    #[test]
    fn the_nodes_that_the_chart_passed_over_count() {
        let doubling: String = (0..9).map(|level| format!("_r{level} = _r{0} _r{0};", level + 1)).collect();
        with_small_limits(&format!(r#"s = (_r0 "a")*; {doubling} _r9 = %empty;"#), |parser| {
            let by_chart =
                |count| parse_by(parser, &"a".repeat(count), Mode::Chart, &mut Work::default()).map(drop);
            assert_eq!(by_chart(10), Ok(()));
            assert_refused(by_chart(900), "");
        });
    }

    #[test]
    fn the_reader_names_the_rule() {
        with_small_limits(r#"s = "b"? x; x = x x | "a";"#, |parser| {
            let mut pushed = parser.push_parser();
            pushed.push("aaaa").unwrap();
            assert_blames(pushed.push(&"a".repeat(1_000)), "x", "");
            assert_eq!(pushed.text(), "aaaa");
            assert_blames(parser.recover(&format!("?{}", "a".repeat(1_000))), "x", "steps");
        });
    }

    #[test]
    fn a_push_parser_that_lives_long_reaches_none() {
        with_small_limits(r#"s = ("a" | "(" s ")")*;"#, |parser| {
            let mut pushed = parser.push_parser();
            let start = pushed.checkpoint();
            while pushed.__steps() < 1 << (30 - HALVINGS) {
                pushed.push(&"(a)".repeat(100)).unwrap();
                assert!(pushed.is_sentence() && pushed.rollback(start));
            }
        });
    }
}
