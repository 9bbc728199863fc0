//! Grammars that are large in ways that people really write are not refused.

use earley_gen::{Builder, Engine, Grammar};

#[test]
fn a_word_list_may_be_larger_than_the_limit_on_patterns() {
    // In ABNF, a word with a `k` or an `s` becomes a pattern.
    let words: Vec<String> = (0..4_000).map(|number| format!("\"k{number}{}\"", "s".repeat(24))).collect();
    let grammar = Builder::from_text("words.abnf", format!("word = {}\n", words.join(" / "))).load().unwrap();
    assert!(grammar.parser().parse(&format!("K3999{}", "S".repeat(24))).is_ok());
    assert!(grammar.parser().parse("k4000").is_err());
}

#[test]
fn an_alternative_may_have_hundreds_of_optional_items() {
    let items: String = (0..500).map(|number| format!("\"k{number};\"? ")).collect();
    let grammar = Grammar::new(&format!("%engine earley; form = {items};")).unwrap();
    assert_eq!(grammar.parser().parse("k3;k499;").unwrap().to_string(), r#"(form "k3;" "k499;")"#);
}

fn words(count: usize, after: &str) -> String {
    (0..count).map(|number| format!("\"w{number};\" {after}")).collect::<Vec<_>>().join(" | ")
}

#[test]
fn a_repeated_choice_may_have_thousands_of_branches() {
    let cases = [
        (3_000, "", "w7;w2999;"),
        (3_000, r#""=" "v""#, "w7;=vw2999;=v"),
        (100, r#""=" "v"?"#, "w7;=w99;=vw0;="),
    ];
    for (count, after, text) in cases {
        let grammar = Grammar::new(&format!("s = ({})*;", words(count, after))).unwrap();
        assert_eq!(grammar.parser().forest(text).unwrap().count().to_string(), "1");
        assert_eq!(
            grammar.parser().parse("w7;w3000;").unwrap_err().expected().count(),
            if after.is_empty() { count + 1 } else { 1 }
        );
    }
}

#[test]
fn sets_of_one_token_are_right_among_thousands() {
    let grammar = Grammar::new(&format!("s = {};", words(2_100, ""))).unwrap();
    let wanted: Vec<Vec<String>> = (0..2_100).map(|number| vec![format!("\"w{number};\"")]).collect();
    assert_eq!(grammar.sets()[0].selection, wanted);
    assert_eq!((grammar.engine(), grammar.is_ll1()), (Engine::Ll1, true));
}

#[test]
fn a_rule_that_would_be_too_much_code_runs_from_tables() {
    let grammar = Grammar::new(&format!("s = {};", words(300, "?").replace('|', ""))).unwrap();
    assert_eq!(grammar.engine(), Engine::Earley);
    assert_eq!(grammar.engine_reason(), "in `s`, recursive descent would take too much code");
}

/// On a stack that a recursion through the rules would overflow.
#[test]
fn rules_may_form_long_chains_and_cycles() {
    const RULES: usize = 800;
    let shapes = [
        ("NEXT", r#""a""#, "1"),
        (r#"NEXT | "b" SELF"#, r#""a""#, "1"),
        (r#"NEXT | SELF "b""#, r#""a""#, "1"),
        ("NEXT | %empty", r#""a""#, "1"),
        ("NEXT", r#"r0 | "a""#, "infinite"),
    ];
    let try_all = move || {
        for (body, last, count) in shapes {
            let rule = |at| {
                format!("r{at} = {body};")
                    .replace("NEXT", &format!("r{}", at + 1))
                    .replace("SELF", &format!("r{at}"))
            };
            let text =
                format!("%prefer longest; {} r{RULES} = {last};", (0..RULES).map(rule).collect::<String>());
            let grammar = Grammar::new(&text).unwrap();
            assert_eq!(grammar.sets().len(), RULES + 1);
            assert!(grammar.warnings().iter().all(|warning| warning.code() == "cyclic"));
            assert_eq!(grammar.parser().forest("a").unwrap().count().to_string(), count);
            assert!(grammar.parser().parse("a").unwrap().to_string().contains(&format!(r#"(r{RULES} "a")"#)));
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(try_all).unwrap().join().unwrap();
}

/// Either would take minutes if each mistake read the long line again.
#[test]
fn a_long_line_is_read_once_however_many_mistakes_follow() {
    let arrows = format!("S -> {}", "a->".repeat(100_000));
    let repeated = format!("a = {}\n{}", ["\"x\""; 20_000].join(" / "), "a = \"y\"\n".repeat(10_000));
    for (file, grammar, code) in [("g.cfg", arrows, "syntax"), ("g.abnf", repeated, "duplicate")] {
        assert_eq!(Builder::from_text(file, grammar).load().unwrap_err().diagnostics()[0].code(), code);
    }
}
