//! Every grammar that we have, with random blanks and comments between its lexemes.

use crate::{files_of_project, format, root};
use earley_gen_core::fault::Faults;
use earley_gen_core::notation::{self, lexer};
use earley_gen_core::source::Source;
use fastrand::Rng;
use std::fs;

const BLANKS: [&str; 6] = [" ", "  ", "\t", "\n", "\n    ", " \n\t"];
/// `#` stands for a number.
const COMMENTS: [&str; 9] = [
    " // <#>\n",
    "\n// <#>\n",
    " /// <#>\n",
    "\n\n/// <#>\n\n",
    " /* <#> */ ",
    " /* <#> */\n",
    "\n/* <#> */",
    " /* <#>\n // * / */ ",
    "\n\n",
];

/// Those of the files, the cases and the manual that have no syntax error.
fn grammars() -> Vec<String> {
    let read = |path| fs::read_to_string(path).unwrap_or_default();
    let mut all: Vec<String> = files_of_project("earley").into_iter().map(read).collect();
    let cases =
        files_of_project("toml").into_iter().filter(|path| path.starts_with(root().join("tests/cases")));
    for (paths, opener, closer) in
        [(cases.collect(), "grammar = '''", "'''"), (files_of_project("md"), "```earley", "```")]
    {
        for text in paths.into_iter().map(read) {
            all.extend(
                text.split(opener).skip(1).filter_map(|rest| Some(rest.split_once(closer)?.0.to_owned())),
            );
        }
    }
    all.retain(|text| meaning(text).is_some());
    assert!(all.len() > 300, "{}", all.len());
    all
}

/// All that the reader makes of a text, doc comments included, but for the places.
fn meaning(text: &str) -> Option<String> {
    let mut faults = Faults::default();
    let file = notation::read(&Source::new(String::new(), text.to_owned()), &mut faults);
    faults.stop_at_errors().ok()?;
    let shown = format!("{file:?}").replace("start: ", "end: ");
    Some(shown.split("end: ").map(|rest| rest.trim_start_matches(|it: char| it.is_ascii_digit())).collect())
}

/// The lexemes of `text`, with a `gap` before each and after the last.
fn scattered(text: &str, mut gap: impl FnMut() -> String) -> String {
    let (mut lexemes, mut scattered) = (lexer::lex(text, lexer::next).0, String::new());
    while !lexemes.is_done() {
        let (last, next) = (lexemes.last_span(), lexemes.span());
        let is_in_code = last.end == next.start && [last, next].iter().any(|span| &text[span.range()] == "-");
        scattered.extend((!is_in_code).then(&mut gap));
        scattered += &text[next.range()];
        lexemes.at += 1;
    }
    scattered + &gap()
}

fn numbers(text: &str) -> Vec<usize> {
    text.split(" <").filter_map(|rest| rest.split_once('>')?.0.parse().ok()).collect()
}

#[test]
fn the_blanks_between_lexemes_make_no_difference() {
    let mut random = Rng::with_seed(1);
    for text in grammars() {
        let wanted = format(&scattered(&text, || " ".into())).unwrap();
        assert_eq!(format(&scattered(&text, || random.choice(BLANKS).unwrap().into())).unwrap(), wanted);
    }
}

#[test]
fn comments_and_meaning_are_kept_and_a_second_run_changes_nothing() {
    let mut random = Rng::with_seed(2);
    for original in grammars() {
        for rarity in [None, Some(2), Some(12)] {
            let mut count = 0;
            let text = rarity.map_or(original.clone(), |rarity| {
                scattered(&original, || {
                    let mut gap = random.choice(BLANKS).unwrap().to_owned();
                    while random.u32(..rarity) == 0 {
                        count += 1;
                        gap += &random.choice(COMMENTS).unwrap().replace('#', &count.to_string());
                    }
                    gap
                })
            });
            let formatted = format(&text).unwrap_or_else(|error| panic!("{text}\n{error}"));
            assert_eq!(numbers(&formatted), numbers(&text), "{text}");
            assert_eq!(meaning(&formatted), meaning(&text), "{text}");
            assert_eq!(format(&formatted).unwrap(), formatted, "{text}");
        }
    }
}
