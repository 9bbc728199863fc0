//! Decodes an input, and remembers where its bytes were not valid.

use super::encoding::Encoding;
use crate::print::Rejection;
use std::ops::Range;

pub struct Decoded {
    text: String,
    encoding: Encoding,
    /// For each run of invalid bytes, the position of its replacement in `text`, and its first byte.
    faults: Vec<(usize, u8)>,
    /// What the bytes look like. A grammar may be about zero bytes, so that counts only once the text is rejected.
    suggested: Option<Encoding>,
}

impl Decoded {
    /// A byte-order mark overrides `encoding`. That of UTF-8 stays, so that spans are offsets into the file.
    pub fn new(bytes: Vec<u8>, encoding: Encoding) -> Self {
        let (encoding, mark) = Encoding::of_mark(&bytes).unwrap_or((encoding, 0));
        let suggested =
            Encoding::suggested_by_zeros(&bytes).filter(|_| mark == 0 && encoding == Encoding::UTF_8);
        let (text, faults) = match encoding == Encoding::UTF_8 {
            true => String::from_utf8(bytes)
                .map_or_else(|error| encoding.convert(error.as_bytes()), |text| (text, Vec::new())),
            false => encoding.convert(&bytes[mark..]),
        };
        Self { text, encoding, faults, suggested }
    }

    /// A likely reason for a rejection.
    pub fn hint(&self) -> Option<String> {
        let name = self.suggested?.name();
        Some(format!(
            "the input looks like {name} without a byte-order mark; `--encoding {}` reads it so",
            name.to_ascii_lowercase()
        ))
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
