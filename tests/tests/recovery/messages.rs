//! What an error says, and how it is shown.

use crate::{STATEMENTS, json, lua};
use earley_gen::Grammar;
use earley_runtime::Error;
use earley_tests::command::Folder;
use serde_json::json;

fn error(grammar: &str, text: &str) -> Error {
    Grammar::new(grammar).unwrap().parser().parse(text).unwrap_err()
}

fn rendered(text: &str) -> String {
    let grammar = format!("{STATEMENTS} %skip /[^ -~]/;");
    error(&grammar, text).render("in.txt", text).to_string()
}

#[test]
fn a_long_list_is_summed_up_and_the_exact_set_stays() {
    let error = lua().parser().parse("x = ").unwrap_err();
    assert_eq!(error.message(), "expected an expression, found the end of the text");
    assert!(error.expected().len() > 12 && error.expected().any(|token| token == r#""function""#));
    assert_eq!(
        self::error(STATEMENTS, "a = (b c").message(),
        r#"expected ")", "*", "/" or "+", found NAME "c""#
    );
    assert_eq!(
        self::error(STATEMENTS, "a = [b c").message(),
        r#"expected ",", "]" or an operator, found NAME "c""#
    );
}

#[test]
fn rules_and_tokens_have_display_names() {
    let grammar = format!(
        r#"{STATEMENTS} %display expr = "a value"; %display NAME = "a name"; %display "*", "/", "+" = "a sign";"#
    );
    assert_eq!(error(&grammar, "a = ;").message(), r#"expected a value, found ";""#);
    assert_eq!(error(&grammar, "a = - ;").message(), r#"expected a name, found ";""#);
    assert_eq!(error(&grammar, "a = b c").message(), r#"expected ";" or a sign, found "c""#);
    for (directive, code) in [
        (r#"%display t = "x";"#, "undefined"),
        (r#"%display s, s = "x";"#, "duplicate"),
        (r#"%display s = "";"#, "syntax"),
    ] {
        assert_eq!(
            Grammar::new(&format!(r#"s = "a"; {directive}"#)).unwrap_err().diagnostics()[0].code(),
            code
        );
    }
}

#[test]
fn the_article_goes_by_how_a_name_is_said() {
    let with_an =
        ["m_expr", "a_expr", "e1", "NP", "xor_expr", "html_tag", "item", "update", "unsigned", "hour"];
    let with_a =
        ["u_expr", "t", "VP", "STATEMENT", "stmt", "unary", "union", "use_tree", "uri", "one_of", "head"];
    for (article, names) in [("an ", &with_an[..]), ("a ", &with_a), ("", &["arguments"])] {
        for name in names {
            let error = error(&format!(r#"s = "!" {name}; {name} = "a" | "b" | "c" | "d" | "e";"#), "!");
            let wanted = format!("expected {article}{}, found the end of the text", name.replace('_', " "));
            assert_eq!(error.message(), wanted);
        }
    }
}

#[test]
fn an_unclosed_bracket_points_at_its_opener() {
    let many = format!("a = [{}b;", "(b), ".repeat(200));
    for (text, opener) in [
        ("a = (b + [c] ;", Some(4..5)),
        ("a = (b + [c) ;", Some(9..10)),
        ("a = (b +", Some(4..5)),
        ("{ a = b; { } c = (d);", Some(0..1)),
        ("a = b; if c then if d then end e = f;", Some(7..9)),
        (&many, Some(4..5)),
        ("a = (b + ;", None),
        ("a = (b) c", None),
        ("{ a = b }", None),
        ("a = [b c, (d)];", None),
        ("a = [(b c, d];", Some(5..6)),
    ] {
        assert_eq!(error(STATEMENTS, text).opener(), opener, "{text}");
    }
    assert_eq!(error(r#"s = ("(" | ")" | "a")* ";";"#, "a(a").opener(), None);
}

#[test]
fn what_is_closed_is_not_called_open() {
    let (json, lua) = (json(), lua());
    let long = format!("[1 {}2]", "2, [3], ".repeat(5_000));
    for text in ["{a: 1}", "[NaN]", r#"[1; "["]"#, "[1}, 2]", "{\n\"a\": {\n\"b\": 1\n\"c\": 2\n}\n}", &long]
    {
        assert_eq!(json.parser().parse(text).unwrap_err().opener(), None, "{text}");
    }
    for text in [
        "g(a != 1)",
        "g(a b, c < d)",
        "g(a b, #c)",
        "if a then 5 end",
        "function f()\n  g(a))\nend",
        "h(function() g(a)) end)",
    ] {
        assert_eq!(lua.parser().parse(text).unwrap_err().opener(), None, "{text}");
    }
}

#[test]
fn an_opener_is_blamed_if_its_closer_would_mend_the_text() {
    assert_eq!(json().parser().parse(r#"[{"a": 1, {"a": 2}]"#).unwrap_err().opener(), Some(1..2));
    assert_eq!(lua().parser().parse("h(function() g(a end)").unwrap_err().opener(), Some(14..15));
}

#[test]
fn an_opener_is_found_before_a_loop_of_its_own_rule() {
    for (rules, text) in [
        (r#"s = "(" "a"* ")";"#, "(aaa"),
        (r#"s = "do" (t ";")* "end"; t = "a";"#, "doa;a;"),
        (r#"s = "do" t* "end" "do" ";"; t = "a";"#, "doaa"),
        (r#"s = "'" /[a-z]/* "'";"#, "'abc"),
    ] {
        assert_eq!(error(rules, text).opener().map(|span| span.start), Some(0), "{rules}");
    }
}

#[test]
fn the_mark_stands_under_its_token() {
    for (text, line, mark) in [
        ("\ta =\t;", "    a =    ;", "           ^"),
        ("日本 a e\u{301} = ;", "日本 a e\u{301} = ;", "       ^"),
        ("\u{feff}🙂 then", "🙂 then", "   ^^^^"),
        ("a\u{1b}\u{202e};\r\nb", "a\u{fffd}\u{fffd};", "   ^"),
    ] {
        let rendered = rendered(text);
        assert_eq!(
            rendered.lines().skip(3).collect::<Vec<_>>(),
            [format!("1 | {line}"), format!("  | {mark}")],
            "{rendered}"
        );
    }
}

#[test]
fn a_long_line_is_cut() {
    let rendered = rendered(&format!("{0} ) {0}", "a = b;".repeat(100_000)));
    let [.., location, _, line, mark] = rendered.lines().collect::<Vec<_>>()[..] else {
        panic!("{rendered}")
    };
    assert_eq!((location, line.find(')')), (" --> in.txt:1:600002", mark.find('^')));
    assert!(line.len() < 200 && line.starts_with("1 | ...") && line.ends_with("..."), "{line}");
}

#[test]
fn rendering_has_colour_on_demand_and_takes_any_text() {
    let grammar = Grammar::new(STATEMENTS).unwrap();
    let text = "a = (\n\n\nb;";
    let recovered = grammar.parser().recover(text).unwrap();
    let rendered = recovered.errors()[0].render("in.txt", text).first_line(7);
    let wanted = r#"error[unexpected]: expected ")", "*", "/" or "+", found ";"
  --> in.txt:10:2
   |
 7 | a = (
   |     - still open: this needs its ")"
...
10 | b;
   |  ^
   |
   = help: insert ")" after "b""#;
    assert_eq!(rendered.to_string(), wanted);
    assert!(rendered.colored().to_string().starts_with("\x1b[1;91merror"));
    assert!(!recovered.errors()[0].render("in.txt", "ééé").to_string().contains('^'));
}

#[test]
fn the_command_prints_the_tree_and_every_error() {
    let folder = Folder::with(&[("g.earley", STATEMENTS), ("in.txt", "a = b;\nc = (d;\n")]);
    let outcome = folder.earley(&["parse", "g.earley", "in.txt", "--lines", "--recover"]);
    assert!(outcome.status == 1 && outcome.output.contains("\")\" (missing)\n"), "{outcome:?}");
    assert!(outcome.errors.contains(" --> in.txt:2:7\n  |\n2 | c = (d;\n"), "{outcome:?}");

    let outcome = folder.earley(&["parse", "g.earley", "in.txt", "--recover", "local", "--format", "json"]);
    let [line] = &outcome.json_lines()[..] else { panic!("{outcome:?}") };
    assert_eq!((outcome.status, &*outcome.errors, &line["cost"]), (1, "", &json!(1)));
    assert_eq!(line["errors"][0]["opener"], json!({ "start": 11, "end": 12 }));
    let edit = json!({ "message": "insert \")\" after \"d\"", "text": ")", "start": 13, "end": 13, "inserted": ["\")\""] });
    assert_eq!(line["errors"][0]["edits"], json!([edit]));
    let grammar = Grammar::new(STATEMENTS).unwrap();
    assert_eq!(line["tree"], json!(grammar.parser().recover("a = b;\nc = (d;\n").unwrap().tree()));
    assert_eq!(line["tree"]["children"][1]["children"][2]["children"][2]["missing"], true);
}

#[test]
fn a_string_that_goes_wrong_says_where() {
    let grammar = r#"%token STRING = /'([a-z]|\\n)*'/; s = STRING;"#;
    assert!(
        error(grammar, r"'a\qb'").message().ends_with(r#"STRING starts here, but 'q' cannot follow "'a\\""#)
    );
    assert!(error(grammar, "'ab").message().ends_with("STRING starts here, but the text ends inside it"));
    assert_eq!(error(grammar, "ab").message(), r#"expected STRING, found "a""#);
}
