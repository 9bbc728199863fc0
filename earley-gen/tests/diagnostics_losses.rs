//! The warnings for sentences that the lexer loses: their texts, their mends, and where they must be silent.

use earley_gen::{Builder, Diagnostic, Grammar, Verdict};

const STRINGS: &str =
    r#"%skip /\s+/; list = "[" string ** "," "]"; string = "\"" (/[^"\\]+/ | /\\./)* "\"";"#;
const NUMBERS: &str = r"%token INT = /[0-9]+/; %token FLOAT = /[0-9]+\.[0-9]*/;";
const NAMES: &str = r"%skip /\s+/; %word NAME = /[a-z]+/;";

fn load(source: &str) -> Grammar {
    Grammar::new(source).unwrap_or_else(|error| panic!("{source}\n{error}"))
}

fn summary(source: &str) -> Vec<String> {
    let line = |it: &Diagnostic| format!("{} {}", it.code(), it.example().unwrap_or_default());
    load(source).warnings().iter().map(line).collect()
}

fn tree(source: &str, text: &str) -> Option<String> {
    load(source).parser().parse(text).ok().map(|tree| tree.to_string())
}

/// The one warning must have `text`, and offer `mend`. With that in place of `old`, the text is read otherwise, and there
/// is no warning.
#[track_caller]
fn assert_mended(source: &str, code: &str, text: &str, (old, mend, new): (&str, &str, &str)) {
    assert_eq!(summary(source), [format!("{code} {text}")], "{source}");
    let shown = load(source).warnings()[0].to_string();
    assert!(shown.contains(mend) && source.contains(old), "{shown}");
    assert_eq!(shown.contains("is rejected"), tree(source, text).is_none(), "{shown}");
    let mended = source.replacen(old, &new.replace('…', mend), 1);
    assert_eq!(summary(&mended), [""; 0], "{mended}");
    assert_ne!(tree(&mended, text), tree(source, text), "{mended}");
    assert!(code == "missing-word" || tree(&mended, text).is_some(), "{mended}");
}

#[test]
fn a_comment_starts_inside_a_string() {
    let mend = ("list =", "%skip none in string;", "… list =");
    for (comment, text) in [
        (r"/\/\/.*/", r#"["//"]"#),
        ("/#.*/", r##"["#"]"##),
        (r#""/*" nested "*/""#, r#"["/*"]"#),
        (r"/\{[^}]*\}/", r#"["{"] {"}"#),
    ] {
        assert_mended(&format!("%skip {comment}; {STRINGS}"), "swallowed-token", text, mend);
    }
    assert_mended(
        r#"%skip /--.*/; list = string; string = "'" /[^']/* "'";"#,
        "swallowed-token",
        "'--'",
        mend,
    );
}

#[test]
fn two_tokens_tie() {
    for (source, text, old, mend) in [
        (
            r#"%skip / +/; %word NAME = /[a-z]+/; %token PATH = /([a-z]+\/)*[a-z]+/;
            line = "load" PATH ";" | "load" NAME "from" PATH ";";"#,
            "load a;",
            r#"PATH ";""#,
            "(PATH | NAME)",
        ),
        (
            r##"%token DEC = /[0-9]+/; %token HEX = /[0-9a-f]+/; s = a | b; a = "#" DEC "!"; b = "#" HEX ";";"##,
            "#1;",
            r#"HEX ";""#,
            "(HEX | DEC)",
        ),
        (r#"%token N = /[0-9]+/; s = "0" ":" | N ";";"#, "0;", r#"N ";""#, r#"(N | "0")"#),
        (r#"s = "-" "x" | /[-+]/ ";";"#, "-;", r#"/[-+]/ ";""#, r#"(/[-+]/ | "-")"#),
        // The rival comes only after one use of the rule, and not the nearest.
        (
            r#"%token A = /[a-z]+/; %token B = /[a-z0-9]+/; s = r | "(" "(" r A ")"; r = "=" (B ";")?;"#,
            "((=a;a)",
            r#"B ";""#,
            "(B | A)",
        ),
    ] {
        assert_mended(source, "shadowed-token", text, (old, mend, r#"… ";""#));
    }
}

#[test]
fn a_token_reads_on_where_no_blank_can_stop_it() {
    let settings = r#"%prefer longest; file = (group | other)*; group = "[net]" "\n" setting*;
        setting = /[a-z]+/ "=" /[a-z]+/ "\n"; other = /[^\n]+/ "\n";"#;
    let guard = r#"!(/[a-z]+/ "=")"#;
    assert_eq!(summary(settings), ["swallowed-token [net]\na=a\n"]);
    assert!(load(settings).warnings()[0].to_string().contains(guard));
    let has_setting = |source: &str| tree(source, "[net]\na=a\n").unwrap().contains("setting");
    assert!(
        !has_setting(settings) && has_setting(&settings.replace("other = ", &format!("other = {guard} ")))
    );

    let before_rival = (r#""ab""#, r#"!("a" "bc")"#, r#"… "ab""#);
    assert_mended(r#"s = ("a" | "ab") "bc";"#, "swallowed-token", "abc", before_rival);
    let scannerless = ("s =", "%scannerless;", "… s =");
    assert_mended(r#"s = /[a-z]+/ "x" "1";"#, "swallowed-token", "ax1", scannerless);
    assert_eq!(summary(r#"%skip /\s/; s = "<" /.+/ ">";"#), ["swallowed-token <a >"]);
    assert_eq!(summary(r##"%skip / +/; s = "#" /[a-z]+/ | /.+/;"##), ["swallowed-token # a"]);
    assert_eq!(
        summary(r#"%skip / +/; %skip none in t; s = t+; t = "$" /[a-z]+/ "s" "!";"#),
        ["swallowed-token $as!"]
    );
    assert_eq!(
        summary(r##"%skip /[ \n]+/; %skip /#[^\n]*\n/; s = ("#if" /[0-9]+/)*;"##),
        ["swallowed-token #if 1 #\n"]
    );
}

#[test]
fn a_literal_splits_a_word() {
    let any_case = ("/[a-z]", "(?i)", "/…[a-z]");
    assert_mended(&format!(r#"{NAMES} s = "not"i NAME | NAME;"#), "missing-word", "Notxyz", any_case);
    let guard = ("s =", r#"%token END_IF = "end-if" !/\w/;"#, "… s =");
    let blocks = format!(r#"{NAMES} s = t*; t = "if" NAME t* "end-if" | NAME ";";"#);
    assert_mended(&blocks, "missing-word", "if a end-ifxyz;", guard);
    assert_mended(&format!(r#"{NAMES} s = "end-if" | NAME ++ "-";"#), "swallowed-token", "end-ifxyz", guard);
    let guard = ("s =", r#"%token IS_A = "is_a" !/\w/;"#, "… s =");
    assert_mended(&format!(r#"{NAMES} s = "is_a" NAME | NAME;"#), "missing-word", "is_axyz", guard);
    let guard = ("s =", r#"%token NOT_IN = "not in" !/\w/;"#, "… s =");
    assert_mended(
        &format!(r#"{NAMES} s = "not in" NAME | "not" NAME;"#),
        "swallowed-token",
        "not inxyz",
        guard,
    );
}

#[test]
fn a_pattern_eats_a_sign() {
    let (range, guard) = (r#"v = INT | FLOAT | INT ".." INT;"#, ("*/;", r#"!".""#, "*/ …;"));
    assert_mended(&format!("%skip / +/; {NUMBERS} {range}"), "swallowed-token", "1..1", guard);
    assert_mended(&format!("{NUMBERS} {range}"), "swallowed-token", "1..1", guard);
    let block = format!(r#"%layout NL, IN, OUT; %skip / +/; {NUMBERS} s = "do" NL IN v NL OUT; {range}"#);
    assert_mended(&block, "swallowed-token", "do\n 1..1", guard);
    for (source, text) in [
        (r#"e = /[0-9]+(\.[0-9]*)?/ > %nonassoc e ".." e;"#, "1..1"),
        (r#"e = /[0-9.]+/ > %nonassoc e ".." e;"#, "1..1"),
        (r#"%word N = /[a-z][a-z-]*/; s = N "->" N;"#, "a->a"),
    ] {
        assert_eq!(
            summary(&format!("%skip / +/; {source}")),
            [format!("swallowed-token {text}")],
            "{source}"
        );
    }
}

#[test]
fn what_an_author_means_is_silent() {
    for source in [
        // Reserved words and signs.
        r#"%skip / +/; %token BOOL = /true|false/; %word N = /[a-z]+/; s = BOOL "!" | N "=" N;"#,
        r#"%skip / +/; %token NUM = /[0-9]+|inf/; %word N = /[a-z]+/; s = NUM "!" | N "=" N;"#,
        r#"%skip / +/; %token OP = /[-+*=]+/; %word N = /[a-z]+/; s = N "=" N | N OP N "!";"#,
        r#"%skip / +/; %word N = /[a-z]+/; s = "SHOW" N | N;"#,
        r#"%word N = /[a-z]+/; s = "let" N "=" | N;"#,
        // Longest matches that a blank or a line end prevents.
        r#"%skip / +/; %skip /--.*/; e = /[a-z]+/ > e "++" > ("+" | "++" | "-") e > %left e ("+" | "<" | "<-") e;"#,
        r#"%skip / +/; s = (/[0-9]+/ | /[0-9]+\.[0-9]*/) ("." /[a-z]+/)*;"#,
        r#"%skip /\s+/; %token DOC = /\/\/\/.*/; s = (DOC* "fn" "(" ")")*;"#,
        r##"%skip /\s/; s = "{" ("#" /.+/ | "go")* "}";"##,
        r##"s = "{" ("go" | /#.*\n?/)* "}";"##,
        r#"s = /[a-z][a-z0-9]*/ / +/? /[0-9]+/ ";";"#,
        r#"%prefer longest; s = ("*" | "**" /[a-z]+/ "**" | /[a-z]+/)*;"#,
        // Rivals that never meet, or that lose nothing.
        r#"%skip / +/; %token A = /[a-z]+/; %token B = /[a-z0-9]+/; s = "(" A ")" | "[" B "]";"#,
        r#"%skip / +/; %token I = /[0-9]+/; %token F = /[0-9]+\.[0-9]*/; s = F | "[" I ".." I "]";"#,
        r#"s = (/[a-z]+/ | /[0-9]+/ | /./)*;"#,
        r#"%skip / +/; %skip /#.*/; s = /[a-z]+/ "=" (/[0-9]+/ | /[^\n]+/) "\n";"#,
        r#"%skip /\s+/; %skip "/*" until "*/"; s = /\/[^\/\n]+\//*;"#,
    ] {
        assert_eq!(summary(source), [""; 0], "{source}");
    }
}

#[test]
fn a_harmless_tie_is_not_blamed_for_a_later_loss() {
    let source = r#"%token A = /[a-c]+/; %token B = /[a-z]+/; s = (A | B) ":" /[0-9]+/ /[0-9]+/;"#;
    assert_eq!(summary(source), ["swallowed-token a:11"]);
}

#[test]
fn a_loss_is_allowed_by_either_token_or_the_rule() {
    let source = format!(r#"%skip / +/; {NUMBERS} v = FLOAT | range; range = INT ".." INT;"#);
    for (place, count) in [("", 0), (" in INT", 0), (" in FLOAT", 0), (" in range", 0), (" in v", 1)] {
        assert_eq!(summary(&format!("%allow swallowed-token{place}; {source}")).len(), count, "{place}");
    }
}

#[test]
fn the_verdict_tells_of_a_loss() {
    let source = format!(r#"%skip / +/; {NUMBERS} v = FLOAT | INT ".." INT;"#);
    for (source, is_told) in [(source.clone(), true), (source.replace("]*/", "]+/"), false)] {
        let grammar = load(&source);
        assert_eq!(grammar.verdict(), Verdict::Unambiguous);
        assert_eq!(grammar.verdict_reason().contains("the lexer"), is_told);
    }
}

#[test]
fn a_standalone_lexer_means_what_it_does() {
    let source = "grammar G; v: FLOAT | INT '..' INT; INT: [0-9]+; FLOAT: [0-9]+ '.' [0-9]*;";
    assert!(Builder::from_text("G.g4", source).load().unwrap().warnings().is_empty());
}

#[test]
fn harmless_rivals_do_not_use_up_the_budget() {
    let pair = |at| format!(r#"| "<{at}" (/[a-c]+{at}/ | /[a-z]+{at}/) ";" "#);
    let harmless: String = (10..40).map(pair).collect();
    let source = format!(r#"%skip / +/; s = "{{" s* "}}" {harmless} | "=" (/[A-C]+/ "!" | /[A-Z]+/ "?");"#);
    assert_eq!(summary(&source), ["shadowed-token =A?"]);
}
