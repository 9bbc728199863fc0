//! Completion, and a server that keeps up with whatever is typed.

use super::{Project, edited, position_in};
use crate::editor::{list, range};
use crate::example;
use serde_json::{Value, json};

const LIBRARY: &str = "%token T = /t/; %skip S = / /; %flag f; %fragment F = /f/; r = T -> one;";

#[test]
fn completion_offers_what_fits_the_place() {
    let mut project = Project::new("completion", &[("lib/a.earley", LIBRARY), ("lib/notes.txt", "")]);
    let cases = [
        ("s = ‸", "s r T"),
        ("s = r |\n  ‸\nt = r;", "s t r T"),
        ("s<P> = (‸", "P s r T"),
        ("s = !‸;", "s r T f"),
        ("s = r[+‸];", "f"),
        ("s = /a(?&‸/;", "F"),
        ("r |= %at ‸", "one"),
        ("%start ‸;", "r"),
        ("%skip /#/ in r, ‸;", "r"),
        ("%display ‸", "r T"),
        ("%override ‸", "T S r"),
        ("%prefer ‸", "longest first"),
        ("%engine l‸;", "ll1 earley"),
        ("%skip /#/ ‸", "in until nested"),
        ("%override %‸", "%token %word %skip %fragment"),
        ("%token U = /u/ !%‸;", "%space %newline %end"),
        ("s = r %‸;", "%empty %error %report %space %newline %end"),
        ("s = r > %‸", "%empty %error %report %space %newline %end %left %right %nonassoc"),
        ("%import \"‸\";", "lib"),
        ("%import \"lib/‸", "a.earley"),
        ("s = new; ‸ = r;", "new"),
        ("s = r -> ‸", ""),
        ("s = \"r‸\";", ""),
        ("s = r; // r‸", ""),
    ];
    for (case, expected) in cases {
        project.set("g.earley", &format!("%import \"lib/a.earley\";\n{}", case.replace('‸', "")));
        let items = project.ask("completion", "g.earley", &format!(";\n{case}"), json!({}));
        let mut labels: Vec<&str> = list(&items).iter().map(|it| it["label"].as_str().unwrap()).collect();
        let mut expected: Vec<&str> = expected.split_whitespace().collect();
        [&mut labels, &mut expected].into_iter().for_each(|it| it.sort_unstable());
        assert_eq!(labels, expected, "{case}");
    }
}

#[test]
fn a_completion_replaces_what_was_typed_of_it() {
    let mut project = Project::new("replaced", &[]);
    let cases = [
        ("%to‸", "%token", "%token"),
        ("s = \"😀\" %em‸;", "%empty", "s = \"😀\" %empty;"),
        ("%allow cyclic, unused-t‸;", "unused-token", "%allow cyclic, unused-token;"),
        ("%allow unused-‸", "unused-flag", "%allow unused-flag"),
        ("sum = su‸;", "sum", "sum = sum;"),
        ("‸", "%skip", "%skip"),
    ];
    for (case, label, expected) in cases {
        project.set("g.earley", &case.replace('‸', ""));
        let items = project.ask("completion", "g.earley", case, json!({}));
        let item =
            list(&items).iter().find(|it| it["label"] == label).unwrap_or_else(|| panic!("{case}: {items}"));
        assert_eq!(edited(&project.text("g.earley"), &json!([item["textEdit"]])), expected);
    }
}

#[test]
fn any_text_gets_answers_at_any_place() {
    let pieces = "a|a|b|=|=|;|;|\n|\r\n|(|)|<|>|[|+|-|,|:|->|!|'|\"|\"x\"|/|/(?&a)/|//|/*|é|😀|\u{feff}|in|%token|%override|%skip|\
        %allow|%display|%import|%at|%layout|%fragment|%";
    let pieces: Vec<&str> = pieces.split('|').chain(["|", "|=", " ", " ", " "]).collect();
    let (mut project, mut seed) = (Project::new("random", &[]), 1_u64);
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    for _ in 0..150 {
        let parts: Vec<&str> = (0..below(16)).map(|_| pieces[below(pieces.len())]).collect();
        let (text, cursor) = (parts.concat(), parts[..below(parts.len() + 1)].concat().len());
        println!("{text:?} at {cursor}");
        project.set("g.earley", &text);
        let (document, at) = (json!({ "uri": project.uri("g.earley") }), position_in(&text, cursor));
        let params =
            json!({ "textDocument": document, "position": at, "range": range(0, 0, 99, 0), "newName": "b" });
        let methods = "codeAction completion definition documentHighlight documentSymbol formatting hover prepareRename \
            references rename semanticTokens/full";
        for method in methods.split(' ') {
            let response = project.editor.request(&format!("textDocument/{method}"), params.clone());
            assert!(response.get("result").is_some() || method == "rename", "{response}");
        }
        assert!(project.published("g.earley").iter().all(|it| it["code"] != "internal"));
        project.editor.unread.clear();
    }
    assert_eq!(project.editor.finish(), Some(0));
}

/// Only the slow checks find the warning, so its absence shows that nothing has waited for them.
#[test]
fn answers_and_errors_come_before_the_slow_checks_end() {
    let text = std::fs::read_to_string(example("javascript")).unwrap() + "%token SPARE = \"§\";\n";
    let mut project = Project::with_text("slow", &text);
    assert_eq!(project.next_diagnostics("g.earley"), [""; 0]);
    let hover = project.ask("hover", "g.earley", "\n‸script ", json!({}));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("FIRST: "), "{hover}");

    (0..20).for_each(|count| project.set("g.earley", &format!("{text}// {count}")));
    project.set("g.earley", &format!("{text}late = typo;"));
    assert_eq!(project.next_diagnostics("g.earley"), ["undefined typo"]);
    assert_eq!(project.editor.request("shutdown", Value::Null)["result"], Value::Null);
    assert_eq!(project.editor.exit(), Some(0));
}
