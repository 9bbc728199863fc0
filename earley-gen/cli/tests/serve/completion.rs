//! Completion offers what can really follow.

use crate::editor::{Editor, list, position, range};
use crate::{colours, example, folder, serve};
use serde_json::{Value, json};

/// The items at the `|` in an ASCII text.
fn items(editor: &mut Editor, marked: &str) -> Value {
    let (before, after) = marked.split_once('|').unwrap();
    editor.open(&format!("{before}{after}"));
    let (line, column) = (before.matches('\n').count(), before.rsplit('\n').next().unwrap().len());
    editor.ask("completion", json!({ "position": position(line as u32, column as u32) }))
}

fn labels(editor: &mut Editor, marked: &str) -> String {
    let items = items(editor, marked);
    let mut labels: Vec<_> = list(&items).iter().map(|item| item["label"].as_str().unwrap()).collect();
    labels.sort_unstable();
    labels.join(" ")
}

#[test]
fn only_keywords_and_punctuation_that_can_follow_are_offered() {
    let editor = &mut serve(&example("calc"));
    assert_eq!(labels(editor, "|"), "let print");
    assert_eq!(labels(editor, "print (1 + 2 |;"), ") * + - / ^");
    assert_eq!(labels(editor, "print 1|"), "* + , - / ; ^");
    assert_eq!(labels(editor, "let |"), "");
    assert_eq!(labels(editor, "print 1; # so |"), "");
    assert_eq!(labels(editor, "print 1; # so\n|"), "let print");
}

#[test]
fn a_begun_word_is_replaced() {
    let items = items(&mut serve(&example("calc")), "let x = 1;\n  pri|");
    let edit = json!({ "range": range(1, 2, 1, 5), "newText": "print" });
    assert_eq!(items, json!([{ "label": "print", "kind": 14, "textEdit": edit }]));
}

#[test]
fn earlier_errors_are_no_obstacle() {
    let editor = &mut serve(&example("calc"));
    assert_eq!(labels(editor, "print (1;\nlet = 2;\nlet x |"), "=");
    assert_eq!(labels(editor, "print ? 1;\npri|\nprint 2;"), "print");
    assert_eq!(labels(editor, "print 1\nlet| x = 2;"), "");
}

#[test]
fn a_token_that_would_run_on_is_not_offered() {
    let editor = &mut serve(&example("lua"));
    assert!(labels(editor, "if x |").contains("then"));
    assert_eq!(labels(editor, "for x|"), ", =");
    assert_eq!(labels(editor, "for x |"), ", = in");
    assert_eq!(labels(editor, "for x i|"), "in");
    for inside in ["x = 1; -- so|", "x = 'so |'", "--[[ |\n]]"] {
        assert_eq!(labels(editor, inside), "", "{inside}");
    }
}

#[test]
fn layout_decides_what_can_follow() {
    let grammar = r#"
        %layout NEWLINE, INDENT, DEDENT; %skip / +/;
        file = line*;
        line = "pass" NEWLINE | "if" ":" block ("else" ":" block)?;
        block = NEWLINE INDENT line+ DEDENT;"#;
    let editor = &mut serve(&folder("layout", &[("g.earley", grammar)]).join("g.earley"));
    assert_eq!(labels(editor, "if:\n  |"), "if pass");
    assert_eq!(labels(editor, "if:\n  pass\n  |"), "if pass");
    assert_eq!(labels(editor, "if:\n  pass\n|"), "else if pass");
    assert_eq!(labels(editor, "if:\n  pass\nel|"), "else");
    assert_eq!(labels(editor, "if:\n  pass |"), "");
}

#[test]
fn a_token_with_one_text_counts_however_it_is_written() {
    let grammar = r#"
        grammar G; s: (SEL | FROM | QUOTE | 'Go' | ID | BIT)*;
        SEL: [sS] [eE] [lL]; FROM: 'from'; QUOTE: '"\\'; ID: [a-z]+; BIT: [01]; WS: ' ' -> skip;"#;
    let editor = &mut serve(&folder("antlr", &[("G.g4", grammar)]).join("G.g4"));
    assert_eq!(labels(editor, "from |"), r#""\ Go SEL from"#);
}

#[test]
fn a_scannerless_grammar_has_keywords_too() {
    let grammar = r#"%scannerless; s = ("yes" | "no" | /[0-9]/) ++ ",";"#;
    let editor = &mut serve(&folder("scannerless", &[("g.earley", grammar)]).join("g.earley"));
    assert_eq!(labels(editor, "1,|"), "no yes");
    assert_eq!(labels(editor, "1,y|"), "yes");
    assert_eq!(labels(editor, "1,no|"), ",");
}

#[test]
fn each_keyword_and_operator_of_a_text_is_offered_where_it_stands() {
    let python = "def f(a, *b):\n    if not a[1:] and (b\n        or -1): return\n    else:\n        x **= {1: f'{a}'}\n@g\nclass C: ...\n";
    let javascript = "let a = b\n++c\nif (!a) { return_ = `x${a ?? 1}` } else for (const k of o) k?.x\nasync function* g() { yield /x/ }\n";
    let lua = "local function f(...) return #t .. -x end\nwhile a<=b do t.x = not y end\n";
    for (name, text) in [("python", python), ("javascript", javascript), ("lua", lua)] {
        let editor = &mut serve(&example(name));
        assert_eq!(editor.open(text), [""; 0]);
        let mut fixed = colours(editor);
        fixed.retain(|it| it.ends_with("keyword") || it.ends_with("operator"));
        assert!(fixed.len() > 10);
        for colour in fixed {
            let numbers: Vec<u32> = colour.split([':', '+', ' ']).filter_map(|it| it.parse().ok()).collect();
            let word =
                &text.lines().nth(numbers[0] as usize).unwrap()[numbers[1] as usize..][..numbers[2] as usize];
            let items = editor.ask("completion", json!({ "position": position(numbers[0], numbers[1]) }));
            assert!(list(&items).iter().any(|item| item["label"] == word), "{name}: {word} at {colour}");
        }
    }
}
