//! ASTs of sampled sentences, against their trees.

use earley_data_tests::{Row, round_trips};

mod files {
    include!(concat!(env!("OUT_DIR"), "/files.rs"));
}

mod random {
    include!(concat!(env!("OUT_DIR"), "/random.rs"));
}

fn assert_round_trips(rows: &[Row]) {
    let faults: Vec<String> =
        rows.iter().filter_map(|row| round_trips(row).into_iter().min_by_key(String::len)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn written_grammars_lose_nothing() {
    assert_round_trips(files::PARSERS);
}

#[test]
fn gaps_that_decide_the_reading_are_found() {
    let (title, _, lower) = files::PARSERS.iter().find(|row| row.0.contains("rivals")).unwrap();
    let texts = &[
        "x<a></a>;x<a><b></b> c</a>;",
        "i a#b;",
        "j a b\nc;",
        "k a=b=c; l a\nb;",
        "m -a;",
        "n y\na y b y\nc;",
        "o a (b) c(d);",
    ];
    assert_round_trips(&[(title, texts, *lower)]);
}

#[test]
fn random_grammars_lose_nothing() {
    assert_round_trips(random::PARSERS);
}
