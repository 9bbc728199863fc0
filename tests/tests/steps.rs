//! How the steps of the automaton and of the chart grow with the text.

use earley_gen::Grammar;
use earley_runtime::__private::{Work, testing, testing::Mode};

/// The exponents by which the steps grow, in each mode, when `size` doubles.
fn growth(grammar: &str, size: usize, text: impl Fn(usize) -> String) -> [f64; 2] {
    let grammar = Grammar::new(grammar).unwrap();
    [Mode::Tables, Mode::Chart].map(|mode| {
        let [small, large] = [text(size), text(size * 2)].map(|text| {
            let mut work = Work::default();
            testing::parse_by(grammar.parser(), &text, mode, &mut work).unwrap();
            assert!(
                work.steps >= text.len(),
                "{mode:?} counts {} steps for {} tokens",
                work.steps,
                text.len()
            );
            work.steps as f64
        });
        (large / small).log2()
    })
}

/// The text is `before` repeated, `middle`, and `after` repeated.
fn assert_degree(degree: f64, size: usize, cases: &[(&str, [&str; 3])]) {
    for (grammar, [before, middle, after]) in cases {
        let exponents = growth(grammar, size, |size| before.repeat(size) + middle + &after.repeat(size));
        assert!(exponents.iter().all(|&exponent| exponent < degree + 0.1), "{grammar}: {exponents:?}");
    }
}

#[test]
fn linear_on_lr_grammars() {
    let cases = [
        (r#"s = s "a" | "a";"#, ["a", "", ""]),
        (r#"s = "a" s | "a";"#, ["a", "", ""]),
        (r#"s = "a" s | %empty;"#, ["a", "", ""]),
        (r#"s = "a"* "b";"#, ["a", "b", ""]),
        (r#"s = "(" s ")" | %empty;"#, ["(", "", ")"]),
        (r#"e = e "+" t | t; t = t "*" f | f; f = "(" e ")" | "n";"#, ["n*(n+", "n", ")*n"]),
        (r#"s = a | b; a = "x" a "y" | "a"; b = "x" b "y" "y" | "b";"#, ["x", "b", "yy"]),
        // Right recursion that one token of lookahead cannot settle: plain, mutual, inlined, before an empty rule.
        (r#"s = l "a" "b"; l = "a" l | %empty;"#, ["a", "b", ""]),
        (r#"s = l "a" "a" "b"; l = "a" m | %empty; m = n; n = "a" l | %empty;"#, ["a", "b", ""]),
        (r#"s = _l "a" "b"; _l = "a" _l?;"#, ["a", "b", ""]),
        (r#"s = l "a" "b"; l = "a" l e | %empty; e = %empty;"#, ["a", "b", ""]),
        (r#"s = l "a" "b"; l = e "a" l | %empty; e = %empty;"#, ["a", "b", ""]),
        // A grammar of grammars, whose rules have no terminator, is LR(2).
        (r#"g = r*; r = "n" "=" b; b = "n" b | %empty;"#, ["n=nn", "", "n"]),
        (r#"s = (x "a" "a" "b" | y "a" "a" "c")*; x = "a"; y = "a";"#, ["aaabaaac", "", ""]),
    ];
    assert_degree(1.0, 400, &cases);
}

#[test]
fn linear_on_precedence_rules() {
    let grammar = r#"e = "n" | "(" e ")" > e "!" > %right e "^" e > "-" e > %left e "*" e > %left e "+" e | e "-" e
                       > %nonassoc e "<" e > %right e "?" e ":" e > "~" e > e ";" > %right e "=" e;"#;
    let texts = [
        ["n+", "n", ""],
        ["n^", "n", ""],
        ["-", "n", "!"],
        ["n^-", "n", "*n"],
        ["n*~", "n", ""],
        ["n<~", "n", ";"],
        ["n+n*n^n=", "n", "-n"],
        ["n?n:", "n", ""],
        ["n?", "n", ":n"],
        ["(n+", "n", ")*n"],
        ["", "n", ";*n"],
    ];
    assert_degree(1.0, 200, &texts.map(|text| (grammar, text)));
    assert_degree(1.0, 200, &[(r#"e = "n" > %left e e > %right e ">" e;"#, ["nn>", "n", "n"])]);
}

#[test]
fn at_most_quadratic_on_unambiguous_grammars() {
    let cases = [
        (r#"s = "a" s "a" | "b" s "b" | %empty;"#, ["a", "", "a"]),
        (r#"s = "a" s "a" | "a";"#, ["a", "a", "a"]),
        (r#"s = l r; l = l "a" | %empty; r = "a" r "b" | "a" "b";"#, ["aa", "", "b"]),
        (r#"s = e s "b" | "a"; e = %empty;"#, ["", "a", "b"]),
        (r#"s = "a"* p; p = "a" p "a" | "b" | "a" q "c"; q = "a"+;"#, ["aa", "b", "a"]),
    ];
    assert_degree(2.0, 80, &cases);
}

#[test]
fn cubic_where_every_bracketing_is_a_reading() {
    let [_, by_chart] = growth(r#"%prefer longest; X = X X | "a";"#, 50, |size| "a".repeat(size));
    assert!((2.7..3.1).contains(&by_chart), "{by_chart}");
    // Longer alternatives cost no more, since the forest is binarised.
    assert_degree(3.1, 30, &[(r#"%prefer longest; X = X X X X | X X | "a";"#, ["a", "", ""])]);
}
