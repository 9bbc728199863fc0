//! A lex file, after a zero byte its yacc file.
#![no_main]

use earley_gen::{Builder, Notation};

/// For an input without a zero byte.
const YACC: &[u8] = b"%token A B\n%%\ns: %empty | s A | s B | s '0';\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let lexer = earley_fuzz::scratch_file("l", parts.next().unwrap_or_default());
    let yacc = Builder::from_text("fuzzed", parts.next().unwrap_or(YACC)).notation(Notation::Yacc);
    earley_fuzz::read_by(&yacc.with(lexer));
});
