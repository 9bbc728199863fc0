//! Hover, the outline, colours and formatting.

use super::{Project, edited, text_at};
use crate::decode;
use crate::editor::{list, range};
use serde_json::{Value, json};

fn hover(project: &mut Project, place: &str) -> String {
    project.ask("hover", "g.earley", place, json!({}))["contents"]["value"]
        .as_str()
        .unwrap_or_default()
        .to_owned()
}

#[test]
fn hover_has_the_definition_the_doc_and_the_sets() {
    let mut project = Project::new(
        "hover",
        &[("a.earley", "/// Some `<b>`, <i> or ![x](y).\nitems = (\"a\" | \"```\")*;")],
    );
    project.set(
        "g.earley",
        "%import \"a.earley\"; %start s; s = items \"!\" list<N>; list<T> = T+; %token N = /n/;",
    );
    let expected = "````earley\nitems = (\"a\" | \"```\")*;\n````\n\nSome `<b>`, \\<i> or !\\[x](y).\n\nFrom `a.earley`\n\n\
        It is nullable.\n\nFIRST: `\"a\"` ```` \"```\" ````\n\nFOLLOW: `\"!\"`";
    assert_eq!(hover(&mut project, "items"), expected);
    assert!(hover(&mut project, "list").ends_with("As `list<N>`\n\nFIRST: `N`\n\nFOLLOW: `$`"));
    assert_eq!(hover(&mut project, "N>"), "```earley\n%token N = /n/;\n```");
    assert_eq!(hover(&mut project, "T+"), "The parameter `T` of `list`");
    assert!(hover(&mut project, "%start").contains("entry points"));
    assert_eq!(project.ask("hover", "g.earley", "\"!\"", json!({})), Value::Null);
}

#[test]
fn hover_tells_how_far_its_sets_can_be_trusted() {
    let mut project = Project::with_text("sets", "s = !\"a\" (\"a\" | \"b\") t; t = \"t\" | t t;");
    while !project.next_diagnostics("g.earley").contains(&"ambiguous t".into()) {}
    assert!(hover(&mut project, "s =").ends_with("FIRST: `\"b\"`\n\nFOLLOW: `$`"));
    project.set("g.earley", "s = \"c\" t;\nt = (\"t\"");
    assert!(hover(&mut project, "s =").ends_with(
        "FIRST: `\"c\"`\n\nFOLLOW: `$`\n\nThe grammar has errors, so these sets may be incomplete."
    ));
    assert!(
        hover(&mut project, "t =")
            .ends_with("FOLLOW: `$` `\"t\"`\n\nThese sets are those of the last version without errors.")
    );
}

#[test]
fn the_outline_and_definitions_outlast_half_typed_rules() {
    let text =
        "%flag f, g;\ns = a |\na = (b -> one\nhalf\n%token\nb = c \"x\n%token T = /t/;\nc =\nc |= T -> two;";
    let mut project = Project::with_text("outline", text);
    let outline = project.ask("documentSymbol", "g.earley", "", json!({}));
    let describe = |it: &Value| {
        assert_eq!(text_at(text, &it["selectionRange"]), it["name"]);
        json!([it["name"], it["detail"], it["children"][0]["name"]])
    };
    let expected = json!([
        ["f", "flag", null],
        ["g", "flag", null],
        ["s", "rule", null],
        ["a", "rule", "one"],
        ["b", "rule", null],
        ["T", "token", null],
        ["c", "rule", null],
        ["c", "|=", "two"],
    ]);
    assert_eq!(list(&outline).iter().map(describe).collect::<Value>(), expected);
    assert_eq!(project.places("definition", "g.earley", "c \"x", json!({})), ["g.earley:7:0"]);
}

#[test]
fn colours_tell_what_names_mean() {
    let mut project = Project::new("colours", &[("a.earley", "%token T = /t/;")]);
    project.set("g.earley", "%import \"a.earley\";\r\n/// 😀\r\ns<P> = l:T P /x/ s -> n /* a\r\nb */ \"😀\r\n%allow not-a-word in s;");
    let colours = project.ask("semanticTokens/full", "g.earley", "", json!({}));
    let expected = [
        "0:0+7 keyword, 0:8+10 string, 1:0+6 comment documentation, 2:0+1 function declaration, 2:1+1 operator",
        "2:2+1 parameter declaration, 2:3+1 operator, 2:5+1 operator, 2:7+1 property declaration, 2:8+1 operator",
        "2:9+1 type, 2:11+1 parameter, 2:13+3 regexp, 2:17+1 function, 2:19+2 operator, 2:22+1 enumMember declaration",
        "2:24+4 comment, 3:0+4 comment, 3:5+3 string, 4:0+6 keyword, 4:7+3 decorator, 4:10+1 decorator, 4:11+1 decorator",
        "4:12+1 decorator, 4:13+4 decorator, 4:18+2 keyword, 4:21+1 function",
    ];
    assert_eq!(decode(&project.editor, &colours).join(", "), expected.join(", "));
    let part = project.ask("semanticTokens/range", "g.earley", "", json!({ "range": range(2, 9, 2, 12) }));
    assert_eq!(decode(&project.editor, &part), ["2:9+1 type", "2:11+1 parameter"]);
}

#[test]
fn formatting_is_that_of_the_command_and_spares_a_broken_text() {
    let text = "\u{feff}s   =\"😀\"  ; // 😀\r\n";
    let mut project = Project::with_text("formatting", text);
    let formatted = edited(text, &project.ask("formatting", "g.earley", "", json!({})));
    assert_eq!(formatted, "\u{feff}s = \"😀\"; // 😀\r\n");
    project.set("g.earley", &formatted);
    assert_eq!(project.ask("formatting", "g.earley", "", json!({})), json!([]));
    project.set("g.earley", "s   = (;");
    assert_eq!(project.ask("formatting", "g.earley", "", json!({})), Value::Null);
}

#[test]
fn each_notation_has_an_outline_definitions_and_sets() {
    let files = [
        ("a.abnf", "s = Item\r\nitem = \"i\"\r\n"),
        ("a.bnf", "<s> ::= <item>\n<item> ::= \"i\"\n"),
        ("a.ebnf", "s ::= item\nitem ::= 'i' s?\n"),
        ("a.y", "%%\ns: item;\nitem: 'i';\n"),
        ("a.cfg", "s -> item\nitem -> 'i'\n"),
        ("A.g4", "grammar A; s: item;\nitem: 'i';\n"),
    ];
    let mut project = Project::new("notations", &files);
    for (file, text) in files {
        project.open(file);
        let outline = project.ask("documentSymbol", file, "", json!({}));
        assert_eq!(list(&outline).iter().map(|it| &it["name"]).collect::<Vec<_>>(), ["s", "item"], "{file}");
        let found = project.ask("definition", file, "tem", json!({}));
        assert_eq!(found[0]["range"], outline[1]["selectionRange"], "{file}");
        assert_eq!(text_at(text, &found[0]["range"]), "item");
        let hover = project.ask("hover", file, "tem", json!({}));
        assert!(hover["contents"]["value"].as_str().unwrap().contains("FOLLOW: `$`"), "{hover}");
    }
}
