//! A lex file that is given with a yacc file.

use crate::{NONE, diagnostics_of};
use earley_gen::Builder;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::{fs, path::Path};

const ANY_TOKENS: &str =
    "%define api.token.prefix {TOK_}\n%token A B C END 0\n%%\ns: | s A | s B | s C | s '+' | s '-';";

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
fn yyless_counts_without_the_trailing_context() {
    let lex = "%%\nab/c { yyless(yyleng - 1); return A; }\ndef/g+ { yyless(yyleng - 1); yyless(yyleng - 1); return B; }\n. return C;";
    assert_eq!(cut(lex, "abcdefg"), "A:a C:b C:c B:d C:e C:f C:g");
}

#[test]
fn a_match_of_no_text_loses_to_the_default_rule() {
    let lex = "%x X\n%%\na* BEGIN X;\n<X>b return B;";
    assert_eq!([cut(lex, "ab"), cut(lex, "b")], ["B:b", ""]);
    let lex = format!("%option nodefault\n{lex}");
    assert_eq!([cut(&lex, "ab"), cut(&lex, "b")], ["B:b", "error"]);
    assert_eq!(cut("%%\na* return A;\nb yymore();", "ba b"), "A:ba");
}

#[test]
fn any_optional_part_can_give_the_first_character() {
    let lex = format!("%%\n\"+\"?{}\"-\"?b return *yytext;", "a?".repeat(20));
    assert_eq!(["+a-b -b+b", "a-b"].map(|text| cut(&lex, text)), ["+:+a-b -:-b +:+b", "error"]);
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
fn an_indented_line_is_a_rule_once_the_rules_have_begun() {
    assert_eq!(
        cut("%%\n c = 0;\na return A;\n  /* b */\n  b return B;\n\t<*>c return C;", "abc"),
        "A:a B:b C:c"
    );
}

#[test]
fn a_definition_with_an_anchor_gets_no_parentheses() {
    let lex = "FIRST ^a|b\nLAST c$\nBOTH ^{LAST}\n%%\n{BOTH} return B;\n{FIRST}x return A;\n{LAST} return C;";
    assert_eq!(cut(lex, "ax a\nbx cc\nc\n^ax"), "A:a A:bx C:c B:c");
    assert_eq!(cut("D a|\\$\n%%\n{D}+ return A;\nx{D}y return B;", "aa$$ $y xa"), "A:a A:a A:$$ B:$y B:xa");
}

#[test]
fn options_change_the_patterns() {
    for (options, wanted) in [
        ("", "A:abb B:xdd"),
        ("posix-compat", "A:abab B:xdd"),
        ("lex-compat", "A:abab B:dd"),
        ("outfile=\"a/b.c\" CASELESS /* lex-compat */", "A:abb A:ABB B:xdd"),
        ("caseless nocaseless nodefault default", "A:abb B:xdd"),
    ] {
        let lex = format!("%option {options}\nD c|d\n%%\nab{{2}} return A;\nx{{D}}+ return B;");
        assert_eq!(cut(&lex, "abab abb ABB xdd"), wanted, "{options}");
    }
    assert_eq!(cut("%xstate X\n%Start S\n%%\na BEGIN X;\n<S,X>b return B;\nc return C;", "cabc"), "C:c B:b");
}

#[test]
fn a_range_has_another_case_only_between_letters() {
    let lex = "%option caseless\n%%\n[@-B] return A;\n[c-d] return B;\nx[[:^lower:]_] return C;";
    assert_eq!(cut(lex, "aA cD x1 X_"), "A:A B:c B:D C:X_");
}

#[test]
fn bisons_ways_to_skip_and_to_stop_get_no_warning() {
    let lex = "%%\na return TOK_A;\nb { continue; return B; }\nc throw error(\"c\");\nd exit(1);\ne return TOK_END;\n\
        f return (int) (C);\n<<EOF>> return parser::make_YYEOF(place);";
    assert_eq!(diagnostics_of(&with_lexer(ANY_TOKENS, lex)), NONE);
    assert_eq!(["abf", "c", "d", "e"].map(|text| cut(lex, text)), ["A:a C:f", "error", "error", "error"]);
    let inside = "%token END 0\n%%\ns: t;\nt: 'a' END;";
    assert_eq!(diagnostics_of(&with_lexer(inside, "%%\n<<EOF>> return END;")), ["warning action 2:1"]);
}

#[test]
fn no_action_is_misread_in_silence() {
    for action in [
        "return is_new ? A : B;",
        "return NOT_A;",
        "RETURN_IF(depth == 0);",
        "_RETURN;",
        "depth = 0, yy_push_state(X);",
        "{\n#ifdef NESTS\ndepth = 0; BEGIN X;\n#endif\n}",
        "yymore(); return A;",
        "yyless(0); BEGIN X; return A;",
    ] {
        let lex = format!("%x X\n%%\na {action}");
        assert_eq!(diagnostics_of(&with_lexer(ANY_TOKENS, &lex)), ["warning action 3:1"], "{action}");
    }
    let lex = "%x X\n%%\na BEGIN X; yymore();\n<*>bb yyless(1);\n<X>c return *yytext;\n<X>dd yyless(yyleng - 1);\nee yyless(1);";
    assert_eq!(diagnostics_of(&with_lexer(ANY_TOKENS, lex)), ["warning action 4:4", "warning action 5:4"]);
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
        ("X ^{X}\n%%\n{X} ;", "error limit 1:4"),
        ("X ^a b\n%%\n{X} ;", "error syntax 1:5"),
        ("%%\n(a{999}){999} ;", "error limit 2:1"),
    ] {
        assert_eq!(diagnostics_of(&with_lexer(ANY_TOKENS, lex)), [wanted], "{lex}");
    }
}
