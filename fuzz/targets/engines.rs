//! A grammar, and after a zero byte a text for it.
#![no_main]

use earley_gen::Grammar;

/// Parsing is cubic at worst.
const MAX_TEXT: usize = 40;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let Some((grammar, text)) = input.split_once('\0').filter(|(_, text)| text.len() <= MAX_TEXT) else {
        return;
    };
    if let Ok(grammar) = Grammar::new(grammar) {
        earley_fuzz::parse(grammar.parser(), text);
    }
});
