//! `%fragment`.

use crate::{alone, over};

#[test]
fn a_fragment_serves_every_kind_of_pattern() {
    let project = over(
        "%fragment D = /[0-9]/; %fragment B = / /;",
        "%skip /(?&B)+/; %word D = /(?&D)+/; s = D /x(?&D)/;",
    );
    project.gives("12  x3", "(s 12 x3)");
    assert!(project.builder().skip("#(?&D)").load().unwrap().parser().parse("1#2x3").is_ok());
    assert!(alone(r#"%fragment D = /0/; s = !/(?&D)/ /[0-9]/;"#).builder().load().is_ok());
    alone("%fragment D = /0/; %token N = /(?&D)+/; s = /(?&D)+/;").gives("00", "(s 00)");
}

#[test]
fn a_fragment_keeps_its_groups_and_flags_to_itself() {
    alone("%fragment A = /(?<n>a)/; s = /(?&A)(?&A)(?<n>b)/;").gives("aab", "(s aab)");
    let project = alone("%fragment A = /(?i)a/; s = /(?&A)b/;");
    project.gives("Ab", "(s Ab)");
    project.refuses("AB");
    alone("%fragment A = /(?x) a \\  # one\n b # two/; s = /(?&A) c/;").gives("a b c", "(s a b c)");
    alone("%fragment A = /a #/; s = /(?x) (?&A) b # (?&NONE)/;").gives("a #b", "(s a #b)");
    alone("%fragment A = /a/; s = /(?i)(?&A)/;").gives("A", "(s A)");
}

#[test]
fn what_only_looks_like_a_use_is_none() {
    alone(r"s = /[(?&A)]+/;").gives("(?&A)", "(s (?&A))");
    alone(r"s = /(\(?&A)/;").gives("(&A", "(s (&A)");
}

#[test]
fn errors_stand_at_their_cause_and_only_there() {
    over("%fragment A = /é[/;", "s = /(?&A)/;").reports(&["pattern lib:1:17"]);
    over("%fragment A = /a/;", "s = /(?&A)$/;").reports(&["pattern main:2:11"]);
    over("%fragment A = /a(?&B)/;", "s = /(?&A)/; %token B = /b/;").reports(&["undefined lib:1:17"]);
    over("%fragment A = /a(?&B)/;", "s = /(?&A)/; %fragment B = /(?&A)/;").reports(&["pattern lib:1:17"]);
    over("%fragment A = /a?/;", "s = /(?&A)/;").reports(&["empty-token main:2:5"]);
    over("%fragment é = /a./;", "s = /(?-u)(?&é)/;").reports(&["pattern main:2:5"]);
    over("%fragment A = \"a\";", "s = /(?&A)/;").reports(&["syntax lib:1:15"]);
}

#[test]
fn growth_stops_at_a_limit() {
    let chain = |count: usize, body: fn(usize) -> String| {
        let links: String =
            (0..count).map(|at| format!("%fragment F{} = /{}/;\n", at + 1, body(at))).collect();
        alone(&format!("{links}%fragment F0 = /a/; s = /(?&F{count})/;"))
    };
    chain(80, |at| format!("(?&F{at})(?&F{at})")).reports(&["limit main:14:17"]);
    chain(5_000, |at| format!("(?&F{at})")).reports(&["limit main:101:18"]);
}
