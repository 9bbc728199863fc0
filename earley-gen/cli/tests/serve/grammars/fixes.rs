//! Each quick fix gives the text that is meant, and that text lacks the diagnostic.
//!
//! Many fixes are read from the wording of a message or a help. Each such wording has a case here.

use super::{Project, edited};
use crate::editor::list;
use earley_gen::Grammar;
use serde_json::json;

/// A grammar, the code of its diagnostic, the title of a fix, and the grammar after that.
#[rustfmt::skip]
const CASES: &[[&str; 4]] = &[
    ["s = valeu; value = \"v\";", "undefined", "Change to `value`", "s = value; value = \"v\";"],
    ["s = lsit<s>?; list<T> = \"v\" T;", "undefined", "Change to `list`", "s = list<s>?; list<T> = \"v\" T;"],
    ["s = item; // last\r\n", "undefined", "Define the rule `item`", "s = item; // last\r\nitem = \"item\";\r\n"],
    ["%prefer first a;\ns = a;", "undefined", "Define the rule `a`", "%prefer first a;\ns = a;\na = \"a\";"],
    ["s = ITEM;", "undefined", "Define the token `ITEM`", "s = ITEM;\n%token ITEM = \"item\";"],
    ["s = two<\"a\", \"b\">;", "undefined", "Define the template `two`", "s = two<\"a\", \"b\">;\ntwo<T1, T2> = T1 T2;"],
    ["s = (&f \"a\")[+f];", "undefined", "Declare the flag `f`", "s = (&f \"a\")[+f];\n%flag f;"],
    ["s = /(?&D)/;", "undefined", "Define the fragment `D`", "s = /(?&D)/;\n%fragment D = /d/;"],
    ["%fragment D = /d/; s = D;", "undefined", "Change to `/(?&D)/`", "%fragment D = /d/; s = /(?&D)/;"],
    ["t |= \"t\";", "undefined", "Define `t` here, with `=`", "t = \"t\";"],
    ["s = t; %override t = \"t\";", "undefined", "Remove `%override`", "s = t; t = \"t\";"],
    ["s = \"a\" -> one; s |= %at on \"b\";", "undefined", "Change to `one`", "s = \"a\" -> one; s |= %at one \"b\";"],
    ["%import \"b.earley\"; b = \"c\";", "duplicate", "Override `b`", "%import \"b.earley\"; %override b = \"c\";"],
    ["%import \"b.earley\"; b = \"c\";", "duplicate", "Add to `b` with `|=`", "%import \"b.earley\"; b |= \"c\";"],
    ["s = t // t\nt = \"t\";", "syntax", "Insert `;`", "s = t; // t\nt = \"t\";"],
    ["s = (\"a\" | \"b\";", "syntax", "Insert `)`", "s = (\"a\" | \"b\");"],
    ["%flag f; s = (&f \"a\")[+f;", "syntax", "Insert `]`", "%flag f; s = (&f \"a\")[+f];"],
    ["s = t<\"a\"; t<T> = T;", "syntax", "Insert `>`", "s = t<\"a\">; t<T> = T;"],
    ["%token A \"a\"; s = A;", "syntax", "Insert `=`", "%token A = \"a\"; s = A;"],
    ["%token A: \"a\"; s = A;", "syntax", "Change to `=`", "%token A = \"a\"; s = A;"],
    ["s = \"a\" | ;", "syntax", "Insert `%empty`", "s = \"a\" | %empty ;"],
    ["s: \"a\";", "syntax", "Change to `=`", "s = \"a\";"],
    ["s ::= \"a\";", "syntax", "Change to `=`", "s = \"a\";"],
    ["s -> \"a\";", "syntax", "Change to `=`", "s = \"a\";"],
    ["s → \"a\";", "syntax", "Change to `=`", "s = \"a\";"],
    ["s = \"😀;\r\n", "syntax", "Insert `\"`", "s = \"😀\";\r\n"],
    ["s = /a+\n  | \"b\";", "syntax", "Insert `/`", "s = /a+/\n  | \"b\";"],
    ["/* The start.\ns = \"a\";", "syntax", "Insert `*/`", "/* The start. */\ns = \"a\";"],
    ["s = \"a\";;", "syntax", "Remove `;`", "s = \"a\";"],
    ["%tokn A = \"a\"; s = A;", "syntax", "Change to `%token`", "%token A = \"a\"; s = A;"],
    ["s = \"a\" | %emtpy;", "syntax", "Change to `%empty`", "s = \"a\" | %empty;"],
    ["%allow unused-tokn; s = \"a\";", "allow", "Change to `unused-token`", "%allow unused-token; s = \"a\";"],
    ["s = \"a\"; s = \"b\";", "duplicate", "Add to `s` with `|=`", "s = \"a\"; s |= \"b\";"],
    ["s = 'a\"';", "syntax", "Change to `\"a\\\"\"`", "s = \"a\\\"\";"],
    ["s = “a”;", "syntax", "Change to `\"a\"`", "s = \"a\";"],
    ["s = ‘a’;", "syntax", "Change to `\"a\"`", "s = \"a\";"],
    ["s = \"a\" → a;", "syntax", "Change to `->`", "s = \"a\" -> a;"],
    ["s = \"a\" %end;", "guard", "Change to `&%end`", "s = \"a\" &%end;"],
    ["%engine ll1;\ns = \"a\" s \"a\" | \"a\";", "conflict", "Remove `%engine ll1`", "s = \"a\" s \"a\" | \"a\";"],
    ["%scannerless;\n%layout N;\ns = \"a\" N;", "layout", "Remove `%scannerless`", "%layout N;\ns = \"a\" N;"],
    ["s = \"s\";\n/// Old.\nt = \"t\";\n", "unreachable", "Remove `t`", "s = \"s\";\n"],
    ["s = \"s\"; t = \"t\";", "unreachable", "Add `%allow unreachable in t;`", "s = \"s\"; t = \"t\";\n%allow unreachable in t;"],
    ["%token T = \"t\";\ns = \"s\";", "unused-token", "Remove `T`", "s = \"s\";"],
    ["%token T = \"t\";\ns = \"s\";", "unused-token", "Add `%allow unused-token in T;`", "%token T = \"t\";\n%allow unused-token in T;\ns = \"s\";"],
    ["s = \"a\" | \"b\" | \"a\";", "duplicate-alternative", "Remove this alternative", "s = \"a\" | \"b\";"],
    ["e = \"n\" > e \"+\" e;", "associativity", "Make it `%left`", "e = \"n\" > %left e \"+\" e;"],
    ["e = \"n\" | e \"+\" e;", "associativity", "Make it `%right`", "e = \"n\" > %right e \"+\" e;"],
    ["e = \"n\" > e (\",\" e)+;", "associativity", "Make it `%nonassoc`", "e = \"n\" > %nonassoc e (\",\" e)+;"],
    ["s = \"i\" s | \"i\" s \"e\" s | \"x\";", "ambiguous", "Add `%prefer longest s;`", "s = \"i\" s | \"i\" s \"e\" s | \"x\";\n%prefer longest s;"],
    ["s = a | \"x\"; a = \"x\";", "ambiguous", "Add `%prefer first s;`", "s = a | \"x\";\n%prefer first s; a = \"x\";"],
    ["%skip / /; %token N = /[a-z]+/; s = \"let\" N;", "missing-word", "Change to `%word`", "%skip / /; %word N = /[a-z]+/; s = \"let\" N;"],
    ["%skip / /; s = \"let\" /[a-z]+/;", "missing-word", "Add `%word NAME = /[a-z]+/;`", "%skip / /; s = \"let\" /[a-z]+/;\n%word NAME = /[a-z]+/;"],
    ["s = /[0-9]+/ /[0-9]+/;", "swallowed-token", "Add `%skip /\\s+/;`", "s = /[0-9]+/ /[0-9]+/;\n%skip /\\s+/;"],
    ["s = (\"a\" | \"ab\") \"bc\";", "swallowed-token", "Add `%scannerless;`", "s = (\"a\" | \"ab\") \"bc\";\n%scannerless;"],
    [
        r#"%skip /#.*/; s = t+; t = "'" /[^']+/ "'";"#, "swallowed-token", "Add `%skip none in t;`",
        "%skip /#.*/; s = t+; t = \"'\" /[^']+/ \"'\";\n%skip none in t;",
    ],
    [
        r#"%token I = /[0-9]+/; %token F = /[0-9]+\.[0-9]*/; s = F | I ".." I;"#, "swallowed-token", "End `F` with the guard `!\".\"`",
        r#"%token I = /[0-9]+/; %token F = /[0-9]+\.[0-9]*/ !"."; s = F | I ".." I;"#,
    ],
    [
        r#"%skip / /; %word N = /[a-z]+/; %token K = "not in"; s = N K N | N "not" N "!";"#, "swallowed-token", r#"Change to `%token K = "not in" !/\w/;`"#,
        r#"%skip / /; %word N = /[a-z]+/; %token K = "not in" !/\w/; s = N K N | N "not" N "!";"#,
    ],
];

/// The same, where the fix leaves another diagnostic.
#[rustfmt::skip]
const FIRST_STEPS: &[[&str; 4]] = &[
    ["s = (t\nt = \"t\";", "syntax", "Insert `)`", "s = (t)\nt = \"t\";"],
    ["%prefer longest\n\"a\";", "syntax", "Insert `;`", "%prefer longest;\n\"a\";"],
    ["s = \"a\"\n)", "syntax", "Insert `;`", "s = \"a\";\n)"],
    ["e = \"n\" > \"-\" e | e \"+\" e;", "associativity", "Make it `%nonassoc`", "e = \"n\" > %nonassoc \"-\" e | e \"+\" e;"],
];

fn assert_fix(project: &mut Project, [before, code, title, after]: &[&str; 4]) {
    project.set("g.earley", before);
    let mut diagnostics = std::iter::repeat_with(|| project.published("g.earley")).flatten();
    let diagnostic = diagnostics.find(|it| it["code"] == *code).unwrap();
    let params = json!({ "range": diagnostic["range"], "context": { "diagnostics": [diagnostic] } });
    let actions = project.ask("codeAction", "g.earley", "", params);
    let action = list(&actions).iter().find(|it| it["title"] == *title);
    let action = action.unwrap_or_else(|| panic!("{before} has no {title}: {actions:#}"));
    assert_eq!(edited(before, &action["edit"]["changes"][project.uri("g.earley")]), *after);
}

#[test]
fn a_fix_is_offered_even_if_more_is_wrong() {
    let mut project = Project::new("first steps", &[]);
    FIRST_STEPS.iter().for_each(|case| assert_fix(&mut project, case));
}

#[test]
fn each_fix_mends_its_diagnostic() {
    let mut project = Project::new("fixes", &[("b.earley", "b = \"b\";")]);
    for case @ [.., after] in CASES {
        assert_fix(&mut project, case);
        let loaded = earley_gen::Builder::from_text(project.folder.join("g.earley"), *after).load();
        assert_eq!(
            loaded.as_ref().map(Grammar::warnings).map(<[_]>::len).ok(),
            Some(0),
            "{after}: {loaded:?}"
        );
    }
}

#[test]
fn a_place_that_takes_only_tokens_gets_no_other_definition() {
    let mut project = Project::new("only tokens", &[]);
    for text in ["%token A = \"a\" !other; s = A;", "%layout N outside other \")\"; s = \"a\" N;"] {
        project.set("g.earley", text);
        let params = json!({ "range": project.published("g.earley")[0]["range"], "context": {} });
        let actions = project.ask("codeAction", "g.earley", "", params);
        let titles: Vec<_> = list(&actions).iter().map(|it| &it["title"]).collect();
        assert_eq!(titles, ["Define the token `other`"], "{text}");
    }
}
