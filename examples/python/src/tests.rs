//! `scripts/check_python.py` compares the grammar with CPython on its whole library.

use crate::{Python, outline};

#[test]
fn the_test_file_passes() {
    earley_test::check(Python::parser(), "src/python.earley");
}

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
