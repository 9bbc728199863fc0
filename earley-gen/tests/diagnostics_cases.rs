//! What each check must say, and above all where it must be silent.

use earley_gen::{Builder, Diagnostic, Grammar, Verdict};

fn diagnostics(source: &str) -> Vec<Diagnostic> {
    Grammar::new(source)
        .map_or_else(|error| error.diagnostics().to_vec(), |grammar| grammar.warnings().to_vec())
}

#[track_caller]
fn assert_codes(source: &str, codes: &[&str]) {
    let found = diagnostics(source);
    assert_eq!(found.iter().map(Diagnostic::code).collect::<Vec<_>>(), codes, "{source}\n{found:?}");
}

/// Each rule that is ambiguous, and its example.
fn ambiguities(source: &str) -> Vec<String> {
    let found = diagnostics(source).into_iter().filter(|it| it.code() == "ambiguous");
    found.map(|it| format!("{}: {}", it.rule().unwrap(), it.example().unwrap())).collect()
}

#[test]
fn sound_grammars_are_silent() {
    for source in [
        r#"%skip /\/\/.*/; %skip "/*" nested "*/"; s = "n" ++ "/";"#,
        r#"%skip /\/\/.*/; %token DOC = /\/\/\/.*/; s = DOC*;"#,
        r#"%skip /\s/; s = ("x" "\n")*;"#,
        r#"%token NUMBER = /[0-9]+/; %token BIT = /[01]/; s = NUMBER "." BIT;"#,
        r#"%word NAME = /[a-z]+/; s = "let" NAME;"#,
        r#"%word RESERVED = /[a-z]+/; s = "let" "x";"#,
        r#"%token FIELD = /[^,]+/; s = "row" "," FIELD;"#,
        r#"%token HEX = /[0-9a-f]+/; s = "add" "=" HEX;"#,
        r#"%token PLUS = "+"; s = "+";"#,
        r#"%scannerless; %token NAME = /[a-z]+/; s = "let" "=" (NAME "." | /x/ "!");"#,
        r#"s = ("x" ";" | broken)*; broken = %error ";";"#,
        r#"%start a, _b; a = "a"; _b = "b";"#,
        r#"s = x:_item list<"b">; _item = "a"; list<T> = T+;"#,
        r#"s = "a"* "a"*;"#,
        r#"%prefer longest e; e = e "-" e | "n";"#,
        r#"%prefer longest s; s = "i" s | "i" s "e" s | "x";"#,
        r#"%engine earley; e = "n" | "(" e ")" > e "!" > %right e "^" e > "-" e > %nonassoc e "<" e;"#,
    ] {
        assert_codes(source, &[]);
    }
}

#[test]
fn what_guards_flags_and_skips_rule_out_is_not_reported() {
    for source in [
        r#"%skip / +/; s = "if" s ("else" s | !"else") | "x";"#,
        r#"%skip / +/; %word N = /[a-z]+/; s = &(N "=") a | !(N "=") b; a = N "=" N | N; b = N "=" N | N;"#,
        r#"%flag f; s = "a" e[+f] | "b" e; e = &f "x" -> one | !f "x" -> other;"#,
        r#"%skip /\s+/; %skip / +/ in line; line = "x"* "\n";"#,
        r#"%token A = /[a-z]+/ &"("; %token B = /[a-z]+/; s = A "(" | B;"#,
        r#"%skip COMMENT = /#.*/; %token STOP = "."; s = ("a" !_stop)* "b"; _stop = STOP | %end;"#,
        r#"%layout NL outside OPEN CLOSE; %token OPEN = "("; %token CLOSE = ")"; s = "a" NL;"#,
    ] {
        assert_codes(source, &[]);
        assert_eq!(Grammar::new(source).unwrap().verdict(), Verdict::Unambiguous, "{source}");
    }
    assert_codes(r#"%skip / +/; %skip none in t; s = t | u; t = "a" "b"; u = "a" &%space "b";"#, &[]);
    assert_codes(r#"%scannerless; text = (word | " ")*; word = /[a-z]/+ !/[a-z]/;"#, &[]);
}

#[test]
fn an_ambiguity_that_remains_gets_a_real_text() {
    assert_eq!(ambiguities(r#"%skip /\s+/; s = "a" &%newline "b" -> one | "a" "b" -> other;"#), ["s: a\nb"]);
    let blocks =
        r#"%layout NL, IN, OUT; %skip / +/; s = "do" NL IN t OUT; t = "a" NL -> one | "a" NL -> other;"#;
    assert_eq!(ambiguities(blocks), ["t: do\n a"]);
}

#[test]
fn each_misuse_of_guards_flags_and_skips_is_an_error() {
    for (source, code) in [
        (r#"s = !"a"* "b";"#, "guard"),
        (r#"s = !("a" ++ ",") "b";"#, "guard"),
        (r#"s = !%error "b";"#, "guard"),
        (r#"s = not<t> "b"; not<T> = !T; t = "a";"#, "guard"),
        (r#"%flag f; s = f "a";"#, "guard"),
        (r#"%flag f; %token A = "a" !f; s = A;"#, "guard"),
        (r#"%layout NL; %token A = "a" &NL; s = A NL;"#, "guard"),
        (r#"s = "a"[+f];"#, "undefined"),
        (r#"%flag f; s = (&f "a")[+f, -f];"#, "duplicate"),
        (r#"%flag s; s = "a";"#, "duplicate"),
        (r#"%skip none in t; s = "a";"#, "undefined"),
        (r#"%skip C = /#/; s = C;"#, "undefined"),
        (r#"%layout A, B; s = "a";"#, "layout"),
        (r#"%layout A outside s "b"; s = "a" A;"#, "layout"),
        (r#"s = &"a" "b";"#, "unproductive"),
    ] {
        assert!(Grammar::new(source).is_err(), "{source}");
        assert!(
            diagnostics(source).iter().any(|it| it.code() == code),
            "{source}: {:?}",
            diagnostics(source)
        );
    }
}

#[test]
fn tokens_that_lose_are_found() {
    assert_codes(r#"%token A = "x"; %token B = "x"; s = A | t; t = B "y";"#, &["shadowed-token"]);
    assert_codes(r#"%word W = /if/; s = W | "if";"#, &["shadowed-token"]);
    assert_codes(r#"%skip "/*" until "*/"; s = "/**";"#, &["swallowed-token"]);
    assert_codes(r#"%skip /\s+/; s = "x" /\n\s*/;"#, &["swallowed-token"]);
    assert_codes(r#"%word W = /[a-z]+/; s = "1";"#, &["unused-token"]);
    assert_codes(r#"%token T = "t"; s = "1"; spare<X> = X T;"#, &["unreachable"]);
}

#[test]
fn one_run_shows_every_error_and_no_false_one() {
    assert_codes("a = b c;\nb = | \"x\";\nd = /(/ e;", &["undefined", "syntax", "pattern", "undefined"]);
    assert_codes("a = B;\n%token B /b/;", &["syntax"]);
    assert_codes("a = b;\nb ::= \"x\";", &["syntax"]);
    assert_codes("a = b';\nb' ::= \"x\";", &["syntax"]);
    assert_codes("a = b /* b = \"x\";", &["syntax"]);
    assert_codes("a = 'x' ';' b = b;\nb = \"y\";", &["syntax"]);
    assert_codes("a = missing\nb = \"y\";", &["undefined", "syntax"]);
    assert_codes("a = lisst;\nlist = \"y\";", &["undefined"]);
    assert_codes("a = \"\";\nspare = \"y\";", &["empty-token", "unreachable"]);
    assert_codes("a = b | c;", &["undefined", "undefined"]);
    assert_codes("%skip / /; a = list<b>; loop = loop;", &["undefined", "undefined", "unproductive"]);
    assert_codes("%start b; %allow cyclic in b; %display b = \"B\";\nb = ;\na = \"x\";", &["syntax"]);
    assert_codes("%prefer longest ee;\ne = e \"+\" e | \"n\";", &["undefined"]);
    assert_codes("a = a missing;", &["unproductive", "undefined"]);
    assert_codes(
        "%engine ll1;\na = b | \"x\";\nb = \"x\";\nc = \"y\";",
        &["ambiguous", "conflict", "unreachable"],
    );
}

#[test]
fn allow_covers_one_rule_or_all() {
    let rules = r#"%token T = "t"; s = "s"; a = "a"; b = "b";"#;
    assert_codes(&format!("%allow unreachable, unused-token; {rules}"), &[]);
    assert_codes(&format!("{rules} %allow unreachable in a; %allow unused-token in T;"), &["unreachable"]);
    assert_codes(r#"%allow cyclic in nothing; s = "s";"#, &["undefined"]);
    assert_codes(r#"%allow syntax; s = "s";"#, &["allow"]);
    assert_codes(r#"%allow undefined; s = t;"#, &["undefined"]);
    assert_codes(r#"%allow ambiguous in e; e = e "+" e | "n";"#, &[]);
}

#[test]
fn examples_are_texts_that_the_lexer_takes() {
    assert_eq!(ambiguities(r#"%skip / /; %word N = /[a-z]+/; s = N N | N t | "a"; t = N;"#), ["s: b b"]);
    assert_eq!(ambiguities(r#"%token H = /<<([A-Z]+);/ until "$1."; s = H | t; t = H;"#), ["s: <<A;A."]);
    assert_eq!(ambiguities("%extern UP, DOWN; s = UP DOWN | t DOWN; t = UP;"), ["s: UP DOWN"]);
    assert_eq!(ambiguities("%scannerless; s = /a+/ /a+/;"), ["s: aaa"]);
    // The longest match never leaves a second name.
    assert_eq!(ambiguities("s = /a+/ /a+/ | t /a+/; t = /a+/;"), [""; 0]);
}

#[test]
fn prefer_hides_only_what_it_settles() {
    let source = r#"%prefer longest s; s = "i" s | "i" s "e" s | "((((" x; x = "a" | y; y = "a";"#;
    assert_eq!(ambiguities(source), ["x: ((((a"]);
    assert_eq!(ambiguities(r#"%prefer longest s; s = t; t = "a" | u; u = t;"#).len(), 1);
}

#[test]
fn one_conflict_shows_each_rule_that_it_makes_ambiguous() {
    let source = r#"s = type "*" "n" ";" | e ";"; type = "n";
        e = f | e "*" f; f = "n" | "*" f | "(" e ")" | "(" type ")" f;"#;
    assert_eq!(ambiguities(source), ["s: n*n;", "e: (n)*n;"]);
}

#[test]
fn a_long_example_is_within_reach() {
    let source = format!(r#"s = a | b "y"; a = {} "y"; b = "x" | "x" b;"#, r#""x" "#.repeat(40));
    assert_eq!(ambiguities(&source), [format!("s: {}y", "x".repeat(40))]);
}

#[test]
fn an_example_too_long_to_write_is_no_proof() {
    let doubling: String = (0..60).map(|n| format!("r{n} = r{0} r{0};", n + 1)).collect();
    let grammar = Grammar::new(&format!(r#"s = r0 | t; t = r0; {doubling} r60 = "x";"#)).unwrap();
    assert_eq!((grammar.verdict(), grammar.warnings().len()), (Verdict::Unknown, 0));
}

#[test]
fn verdicts() {
    for (source, verdict) in [
        (r#"s = "(" s* ")";"#, Verdict::Unambiguous),
        (r#"s = a "x" | b "y"; a = "k"+; b = "k"+;"#, Verdict::Unambiguous),
        (r#"s = a "x" "1" | b "x" "2"; a = "k"; b = "k";"#, Verdict::Unambiguous),
        (r#"%scannerless; s = /a+/ /b+/;"#, Verdict::Unambiguous),
        (r#"%scannerless; %skip / /; s = /a+/ /b+/;"#, Verdict::Unknown),
        (r#"s = "a" s "a" | "b" s "b" | %empty;"#, Verdict::Unknown),
        (r#"%prefer longest; s = s s | "a";"#, Verdict::Unknown),
        (r#"%allow ambiguous; s = s s | "a";"#, Verdict::Ambiguous),
    ] {
        assert_eq!(Grammar::new(source).unwrap().verdict(), verdict, "{source}");
    }
}

#[test]
fn a_conflict_is_reached_where_its_token_can_follow() {
    let source = r#"%engine ll1; s = sign "1" | "(" "(" sign "+"; sign = "+" | %empty;"#;
    let examples: Vec<_> = diagnostics(source).iter().map(|it| it.example().unwrap().to_owned()).collect();
    assert_eq!(examples, ["((+"]);
}

#[test]
fn lua_needs_its_prefer() {
    let lua = std::fs::read_to_string("../examples/lua/src/lua.earley").unwrap();
    let without: Vec<&str> = lua.lines().filter(|line| !line.starts_with("%prefer")).collect();
    assert_eq!(ambiguities(&without.join("\n")), [r#"block: a "" ( nil ) """#]);
}

#[test]
fn the_examples_have_no_warning() {
    let crates = std::fs::read_dir("../examples").unwrap();
    let files = crates.flat_map(|it| std::fs::read_dir(it.unwrap().path().join("src")).into_iter().flatten());
    let grammars: Vec<_> =
        files.map(|it| it.unwrap().path()).filter(|it| it.extension() == Some("earley".as_ref())).collect();
    assert!(grammars.len() >= 3);
    for path in grammars {
        Builder::new(path).deny_warnings().load().unwrap();
    }
}

#[test]
fn slips_in_the_spelling_of_flags_skips_and_guards_come_with_their_fix() {
    for (source, fix) in [
        (r#"%flag f; s = r[f]; r = "a";"#, "`[+f]` turns the flag"),
        (r#"%token C = /c/; %skip C in s; s = "a";"#, "%skip COMMENT = "),
        (r#"s = !k "c"; k = "a" | "b";"#, "start that rule's name with `_`"),
    ] {
        let shown = diagnostics(source)[0].to_string();
        assert!(shown.contains(fix), "{shown}");
    }
}
