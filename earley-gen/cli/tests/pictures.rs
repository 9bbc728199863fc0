//! Pictures from the command. `UPDATE_SNAPSHOTS=1` draws those of the manual anew.

use std::process::Command;
use std::{env, fs};

const CALC: &str = "examples/calc/src/calc.earley";
const MINUS: &str = "docs/manual-tests/src/minus.earley";

/// The exit status, the output and the errors.
fn earley(arguments: &[&str]) -> (i32, String, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_earley")).args(arguments).current_dir("../..").output().unwrap();
    let [results, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), results, errors)
}

fn grammar_file(name: &str, text: &str) -> String {
    let path = format!("{}/{name}.earley", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&path, text).unwrap();
    path
}

#[test]
fn the_pictures_in_the_manual_are_what_the_command_draws() {
    let readme = fs::read_to_string("../../README.md").unwrap();
    let json = grammar_file("json", readme.split("```earley\n").nth(1).unwrap().split("```").next().unwrap());
    let (english, sentence) = ("examples/english/src/english.earley", "I saw the man with the telescope");
    let pictures: [(&str, &[&str]); 3] = [
        ("value", &["diagram", &json, "--rule", "value", "--kind", "railroad"]),
        ("statement", &["diagram", CALC, "--rule", "statement"]),
        ("forest", &["forest", english, "--text", sentence]),
    ];
    for (name, call) in pictures {
        let (path, (status, svg, errors)) =
            (format!("../../docs/{name}.svg"), earley(&[call, &["--format", "svg"]].concat()));
        assert_eq!(status, 0, "{errors}");
        if env::var_os("UPDATE_SNAPSHOTS").is_some() {
            fs::write(&path, &svg).unwrap();
        }
        assert!(fs::read_to_string(&path).unwrap() == svg, "{path} is out of date");
    }
}

#[test]
fn several_trees_are_one_picture() {
    let (_, svg, _) = earley(&["forest", MINUS, "--text", "1-2-3", "--trees", "9", "--format", "svg"]);
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert_eq!(picture.descendants().filter(|node| node.has_attribute("id")).count(), 2);
}

#[test]
fn a_page_is_the_default_and_refusals_say_why() {
    assert!(earley(&["diagram", CALC]).1.starts_with("<!DOCTYPE html>"));
    assert_eq!(earley(&["diagram", CALC, "--format", "none"]), (0, String::new(), String::new()));
    let unknown = "error: the grammar has no rule named `x`\n".to_owned();
    assert_eq!(earley(&["diagram", CALC, "--rule", "x"]), (2, String::new(), unknown));
    let (status, output, errors) =
        earley(&["forest", MINUS, "--text", &["1"; 45].join("-"), "--format", "svg"]);
    assert!(status == 2 && output.is_empty() && errors.contains("the limit of 10000"), "{errors}");
}

#[test]
fn a_token_stays_text_for_graphviz_and_in_svg() {
    let grammar = grammar_file("anything", "s = /(?s).+/;");
    let texts = [
        ("\"];", r#""\"];""#),
        ("\\\"]; x [label=\"\\N", r#""\\\"]; x [label=\"\\N""#),
        ("</svg><script>&lt;", r#""</svg><script>&amp;lt;""#),
        ("\u{1}\n漢\u{ffff}", r#""\\u{1}\\n漢\\u{ffff}""#),
    ];
    for command in ["parse", "forest"] {
        for (text, label) in texts {
            let drawn = |format| earley(&[command, &grammar, "--text", text, "--format", format]).1;
            assert!(drawn("dot").contains(&format!(" [label={label}, shape=box];\n")), "{}", drawn("dot"));
            let (svg, shown) = (drawn("svg"), format!("{text:?}"));
            let picture = roxmltree::Document::parse(&svg).unwrap();
            assert!(picture.descendants().any(|node| node.text() == Some(&shown)), "{svg}");
        }
    }
}
