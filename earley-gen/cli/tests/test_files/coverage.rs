//! The alternatives that no test reaches.

use crate::{Project, random};
use earley_runtime::Event;
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// A text may be followed by `@` and its options.
fn tests_of(texts: &[&str]) -> String {
    let test = |text: &&str| {
        let (text, options) = text.split_once('@').unwrap_or((text, ""));
        format!("=== a\n{text}\n--- {options}\n")
    };
    texts.iter().map(test).collect()
}

fn missed_as(project: &Project, grammar: &str, show: impl Fn(&Value) -> String) -> Vec<String> {
    let coverage = &project.json_on(grammar)["coverage"];
    assert_eq!(coverage["doubts"], json!([]));
    coverage["missed"].as_array().unwrap().iter().map(show).collect()
}

/// The text of each missed alternative.
fn missed(file: &str, grammar: &str, texts: &[&str]) -> Vec<String> {
    let project = Project::new("", tests_of(texts)).with(file, grammar);
    missed_as(&project, file, |it| it["text"].as_str().unwrap().to_owned())
}

#[test]
fn inlined_rules_are_told_apart_where_their_trees_are_equal() {
    let grammar =
        r#"s = "1" x:_a | "2" y:_b | "3" _b _b; _a = "x" | "y"; _b = "x" | "z" | %empty; %prefer longest;"#;
    assert_eq!(missed("g.earley", grammar, &["1x", "2z"]), [r#""3" _b _b"#, r#""y""#, r#""x""#, "%empty"]);
    let grammar = r#"s = _a "b"?; _a = &"b" "c"? | !"b" | _guard "d"; _guard = !_word; _word = "e" | "f";"#;
    assert_eq!(missed("g.earley", grammar, &["b"]), [r#"!"b""#, r#"_guard "d""#, "!_word"]);
}

#[test]
fn only_the_preferred_reading_counts_unless_the_forest_is_asked_for() {
    let grammar = r#"%prefer first; s = _a | _b; _a = "x"; _b = "x"+;"#;
    assert_eq!(missed("g.earley", grammar, &["x"]), ["_b", r#""x"+"#]);
    assert_eq!(missed("g.earley", grammar, &["x@forest"]), [""; 0]);
}

#[test]
fn copies_for_templates_flags_and_levels_are_one_rule() {
    let grammar = r#"%flag f; s = _t<"a"> _t<"b"> e[+f] ";" e; _t<T> = T | T "!" | T "?";
        e = &f "1" | !f "2" | "3" > %left e "*" e > %left _sum; _sum = e "+" e | e "-" e;"#;
    assert_eq!(
        missed("g.earley", grammar, &["ab!1+1;2"]),
        [r#"T "?""#, r#""3""#, r#"e "*" e"#, r#"e "-" e"#]
    );
}

#[test]
fn any_start_rule_counts() {
    let grammar = r#"s = "a" | "a" | _t; _t = "b" | "c"; other = "d"; spare = "e";"#;
    assert_eq!(
        missed("g.earley", grammar, &["a", "b@start=_t", "d@start=other"]),
        ["_t", r#""c""#, r#""e""#]
    );
}

#[test]
fn a_broken_text_reaches_what_it_really_has() {
    let grammar = r#"s = _item*; _item = "(" v ")" | "[" %error "]" | "<" ">" %report "empty"; v = "v";"#;
    let [group, error, report, value] =
        [r#""(" v ")""#, r#""[" %error "]""#, r#""<" ">" %report "empty""#, r#""v""#];
    assert_eq!(missed("g.earley", grammar, &["(v"]), ["_item*", group, error, report, value]);
    assert_eq!(missed("g.earley", grammar, &["(v)<>"]), ["_item*", group, error, value]);
    assert_eq!(missed("g.earley", grammar, &["()@recover"]), [error, report, value]);
    assert_eq!(missed("g.earley", grammar, &["[vv]@recover=panic"]), [group, report, value]);
}

#[test]
fn reports_with_one_message_are_told_apart() {
    let grammar = r#"s = "a" | _t | "b" %report "no"; _t = "c" %report "no" | "d" %report "no" | "e";"#;
    let wanted = ["_t", r#""c" %report "no""#, r#""e""#];
    assert_eq!(missed("g.earley", grammar, &["a", "b", "d"]), wanted);
}

#[test]
fn each_alternative_is_placed_in_its_own_file() {
    let project =
        Project::new("%import \"base.earley\";\ns |= \"c\" -> c;\n%override t = \"d\" | \"e\";", "=== a\nd")
            .with("base.earley", "s = t\n  | \"b\";\nt = \"t\";\nunused = \"u\";");
    let wanted = "The tests reach 2 of 5 alternatives, and not these:\n  base.earley:2:5: s = \"b\"\n  \
                  g.earley:2:6: s -> c\n  g.earley:3:21: t = \"e\"\n\n";
    let output = project.run(&[]).output;
    assert!(output.starts_with(wanted), "{output}");
}

#[test]
fn other_notations_have_the_alternatives_that_they_write() {
    let antlr = "grammar g; s: e EOF; e: e '*' e | '-' e | e '+' e | e '!' e? | N | '(' .*? ')'; N: [0-9];";
    assert_eq!(missed("g.g4", antlr, &["1+2"]), ["e '*' e", "'-' e", "e '!' e?", "'(' .*? ')'"]);
    let yacc = "%left '+'\n%left '*'\n%%\ns: | s e ';';\ne: e '+' e | e '*' e | '1' | '(' {a();} e ')';";
    assert_eq!(missed("g.y", yacc, &["(1*1);"]), ["e '+' e"]);
    assert_eq!(missed("g.y", yacc, &["1+1*(1)@start=e"]), ["%empty", "s e ';'"]);
    assert_eq!(missed("g.abnf", "s = HEXDIG / \"no\"\ns =/ 2SP\n", &["a"]), ["\"no\"", "2SP"]);
    assert_eq!(missed("g.ebnf", "s ::= 'ab' | 'c' s", &["ab"]), ["'c' s"]);
    assert_eq!(missed("g.cfg", "S -> 'a' | 'b' S\nS -> 'c'", &["b a"]), ["'c'"]);
}

#[test]
fn a_skipped_test_leaves_a_doubt() {
    let run = Project::new(r#"s = "a" | "b";"#, "=== a\na\n---\naccepted\n=== b\nb\n--- scanner").run(&[]);
    assert!(
        run.output.contains("not known to reach") && run.output.contains("may reach more"),
        "{}",
        run.output
    );
    assert!(run.status == 0 && run.output.ends_with("1 passed, 1 skipped for lack of a scanner\n"));
}

/// The reference is the same grammar with no rule inlined, whose trees name each alternative.
#[test]
fn random_grammars_agree_with_their_twins_that_inline_nothing() {
    let items = [r#""a""#, r#""b""#, r#""a"?"#, "_p", "_q", "r", "x:_p", "y:_q", "_q*", r#"!"a""#];
    let (mut state, mut inlined_reached) = (7, 0);
    for round in 0..60 {
        let (mut text, mut all) =
            (["%prefer longest;", "%prefer first;"][round % 2].to_owned(), BTreeSet::new());
        for rule in ["r", "_p", "_q"] {
            let alternatives = (0..3).map(|index| {
                let body: Vec<_> =
                    (0..=random(&mut state, 2)).map(|_| items[random(&mut state, items.len())]).collect();
                let name = format!("{}{index}", rule.replace('_', ""));
                all.insert(name.clone());
                format!("{} -> {name}", body.join(" "))
            });
            text += &format!("{rule} = {};", alternatives.collect::<Vec<_>>().join(" | "));
        }
        let Ok(twin) = earley_gen::Grammar::new(&text.replace('_', "")) else { continue };
        let texts = ["", "a", "b", "ab", "ba", "aab", "bba", "abab"];
        for tree in texts.iter().filter_map(|text| twin.parser().parse(text).ok()) {
            for event in tree.node().walk() {
                if let Event::Enter(node) = event {
                    inlined_reached +=
                        usize::from(all.remove(node.alternative().unwrap()) && node.rule() != "r");
                }
            }
        }
        let name = |it: &Value| it["alternative"].as_str().unwrap().to_owned();
        let missed = missed_as(&Project::new(&text, tests_of(&texts)), "g.earley", name);
        assert_eq!(BTreeSet::from_iter(missed), all, "{text}");
    }
    assert!(inlined_reached > 60, "{inlined_reached}");
}
