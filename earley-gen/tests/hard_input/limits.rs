//! Past each limit of `docs/limits.md`, a grammar is refused with that limit.

use earley_gen::Builder;

#[track_caller]
fn assert_refused(file: &str, grammar: &str, limit: usize) {
    let Err(error) = Builder::from_text(file, grammar).allow("ambiguous").generate() else {
        panic!("{file} is taken")
    };
    let wanted = format!("passes the limit of {limit}");
    let names_it = |it: &earley_gen::Diagnostic| {
        it.message().ends_with(&wanted) && ["limit", "template"].contains(&it.code())
    };
    assert!(error.diagnostics().iter().any(names_it), "{file}: {error}");
}

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[test]
fn the_size_of_a_file() {
    assert_refused("g.earley", &" ".repeat((1 << 25) + 1), 1 << 25);
}

#[test]
fn flags_that_multiply() {
    let flags = |count| numbered(count, |at| format!("%flag f{at};"));
    assert_refused("g.earley", &(flags(65) + "s = \"a\";"), 64);
    let rules = numbered(40, |at| format!("r{at} = \"a\" r{0}[+f{at}] | \"b\" r{0};", at + 1));
    let tests = numbered(40, |at| format!("(&f{at} \"x\")? "));
    assert_refused("g.earley", &format!("{}{rules} r40 = {tests};", flags(40)), 10_000);
}

#[test]
fn guards_and_skips_that_multiply() {
    assert_refused("g.earley", &format!("s = !({}) \"a\";", "(\"a\" | \"b\") ".repeat(30)), 1_000);
    assert_refused("g.earley", &format!("s = {}\"a\";", "!".repeat(20_000)), 100);
    let chain = numbered(200, |at| format!("_r{at} = _r{};", at + 1));
    assert_refused("g.earley", &format!("s = !_r0 \"a\"; {chain} _r200 = \"b\";"), 100);
    let independent = numbered(30, |at| format!("&(/a+/ /.{{{at}}}x/) \"a\" \"{at}\" | "));
    assert_refused("g.earley", &format!("s = {independent} \"b\";"), 20_000);
    let sets = numbered(40, |at| format!("%skip \"#{at};\" in r{at}; r{at} = \"a\" r{};", at + 1));
    assert_refused("g.earley", &format!("{sets} r40 = \"b\";"), 32);
}

#[test]
fn nesting() {
    let nested = |opener: &str, closer: &str| opener.repeat(20_000) + "\"a\"" + &closer.repeat(20_000);
    assert_refused("g.earley", &format!("s = {};", nested("(", ")")), 100);
    assert_refused("g.earley", &format!("s = /{}/;", nested("(", ")")), 100);
    assert_refused("g.earley", &format!("t<X> = X; s = {};", nested("t<", ">")), 100);
    assert_refused("g.abnf", &format!("s = {}", nested("[", "]")), 100);
    assert_refused("g.ebnf", &format!("s ::= {}", nested("(", ")")), 100);
}

#[test]
fn templates() {
    let chain = numbered(200, |at| format!("t{at}<X> = t{}<X>;", at + 1));
    assert_refused("g.earley", &format!(r#"s = t0<"a">; {chain} t200<X> = X;"#), 100);
    let tree = numbered(20, |at| format!(r#"t{at}<X> = t{0}<X "a"> t{0}<X "b">;"#, at + 1));
    assert_refused("g.earley", &format!(r#"s = t0<"a">; {tree} t20<X> = X;"#), 10_000);
}

#[test]
fn states_of_the_lexer_and_of_a_rule() {
    assert_refused("g.earley", "s = /[ab]*a[ab]{30}/;", 20_000);
    assert_refused("g.abnf", r#"s = *("a" / "b") "a" 30(%s"a" / %s"b" / "a" / "b")"#, 20_000);
    assert_refused("g.ebnf", &format!(r#"s ::= ([ab]* "a" {}) - "b""#, "[ab] ".repeat(30)), 2_000);
}

#[test]
fn what_is_written_out() {
    assert_refused("g.earley", "s = /((a{1000}){1000}){1000}/;", 100_000);
    assert_refused("g.abnf", r#"s = 1000(1000(1000"a"))"#, 1_000_000);
    assert_refused("g.abnf", r#"s = 0*100000["a"]"#, 4_000_000);
    let levels = numbered(20_000, |at| format!(r#"> %left e "o{at}" e "#));
    assert_refused("g.earley", &format!(r#"e = "a" {levels};"#), 1_000_000);
    let doubling = numbered(60, |at| format!("t{at} = t{0} t{0};", at + 1));
    assert_refused("g.earley", &format!(r#"{doubling} t60 = "a"?;"#), 1_000_000);
    assert_refused("g.earley", &format!("s = {};", numbered(4_095, |at| format!(r#"l{at}:"a" "#))), 4_094);
}

#[test]
fn generated_code() {
    let rules = numbered(20_001, |at| format!(r#"r{at} = "a";"#));
    assert_refused("g.earley", &format!("%allow unreachable; {rules}"), 20_000);
}

#[test]
fn diagnostics_of_one_kind() {
    let error = Builder::from_text("g.ebnf", "a ::= @ ".repeat(5_000)).load().unwrap_err();
    let [.., last] = error.diagnostics() else { panic!() };
    assert_eq!((error.diagnostics().len(), last.line(), last.column()), (1_000, 1, 999 * 8 + 7));
    assert!(last.to_string().contains("pass the limit of 1000"), "{last}");
}

#[test]
fn a_cycle_does_not_hide_a_huge_empty_tree() {
    let doubling = |depth: usize| {
        let rules = (0..depth).map(|at| format!("r{at} = r{next} r{next} | r0;", next = at + 1));
        earley_gen::Grammar::new(&format!("{} r{depth} = %empty;", rules.collect::<String>()))
    };
    assert!(doubling(10).is_ok());
    assert!(doubling(30).unwrap_err().to_string().contains("nodes in this rule's empty tree"));
}
