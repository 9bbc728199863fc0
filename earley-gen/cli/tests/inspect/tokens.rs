//! The cut of a text, and the contest at a place.

use earley_gen::{Builder, Grammar};
use earley_runtime::__private::Inspection;
use earley_tools::tokens::{Cut, Kind, Outcome, Outcome::*};
use itertools::Itertools;

const TYPES: &str = r#"%skip / +/; %skip NOTE = "/*" nested "*/"; %word N = /[a-z]+/;
    %token ANY = /[a-z0-9]+/;
    s = ("let" N "=" t ";" | "1" (">>" | "/") "1" | "@" (N | ANY))*; t = N ("<" t ">")?;"#;
const TEMPLATES: &str = r#"%skip /\s+/; %skip none in string; %skip BLANK = / +/ in line; %word N = /[a-z]+/;
    s = (string | line)*; string = "'" (/[^'$]+/ | hole)* "'"; hole = "${" N "}"; line = "-" N* "\n";"#;
const BLOCKS: &str = r##"%layout NL, IN, OUT outside "(" ")"; %skip / +/; %skip NOTE = /#.*/;
    file = s*; s = (/[a-z]/ | "(" /[a-z]/* ")") (NL | ":" NL IN s+ OUT);"##;
const GUARDS: &str = r#"%skip / +/; %token FLOAT = /[0-9]+\./ !"."; %token INT = /[0-9]+/;
    s = (FLOAT | INT | ".." | "a" (!%space "++" | "+"+))*;"#;
const LATTICE: &str = r#"%scannerless; %skip / +/; s = ("a" "b" "c" | "ab" "d" | "ab" "cx")+;"#;
const MODES: &str = "grammar M; s: (IF | ID | OPEN TEXT? CLOSE)* EOF;
    IF: 'if'; ID: [a-z]+; NUMBER: [0-9]+; WS: ' '+ -> skip; OPEN: '<' -> pushMode(In);
    mode In; CLOSE: '>' -> popMode; TEXT: ~'>'+;";

fn load(grammar: &str) -> Grammar {
    let name = if grammar.starts_with("grammar") { "M.g4" } else { "g.earley" };
    Builder::from_text(name, grammar).spell_externs().load().unwrap()
}

fn cut<'a>(grammar: &'a Grammar, text: &'a str) -> Cut<'a> {
    Cut::new(grammar.__stages(), text, Inspection::new(grammar.parser(), text, None).unwrap())
}

/// The pieces' names, with `?` before what is unread.
fn names(grammar: &str, text: &str) -> String {
    let grammar = load(grammar);
    let cut = cut(&grammar, text);
    let name = |piece: &earley_tools::tokens::Piece| match piece.kind {
        Kind::Unread => format!("?{}", &text[piece.span.clone()]),
        kind => cut.name(kind).unwrap_or("-").replace('"', ""),
    };
    cut.pieces.iter().map(name).join(",")
}

/// The `|` in `marked` stands before the place.
#[track_caller]
fn assert_contest(grammar: &str, marked: &str, wanted: &[(&str, &str, Outcome)]) {
    let (grammar, text) = (load(grammar), marked.replace('|', ""));
    let mut cut = cut(&grammar, &text);
    let contest = cut.contest(cut.piece_at(marked.find('|').unwrap()).unwrap());
    let rivals =
        contest.rivals.iter().map(|it| (it.name.trim_matches('"'), &text[contest.start..it.end], it.outcome));
    assert_eq!(rivals.collect_vec(), wanted, "{marked}");
}

#[test]
fn the_parser_steers_the_cut() {
    assert_eq!(names(TYPES, "let a=b<c<d>>;1>>1"), "let,/ +/,N,=,N,<,N,<,N,>,>,;,1,>>,1");
    assert_eq!(names(TYPES, "\u{feff}/* /**/ */ "), "-,NOTE,/ +/");
    assert_eq!(names(TEMPLATES, "' ${ a}' - a\n\n"), r"',/[^'$]+/,${,/\s+/,N,},',/\s+/,-,BLANK,N,\n,/\s+/");
    assert_eq!(names(BLOCKS, "a:#\r\n b"), r"/[a-z]/,:,NL,IN,NOTE,/\r\n?|\n/,/ +/,/[a-z]/,NL,OUT");
    assert_eq!(names(GUARDS, "1..2.a++a ++"), "INT,..,FLOAT,a,++,a,/ +/,+,+");
    assert_eq!(names(MODES, "if <if >"), "IF,WS,OPEN,TEXT,CLOSE");
    assert_eq!(names(LATTICE, "abcab d"), "a,b,c,ab,/ +/,d");
    assert_eq!(names("%extern A, B; s = A B;", "A B").split(',').step_by(2).join(","), "A,B");
}

#[test]
fn a_skip_whose_guard_fails_is_not_named() {
    let grammar = r#"%skip ONE = "-" !"a"; %skip OTHER = /-/; s = /[ab]/*;"#;
    assert_eq!(names(grammar, "-a-b"), "OTHER,/[ab]/,ONE,/[ab]/");
}

#[test]
fn a_tree_names_the_skips_that_the_lexer_took() {
    let pieces = |grammar: &str, text: &str| {
        let grammar = load(grammar);
        let tree = grammar.parser().parse(text).unwrap();
        let gaps = tree.node().tokens().map(|token| token.skipped_before()).chain([tree.skipped_at_end()]);
        gaps.flat_map(|gap| gap.pieces())
            .map(|it| format!("{}:{}", it.name().unwrap_or(""), it.text()))
            .join(" ")
    };
    let guarded = r##"%skip DOC = /#[a-z]*/ &"1"; %skip NOTE = /#[a-z]*/; s = /[0-9]/*;"##;
    assert_eq!(pieces(guarded, "\u{feff}#a1#b#c2#d"), ":\u{feff} DOC:#a NOTE:#b NOTE:#c NOTE:#d");
    // The general skips could fill the gap too, but not where it stands.
    let own = r#"%skip WIDE = /-+/; %skip ONE = "-" in pair; s = pair*; pair = "a" "b";"#;
    assert_eq!(pieces(own, "a--b--ab"), "ONE:- ONE:- WIDE:--");
}

#[test]
fn a_rejected_text_is_cut_up_to_its_error() {
    assert_eq!(names(TYPES, "let a /**/ ; b"), "let,/ +/,N,/ +/,NOTE,/ +/,?; b");
    assert_eq!(names(TYPES, "let a "), "let,/ +/,N,/ +/,?");
    assert_eq!(names(TYPES, "let /* a"), "let,/ +/,?/* a");
    assert_eq!(names(MODES, "a 12 b"), "ID,WS,?12 b");
    // The longest token that ends before the `c` is of no reading that takes it.
    assert_eq!(names(LATTICE, "abc!"), "a,b,c,?!");
    assert_eq!(names(LATTICE, &("abc".repeat(40) + "!")), "a,b,c,".repeat(40) + "?!");
}

#[test]
fn an_ambiguous_text_is_cut_whole() {
    let grammar = load(r#"e = e "-" e | "1";"#);
    let cut = cut(&grammar, "1-1-1");
    assert_eq!((cut.pieces.len(), cut.piece_at_error()), (5, None));
    assert_eq!(cut.error(), grammar.parser().parse("1-1-1").err().as_ref());
}

#[test]
fn each_loser_has_its_reason() {
    assert_contest(TYPES, "let a=b<c<d|>>;", &[(">", ">", Won), (">>", ">>", NotAllowed)]);
    assert_contest(TYPES, "@a|b", &[("N", "ab", Won), ("ANY", "ab", LowerPriority)]);
    assert_contest(TYPES, "@|ab1", &[("ANY", "ab1", Won), ("N", "ab", Shorter)]);
    assert_contest(
        TYPES,
        "let |let",
        &[("N", "let", Keyword), ("ANY", "let", NotAllowed), ("let", "let", NotAllowed)],
    );
    assert_contest(
        TYPES,
        "|lets",
        &[("N", "lets", NotAllowed), ("ANY", "lets", NotAllowed), ("let", "let", PartOfWord)],
    );
    assert_contest(TYPES, "1|/**//1", &[("NOTE", "/**/", Won), ("/", "/", Opener)]);
    assert_contest(TYPES, "|/* a", &[("NOTE", "/*", Unclosed), ("/", "/", NotAllowed)]);
    assert_contest(GUARDS, "|1..", &[("INT", "1", Won), ("FLOAT", "1.", OwnGuard)]);
    assert_contest(GUARDS, "a |++", &[("+", "+", Won), ("++", "++", Guard)]);
    assert_contest(
        &TEMPLATES.replace("/[^'$]+/", "/[^'$]/"),
        "'|  '",
        &[("/[^'$]/", " ", Won), (r"/\s+/", "  ", NotSkipped), ("BLANK", "  ", NotSkipped)],
    );
    assert_contest(BLOCKS, "a\n  |b", &[("/[a-z]/", "b", Layout)]);
    assert_contest(LATTICE, "|abc", &[("a", "a", Won), ("ab", "ab", OtherReading)]);
}

#[test]
fn the_rules_of_a_standalone_lexer_compete_by_mode() {
    assert_contest(
        MODES,
        "|if",
        &[("IF", "if", Won), ("ID", "if", LowerPriority), ("TEXT", "if", OtherMode)],
    );
    assert_contest(MODES, "|ifs", &[("ID", "ifs", Won), ("TEXT", "ifs", OtherMode), ("IF", "if", Shorter)]);
    assert_contest(MODES, "<|a>", &[("TEXT", "a", Won), ("ID", "a", OtherMode)]);
    assert_contest(MODES, "|1", &[("NUMBER", "1", WonInVain), ("TEXT", "1", OtherMode)]);
}

/// Every stretch of a sentence is dropped in turn, which gives sentences and errors of all kinds.
#[test]
fn any_text_is_covered_and_has_the_tokens_and_the_error_of_its_parse() {
    for (rules, sentence) in [
        (TYPES, "let a = b<c<d>>; /* /**/ */ 1>>1 @a1 1/1"),
        (TEMPLATES, "'a ${ b }' - a b\n '' "),
        (BLOCKS, "\u{feff}a: # b\n\n  (c\n d):\r\n    e\nf\n"),
        (GUARDS, "1..2. a++ a ++"),
        (LATTICE, "abcab d abcx"),
        (MODES, "if a <b c> ifs"),
    ] {
        let grammar = load(rules);
        for [start, end] in
            sentence.char_indices().map(|it| it.0).array_combinations().filter(|[start, end]| end - start < 6)
        {
            let text = &[&sentence[..start], &sentence[end..]].concat();
            let (mut cut, parsed) = (cut(&grammar, text), grammar.parser().parse(text));
            assert_eq!(cut.error(), parsed.as_ref().err(), "{text:?}");
            let end =
                cut.pieces.iter().try_fold(0, |at, piece| (piece.span.start == at).then_some(piece.span.end));
            assert_eq!(end, Some(text.len()), "{text:?}");
            if let Ok(tree) = parsed {
                let tokens = cut.pieces.iter().filter(|piece| matches!(piece.kind, Kind::Token(_)));
                let leaves = tree.node().tokens().map(|token| (Kind::Token(token.kind()), token.span()));
                assert_eq!(
                    tokens.map(|it| (it.kind, it.span.clone())).collect_vec(),
                    leaves.collect_vec(),
                    "{text:?}"
                );
            }
            for (index, piece) in cut.pieces.clone().into_iter().enumerate() {
                let rivals = cut.contest(index).rivals;
                if piece.kind != Kind::Unread
                    && !piece.span.is_empty()
                    && &text[piece.span.clone()] != "\u{feff}"
                {
                    let best = (Some(rivals[0].name), rivals[0].end, rivals[0].outcome);
                    assert_eq!(best, (cut.name(piece.kind), piece.span.end, Won), "{text:?}");
                }
                // Without guards and own skips, nothing that is allowed and longest can lose.
                assert!(
                    rules != TYPES || rivals.iter().all(|it| !matches!(it.outcome, Guard | NotSkipped)),
                    "{text:?}"
                );
            }
        }
    }
}
