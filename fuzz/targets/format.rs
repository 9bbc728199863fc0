//! A grammar file for `earley fmt`.
#![no_main]

use earley_gen::Grammar;
use earley_tools::format::format;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let loads = Grammar::new(text).is_ok();
    match format(text) {
        Ok(formatted) => {
            assert_eq!(format(&formatted).ok().as_ref(), Some(&formatted));
            assert_eq!(Grammar::new(&formatted).is_ok(), loads);
        }
        Err(error) => assert!(!loads, "{error}"),
    }
});
