//! A grammar, and after each zero byte the next text of a document.
#![no_main]

use earley_gen::Grammar;

/// Parsing is cubic at worst.
const MAX_TEXT: usize = 48;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut parts = input.split('\0');
    let Some(Ok(grammar)) = parts.next().map(Grammar::new) else { return };
    let Ok(mut document) = grammar.parser().__traced_document(String::new(), 1) else { return };
    for text in parts.filter(|text| text.len() <= MAX_TEXT).take(6) {
        let old = document.text();
        let start = shared(old.chars(), text.chars());
        let end = shared(old[start..].chars().rev(), text[start..].chars().rev());
        let outcome = document.edit(start..old.len() - end, &text[start..text.len() - end]);
        match grammar.parser().recover(text) {
            Ok(fresh) => assert!(document.tree() == fresh.tree() && document.errors() == fresh.errors()),
            Err(_) => assert!(outcome.is_err()),
        }
    }
});

/// The bytes of the characters that both start with.
fn shared(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).map(|(one, _)| one.len_utf8()).sum()
}
