//! `convert` keeps the comments of each notation.

use crate::{earley, format, outcome};
use std::path::Path;
use std::{env, fs};

#[test]
fn comments_stand_at_their_rules() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fmt/comments");
    let mut transcript = String::new();
    for call in
        ["list.abnf", "list.ebnf", "list.cfg", "list.y", "list.y --with list.l", "List.g4", "list.earley"]
    {
        let (status, text, errors) =
            outcome(earley(&folder, &["convert"]).args(call.split(' ')).output().unwrap());
        assert_eq!(status, 0, "{errors}");
        assert_eq!(format(&text).unwrap(), text);
        earley_gen::Grammar::new(&text).unwrap();
        let has_docs = text.replace("////", "").contains("/// ");
        assert_eq!(has_docs, call == "list.earley", "{text}");
        transcript += &format!("$ earley convert {call}\n{text}\n");
    }
    let snapshot = folder.join("transcript.snap");
    if env::var_os("UPDATE_SNAPSHOTS").is_some() {
        fs::write(&snapshot, &transcript).unwrap();
    }
    assert_eq!(transcript, fs::read_to_string(snapshot).unwrap());
}

/// `#` stands for a number.
#[test]
fn a_comment_may_stand_between_any_two_lexemes() {
    let samples = [
        (
            "g.abnf",
            "a = b / 2( \"x\" / \"y\" ) DIGIT\n b = %x30 / %x31\n a =/ \"z\"",
            ["; <#>\n", "\n ;/ <#>\n"],
        ),
        (
            "g.ebnf",
            "a ::= b | ( 'x' | C ) *\n b ::= C - 'y' @terminals C ::= [a-z]",
            ["/* <#> */", "\n(* <#>\n/ *)\n"],
        ),
        (
            "g.y",
            "%token N %left '+' %% a : b {} | ; b : N | b '+' b ; a : ';' ;",
            ["/// <#>\n", "\n/* <#> */"],
        ),
        (
            "g.g4",
            "grammar g ; a : a '+' a | B * | ; B : C + ; fragment C : 'c' ;",
            ["/// <#>\n", "\n/** <#> */\n"],
        ),
        (
            "g.earley",
            "%flag f ; %token N = /n/ ! \"m\" ; a = N > %left a a -> b ; a |= \"c\" ;",
            ["/// <#>\n", "/* <#> */"],
        ),
    ];
    for (file, text, comments) in samples {
        let convert =
            |text: &str| earley_gen::Builder::from_text(file, text).start("a").convert().unwrap().text;
        let lexemes = |text: &str| {
            let mut lexemes =
                earley_gen_core::notation::lexer::lex(text, earley_gen_core::notation::lexer::next).0;
            std::iter::from_fn(|| lexemes.take("", |kind| Some(kind.clone())).ok().map(|it| it.0))
                .collect::<Vec<_>>()
        };
        let count = text.split(' ').count();
        for (comment, step) in comments.into_iter().flat_map(|comment| [(comment, 1), (comment, 3)]) {
            let gap = |at: usize| {
                if at.is_multiple_of(step) { comment.replace('#', &at.to_string()) } else { String::new() }
            };
            let words = text.split(' ').enumerate().map(|(at, word)| format!("{word} {} ", gap(at)));
            let converted = convert(&words.collect::<String>());
            for at in (0..count).step_by(step) {
                assert_eq!(converted.matches(&format!("<{at}>")).count(), 1, "{at} in\n{converted}");
            }
            assert_eq!(lexemes(&converted), lexemes(&convert(text)), "{converted}");
            assert!(file == "g.earley" || !converted.contains("///"), "{converted}");
        }
    }
}
