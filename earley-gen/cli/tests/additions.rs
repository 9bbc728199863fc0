//! The commands on grammars with guards, flags, a rule's own skips, layout and several files.

use serde_json::{Value, json};
use std::fs;
use std::path::Path;
use std::process::Command;

const SNAKE: &str = "../tools/tests/grammars/snake.earley";
const SCRIPT: &str = "../tools/tests/grammars/script.earley";
const BLOCKS: &str = r#"%layout NL, IN, OUT; %skip / +/; file = s*; s = /[a-z]/ (NL | ":" NL IN s+ OUT);"#;

/// The exit status, the output and the errors.
fn earley(arguments: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_earley")).args(arguments).output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, errors)
}

fn output(arguments: &[&str]) -> String {
    let (status, out, errors) = earley(arguments);
    assert_eq!(status, 0, "{arguments:?}: {errors}");
    out
}

fn json_of(arguments: &[&str]) -> Value {
    serde_json::from_str(&earley(&[arguments, &["--format", "json"]].concat()).1).unwrap()
}

fn save(name: &str, contents: &str) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("additions");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(name), contents).unwrap();
    folder.join(name).to_str().unwrap().to_owned()
}

/// The converted grammar gives each text the same tree or the same errors, and converts to itself.
fn assert_converts(name: &str, grammar: &str, options: &[&str], texts: &[&str]) {
    let printed = output(&[&["convert", grammar], options].concat());
    let converted = save(&format!("{name}.converted.earley"), &printed);
    assert_eq!(output(&["convert", &converted]), printed);
    let samples = output(&[&["sample", grammar, "--cover", "--format", "nul"], options].concat());
    let texts = samples.split_terminator('\0').chain(texts.iter().copied()).enumerate();
    let files: Vec<String> = texts.map(|(index, text)| save(&format!("{name}.{index}.txt"), text)).collect();
    let parse = |grammar, options: &[&str]| {
        let files: Vec<&str> = files.iter().map(String::as_str).collect();
        earley(&[&["parse", grammar, "--format", "json"], &*files, options].concat()).1
    };
    let wanted = parse(grammar, options);
    assert_eq!(wanted.lines().count(), files.len());
    // The option leaves the spelling of a literal as it was.
    assert_eq!(
        parse(&converted, &[]).replace(r#"\"i"#, r#"\""#),
        wanted.replace(r#"\"i"#, r#"\""#),
        "{printed}"
    );
}

#[test]
fn convert_keeps_the_meaning_of_whole_languages() {
    assert_converts("snake", SNAKE, &[], &["1..2", "break", "@ a\ndef f(): 1", "f\" #\"", "a\n  b", "(1\n)"]);
    assert_converts("script", SCRIPT, &[], &["a b", "let [a]", "yield a", "a\n/b/", "`// a`"]);
    assert_converts("shout", SNAKE, &["--ignore-case"], &["WHILE a: BREAK", "F\" a\""]);
}

#[test]
fn convert_keeps_ties_and_the_case_of_guards() {
    let cases = [
        (r#"%token A = /a+/ !"X"; s = A "x"? | /[a-z]/ "x" "x";"#, &["ax", "aX", "axx", "aXX"][..]),
        (
            r#"%layout NL outside /[(a]/ "end"; s = (/[ab]/ | /[(a]/ | "end")+ NL;"#,
            &["a\nb", "(\nEND", "b\nb"],
        ),
        (
            r#"s = (/[ab]/ | /[(a]/ | "end")+ NL; %layout NL outside /[(a]/ "end";"#,
            &["a\nb", "(\nEND", "b\nb"],
        ),
        (r#"%token T = "t" !/[ac]/; s = T | /[ab]/ | /[ac]/;"#, &["a", "t"]),
        (
            r#"%skip / +/ in s; s = "a" "\n"? t; %layout NL; t = "b" "b" NL; %skip /\n!?/ in t;"#,
            &["ab\nb", "a\nbb"],
        ),
        (r#"%prefer first s; %prefer longest t; s = t t -> two | t -> one; t = "a"+;"#, &["aaa"]),
    ];
    for (index, (source, texts)) in cases.into_iter().enumerate() {
        let name = format!("tie{index}");
        assert_converts(&name, &save(&format!("{name}.earley"), source), &["--ignore-case"], texts);
    }
}

#[test]
fn convert_and_transform_join_several_files() {
    save("base.earley", r#"%skip BLANK = / +/; %token A = /[ab]/; %token B = /[bc]/; s = "x" t; t = A | B;"#);
    let dialect =
        save("dialect.earley", r#"%import "base.earley"; s |= "y" t; %override %token A = /[abd]/;"#);
    assert_converts("dialect", &dialect, &[], &["y b", "x d"]);
    let rewritten = save("rewritten.earley", &output(&["transform", &dialect, "--pass", "useless"]));
    assert_eq!(
        output(&["parse", &rewritten, "--text", "y b"]),
        output(&["parse", &dialect, "--text", "y b"])
    );
}

#[test]
fn a_command_on_plain_rules_names_what_it_cannot_take() {
    let calls: [&[&str]; 3] = [
        &["trace", SNAKE, "--text", "a"],
        &["transform", SNAKE, "--pass", "cnf"],
        &["intersect", SNAKE, "."],
    ];
    for call in calls {
        let (status, out, errors) = earley(&[call, &["--format", "json"]].concat());
        assert_eq!((status, &*out), (2, ""));
        for addition in ["`%layout`", "guards", "flags", "a rule's own skips"] {
            assert!(
                errors.contains(&format!("[unsupported]: `{}` cannot take {addition}", call[0])),
                "{errors}"
            );
        }
        assert!(errors.contains("snake.earley:2:1"), "{errors}");
    }
}

#[test]
fn the_grammar_of_a_forest_has_its_text_and_its_readings() {
    let pieces = r#"%skip / +/; %skip none in q; e = e "-" e | q; q = "'" (/[a ]/ | "a ")* "'";"#;
    let cases = [
        (SNAKE.to_owned(), "\nif a:\n  f\" {b} \" # c\n", "1\n"),
        (save("pieces.earley", pieces), " ' a ' - '' -'' ", "2\n"),
        (save("loose.earley", &format!("%scannerless; {pieces}")), " ' a ' - '' -'' ", "4\n"),
        (SNAKE.to_owned(), "# c", "1\n"),
    ];
    for (grammar, text, count) in cases {
        let printed = save("forest.earley", &output(&["forest", &grammar, "--text", text]));
        for grammar in [&grammar, &printed] {
            assert_eq!(output(&["forest", grammar, "--text", text, "--count"]), count, "{text}");
        }
    }
}

#[test]
fn sets_leave_out_what_guards_and_flags_forbid() {
    let source = r#"%flag f; s = !"a" x y[+f] | "a"; x = "a" | "b"; y = !f | &f "c" | !f "d"; unused = "e";"#;
    let sets = json_of(&["sets", &save("sets.earley", source)]);
    assert_eq!(sets["selection"]["s"], json!([[r#""b""#], [r#""a""#]]));
    assert_eq!(sets["selection"]["y"], json!([[], [r#""c""#], []]));
    assert_eq!((&sets["nullable"], &sets["first"]["unused"]), (&json!([]), &json!([r#""e""#])));
    let decided = save("decided.earley", r#"%skip / /; s = &%space "a" | !%space "a" "b";"#);
    assert!(output(&["sets", &decided]).lines().last().unwrap().starts_with("no conflicts: guards"));
}

#[test]
fn each_comment_goes_once_to_the_outermost_node_that_it_belongs_to() {
    let skips = r"%skip LINE = /#[^\n]*/; %skip BLOCK = /\{[^}]*\}/;";
    let grammar = save("comments.earley", &format!("{BLOCKS} {skips}"));
    let parse =
        |text| json_of(&["parse", &grammar, "--text", text, "--comments", "LINE", "--comments", "BLOCK"]);
    let texts =
        |list: &Value| Value::from_iter(list.as_array().into_iter().flatten().map(|it| it["text"].clone()));
    let both = |node: &Value| json!([texts(&node["comments_before"]), texts(&node["comments_after"])]);

    let parsed = parse("#1\na {2} : #3\n  #4\n  b {5} #6\n#7\nc\n#8");
    let [first, last] = [0, 1].map(|index| &parsed["tree"]["children"][index]);
    assert_eq!(first["comments_before"], json!([{ "skip": "LINE", "text": "#1", "start": 0, "end": 2 }]));
    assert_eq!([both(first), both(last)], [json!([["#1"], ["{5}", "#6"]]), json!([["#7"], ["#8"]])]);
    assert_eq!(
        [1, 4].map(|index| both(&first["children"][index])),
        [json!([["{2}"], ["#3"]]), json!([["#4"], []])]
    );
    assert_eq!(parsed.to_string().matches("skip").count(), 8);
    assert_eq!(both(&parse("#only")["tree"]), json!([[], ["#only"]]));

    let (status, _, errors) =
        earley(&["parse", &grammar, "--text", "", "--format", "json", "--comments", "NOTE"]);
    assert!(status == 2 && errors.contains("the names are LINE, BLOCK"), "{errors}");
}

#[test]
fn layout_tokens_go_by_their_names() {
    let grammar = save("blocks.earley", BLOCKS);
    for command in ["parse", "forest"] {
        let dot = output(&[command, &grammar, "--text", "a:\n b:\n  c", "--format", "dot"]);
        assert_eq!(dot.matches(r#"[label="OUT", shape=box]"#).count(), 2, "{dot}");
    }
    assert_eq!(output(&["complete", &grammar, "--text", "a:"]), "next: NL\n");
    let text = "a:\n    b\n  c";
    for call in
        [&["complete", &grammar, "--text", text][..], &["parse", &grammar, "--text", text, "--recover"]]
    {
        let error = &json_of(call)["errors"][0];
        assert_eq!((&error["kind"], &error["line"]), (&json!("indentation"), &json!(3)));
    }
}

#[test]
fn complete_offers_no_token_that_stands_only_in_a_guard() {
    let grammar = save("only.earley", r#"%word NAME = /[a-z]+/; s = !"let" NAME | "(" ")";"#);
    assert_eq!(output(&["complete", &grammar, "--text", ""]), "next: NAME \"(\"\n");
    assert_eq!(output(&["complete", &grammar, "--text", "le"]), "next: $\n\"le\" can become: NAME\n");
}

#[test]
fn complete_tells_an_unfinished_comment_from_a_gap_that_a_guard_refuses() {
    let grammar = save("gap.earley", r#"%skip / +/; %skip "(" until ")"; s = "a" !%space "b";"#);
    assert!(output(&["complete", &grammar, "--text", "a "]).starts_with("no token can come here"));
    assert!(output(&["complete", &grammar, "--text", "("]).starts_with("the text ends inside a skip"));
}
