//! Which of several repairs is made, where each would let the text parse.

use crate::{is_restored, lua};
use earley_gen::Grammar;

#[test]
fn the_rest_of_the_text_decides() {
    let grammar = r#"%skip /\s+/; %word N = /[a-z]+/; p = (N "(" N ++ ("," | "+" | "|") ")")*;"#;
    let grammar = Grammar::new(grammar).unwrap();
    for sign in [",", "+", "|"] {
        let line = format!("f(a {sign} b)\n");
        for (before, after) in [(3, 0), (0, 3)] {
            let text = |slip: &str| [&line.repeat(before), slip, &line.repeat(after)].concat();
            assert!(is_restored(&grammar, &text("g(c d)\n"), &text(&line)), "{sign}");
        }
    }
}

#[test]
fn a_line_end_tells_a_terminator_from_an_operator() {
    let grammar = Grammar::new(r#"%skip /\s+/; %word N = /[a-z]+/; p = (N ++ "+" ";")*;"#).unwrap();
    let text = "a + b;\nc;\nd + e + f;\ng + h;\ni;\nj + k;\n";
    for (at, _) in text.match_indices(['+', ';']) {
        assert!(is_restored(&grammar, &[&text[..at], &text[at + 1..]].concat(), text), "{at}");
    }
}

/// The benchmarks do the same on other people's files, which are longer and so teach more.
#[test]
fn most_deleted_lua_tokens_come_back() {
    let (grammar, text) = (lua(), include_str!("queue.lua"));
    let (mut broken, mut restored) = (0, 0);
    for token in grammar.parser().parse(text).unwrap().node().tokens() {
        let mutant = [&text[..token.span().start], " ", &text[token.span().end..]].concat();
        if grammar.parser().parse(&mutant).is_err() {
            broken += 1;
            restored += usize::from(is_restored(&grammar, &mutant, text));
        }
    }
    assert!(broken > 100 && restored * 100 >= broken * 70, "{restored} of {broken}");
}

#[test]
fn a_second_error_is_not_hidden_in_a_string() {
    let grammar = Grammar::new(
        r#"%skip /\s+/; %skip none in string; %word N = /[a-z]+/; %prefer longest;
           p = (N "=" value ++ "+" ";")*;
           value = N | string;
           string = "`" (/[^`$\n]+/ | /\n/ | "${" value "}")* "`";"#,
    )
    .unwrap();
    for (between, after) in [(0, 3), (1, 3), (50, 3), (3, 500)] {
        let line = "c = d;\n";
        let text = ["a = b + ;\n", &line.repeat(between), "e f;\n", &line.repeat(after)].concat();
        let recovered = grammar.parser().recover(&text).unwrap();
        assert!(recovered.tree().node().tokens().all(|token| token.name() != "\"`\""), "{between} {after}");
    }
    let text = "a = `one, two\nthree, four\nfive`;\nb = c;\n";
    assert!(is_restored(&grammar, &text.replacen('`', "", 1), text));
}
