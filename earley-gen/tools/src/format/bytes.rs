//! Formats a file in the encoding that it has.

use super::{check_size, format_file};
use crate::faults::error_in;
use earley_gen::Error;
use earley_gen_core::fault::Fault;
use earley_gen_core::source::{Source, Span, decode, encoding_of};

/// As [`format()`](super::format), for the bytes of the file that errors call `name`.
///
/// # Errors
/// Also if they are not valid UTF-8, UTF-16 or UTF-32.
pub fn format_bytes(name: &str, bytes: &[u8]) -> Result<Vec<u8>, Error> {
    check_size(name, bytes.len())?;
    let text = decode(bytes).map_err(|(valid, encoding)| {
        let fault = Fault::invalid_encoding(Span::from(valid.len()..valid.len()), encoding);
        error_in(&Source::new(name.to_owned(), valid), [fault])
    })?;
    let (formatted, (width, is_big_endian, _)) = (format_file(name, &text)?, encoding_of(bytes));
    let [mark, body] = ["\u{feff}", &formatted].map(|text| encode(text, width, is_big_endian));
    // Without a mark, only a first character in ASCII tells the encoding.
    let needs_mark = bytes.starts_with(&mark) || encoding_of(&body) != encoding_of(bytes);
    Ok(if needs_mark { [mark, body].concat() } else { body })
}

fn encode(text: &str, width: usize, is_big_endian: bool) -> Vec<u8> {
    match (width, is_big_endian) {
        (2, true) => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        (2, false) => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        (4, true) => text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        (4, false) => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        _ => text.as_bytes().to_vec(),
    }
}
