//! ANTLR's files and notation. `tests/tests/antlr` holds its trees to a reference.

use crate::{NONE, diagnostics, diagnostics_of, load};
use earley_gen::{Builder, Grammar};
use earley_runtime::ErrorKind;
use std::{fs, path::Path};

fn grammar(rules: &str) -> Grammar {
    Builder::from_text("G.g4", format!("grammar G;\n{rules}"))
        .load()
        .unwrap_or_else(|error| panic!("{error}"))
}

fn tree(grammar: &Grammar, text: &str) -> String {
    grammar.parser().parse(text).map_or_else(|error| format!("{:?}", error.span()), |tree| tree.to_string())
}

/// A builder for the first of these files, in a folder of their own.
fn files(folder: &str, files: &[(&str, &str)]) -> Builder {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("antlr").join(folder);
    for (name, text) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
    Builder::new(folder.join(files[0].0))
}

#[test]
fn the_lexer_ignores_the_parser() {
    let names = grammar("s: NAME EOF; IF: 'if'; NAME: [a-z]+; ELSE: 'else';");
    assert_eq!(
        ["iffy", "if", "else"].map(|text| tree(&names, text)),
        [r#"(s "iffy")"#, "0..2", r#"(s "else")"#]
    );
    // A literal that no rule is comes before all rules.
    assert_eq!(tree(&grammar("s: NAME | 'x' NAME; NAME: [a-z];"), "x"), "1..1");
}

#[test]
fn a_lazy_loop_ends_only_the_paths_after_a_match() {
    assert_eq!(tree(&grammar("s: T; T: '<' .*? '>' '!'*;"), "<a>!!"), r#"(s "<a>!!")"#);
    let strings = grammar(r#"s: T+; T: '"' ('\\"' | .)*? '"';"#);
    assert_eq!(strings.parser().lex(r#""a\"b""c""#).unwrap().len(), 2);
}

#[test]
fn recursion_in_the_lexer_has_no_depth_but_a_limit_on_its_paths() {
    let nested = |opener: &str, closer: &str, depth| opener.repeat(depth) + &closer.repeat(depth);
    assert!(grammar("s: T; T: '(' T* ')';").parser().parse(&nested("(", ")", 20_000)).is_ok());
    let comments = grammar("s: T; T: '<' (T | .)*? '>';");
    assert!(comments.parser().parse(&nested("<", ">", 50)).is_ok());
    let twofold = grammar("s: A; A: '<' (A | B)* '>'; fragment B: '<' (A | B)* '>' '!'?;");
    assert_eq!(twofold.parser().parse(&nested("<", ">", 50)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn matches_that_keep_failing_are_not_read_again() {
    let grammar = grammar("s: (OPEN | COMMENT)*; COMMENT: '<' .*? '>'; OPEN: '<';");
    let (lexer, text) = (&grammar.__stages().program.tables.lexer, "<".repeat(30_000));
    let mut memo = earley_runtime::__private::Memo::default();
    (0..text.len()).for_each(|start| _ = lexer.token_at(&text, start, &[u32::MAX], &mut memo));
    assert!(memo.read < 20 * text.len(), "{}", memo.read);
}

#[test]
fn sets_escapes_and_case_are_those_of_antlr() {
    let sets = grammar(r"s: T; T: [\-\]a-c\p{Nd}\u{1F600}] '\uD83D\uDE01' ~('x' | 'y'..'z') '\'';");
    for (text, is_taken) in
        [("]😁a'", true), ("٣😁é'", true), ("😀😁w'", true), ("d😁a'", false), ("-😁y'", false)]
    {
        assert_eq!(sets.parser().parse(text).is_ok(), is_taken, "{text}");
    }
    let cases = grammar(
        "options { caseInsensitive = true; } s: 'if' A B; A: ~[a-z]; B options { caseInsensitive = false; }: 'b';",
    );
    assert_eq!(["iF1b", "ifAb", "if1B"].map(|text| cases.parser().parse(text).is_ok()), [true, false, false]);
    let with_options = Builder::from_text("G.g4", "grammar G; s: 'a' 'b';").ignore_case().skip(" +");
    assert_eq!(tree(&with_options.load().unwrap(), "A  b"), r#"(s "A" "b")"#);
}

#[test]
fn a_byte_order_mark_is_text_where_a_token_can_start_with_it() {
    let kept = grammar(r"s: e MARK? 'a'; e: ; MARK: '\uFEFF';");
    let parsed = kept.parser().parse("\u{feff}a").unwrap();
    assert_eq!(parsed.node().children().map(|child| child.span()).collect::<Vec<_>>(), [0..0, 0..3, 3..4]);
    assert_eq!(tree(&grammar("s: 'a'; OTHER: .;"), "\u{feff}a"), r#"(s "a")"#);
}

#[test]
fn code_is_passed_over_and_named_where_it_matters() {
    let rules = "options { superClass = Base; }\n@parser::members { int a = '}'; }\n\
        s[int a] returns [int[] b] locals [int c] @init { c = 1; }\n: {go()}? r[a] { \"}\"; } {go()}?;\n\
        catch [Error e] {} finally {}\nr: (options { greedy = false; }: 'a'<x=y>);";
    assert_eq!(
        diagnostics("G.g4", format!("grammar G;\n{rules}")),
        ["warning superclass 2:24", "warning predicate 5:3"]
    );
    assert_eq!(tree(&grammar(rules), "a"), r#"(s (r "a"))"#);
}

#[test]
fn predicates_are_answered_at_build_time_or_for_each_text() {
    let text = "grammar G; s: (slash | REGEX | NAME | {new()}? '!')*; slash: '/';\n\
        REGEX: '/' {isOperand()}? [a-z]+ '/'; NAME: [a-z]+;";
    let builder = Builder::from_text("G.g4", text);
    let (open, old) = (builder.load().unwrap(), builder.clone().predicate("new()", false).load().unwrap());
    assert_eq!(
        (tree(&open, "!"), tree(&old, "!"), old.warnings().len()),
        (r#"(s "!")"#.into(), "0..1".into(), 1)
    );
    let name = open.parser().token("NAME");
    let holds = |it: &earley_runtime::Predicate<'_>| it.previous().map(|(kind, _)| kind) != name;
    let parser = open.parser().predicates(&holds);
    assert_eq!(parser.parse("/a/b/c/").unwrap().to_string(), r#"(s "/a/" "b" (slash "/") "c" (slash "/"))"#);
    assert_eq!(parser.parse("!a!").unwrap_err().span(), 2..3);
    let mut pushed = parser.push_parser();
    "b/c/".split_inclusive('/').for_each(|piece| pushed.push(piece).unwrap());
    assert_eq!(pushed.tree().unwrap().node().tokens().count(), 4);
    assert_eq!(diagnostics_of(&builder.predicate("old()", true))[0], "error undefined 1:1");
}

#[test]
fn a_split_grammar_brings_in_its_lexer_and_its_imports() {
    let builder = files(
        "split",
        &[
            (
                "P.g4",
                "parser grammar P; options { tokenVocab = L; } import Items; s: item+ EOF; word: NAME '.';",
            ),
            ("Items.g4", "parser grammar Items; item: word | NUMBER; word: NAME;"),
            ("L.g4", "lexer grammar L; import Names, Digits; DOT: '.'; NUMBER: DIGIT+;"),
            ("Names.g4", "lexer grammar Names; import Digits; NAME: ([a-z] | DIGIT)+; NUMBER: 'never';"),
            ("Digits.g4", "lexer grammar Digits; fragment DIGIT: [0-9];"),
        ],
    );
    assert_eq!(tree(&builder.load().unwrap(), "a1.12"), r#"(s (item (word "a1" ".")) (item "12"))"#);
    assert_eq!((builder.files().len(), diagnostics_of(&builder)), (5, NONE.map(String::from).into()));
}

#[test]
fn a_grammar_in_another_folder_is_given_with_it() {
    let parser = "parser grammar P;\noptions { tokenVocab = L; }\nimport A, B; s: T;";
    let others = [("A.g4", "parser grammar A;"), ("lexers/L.g4", "lexer grammar L; T: 't';")];
    let builder = files("apart", &[("P.g4", parser), others[0], others[1]]);
    assert_eq!(diagnostics_of(&builder), ["error io 2:24", "error io 3:11"]);
    let builder = files("apart", &[("Q.g4", &parser.replace(", B", ""))]);
    let lexer = builder.files()[0].with_file_name(others[1].0);
    assert_eq!(tree(&builder.with(&lexer).load().unwrap(), "t"), r#"(s "t")"#);
    assert_eq!(diagnostics_of(&Builder::new(lexer)), ["error import 1:15"]);
}

#[test]
fn mistakes_have_their_places() {
    for (rules, wanted) in [
        ("s: 'a' t;", "error undefined 2:8"),
        ("s: 'a' | T;", "warning undefined 2:10"),
        ("s: T; T: U;", "error undefined 2:10"),
        ("s: T; T: 'a' -> mode(M);", "error undefined 2:22"),
        ("s: T; T: 'a' -> jump;", "error syntax 2:17"),
        ("s: T; T: 'a'? T;", "error pattern 2:7"),
        ("s: T; T: [z-a];", "error syntax 2:10"),
        (r"s: T; T: '\q';", "error syntax 2:10"),
        (r"s: T; T: [\p{Nothing}];", "error syntax 2:10"),
        ("s: T; T: ~'ab';", "error syntax 2:11"),
        ("s: [a];", "error syntax 2:4"),
        ("s: s 'a'? | 'b';", "error syntax 2:4"),
        ("s: 'a'; s: 'b';", "error duplicate 2:9"),
        ("s: ('a';", "error syntax 2:8"),
        ("s: 'a' {", "error syntax 2:8"),
        ("s: A B; A: 'a' -> pushMode(M); mode M; B: 'b'* -> popMode;", "warning empty-match 2:40"),
    ] {
        assert_eq!(diagnostics("G.g4", format!("grammar G;\n{rules}")), [wanted], "{rules}");
    }
    assert_eq!(diagnostics("G.g4", format!("grammar G; s: {}", "(".repeat(9_000))), ["error limit 1:115"]);
}

#[test]
fn conversion_says_the_same_or_says_what_it_cannot() {
    let rules = "grammar G; s: (e ';')* EOF; e: e '*' e | '-' e | e '+' e | NAME | 'if' .*? '!';\n\
        NAME: LETTER+; fragment LETTER: [a-z]; NOTE: '/*' .*? '*/' -> skip; BLANK: ' ' -> skip;";
    let both = load("G.g4", rules);
    both.check(&["a + b /* ; */;", "if + + !;"], &["if;", "a b;"]);
    assert_eq!(both.converted.parser().parse("a*-b+c;").unwrap().to_string(), both.tree("a*-b+c;"));
    for (rules, wanted) in [
        ("s: A; A: 'a' -> pushMode(M); mode M; B: 'b';", "a change of the lexer's mode"),
        ("s: A; A: '(' A? ')';", "a lexer rule that uses itself"),
        ("s: {p()}? 'a';", "a predicate"),
        ("s: A+; BLANK: ' ' -> skip; A: .;", r#"make A of " ", and not a skip"#),
        ("s: A; A: 'a' .*? 'b' 'c'*;", r#"make nothing of "abc", and not A"#),
    ] {
        let error = Builder::from_text("G.g4", format!("grammar G; {rules}")).convert().unwrap_err();
        let first = &error.diagnostics()[0];
        assert!(first.code() == "unsupported" && first.message().ends_with(wanted), "{error}");
    }
}
