//! The push parser, `complete` and `classify`.

use earley_gen::Grammar;
use earley_runtime::{ErrorKind, Parser, PushParser};
use earley_tests::command::Folder;
use earley_tests::random::{self, Family, Random, seeds};
use earley_tests::reference::Reference;
use serde_json::json;

const SCRIPT: &str = include_str!("../grammars/script.earley");

fn names<'g>(
    parser: Parser<'g>,
    tokens: impl IntoIterator<Item = earley_runtime::TokenKind>,
) -> Vec<&'g str> {
    let mut names: Vec<&str> = tokens.into_iter().map(|token| parser.token_name(token).unwrap()).collect();
    names.sort_unstable();
    names
}

fn outlook(prefix: &mut PushParser<'_>) -> String {
    format!("{} {} {:?} {:?}", prefix.is_viable(), prefix.is_sentence(), prefix.expected(), prefix.partial())
}

#[test]
fn the_next_tokens_after_every_prefix_are_those_of_the_reference() {
    let mut prefixes = 0;
    for family in [Family::Plain, Family::Extended, Family::Predictable, Family::Precedence] {
        for seed in seeds(100) {
            let (model, mut random) = (family.grammar(seed), Random(seed));
            let Ok(grammar) = Grammar::new(&model.to_string()) else { continue };
            let (parser, reference) = (grammar.parser(), Reference::new(&model));
            let (mut tokens, mut pushed, mut typed) =
                (Vec::new(), parser.push_parser(), parser.push_parser());
            for _ in 0..8 {
                let (next, is_sentence) = reference.after(&tokens);
                let mut wanted: Vec<String> = next.iter().map(|&token| model.spelling(token)).collect();
                wanted.sort();
                for prefix in [&mut pushed, &mut typed] {
                    assert_eq!(names(parser, prefix.expected()), wanted, "{model}after {:?}", prefix.text());
                    assert_eq!(
                        (prefix.is_sentence(), prefix.is_viable()),
                        (is_sentence, is_sentence || !next.is_empty())
                    );
                }
                prefixes += usize::from(!next.is_empty());
                let token = if next.is_empty() || random.percent(8) {
                    random.below(model.tokens.len())
                } else {
                    random.pick(&next)
                };
                let spelling = model.spelling(token);
                let Some(kind) = parser.token(&spelling) else { break };
                pushed.push_token(kind, spelling.trim_matches('"')).unwrap();
                typed.push(spelling.trim_matches('"')).unwrap();
                tokens.push(token);
                let outcome = |prefix: &mut PushParser<'_>| {
                    prefix.tree().map(|tree| tree.to_string()).map_err(|error| (error.kind(), error.span()))
                };
                assert_eq!(outcome(&mut pushed), outcome(&mut typed), "{model}");
            }
        }
    }
    assert!(prefixes > 1_000, "{prefixes}");
}

#[test]
fn any_cut_into_chunks_gives_the_same_answers_and_the_same_tree() {
    let mut sentences = 0;
    for (family, seed) in [Family::Lexical, Family::Scannerless]
        .into_iter()
        .flat_map(|it| seeds(300).map(move |seed| (it, seed)))
    {
        let (model, mut random) = (family.grammar(seed), Random(seed));
        let Ok(grammar) = Grammar::new(&model.to_string()) else { continue };
        for text in
            (0..4).map(|_| random::text(&model, &mut Random(random.below(999) as u64), 5)).collect::<Vec<_>>()
        {
            sentences += usize::from(
                text.len() < 30 && try_cuts(grammar.parser(), &text, &mut random, &model.to_string()),
            );
        }
    }
    assert!(sentences > 500, "{sentences}");
    let text = "\u{feff}let a = r##\"é\"#\"##; /* → /* x */ */ print <<EOF\n🙂\nEOF, letter >> 1; # done";
    let grammar = Grammar::new(SCRIPT).unwrap();
    assert!((0..30).all(|seed| try_cuts(grammar.parser(), text, &mut Random(seed), "")));
}

/// Tells whether the text is a sentence.
fn try_cuts(parser: Parser<'_>, text: &str, random: &mut Random, grammar: &str) -> bool {
    let is_sentence = |text: &str| parser.forest(text).is_ok();
    let (mut chunked, mut at) = (parser.push_parser(), 0);
    while at < text.len() {
        let (checkpoint, end) = (chunked.checkpoint(), text.len().min(at + 1 + random.below(4)));
        // A detour must leave no trace, whether it is taken or refused.
        _ = chunked.push_bytes(&text.as_bytes()[random.below(text.len())..]);
        assert!(chunked.rollback(checkpoint));
        chunked.push_bytes(&text.as_bytes()[at..end]).unwrap();
        at = end;
        let mut whole = parser.push_parser();
        whole.push_bytes(&text.as_bytes()[..at]).unwrap();
        let context = format!("{grammar}at {at} of {text:?}");
        assert_eq!(outlook(&mut chunked), outlook(&mut whole), "{context}");
        assert_eq!(chunked.is_sentence(), text.get(..at).is_some_and(is_sentence), "{context}");
        assert!(chunked.is_viable() || !is_sentence(text), "{context}");
    }
    assert_eq!(chunked.tree(), parser.parse(text));
    is_sentence(text)
}

#[test]
fn a_half_typed_token_is_viable_only_if_it_can_be_finished() {
    let grammar =
        Grammar::new(r#"%skip / +/; %word NAME = /[a-z]+/; s = "select" NAME "€" | "set" "<=";"#).unwrap();
    let parser = grammar.parser();
    let cases: [(&[u8], Option<&[&str]>); 8] = [
        (b"se", Some(&[r#""select""#, r#""set""#])),
        (b"set <", Some(&[r#""<=""#])),
        (b"select set", Some(&["NAME"])),
        (b"select a \xe2\x82", Some(&[r#""€""#])),
        (b"select a \xe2\x83", None),
        (b"select set ", None),
        (b"sex", None),
        (b"setx", None),
    ];
    for (bytes, wanted) in cases {
        let mut prefix = parser.push_parser();
        prefix.push_bytes(bytes).unwrap();
        let partial = names(parser, prefix.partial().iter().map(|partial| partial.kind));
        assert_eq!(prefix.is_viable().then_some(&partial[..]), wanted, "{:?}", prefix.text());
    }
}

#[test]
fn what_cannot_be_taken_changes_nothing() {
    let grammar = Grammar::new(r#"s = /./*;"#).unwrap();
    let mut prefix = grammar.parser().max_steps(100).push_parser();
    let first = prefix.checkpoint();
    prefix.push_bytes(b"a\xc3").unwrap();
    let second = prefix.checkpoint();
    assert_eq!(prefix.tree().unwrap_err().kind(), ErrorKind::Encoding);
    assert_eq!(prefix.push("b").unwrap_err().kind(), ErrorKind::Encoding);
    prefix.push_bytes(b"\xa9").unwrap();
    assert_eq!(prefix.push(&"c".repeat(90)).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(prefix.text(), "aé");
    assert!(prefix.rollback(first) && prefix.rollback(first));
    assert_eq!(prefix.checkpoint(), first, "a loop of tries keeps one record");
    assert!(!prefix.rollback(second) && prefix.text().is_empty());
}

#[test]
fn a_push_and_a_question_cost_no_more_in_a_long_text() {
    for (grammar, piece) in [(SCRIPT, "{ let a = (b + 1); "), (r#"s = "a" s | %empty;"#, "a")] {
        let grammar = Grammar::new(grammar).unwrap();
        let mut prefix = grammar.parser().push_parser();
        let steps: Vec<usize> = (0..2_000)
            .map(|_| {
                let before = prefix.__steps();
                prefix.push(piece).unwrap();
                assert!(!prefix.expected().is_empty());
                prefix.__steps() - before
            })
            .collect();
        assert!(steps[1_999] > 0 && steps[1_999] <= steps[10], "{} against {}", steps[1_999], steps[10]);
    }
}

#[test]
fn the_command_completes() {
    let folder = Folder::with(&[("g.earley", SCRIPT), ("stdin", "pri\nuse a\n\nlet 1\n")]);
    let outcome = folder.earley(&["complete", "g.earley", "--lines", "--format", "json"]);
    let [half, whole, empty, dead] = &outcome.json_lines()[..] else { panic!("{outcome:?}") };
    assert_eq!(
        (&half["expected"], &half["partial"]),
        (&json!(["\"print\""]), &json!([{ "token": "\"print\"", "start": 0 }]))
    );
    assert_eq!(
        (&whole["expected"], &whole["partial"]),
        (&json!(["\";\"", "\"::\""]), &json!([{ "token": "NAME", "start": 4 }]))
    );
    assert_eq!((&empty["sentence"], &empty["expected"][0]), (&json!(true), &json!("$")));
    assert_eq!((outcome.status, &dead["ok"], &dead["errors"][0]["column"]), (1, &json!(false), &json!(5)));
}

#[test]
fn the_command_classifies() {
    let files = [
        ("peak.earley", r#"s = "u" s? "d";"#),
        ("any.earley", r#"s = s s | "u" | "d";"#),
        ("stdin", "uudd\nuud\nurrrd\n"),
    ];
    let folder = Folder::with(&files);
    let classes = |options: &[&str]| {
        let outcome = folder.earley(
            &[&["classify", "-g", "peak.earley", "-g", "any.earley", "--lines", "--format", "json"], options]
                .concat(),
        );
        (
            outcome.status,
            json!(
                outcome
                    .json_lines()
                    .iter()
                    .map(|line| [&line["classes"], &line["distances"]])
                    .collect::<Vec<_>>()
            ),
        )
    };
    assert_eq!(classes(&[]), (1, json!([[["peak", "any"], [0, 0]], [["any"], [0]], [[], []]])));
    assert_eq!(
        classes(&["--nearest"]),
        (0, json!([[["peak", "any"], [0, 0]], [["any", "peak"], [0, 1]], [["peak", "any"], [1, 1]]]))
    );
    assert_eq!(classes(&["--nearest", "--max-distance", "0"]), classes(&[]));
}

#[test]
fn long_tokens_that_fail_or_close_late_give_the_answers_of_a_whole_text() {
    let grammar = r##"%skip /#[^\n]*\n?/; %skip "#[" until "]]"; %token S = /'[a-z]*'/; s = (/a*b/ | "a" | "c" | S)*;"##;
    let grammar = Grammar::new(grammar).unwrap();
    let run = "a".repeat(300);
    for text in [format!("{run}c{run}b"), format!("'{run}'a"), format!("#[{run}]a]]{run}#{run}\n#\nc")] {
        let mut chunked = grammar.parser().push_parser();
        for end in (7..text.len()).step_by(7).chain([text.len()]) {
            chunked.push(&text[chunked.text().len()..end]).unwrap();
            let mut whole = grammar.parser().push_parser();
            whole.push(&text[..end]).unwrap();
            assert_eq!(outlook(&mut chunked), outlook(&mut whole), "{}", &text[..end]);
            assert_eq!(
                chunked.is_sentence(),
                grammar.parser().parse(&text[..end]).is_ok(),
                "{}",
                &text[..end]
            );
        }
        assert!(chunked.is_sentence());
    }
}

#[test]
fn further_questions_about_the_same_text_take_no_steps() {
    let grammar = Grammar::new(r#"list = "[" list ** "," "]";"#).unwrap();
    let mut parser = grammar.parser().push_parser();
    parser.push("[[]").unwrap();
    let (first, steps) = (parser.is_viable(), parser.__steps());
    assert!(first && !parser.is_sentence() && parser.partial().is_empty() && parser.expected().len() == 2);
    assert_eq!(parser.__steps(), steps);
}
