//! A missing closer goes where the indentation has it, and its own opener is blamed.

use crate::{STATEMENTS, is_restored, json, lua};
use earley_gen::Grammar;
use earley_runtime::__private::testing::reject_with_tail;
use earley_runtime::Event;
use earley_tests::mending;

const BLOCKS: &str = "\
if a then
  {
    b = c;
    if d then e = f; end
    if g then
      h = [i,
        j];
    end
    {
      k = l;
    }
    m = n;
  }
  if o then
    p = q;
  end
  r = s;
end
t = u;
{
  v = w;
}
";

/// Deletes each of the `closers` in turn, with and without leaving a blank.
#[track_caller]
fn assert_each_is_restored(grammar: &Grammar, text: &str, closers: &[&str]) {
    let (tree, mut starts, mut count) = (grammar.parser().parse(text).unwrap(), Vec::new(), 0);
    for event in tree.node().walk() {
        match event {
            Event::Enter(node) => starts.push(node.span().start),
            Event::Leave(_) => drop(starts.pop()),
            Event::Token(token) if closers.contains(&token.text()) => {
                for blank in ["", " "] {
                    let broken = [&text[..token.span().start], blank, &text[token.span().end..]].concat();
                    assert!(is_restored(grammar, &broken, text), "{broken}");
                    let opener = grammar.parser().parse(&broken).unwrap_err().opener().expect(&broken);
                    let start = starts[starts.len() - 1];
                    assert!(
                        !text[start.min(opener.start)..start.max(opener.start)].contains('\n'),
                        "{broken}"
                    );
                    count += 1;
                }
            }
            Event::Token(_) => {}
        }
    }
    assert!(count > 0);
}

#[test]
fn in_any_style_of_indentation() {
    let grammar = Grammar::new(STATEMENTS).unwrap();
    let wrapped = format!("{{\n{BLOCKS}{BLOCKS}}}\n");
    for text in [
        BLOCKS,
        &BLOCKS.replace("  ", "\t"),
        &BLOCKS.replace("  ", "    ").replace('\n', "\r\n"),
        &BLOCKS.replace('\n', "\r"),
        &BLOCKS.replace(";\n", ";\n/* at the margin */\n\n"),
        &BLOCKS.replace("t = u;", &"t = u;\n".repeat(100)).replace("m = n;", &"m = n; ".repeat(50)),
    ] {
        assert_each_is_restored(&grammar, text, &["end", "}"]);
    }
    assert_each_is_restored(&grammar, &wrapped, &["end"]);
}

#[test]
fn in_lua_and_json() {
    assert_each_is_restored(&lua(), include_str!("queue.lua"), &["end"]);
    let methods =
        "t = {\n  f = function()\n    if a then\n      b()\n    end\n    return c\n  end,\n  g = 1,\n}\n";
    assert_each_is_restored(&lua(), methods, &["end", "}"]);
    let value = serde_json::json!({
        "a": { "b": { "c": 1 }, "d": [{ "e": 2 }, { "e": [3, 4] }], "f": null },
        "g": { "h": true },
        "i": (0..40).collect::<Vec<_>>(),
    });
    assert_each_is_restored(&json(), &serde_json::to_string_pretty(&value).unwrap(), &["}", "]"]);
}

#[test]
fn an_opener_may_stand_on_a_later_line_of_its_statement() {
    let grammar =
        r#"%skip /\s+/; %word N = /[a-z]+/; p = s*; s = N ";" | "if" "(" N+ ")" b; b = "{" s* "}";"#;
    let text = "if (a\n    b) {\n  c;\n  if (d\n      e) {\n    f;\n  }\n  g;\n}\nh;\n";
    assert_each_is_restored(&Grammar::new(grammar).unwrap(), text, &["}"]);
}

#[test]
fn a_keyword_may_be_a_pattern() {
    let grammar = format!("%token IF = /[iI][fF]/; %token END = /[eE][nN][dD]/; {STATEMENTS}");
    let grammar = grammar.replace(r#""if""#, "IF").replace(r#""end""#, "END");
    let text = BLOCKS.replace("if", "IF").replace("end", "End");
    assert_each_is_restored(&Grammar::new(&grammar).unwrap(), &text, &["End"]);
}

#[test]
fn an_untidy_line_is_not_taken_for_the_end_of_its_block() {
    let text =
        "if a then\n  b = c;\nd = e;\n  f = g;\n  if h then\n    i = j;\n  end\n  k = l;\nend\nm = n;\n";
    assert_each_is_restored(&Grammar::new(STATEMENTS).unwrap(), text, &["end"]);
}

#[test]
fn without_indentation_the_closer_goes_at_the_error() {
    let (grammar, text) = (Grammar::new(STATEMENTS).unwrap(), "if a then\nb = c;\nd = e;");
    assert_eq!(mending::edited(text, grammar.parser().recover(text).unwrap().errors()), format!("{text}end"));
}

#[test]
fn several_closers_may_be_missing() {
    let grammar = Grammar::new(STATEMENTS).unwrap();
    let text = format!("if a then\n  b = c;\nend\n{}", "d = e;\n".repeat(30)).repeat(5);
    assert!(is_restored(&grammar, &text.replace("end", ""), &text));
}

#[test]
fn an_earlier_slip_does_not_hide_the_place() {
    let grammar = Grammar::new(STATEMENTS).unwrap();
    let broken = BLOCKS.replace("b = c;", "b = c").replace("p = q;\n  end", "p = q;");
    let recovered = grammar.parser().recover(&broken).unwrap();
    assert_eq!(
        crate::kinds(&grammar, &mending::edited(&broken, recovered.errors())),
        crate::kinds(&grammar, BLOCKS)
    );
}

#[test]
fn it_makes_no_difference_how_much_was_skimmed() {
    let (grammar, text) = (Grammar::new(STATEMENTS).unwrap(), BLOCKS.repeat(3));
    let lexed = |text| grammar.parser().lex(text).unwrap();
    for (at, _) in text.match_indices("end") {
        let broken = [&text[..at], &text[at + 3..]].concat();
        let given = grammar.parser().lex(&broken).unwrap();
        assert_eq!(given.len() + 1, lexed(&text).len());
        let outcomes = [(None, usize::MAX), (None, 16), (Some(&given[..]), 16)].map(|(tokens, tail)| {
            let rejected = reject_with_tail(grammar.parser(), &broken, tokens, tail).unwrap();
            (rejected.error, rejected.recovered.unwrap().into_parts().1)
        });
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{broken}");
    }
}

#[test]
fn an_edit_far_from_its_error_is_shown_with_its_line() {
    let (grammar, text) = (Grammar::new(STATEMENTS).unwrap(), BLOCKS.replace("p = q;\n  end", "p = q;"));
    let rendered = grammar.parser().recover(&text).unwrap().errors()[0].render("in", &text).to_string();
    assert!(rendered.ends_with(r#"help: insert "end" after ";" on line 15"#), "{rendered}");
}
