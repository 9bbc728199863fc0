//! `scripts/check_python.py` compares the grammar with CPython on its whole library.

use crate::{Python, outline};

#[test]
fn the_outline_follows_the_indentation() {
    let text = "@kept\nclass Shelf[T]:\n    async def put(self, /, *items):\n        def match(): ...\n\n\
                # done\ndef main(): pass";
    assert_eq!(outline(text).unwrap(), "class Shelf\n  def put\n    def match\ndef main\n");
}

#[test]
fn the_newer_forms_are_accepted() {
    for text in [
        "match match:\n    case [case, *_] | {'type': case} if case: pass\n",
        "type Pair[A, *B, **C] = tuple[A, A]\ntype = match(case)\n",
        "f\"{x:#x} {{ {f\"{y!r:>{width}}\"} \\N{BULLET} # not a comment\"\n",
        "with (open(a) as b,\n      open(c) as d,): pass\n",
        "try: pass\nexcept* ValueError: pass\n",
        "(a, *b), c.d[1:] = yield lambda x=1, /, *, y: (z := x)\n",
    ] {
        assert!(Python::parse(text).is_ok(), "{text}");
    }
}

#[test]
fn an_error_is_at_the_first_token_that_cannot_go_on() {
    for (text, line, column) in [
        ("if a:\n    b\n  c\n", 3, 3),
        ("if a:\nb\n", 2, 1),
        ("a + b = c\n", 1, 7),
        ("def f(a=1, b): pass\n", 1, 13),
        ("f'{a! r}'\n", 1, 7),
    ] {
        let error = Python::parse(text).unwrap_err();
        assert_eq!((error.line(), error.column()), (line, column), "{text}");
    }
}

#[test]
fn a_product_binds_tighter_than_a_sum() {
    let tree = Python::parse("a + b * c").unwrap();
    let binary = |event| match event {
        earley_runtime::Event::Enter(node) if node.rule() == "binary" => Some(node.span()),
        _ => None,
    };
    assert_eq!(tree.node().walk().filter_map(binary).collect::<Vec<_>>(), [0..9, 4..9]);
}
