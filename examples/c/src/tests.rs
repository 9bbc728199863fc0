//! `scripts/check_c.py` compares the samples' verdicts with gcc's, and those on all of glibc's headers too.

use crate::{C, Scopes, parse, recover};
use earley_runtime::Event;

const PRELUDE: &str = "typedef int T, U;\n";

fn samples(file: &str) -> impl Iterator<Item = String> {
    file.lines()
        .filter(|line| !line.is_empty() && !line.starts_with("//"))
        .map(|line| PRELUDE.to_owned() + line)
}

/// The text of each node of these rules, the outer ones first.
fn nodes<'t>(text: &'t str, rules: &[&str]) -> Vec<&'t str> {
    let tree = parse(text).unwrap();
    let chosen = |event| match event {
        Event::Enter(node) if rules.contains(&node.rule()) => Some(&text[node.span()]),
        _ => None,
    };
    tree.node().walk().filter_map(chosen).collect()
}

#[test]
fn the_test_file_passes() {
    earley_test::check_scanned(C::parser(), "src/c.earley", Scopes::new);
}

#[test]
fn the_right_samples_are_accepted() {
    let fault = |text: String| parse(&text).err().map(|error| format!("{text}\n{error}\n"));
    let faults: String = samples(include_str!("../samples/accepted.txt")).filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn the_wrong_samples_are_rejected_at_the_mark() {
    let mut faults = String::new();
    for marked in samples(include_str!("../samples/rejected.txt")) {
        let text = marked.replace('@', "");
        let place = parse(&text).err().map(|error| error.span().start);
        let recovered = recover(&text).unwrap().errors().first().map(|error| error.span().start);
        if place != marked.find('@') || recovered != place {
            faults += &format!("{marked}\nwanted {:?}, got {place:?} and {recovered:?}\n", marked.find('@'));
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

/// A long text is parsed by strides, which must stop at each node that the scanner watches.
#[test]
fn a_long_start_changes_no_verdict() {
    let start = "int a;\n".repeat(100);
    let both = samples(include_str!("../samples/accepted.txt"))
        .chain(samples(include_str!("../samples/rejected.txt")));
    for text in both.map(|marked| marked.replace('@', "")) {
        let wanted = parse(&text).err().map(|error| start.len() + error.span().start);
        assert_eq!(parse(&(start.clone() + &text)).err().map(|error| error.span().start), wanted, "{text}");
    }
}

#[test]
fn a_typedef_decides_the_tree() {
    let body = "a * b; a(c); (a)-d; (a)(e);";
    let rules = ["declaration", "binary", "call", "cast"];
    let text = format!("void f(int a) {{ {body} }}");
    assert_eq!(nodes(&text, &rules), ["a * b", "a(c)", "(a)-d", "(a)(e)"]);
    let text = format!("typedef int a; void f(void) {{ {body} }}");
    assert_eq!(nodes(&text, &rules), ["typedef int a;", "a * b;", "a(c);", "(a)-d", "(a)(e)"]);
}

#[test]
fn operators_bind_by_their_levels() {
    let text = "int x = a - b - c * -d ? e : f ? g : h || i & j == k;";
    assert_eq!(
        nodes(text, &["binary"]),
        ["a - b - c * -d", "a - b", "c * -d", "h || i & j == k", "i & j == k", "j == k"]
    );
    assert_eq!(nodes(text, &["conditional"])[1], "f ? g : h || i & j == k");
}

#[test]
fn only_what_a_preprocessor_leaves_is_skipped() {
    let text = "# 0 \"a.c\"\r\n# 1 \"b.h\" 1 3\nint\n  #pragma what ever\n#\n#line 7\nx;\n#ident \"a\"";
    assert_eq!(nodes(text, &["declarator"]), ["x"]);
    assert_eq!(parse("int x;\n#include <stdio.h>\n").unwrap_err().line(), 2);
    assert!(parse("").is_ok());
}

#[test]
fn recovery_keeps_the_scopes() {
    let text = "typedef int T;\nvoid f(int T) { T = 1 T = 2; }\ntypedef T U\nT x; U y;\nint z = (U)1 +;";
    let recovered = recover(text).unwrap();
    assert_eq!(recovered.errors().iter().map(|error| error.line()).collect::<Vec<_>>(), [2, 4, 5]);
}

#[test]
fn depth_is_no_limit() {
    let nest = |open: &str, core: &str, close: &str| open.repeat(5_000) + core + &close.repeat(5_000);
    for text in [
        format!("typedef int {}; T x;", nest("(*", "T", ")")),
        format!("typedef int T; void f({}); T x;", nest("int (*T)(", "void", ")")),
        format!("void f(void) {}", nest("{ typedef int T; T x; { int T;", "", "}}")),
        format!("void f(void) {{ {} }}", nest("a: for (int i; ; ) if (i) ; else ", ";", "")),
        format!("int x = {};", nest("(1 + ", "1", ")")),
    ] {
        assert!(parse(&text).is_ok(), "{}", &text[..40]);
    }
}
