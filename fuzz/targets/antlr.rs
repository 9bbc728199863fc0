#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| earley_fuzz::read(earley_gen::Notation::Antlr, bytes));
