use crate::convert::conversion_warnings;
use crate::{Both, NONE, diagnostics, load};
use earley_gen::Builder;

fn yacc(text: &str) -> Both {
    load("g.y", text)
}

/// The tree with brackets around each node of several children, and no names.
fn shape(grammar: &Both, text: &str) -> String {
    let [original, converted] = [&grammar.original, &grammar.converted].map(|grammar| {
        let tree = grammar.parser().parse(text).unwrap().to_string();
        tree.replace("(e \"N\")", "N").replace("(e ", "(").replace(['"', ' '], "")
    });
    assert_eq!(original, converted);
    original
}

#[test]
fn code_and_options_are_passed_over() {
    let text = r#"
%{ const char *s = "%}"; /* %} */ %}
%define api.value.type {std::variant<int>}
%name-prefix="x" %union { int i; } %code requires { char c = '}'; int n = 1'000; }
%token <std::vector<int>> NUM 300 "number" PLUS _("plus")
%destructor { free($$); } <*> NUM
%start list
%%
item[out]: "number"[n] { if (x) { puts("}\""); } // }
    } <int>{ /* } */ } '\x2b' %dprec 1 | error ';'
%token LATE;
list: %empty | list item ; ; | list "plus" LATE "==" %?{ ok }
%%
' { anything
"#;
    let grammar = yacc(text);
    grammar.check(&["", "NUM + NUM+", "PLUS LATE =="], &[";", "number +", "PLUSLATE =="]);
    assert_eq!(grammar.size(), (2, 5));
    assert_eq!(diagnostics("g.y", text), NONE);
    assert!(grammar.text.contains(r#"%error ";""#), "{}", grammar.text);
}

#[test]
fn names_stand_between_spaces_and_characters_for_themselves() {
    yacc("%token A AB B\n%%\ns: A B | AB 'x' 'y' '\\n'").check(&["A\nB\n", "AB xy \r\n"], &["AB", "AB xy"]);
    yacc("%%\ns: 'a' s 'b' | ;").check(&["aabb", "a a b b\n"], &["aab"]);
}

#[test]
fn an_underscore_inlines_nothing() {
    assert_eq!(yacc("%%\ns: _a.b-c; _a.b-c: 'x'").tree("x"), r#"(s (_a.b-c "x"))"#);
}

#[test]
fn precedence_becomes_levels() {
    let text = "%token N\n%right '?' ':'\n%nonassoc '<'\n%left '+' '-'\n%left '*'\n%precedence NEG\n%right '^'\n%left '['\n%%\n\
                e: e '+' e | N | e '*' e | e '-' e | '-' e %prec NEG | e '^' e | e '<' e | e '?' e ':' e | e '[' e ']'";
    let grammar = yacc(text);
    assert_eq!(shape(&grammar, "N - N + N * N"), "((N-N)+(N*N))");
    assert_eq!(shape(&grammar, "- N ^ N ^ - N * N"), "((-(N^(N^(-N))))*N)");
    assert_eq!(shape(&grammar, "N ? N : N ? N : - N [ N ]"), "(N?N:(N?N:(-(N[N]))))");
    assert_eq!(grammar.check(&["N < N"], &["N < N < N", "NEG"]).readings("N + N * N + N"), "1");
    assert_eq!(diagnostics("g.y", text), NONE);
}

#[test]
fn only_an_operator_that_lacks_a_precedence_gets_a_warning() {
    assert_eq!(diagnostics("g.y", "%left '+'\n%%\ne: e '+' e | e '*' e | 'n'"), ["warning precedence 3:14"]);
    assert_eq!(diagnostics("g.y", DANGLING), NONE);
    assert_eq!(diagnostics("g.y", "%left '+'\n%%\ne: sum | 'n';\nsum: e '+' e"), NONE);
}

const DANGLING: &str = "%token N\n%nonassoc LOW\n%nonassoc 'e'\n%%\ne: 'i' e %prec LOW | 'i' e 'e' e | N";

/// The tree by the yacc file itself, without blanks and quotes.
fn tree(grammar: &str, text: &str) -> String {
    yacc(grammar).tree(text).replace(['"', ' '], "")
}

#[test]
fn a_shift_beats_a_reduction_and_the_earlier_reduction_a_later_one() {
    assert_eq!(tree("%%\ne: e '-' e | 'n'", "n-n-n"), "(e(en)-(e(en)-(en)))");
    assert_eq!(tree("%%\ns: a | b; b: 'x'; a: 'x'", "x"), "(s(bx))");
    assert_eq!(tree("%%\ns: a | b; b: 'y'; a: 'x'; b: 'x'", "x"), "(s(ax))");
    assert_eq!(tree("%token END 0\n%%\ns: a | 'x' END; a: 'x'", "x"), "(sx)");
}

#[test]
fn a_prec_chooses_where_there_is_no_operator() {
    assert_eq!(shape(&yacc(DANGLING), "i i N e N"), "(i(iNeN))");
    let reduces = "%precedence 'e'\n%precedence HIGH\n%%\ns: t 'e' | t; t: 'i' %prec HIGH | 'i' 'e'";
    assert_eq!(tree(reduces, "ie"), "(s(ti)e)");
    assert_eq!(tree(&reduces.replace("%prec HIGH", ""), "ie"), "(s(tie))");
}

#[test]
fn only_a_prec_counts_under_no_default_prec() {
    let grammar = "%left '-'\n%%\ne: e '-' e | 'n'";
    assert_eq!(tree(grammar, "n-n-n"), "(e(e(en)-(en))-(en))");
    assert_eq!(tree(&format!("%no-default-prec\n{grammar}"), "n-n-n"), "(e(en)-(e(en)-(en)))");
}

#[test]
fn an_operator_of_another_rule_keeps_its_precedence() {
    let text = "%right '='\n%nonassoc '<'\n%left '+'\n%%\ne: v | 'n' | set | test | e '+' e;\n\
                set: v '=' e; test: e '<' e; v: 'v'";
    assert_eq!(tree(text, "n+v=n+n"), "(e(en)+(e(set(vv)=(e(en)+(en)))))");
    let grammar = Builder::from_text("g.y", text).load().unwrap();
    let parser = grammar.parser();
    assert_eq!(parser.forest("n+v=n+n<n+n").unwrap().count().to_u64(), Some(1));
    assert_eq!(parser.parse("n<n+n<n").unwrap_err().span(), 5..6);
    assert_eq!(parser.recover("n<n+n<n").unwrap().cost(), 1);
    assert!(parser.forest("n<n<n").is_err() && parser.parse("n<v=n<n").is_ok());
}

#[test]
fn a_mid_rule_action_changes_the_choice_but_makes_no_node() {
    let grammar = |action: &str| format!("%%\ns: a | b; a: 'x' {action} 'y'; b: 'x' 'y' {{ }}");
    assert_eq!(tree(&grammar(""), "xy"), "(s(axy))");
    assert_eq!(tree(&grammar("{ }"), "xy"), "(s(bxy))");
    assert_eq!(tree("%%\ns: 'x' { } 'y' { } { }", "xy"), "(sxy)");
}

#[test]
fn an_error_production_has_a_part_in_the_lookaheads() {
    // Through `error`, `a` can end before `y`, and so drops the shift. The earlier `b` then wins.
    let grammar = |more: &str| {
        format!("%left 'x' 'y'\n%%\ns: a | b 'y' | c {more}; b: 'x' %prec NONE; a: 'x'; c: 'x' 'y'")
    };
    assert_eq!(tree(&grammar(""), "xy"), "(s(cxy))");
    assert_eq!(tree(&grammar("| a 'y' error"), "xy"), "(s(bx)y)");
}

#[test]
fn a_text_that_needs_an_error_production_keeps_yaccs_choices() {
    let grammar = yacc("%%\ns: | s e ';' | s error ';'; e: e '-' e | 'n'");
    let recovered = grammar.original.parser().recover("n-n-n;;-;;").unwrap();
    let tree = recovered.tree().to_string().replace(['"', ' '], "");
    assert!(tree.contains("(e(en)-(e(en)-(en)))") && tree.contains("(%error"), "{tree}");
}

#[test]
fn lr_type_decides_whether_lookaheads_are_merged() {
    // Under LALR the earlier `a` wins after `p x`, though only `q` lets `y` follow it. Bison then rejects the text.
    let rules = "%%\ns: 'p' a 'z' | 'p' c 'y' | 'p' b 'y' | 'q' a 'y' | 'q' b 'z' | 'q' c 'z';\n\
                 a: 'x'; b: 'x'; c: 'x'";
    assert_eq!(tree(rules, "pxy"), "(sp(cx)y)");
    for kind in ["ielr", "\"canonical-lr\"", "{ielr}"] {
        assert_eq!(tree(&format!("%define lr.type {kind}\n{rules}"), "pxy"), "(sp(bx)y)");
    }
}

#[test]
fn the_higher_dprec_wins_only_in_a_glr_parser() {
    let rules = "%%\ns: a 'y' %dprec 1 | b 'y' %dprec 2; a: 'x'; b: 'x'";
    assert_eq!(tree(rules, "xy"), "(s(ax)y)");
    assert_eq!(tree(&format!("%glr-parser\n{rules}"), "xy"), "(s(bx)y)");
    assert_eq!(tree(&format!("%skeleton \"glr.cc\"\n{rules}"), "xy"), "(s(bx)y)");
    // With a cycle, the chart picks.
    assert_eq!(tree(&format!("%glr-parser\n{rules} | c; c: 'z' | c"), "xy"), "(s(bx)y)");
}

#[test]
fn a_sentence_that_yacc_loses_is_accepted() {
    assert_eq!(tree("%%\ns: a 'x' 'y' | 'x' 'z'; a: %empty", "xy"), "(s(a)xy)");
}

#[test]
fn yaccs_choices_take_linear_time() {
    let grammar = Builder::from_text("g.y", "%%\ne: e '-' e | e e | 'n'").load().unwrap();
    let text = "n-n".repeat(10_000);
    assert!(grammar.parser().max_steps(10 * text.len()).parse(&text).is_ok());
}

/// Generated code takes such a reduction to lie within the top frame.
#[test]
fn a_reduction_that_has_beaten_a_shift_still_needs_its_token() {
    let grammar = yacc("%left 'b'\n%%\ns: 'a' 'x' %prec 'b' | 'a' t | s 'b'; t: 'x' 'b'");
    let automaton = &grammar.original.__stages().program.tables.resolved.as_ref().unwrap().automaton;
    let sure = (0..automaton.state_flags.len() as u32).filter_map(|state| automaton.sure_reduction(state));
    assert_eq!(sure.map(|reduction| reduction.pops()).max(), Some(0));
    assert_eq!(grammar.tree("axb"), r#"(s (s "a" "x") "b")"#);
}

#[test]
fn a_conversion_warns_of_the_choices_that_it_cannot_say() {
    let warnings = |text: &str| conversion_warnings("g.y", text);
    assert_eq!(warnings("%left '+'\n%right '^'\n%%\ne: e '+' e | e '^' e | 'n'"), NONE);
    assert_eq!(warnings("%%\ns: s 'x' | 'x'"), NONE);
    assert_eq!(warnings("%left '+'\n%%\ne: sum | 'n';\nsum: e '+' e"), ["conversion 4:6"]);
    assert_eq!(warnings("%left '+'\n%%\ns: e | t; e: e '+' e | 'n';\nt: t t | 'x'"), ["conversion 4:4"]);
}

#[test]
fn grmtools_types_are_passed_over() {
    let text = "%parse-param p: &Pool\n%%\nA->Result<a::B, ()>: B 'x' { Ok(()) };\nB -> (u8, [u8; 2]) : 'y';";
    assert_eq!(tree(text, "yx"), "(A(By)x)");
}

#[test]
fn a_nonterminal_without_rules_matches_nothing() {
    let text = "%nterm <int> later\n%%\ns: 'x' | 'y' later";
    assert_eq!(diagnostics("g.y", text), ["warning undefined 1:14"]);
    yacc(text).check(&["x"], &["y"]);
}

#[test]
fn mistakes_have_their_places() {
    for (text, wanted) in [
        ("%%\na: B", "undefined 2:4"),
        ("%token a\n%%\na: 'x'", "duplicate 3:1"),
        ("%%\na: 'x' { {", "syntax 2:8"),
        ("%{ open", "syntax 1:1"),
        ("%%\na: 'x", "syntax 2:4"),
        ("%%\na: '\\q'", "syntax 2:4"),
        ("%%\na: 'x' %empty", "syntax 2:8"),
        ("%%\na: 'x' %prec ;", "syntax 2:14"),
        ("%%\na: 'x' %dprec b", "syntax 2:15"),
        ("%%\na 'x'", "syntax 2:3"),
        ("%start b\n%%\na: 'x'", "undefined 1:8"),
    ] {
        assert_eq!(diagnostics("g.y", text), [format!("error {wanted}")], "{text}");
    }
}
