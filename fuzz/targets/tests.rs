//! A file for `earley test`.
#![no_main]

use earley_test::__private::{Parsed, Report, Suite};

earley_runtime::include_parser!("json");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let paths = [earley_fuzz::scratch_file("test", bytes)];
    let before = match Suite::read(&paths) {
        Ok(suite) => suite,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    run(&before).update().unwrap();
    let after = Suite::read(&paths).unwrap_or_else(|error| panic!("{error}"));
    assert!(run(&after).is_ok());
    assert!(before.tests().map(|(_, test)| &test.text).eq(after.tests().map(|(_, test)| &test.text)));
});

fn run(suite: &Suite) -> Report<'_> {
    let mut report = Report::default();
    for (file, test) in suite.tests() {
        report.add(file, test, &Parsed::new(Json::parser().untyped().max_steps(100_000), test));
    }
    report
}
