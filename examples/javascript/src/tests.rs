//! `scripts/check_javascript.py` compares the grammar with acorn on a test suite and on large libraries.

use crate::Goal::{self, Module, Script};
use crate::{outline, with_root};
use earley_runtime::Event;

/// The text of each node of this rule in a script, outer ones first.
fn nodes(rule: &str, text: &str) -> Vec<String> {
    let found = with_root(Script, text, |root| {
        let of_rule = |event| match event {
            Event::Enter(node) if node.rule() == rule => Some(node.text().to_owned()),
            _ => None,
        };
        root.walk().filter_map(of_rule).collect()
    });
    found.unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn accepts(goal: Goal, text: &str) -> bool {
    with_root(goal, text, |_| ()).is_ok()
}

#[test]
fn the_test_file_passes() {
    earley_test::check(crate::Javascript::parser(), "src/javascript.earley");
}

#[test]
fn the_outline_follows_the_nesting() {
    let text = "export class Shelf { static async *#all() { function next() {} } }\n\
                run(function () { return { get size() {} } }, function done() {})";
    let expected = "class Shelf\n  method #all\n    function next\nmethod size\nfunction done\n";
    assert_eq!(with_root(Module, text, outline).unwrap(), expected);
}

#[test]
fn the_rarer_forms_are_accepted() {
    for (goal, text) in [
        (Script, "#!/usr/bin/env node\nlet async, of, get, \\u{61}b = 1_000n"),
        (Script, "<!-- hidden\nwhile (n --> 0) ;\n/* a */ --> shown"),
        (Script, "for (var i = 0 in a) if (i) function f() {}"),
        (Script, "for (async of => 1; ; ) for (let of of of) for (let in a) ;"),
        (Script, "for (a = b ? c in d : (e in f); ; ) ;"),
        (Script, "[a.b, , { c = 1, ...(d) }, ...[e]] = f ??= g?.[0]?.(1).h ?? (i || j)"),
        (Script, "class A { #a; static { this.b = #a in this } 'c' = a?.5:1 }"),
        (Script, "tag`\\unknown \\1`"),
        (Module, "import a, { 'b c' as d, default as e } from 'f'; export * as g from 'h'"),
        (Module, "for await (async of await import(import.meta.url)) ; export default class {}"),
    ] {
        assert!(accepts(goal, text), "{text}");
    }
}

#[test]
fn near_misses_are_rejected() {
    for (goal, text) in [
        (Script, "a ?? b || c"),
        (Script, "-a ** b"),
        (Script, "1 ++ 2"),
        (Script, "3in a"),
        (Script, "a?.b = 1"),
        (Script, "a?.b\n`c`"),
        (Script, "a < #b in c"),
        (Script, "({ a = 1 })"),
        (Script, "([a]) = b"),
        (Script, "(a.b) => c"),
        (Script, "a\n=> b"),
        (Script, "throw\na"),
        (Script, "return"),
        (Script, "const a"),
        (Script, "for (a in b; ; ) ;"),
        (Script, "for (async of a) ;"),
        (Script, "while (a) function f() {}"),
        (Script, "`\\01`"),
        (Script, " #!a"),
        (Script, "import 'a'"),
        (Module, "await: a"),
    ] {
        assert!(!accepts(goal, text), "{text}");
    }
}

#[test]
fn a_line_ends_a_statement_only_if_the_next_cannot_go_on_with_it() {
    let statements = |text| nodes("expression_statement", text);
    assert_eq!(statements("a\n(b)\n[c]\n+ d\ne"), ["a\n(b)\n[c]\n+ d", "e"]);
    assert_eq!(statements("a\n++b"), ["a", "++b"]);
    assert_eq!(statements("a++\n(b)"), ["a++", "(b)"]);
    assert_eq!(statements("a => {}\n[b]"), ["a => {}", "[b]"]);
    assert_eq!(statements("a /*\n*/ b\n;"), ["a", "b\n;"]);
    assert_eq!(statements("let\na\nif (b) let\nc"), ["let", "c"]);
    assert_eq!(statements("async\nfunction f() { return\na }"), ["async", "a"]);
    assert_eq!(statements("do ; while (a) b"), ["b"]);
}

#[test]
fn a_modifier_at_the_end_of_a_line_is_no_field() {
    assert_eq!(
        nodes("field", "class A { static\na\nget\nb() {} get\n*c() {} async\nd() {} }"),
        ["a", "get", "async"]
    );
}

#[test]
fn a_slash_divides_only_after_an_operand() {
    assert_eq!(nodes("binary", "a\n/b/g"), ["a\n/b/g", "a\n/b"]);
    assert_eq!(nodes("binary", "a = {} / b"), ["{} / b"]);
    assert_eq!(nodes("literal", "if (a) /b/g; {} /[/]/; var c\n/d/"), ["/b/g", "/[/]/", "/d/"]);
}

#[test]
fn templates_nest_and_skip_nothing_in_their_text() {
    assert_eq!(
        nodes("substitution", "`// $${ { a: `${b}` } /* } */ } \\${c}`"),
        ["${ { a: `${b}` } /* } */ }", "${b}"]
    );
}

#[test]
fn what_follows_brackets_tells_what_they_are() {
    let text = "(a, { b }); (c, { d }) => e; async(f); async (g) => h; [i] = [j]";
    assert_eq!(nodes("group", text), ["(a, { b })"]);
    assert_eq!(nodes("parameters", text), ["(c, { d })", "(g)"]);
    assert_eq!(nodes("call", text), ["async(f)"]);
    assert_eq!(nodes("array_target", text), ["[i]"]);
}

#[test]
fn yield_and_await_are_operators_only_in_their_functions() {
    assert_eq!(nodes("yield", "yield * a; function* f() { yield * b; () => yield * c }"), ["yield * b"]);
    assert_eq!(
        nodes("await", "await (a); async () => { await (b); function f() { await (c) } }"),
        ["await (b)"]
    );
}

/// A long text is parsed by strides, and a long conflict by forks that hand the function's body back.
#[test]
fn a_long_text_has_the_nodes_of_its_parts() {
    let part = "x = {a: b, c() { return [d, (e)] = f / 2, /g/.h(`${i}`) }}\n  /* j */ k++\n";
    let whole = format!("[a, function () {{ {} }}]", part.repeat(100));
    for rule in ["assignment", "array_target", "binary", "call", "postfix", "expression_statement"] {
        let inside: Vec<String> = nodes(rule, &whole).into_iter().filter(|node| *node != whole).collect();
        assert_eq!(inside, vec![nodes(rule, part); 100].concat(), "{rule}");
    }
}
