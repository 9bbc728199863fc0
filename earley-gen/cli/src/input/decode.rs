//! Decodes an input, and remembers where its bytes were not valid.

use crate::print::Rejection;
use encoding_rs::{DecoderResult, Encoding, UTF_8};
use std::ops::Range;

pub fn encoding_named(name: &str) -> Result<&'static Encoding, String> {
    let label = |name: &str| Encoding::for_label_no_replacement(name.as_bytes());
    let unknown =
        || "no such encoding; some are utf-8, utf-16le, latin1, windows-1251 and shift_jis".to_owned();
    label(name).or_else(|| label(&name.replace('-', ""))).ok_or_else(unknown)
}

pub struct Decoded {
    text: String,
    encoding: &'static Encoding,
    /// For each run of invalid bytes, the position of its replacement in `text`, and its first byte.
    faults: Vec<(usize, u8)>,
}

impl Decoded {
    /// A byte-order mark overrides `encoding`. That of UTF-8 stays, so that spans are offsets into the file.
    pub fn new(bytes: Vec<u8>, encoding: &'static Encoding) -> Self {
        let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((encoding, 0));
        if encoding != UTF_8 {
            return Self::convert(&bytes[mark..], encoding);
        }
        match String::from_utf8(bytes) {
            Ok(text) => Self { text, encoding, faults: Vec::new() },
            Err(error) => Self::convert(error.as_bytes(), encoding),
        }
    }

    fn convert(bytes: &[u8], encoding: &'static Encoding) -> Self {
        let (mut decoder, mut done) = (encoding.new_decoder_without_bom_handling(), 0);
        let (mut text, mut faults) = (String::new(), Vec::new());
        let mut buffer = "\0".repeat(4096);
        loop {
            let (result, read, written) =
                decoder.decode_to_str_without_replacement(&bytes[done..], &mut buffer, true);
            done += read;
            text.push_str(&buffer[..written]);
            match result {
                DecoderResult::InputEmpty => return Self { text, encoding, faults },
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(length, after) => {
                    faults.push((text.len(), bytes[done - usize::from(length + after)]));
                    text.push('?');
                }
            }
        }
    }

    pub fn whole(&self) -> Result<&str, Rejection> {
        self.piece(0..self.text.len())
    }

    /// `\n`, `\r\n` and `\r` each end a line.
    pub fn lines(&self) -> impl Iterator<Item = Result<&str, Rejection>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let rest = self.text.get(start..).filter(|rest| !rest.is_empty())?;
            let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
            let line = start..start + length;
            start = line.end + if rest[length..].starts_with("\r\n") { 2 } else { 1 };
            Some(self.piece(line))
        })
    }

    fn piece(&self, span: Range<usize>) -> Result<&str, Rejection> {
        let first = self.faults.get(self.faults.partition_point(|&(at, _)| at < span.start));
        let Some(&(at, byte)) = first.filter(|(at, _)| span.contains(at)) else {
            return Ok(&self.text[span]);
        };
        let message = format!(
            "the byte 0x{byte:02X} is not valid {} here; `--encoding` names another encoding",
            self.encoding.name()
        );
        Err(Rejection::after(&self.text[span.start..at], 1, "encoding", message))
    }
}
