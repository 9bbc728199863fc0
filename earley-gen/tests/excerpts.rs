//! A diagnostic's marks stand under the right characters, whatever the line holds.

fn lines(grammar: &str) -> Vec<String> {
    earley_gen::Grammar::new(grammar).unwrap_err().to_string().lines().map(str::to_owned).collect()
}

#[test]
fn tabs_and_wide_characters_keep_the_mark_in_place() {
    let lines = lines("s = a;\ra =\t\"日本\u{1b}\" oops;\r\n");
    assert_eq!(
        lines[1..5],
        [" --> grammar.earley:2:11", "  |", "2 | a =    \"日本\u{fffd}\" oops;", "  |                ^^^^"]
    );
}

#[test]
fn a_long_line_is_cut_around_the_mark() {
    let items = "\"é\" ".repeat(5_000);
    let lines = lines(&format!("s = {items}oops {items};"));
    assert!(lines[3].starts_with("1 | ...") && lines[3].ends_with("...") && lines[3].chars().count() < 180);
    assert_eq!(lines[3].split("oops").next().unwrap().chars().count(), lines[4].find("^^^^").unwrap());
}

#[test]
fn marks_far_apart_each_show_their_line() {
    let lines = lines(&format!("s = \"a\";{}s = \"b\";", "\n".repeat(11)));
    let expected = [" 1 | s = \"a\";", "   | - first defined here", "...", "12 | s = \"b\";", "   | ^"];
    assert_eq!(lines[3..], expected);
}
