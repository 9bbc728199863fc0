//! The command's inputs, formats and exit statuses.

use earley_tests::command::Folder;
use earley_tests::random::{self, Family, Random, seeds};
use serde_json::{Value, json};

const LIST: &str =
    r#"%skip / +/; %token WORD = /[^ ,\r\n]+/; list = items:item ** ","; item = WORD -> word;"#;
const SUMS: &str = r#"E = E "+" E | "n";"#;

fn folder() -> Folder {
    Folder::with(&[
        ("list.earley", LIST),
        ("sums.earley", SUMS),
        ("bad.earley", "s = t;\n"),
        ("good", "a"),
        ("wrong", "a b"),
    ])
}

fn column(lines: &[Value], pointer: &str) -> Value {
    lines.iter().map(|line| line.pointer(pointer).cloned().unwrap_or_default()).collect()
}

#[test]
fn exit_statuses() {
    let folder = folder();
    let calls = [
        ("parse list.earley good", 0, ""),
        ("parse list.earley good wrong good", 1, "wrong:1:3"),
        ("forest list.earley wrong", 1, "wrong:1:3"),
        ("parse sums.earley --text n+n+n", 1, "ambiguous"),
        ("parse list.earley wrong absent", 2, "absent"),
        ("parse absent.earley good", 2, "absent.earley"),
        ("parse bad.earley good", 2, "bad.earley:1:5"),
        ("check bad.earley", 2, "bad.earley:1:5"),
        ("sets bad.earley", 2, "bad.earley:1:5"),
        ("generate bad.earley", 2, "bad.earley:1:5"),
        ("parse list.earley good --start nothing", 2, "nothing"),
        ("parse list.earley good --skip (", 2, "error"),
        ("parse list.earley good --format yaml", 2, "yaml"),
        ("parse list.earley good --encoding klingon", 2, "klingon"),
        ("parse list.earley good --text a", 2, "--text"),
        ("forest list.earley good --trees many", 2, "many"),
        ("parse", 2, "GRAMMAR"),
    ];
    for (call, status, complaint) in calls {
        let outcome = folder.earley(&call.split(' ').collect::<Vec<_>>());
        assert_eq!(outcome.status, status, "{call}: {outcome:?}");
        assert!(
            outcome.errors.contains(complaint) && outcome.errors.is_empty() == (status == 0),
            "{call}: {outcome:?}"
        );
    }
}

#[test]
fn json_has_a_line_for_each_input_in_order() {
    let folder = folder();
    folder.write("stdin", "a,b");
    let outcome =
        folder.earley(&["parse", "list.earley", "wrong", "-", "absent", "good", "--format", "json"]);
    let lines = outcome.json_lines();
    assert_eq!(column(&lines, "/ok"), json!([false, true, false, true]));
    assert_eq!(column(&lines, "/errors/0/expected"), json!([["$", "\",\""], null, [], null]));
    let word = json!({ "token": "WORD", "text": "a", "start": 0, "end": 1 });
    let item = json!({ "rule": "item", "alternative": "word", "label": "items", "start": 0, "end": 1, "children": [word] });
    assert_eq!(lines[3]["tree"], json!({ "rule": "list", "start": 0, "end": 1, "children": [item] }));
}

#[test]
fn each_line_is_an_input_of_its_own() {
    let folder = folder();
    folder.write("stdin", b"a\r\n\n,\rb\xff\nc,d");
    let outcome = folder.earley(&["forest", "list.earley", "--lines", "--count", "--format", "json"]);
    assert_eq!(column(&outcome.json_lines(), "/count"), json!(["1", "1", "0", "0", "1"]));
    let outcome = folder.earley(&["parse", "list.earley", "--lines", "--format", "sexp"]);
    assert_eq!(outcome.output, "(list (item \"a\"))\n(list)\n(list (item \"c\") \",\" (item \"d\"))\n");
    assert!(
        outcome.status == 1 && outcome.errors.contains(":3:1\n") && outcome.errors.contains(":4:2: "),
        "{outcome:?}"
    );
}

#[test]
fn encodings() {
    let folder = folder();
    let files: [(&[u8], &str); 5] = [
        (b"\xc3\xa9", "utf-8"),
        (b"\xef\xbb\xbf\xc3\xa9", "utf-8"),
        (b"\xff\xfe\xe9\x00", "utf-8"),
        (b"\xfe\xff\x00\xe9", "latin1"),
        (b"\xe9", "latin1"),
    ];
    for (bytes, encoding) in files {
        folder.write("stdin", bytes);
        let outcome = folder.earley(&["parse", "list.earley", "--format", "sexp", "--encoding", encoding]);
        assert_eq!(outcome.output, "(list (item \"é\"))\n", "{bytes:?}: {outcome:?}");
    }
    folder.write("stdin", b"\xc3\xa9,\xe9");
    let outcome = folder.earley(&["parse", "list.earley", "--format", "json"]);
    let error = &outcome.json_lines()[0]["errors"][0];
    assert_eq!(
        json!([outcome.status, error["kind"], error["start"], error["column"]]),
        json!([1, "encoding", 3, 3])
    );
}

#[test]
fn formats_of_a_tree() {
    let folder = folder();
    let print =
        |format| folder.earley(&["parse", "list.earley", "--text", r#"a"\,b"#, "--format", format]).output;
    assert_eq!(print("sexp"), concat!(r#"(list (item "a\"\\") "," (item "b"))"#, "\n"));
    let indented = [
        "list",
        "  items: item -> word",
        r#"    WORD "a\"\\""#,
        r#"  ",""#,
        "  items: item -> word",
        r#"    WORD "b""#,
    ];
    assert_eq!(print("tree").lines().collect::<Vec<_>>(), indented);
    assert_eq!(print("none"), "");
    let dot = print("dot");
    assert!(dot.starts_with("digraph"), "{dot}");
    for line in dot.lines() {
        let quotes = line.replace(r"\\", "").replace("\\\"", "").matches('"').count();
        assert_eq!(quotes % 2, 0, "the text breaks out of its string in {line}");
    }
}

#[test]
fn options_change_the_grammar() {
    let folder = folder();
    let parse =
        |arguments: &[&str]| folder.earley(&[&["parse", "--format", "sexp"], arguments].concat()).output;
    assert_eq!(parse(&["list.earley", "good", "--start", "item"]), "(item \"a\")\n");
    assert_eq!(parse(&["sums.earley", "--text", "-N-", "--skip", "-", "--ignore-case"]), "(E \"N\")\n");
    assert_eq!(parse(&["sums.earley", "--text", "N"]), "");
}

#[test]
fn formats_of_a_forest() {
    let folder = folder();
    let print = |arguments: &[&str]| {
        folder.earley(&[&["forest", "sums.earley", "--text", "n+n+n+n"], arguments].concat()).output
    };
    assert_eq!(print(&["--count"]), "5\n");
    assert_eq!(
        [print(&["--trees", "3"]), print(&["--trees", "9"])].map(|trees| trees.lines().count()),
        [3, 5]
    );
    assert!(print(&["--format", "dot"]).starts_with("digraph"));
    assert_eq!(print(&["--format", "none"]), "");
    assert!(
        print(&[]).starts_with("E_0_7 = ") && print(&[]).contains("E_0_3 = E_0_1 \"+\" E_2_3;"),
        "{}",
        print(&[])
    );
}

#[test]
fn generate_prints_the_same_rust_as_the_builder() {
    let rust = earley_gen::Builder::from_text("list.earley", LIST).generate().unwrap().text;
    assert_eq!(folder().earley(&["generate", "list.earley"]).output, rust);
}

#[test]
fn the_printed_forest_has_the_input_as_its_only_sentence_with_the_same_count() {
    let families =
        [Family::Plain, Family::Extended, Family::Precedence, Family::Lexical, Family::Scannerless];
    let mut ambiguous = 0;
    for (seed, family) in seeds(50).flat_map(|seed| families.map(|family| (seed, family))) {
        let (model, mut random) = (family.grammar(seed), Random(seed));
        let Ok(grammar) = earley_gen::Grammar::new(&model.to_string()) else { continue };
        let texts: Vec<String> =
            (0..8).map(|_| random::text(&model, &mut random, 4)).filter(|text| text.len() < 16).collect();
        let Some(forest) = texts.iter().find_map(|text| grammar.parser().forest(text).ok()) else { continue };
        let folder = Folder::with(&[("g.earley", &model.to_string()), ("stdin", forest.text())]);
        let printed = folder.earley(&["forest", "g.earley"]).output;
        let context = format!("seed {seed}\n{model}on {:?} gives\n{printed}", forest.text());

        let printed = earley_gen::Grammar::new(&printed).unwrap_or_else(|error| panic!("{context}{error}"));
        assert_eq!(
            printed.parser().forest(forest.text()).map(|again| again.count()),
            Ok(forest.count()),
            "{context}"
        );
        ambiguous += usize::from(forest.count().to_u64() != Some(1));
        if !matches!(family, Family::Lexical | Family::Scannerless) {
            let letters = |text: &str| text.replace([' ', '\n', '\u{feff}'], "");
            for other in texts.iter().filter(|other| letters(other) != letters(forest.text())) {
                assert!(printed.parser().forest(other).is_err(), "{context}which accepts {other:?}");
            }
        }
    }
    assert!(ambiguous > 30, "{ambiguous}");
}
