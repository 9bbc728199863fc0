use crate::{example, grammar, imported};
use earley_gen::{Builder, Grammar};
use earley_runtime::Event;
use earley_tools::Sentence;
use earley_tools::sample::Sampler;
use std::collections::BTreeSet;

/// Each of them parses back to its tokens.
pub fn samples(grammar: &Grammar, count: usize, most: usize) -> Vec<Sentence<'_>> {
    let mut sampler = Sampler::new(grammar).max_tokens(most);
    let mut sentences: Vec<_> = (0..count).map(|_| sampler.sentence().unwrap()).collect();
    let coverage = sampler.cover().unwrap();
    assert!(coverage.missed.is_empty(), "{:?}", coverage.missed);
    sentences.extend(coverage.sentences);
    for sentence in &sentences {
        let tree =
            grammar.parser().parse(sentence.text()).unwrap_or_else(|error| panic!("{sentence:?}: {error}"));
        assert!(tree.node().tokens().map(|it| (it.kind(), it.span())).eq(sentence.tokens()), "{sentence:?}");
        assert!(sentence.tokens().len() <= most);
    }
    sentences
}

pub fn assert_varied(sentences: &[Sentence<'_>], most: usize) {
    let different: BTreeSet<&str> = sentences.iter().map(Sentence::text).collect();
    let long = sentences.iter().filter(|it| it.tokens().len() * 2 > most).count();
    assert!(different.len() * 4 > sentences.len() * 3 && long * 4 > sentences.len(), "{sentences:#?}");
}

#[test]
fn serde_accepts_each_sample_of_json() {
    let json = example("json");
    let sentences = samples(&json, 500, 40);
    assert_varied(&sentences, 40);
    let mut accepted = 0;
    for sentence in &sentences {
        serde_json::from_str::<serde_json::Value>(sentence.text()).map(|_| accepted += 1).unwrap_or_else(
            |error| {
                let excuses = ["number out of range", "surrogate", "end of hex escape"];
                assert!(excuses.iter().any(|it| error.to_string().contains(it)), "{sentence}: {error}");
            },
        );
    }
    assert!(accepted * 4 > sentences.len() * 3, "{accepted}");
}

#[test]
fn each_sample_of_lua_parses_back_and_is_one_line() {
    let lua = example("lua");
    let sentences = samples(&lua, 400, 60);
    assert_varied(&sentences, 60);
    assert!(!sentences.iter().any(|it| it.text().contains(['\n', '\r'])));
}

#[test]
fn a_cover_of_lua_has_every_named_alternative_and_every_token() {
    let (lua, source) =
        (example("lua"), std::fs::read_to_string("../../examples/lua/src/lua.earley").unwrap());
    let (mut alternatives, mut tokens) = (BTreeSet::new(), BTreeSet::new());
    for sentence in Sampler::new(&lua).cover().unwrap().sentences {
        tokens.extend(sentence.names());
        for event in lua.parser().parse(sentence.text()).unwrap().node().walk() {
            let Event::Enter(node) = event else { continue };
            alternatives.extend(node.alternative().map(|name| format!("{}.{name}", node.rule())));
        }
    }
    assert_eq!(alternatives.len(), source.matches(" -> ").count());
    // 22 keywords, 33 marks and 5 patterns.
    assert_eq!(tokens.len(), 60);
}

#[test]
fn neighbours_never_merge() {
    for text in [
        r#"%skip / +/; %word W = /[a-c]{1,2}/; s = (W | "a" "!" | "ab" "?" | "c" W)+;"#,
        r#"s = (/[0-9]+/ | /[a-z]+/ | "<" | "<=" | "=" | "." | "...")+;"#,
        r#"%skip /--[^\n]*/; %skip "/*" nested "*/"; s = ("-" | "/" | "*" | "x")+;"#,
        r#"%skip /\s+/; %token R = /<<([a-z]+)[a-z0-9]*;/ until "$1"; %token N = "{" nested "}"; s = (R | N | "<")+;"#,
        r#"%token Q = /`+/ until "x"; s = (Q | "select"i | /(?s:'.*?')/)+;"#,
        r#"s = type (">>" type)*; type = /[a-z]+/ ("<" type ">")?;"#,
        r#"s = (/[^<]+/ | "<" /[a-z]+/ ">")+;"#,
        r#"%skip / /; %token SHORT = /[a-z]{1,7}/; s = (SHORT | /[a-z]+/)+;"#,
        r#"%skip /\s+/; s = (/#[^\n]*/ /[a-z]/)+;"#,
        r#"%skip / /; e = /[0-9]+/ | "(" e ")" > %left e "+" e > %nonassoc e "<" e;"#,
    ] {
        let grammar = grammar(text);
        assert_varied(&samples(&grammar, 60, 24), 24);
    }
}

#[test]
fn a_token_that_only_the_context_sets_apart_is_written() {
    let generics = grammar(r#"s = type ">>" "1"; type = "t" | "t" "<" type ">";"#);
    assert!(samples(&generics, 30, 12).iter().any(|it| it.text() == "t<t<t>>>>1"));
}

#[test]
fn imported_and_external_tokens_are_written() {
    let yacc = "%token ID NUM\n%%\nlist: item | list ',' item; item: ID NUM | ID;";
    samples(&Builder::from_text("g.y", yacc).spell_externs().load().unwrap(), 20, 12);
    samples(&imported("g.cfg", "S -> NP 'runs'\nNP -> 'it' | 'a' 'dog' | 'its' NP\n"), 20, 12);
    let (externs, uri) = (imported("g.y", yacc), Grammar::load("../../examples/uri/src/uri.abnf").unwrap());
    let (mut given, mut scannerless) = (Sampler::new(&externs), Sampler::new(&uri));
    for _ in 0..30 {
        let sentence = given.sentence().unwrap();
        externs.parser().parse_tokens(sentence.text(), sentence.tokens()).unwrap();
        uri.parser().forest(scannerless.sentence().unwrap().text()).unwrap();
    }
}

#[test]
fn mistakes_are_never_sampled_and_cycles_end() {
    let odd =
        grammar(r#"s = s s | s | e* | "a" | "b" %report "no" | "c" %error; e = e e | %empty; u = u "d";"#);
    let mut sampler = Sampler::new(&odd);
    let texts: String = (0..30).map(|_| sampler.sentence().unwrap().to_string()).collect();
    assert_eq!(BTreeSet::from_iter(texts.chars()), ['a'].into());
    assert!(sampler.cover().unwrap().missed.is_empty());
}

#[test]
fn a_deep_sample_needs_no_deep_stack() {
    for text in [r#"s = "(" s ")" | "x";"#, r#"s = s "," | "x";"#, r#"s = "," s | "x";"#] {
        assert!(samples(&grammar(text), 3, 20_000).iter().any(|it| it.tokens().len() > 5_000), "{text}");
    }
}

#[test]
fn a_cover_takes_each_branch_of_a_wide_choice() {
    let words: Vec<String> = (0..100).map(|number| format!("\"w{number};\"")).collect();
    let wide = grammar(&format!("s = ({}) \"!\"?;", words.join(" | ")));
    assert_eq!(BTreeSet::from_iter(samples(&wide, 0, 2).iter().flat_map(Sentence::names)).len(), 101);
}

#[test]
fn what_cannot_be_sampled_is_told() {
    let says =
        |text: &str, most| Sampler::new(&grammar(text)).max_tokens(most).sentence().unwrap_err().to_string();
    assert!(says(r#"s = "a" "b" "c";"#, 2).contains("the shortest sentence has 3"));
    assert!(says(r#"s = "a"*;"#, usize::MAX).contains("limit of 1000000"));
    assert!(says("s = /a+/ /a+/;", 9).contains("no sentence was found"));

    let partly = grammar("s = /a+/\n | /a+/ /a+/\n | \"b\" \"b\" \"b\";");
    let missed = Sampler::new(&partly).max_tokens(2).cover().unwrap().missed;
    assert_eq!(
        missed.iter().map(|it| (it.code(), it.line())).collect::<Vec<_>>(),
        [("uncovered", 2), ("uncovered", 3)]
    );
}

#[test]
fn a_seed_settles_the_text() {
    let json = example("json");
    let text = |seed| Sampler::new(&json).seed(seed).max_tokens(12).sentence().unwrap().to_string();
    assert_eq!([text(1), text(2)], [r#"{ "€" : null }"#, r#"{ "uL" : { } }"#]);
}
