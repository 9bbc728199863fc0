//! A lex file that is given with a yacc file.

use crate::{NONE, diagnostics_of};
use earley_gen::Builder;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::{fs, path::Path};

const ANY_TOKENS: &str = "%token A B C\n%%\ns: | s A | s B | s C | s '+' | s '-';";

fn with_lexer(yacc: &str, lex: &str) -> Builder {
    let mut hasher = DefaultHasher::new();
    lex.hash(&mut hasher);
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("lexer-{:x}.l", hasher.finish()));
    fs::write(&path, lex).unwrap();
    Builder::from_text("g.y", yacc).with(path)
}

/// Each token as its name and its text, or `error`.
fn cut(lex: &str, text: &str) -> String {
    let grammar =
        with_lexer(ANY_TOKENS, lex).spell_externs().load().unwrap_or_else(|error| panic!("{error}"));
    let Ok(tree) = grammar.parser().parse(text) else { return "error".to_owned() };
    let name = |kind| grammar.parser().token_name(kind).unwrap().trim_matches('"');
    tree.node()
        .tokens()
        .map(|token| format!("{}:{}", name(token.kind()), token.text()))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_calculator_reads_real_text() {
    let yacc = "%token NUM LET\n%left '+'\n%left '*'\n%%\ne: e '+' e | e '*' e | '(' e ')' | NUM | LET NUM;";
    let lex = "%{\n#include \"g.h\"\n%}\n%option noyywrap\nDIGIT [0-9]\n/* rules */\n%%\n  int local;\n\
        {DIGIT}+  { yylval = atoi(yytext);\n  return NUM; }\n\"let\" return (LET);\n[ \\t]+ ;\n\\n line++;\n\
        . return yytext[0];\n%%\nint main() {}";
    let builder = with_lexer(yacc, lex);
    assert_eq!(diagnostics_of(&builder), NONE);
    let grammar = builder.load().unwrap();
    let wanted = r#"(e (e "12") "+" (e (e "let" "3") "*" (e "4")))"#;
    assert_eq!(grammar.parser().parse("12 + let 3\n*4").unwrap().to_string(), wanted);
    assert_eq!(grammar.parser().parse("1 ? 2").unwrap_err().span(), 2..3);
    let converted = earley_gen::Grammar::new(&builder.convert().unwrap().text).unwrap();
    assert_eq!(converted.parser().parse("12 + let 3\n*4").unwrap().to_string(), wanted);
}

#[test]
fn the_longest_match_wins_and_then_the_earliest_rule() {
    assert_eq!(
        cut("%%\nif return A;\n[a-z]+ return B;\nelse return C;", "if iffy else"),
        "A:if B:iffy B:else"
    );
    assert_eq!(cut("%option nodefault\n%%\na return A;", "a a"), "error");
    assert_eq!(cut("%%\na |\nb return A;\n[-+]{1,2} return *yytext;", "ab+--"), "A:a A:b +:+- -:-");
}

#[test]
fn start_conditions_change_the_rules() {
    let lex = "%x NOTE\n%s LOUD\n%%\n\"(\" yy_push_state(NOTE);\n<NOTE>{\n  \"(\" { yy_push_state(NOTE); }\n  \")\" yy_pop_state();\n}\n\
        ! BEGIN LOUD;\n<LOUD>a { BEGIN(INITIAL); return B; }\na return A;\n<*>c return C;\n<<EOF>> yyterminate();";
    assert_eq!(cut(lex, "a(a(c)a)!(a)aa"), "A:a C:c B:a A:a");
}

#[test]
fn a_rule_can_look_before_and_after_its_match() {
    let lex = "%%\n^a return A;\na/b+ return B;\n[a-z]$ return '+';\nx+/y return '-';\nqq { yyless(1); return C; }\n\"<\" yymore();\n> return C;";
    assert_eq!(cut(lex, "aabb z\nab xxy qq <<> "), "A:a B:a +:z B:a -:xx C:q C:<<>");
}

#[test]
fn patterns_are_those_of_flex() {
    for (pattern, taken, refused) in [
        (r#""a.b"\.\x41\101\n"#, "a.b.AA\n", "axb.AA\n"),
        ("[]a-][^]b]", "]é", "a]"),
        ("[[:upper:][:digit:]]+[[:^alpha:]]", "A1-", "A1a"),
        ("[a-z]{-}[aeiou]{+}[0]", "0", "e"),
        ("(?i:ab)(?s:.)(?x: c /* d */ e )(?#f)", "aB\nce", "aB\nCe"),
        ("a{2}b{1,}(c|d){0,1}", "aabbd", "abd"),
        (r"[a-z\x80-\xff]+", "aé😀", "A"),
        (r"[\xc2-\xdf][\x80-\xbf]", "é", "€"),
        (r"\xe2\x82\xac+ü", "€€ü", "₭ü"),
    ] {
        let lex = format!("%option nodefault\n%%\n{pattern} return A;");
        assert_eq!(
            [cut(&lex, taken), cut(&lex, refused)],
            [format!("A:{taken}"), "error".into()],
            "{pattern}"
        );
    }
    assert_eq!(
        cut("%option caseless\nWORD a|b\n%%\nx{WORD}+ return yy::parser::make_A(place);", "XaB"),
        "A:XaB"
    );
}

#[test]
fn each_rule_that_does_more_is_named() {
    let lex = "%%\na { if (x) return A; else return B; }\nb { comment(); }\nc return kind();\nd return D;\n\
        e { unput('a'); return C; }\nf { yylval.text = strdup(yytext); printf(\"if\"); return TOK_B; }\n. yyerror(\"?\");";
    let lines = [2, 3, 4, 5, 6, 8].map(|line| format!("warning action {line}:1"));
    assert_eq!(diagnostics_of(&with_lexer(ANY_TOKENS, lex)), lines);
    assert_eq!(
        ["abef", "c", "d", "?"].map(|text| cut(lex, text)),
        ["A:a C:e B:f", "error", "error", "error"]
    );
}

#[test]
fn mistakes_have_their_places() {
    for (lex, wanted) in [
        ("a return A;", "error syntax 1:12"),
        ("%%\n{NAME} ;", "error undefined 2:1"),
        ("%%\n<X>a ;", "error undefined 2:2"),
        ("%%\n[a ;", "error syntax 2:1"),
        ("%%\n(a ;", "error syntax 2:1"),
        ("%%\n*a ;", "error syntax 2:1"),
        ("%%\na{3,2} ;", "error syntax 2:2"),
        ("%%\na { {", "error syntax 2:3"),
        ("%%\na+/b+ ;", "error unsupported 2:1"),
        ("X a{X}\n%%\n{X} ;", "error limit 1:4"),
        ("%%\n(a{999}){999} ;", "error limit 2:1"),
    ] {
        assert_eq!(diagnostics_of(&with_lexer(ANY_TOKENS, lex)), [wanted], "{lex}");
    }
}
