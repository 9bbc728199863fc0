//! `|=`.

use crate::{alone, diamond, over};

const SUMS: &str = r#"e = /[0-9]/ -> digit > %left e "+" e -> sum;"#;

#[test]
fn alternatives_go_at_above_or_below_a_level() {
    over(SUMS, r#"e |= %at sum e "-" e;"#).gives("1-2+3", "(e (e (e 1) - (e 2)) + (e 3))");
    over(SUMS, r#"e |= %above sum %left e "*" e;"#).gives("1+2*3", "(e (e 1) + (e (e 2) * (e 3)))");
    over(SUMS, r#"e |= %below sum %right e "=" e;"#).gives("1+2=3", "(e (e (e 1) + (e 2)) = (e 3))");
    over(SUMS, r#"e |= e "!";"#).gives("1+2!", "(e (e 1) + (e (e 2) !))");
    let two = over(SUMS, r#"e |= %below digit %right e "^" e > "-" e;"#);
    two.gives("-1^2+3", "(e (e - (e (e 1) ^ (e 2))) + (e 3))");
    over(r#"e = "n" -> n;"#, r#"e |= %below n %right e "^" e;"#)
        .gives("n^n^n", "(e (e n) ^ (e (e n) ^ (e n)))");
}

#[test]
fn an_addition_may_come_before_what_it_needs() {
    let project =
        alone(&format!(r#"e |= %at product e "/" e; e |= %above sum %left e "*" e -> product; {SUMS}"#));
    project.gives("1+2/3", "(e (e 1) + (e (e 2) / (e 3)))");
}

#[test]
fn what_is_added_ranks_where_it_is_written() {
    over("s = a | b; a = /a/; b = /[xb]/;", "a |= /[xc]/;").gives("x", "(s (b x))");
    over(r#"%prefer longest; s = a; a = "x"; b = "x";"#, "s |= b;").gives("x", "(s (a x))");
}

#[test]
fn a_template_takes_additions_with_its_own_parameters() {
    let lib = r#"s = t<"a">; t<X> = X;"#;
    over(lib, r#"t<X> |= "[" X "]";"#).gives("[a]", "(s (t [ a ]))");
    over(lib, "t<Y> |= Y Y;").reports(&["template main:2:1"]);
    over(lib, r#"t |= "b";"#).reports(&["template main:2:1"]);
}

#[test]
fn an_override_drops_only_the_additions_that_it_has_imported() {
    let (lib, sides) = (r#"s = "s";"#, [r#"s |= "l";"#, r#"%override s = "r";"#]);
    diamond(lib, sides, "").gives("l", "(s l)");
    let project = diamond(lib, sides, r#"%override s = "m"; s |= "n";"#);
    project.refuses("l");
    project.gives("n", "(s n)");
    diamond(lib, [sides[0]; 2], "").gives("l", "(s l)");
}

#[test]
fn a_misplaced_addition_is_refused() {
    let lib = r#"e = N > %left e "+" e -> op > %left e "-" e -> op; %token N = /n/;"#;
    for (main, wanted) in [
        (r#"f |= "f";"#, "undefined main:2:1"),
        (r#"N |= "m";"#, "undefined main:2:1"),
        (r#"e |= %at sum "m";"#, "undefined main:2:10"),
        (r#"e |= %at op "m";"#, "level main:2:10"),
        (r#"e |= "m" > "k";"#, "level main:2:1"),
        (r#"e |= %left e "*" e;"#, "level main:2:1"),
        (r#"e |= %at "m";"#, "syntax main:2:10"),
    ] {
        over(lib, main).reports(&[wanted]);
    }
}

#[test]
fn an_anchor_that_a_broken_addition_may_name_is_not_reported() {
    over(SUMS, r#"e |= ) -> group; e |= %at group "m";"#).reports(&["syntax main:2:6"]);
    over(SUMS, r#"e |= ) -> group; e |= %at other "m";"#)
        .reports(&["syntax main:2:6", "undefined main:2:27"]);
}
