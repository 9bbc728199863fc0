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
fn random_grammars_lose_nothing() {
    assert_round_trips(random::PARSERS);
}
