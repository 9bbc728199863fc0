//! Turns a position in a text into a location: a line and a column.

use crate::base::characters::is_line_end;
use crate::lexer::text_start;
use alloc::vec::Vec;

/// A count within a block fits a byte, so the compiler counts a whole vector of bytes at once.
const BLOCK: usize = 224;

/// Locates many positions in one text, without reading it from the start for each.
#[doc(hidden)]
#[derive(Default)]
pub struct Lines {
    /// The line and column at the start of each block so far.
    block_starts: Vec<(u32, u32)>,
}

impl Lines {
    /// As [`line_and_column`].
    pub fn locate(&mut self, text: &str, offset: usize) -> (usize, usize) {
        if self.block_starts.is_empty() {
            // A byte-order mark is in column 0, so that the character after it is in column 1.
            self.block_starts.push((1, u32::from(text_start(text) == 0)));
        }
        for block in self.block_starts.len() - 1..offset / BLOCK {
            let next = advance(self.block_starts[block], text, block * BLOCK, (block + 1) * BLOCK);
            self.block_starts.push(next);
        }
        let (line, column) = advance(self.block_starts[offset / BLOCK], text, offset / BLOCK * BLOCK, offset);
        (line as usize, column.max(1) as usize)
    }
}

/// The line and column of a byte of `text`, as errors give them. It reads the text up to there.
///
/// Both count from 1, columns in characters. `\n`, `\r\n` and `\r` each end a line, and a byte-order mark is no column.
///
/// ```
/// assert_eq!(earley_runtime::line_and_column("a\r\né = 1", 6), (2, 3));
/// ```
pub fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    Lines::default().locate(text, offset.min(text.len()))
}

/// The index of the first `\n` or `\r`.
pub(crate) fn first_line_end(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&byte| is_line_end(byte))
}

/// The location of the position `end`, given that of `at`. They are at most a block apart.
fn advance((line, column): (u32, u32), text: &str, at: usize, end: usize) -> (u32, u32) {
    let bytes = text.as_bytes();
    let ends_line =
        |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    let lines = match count(&bytes[at..end], |byte| byte == b'\r') {
        0 => count(&bytes[at..end], |byte| byte == b'\n'),
        _ => (at..end).filter(ends_line).count() as u32,
    };
    let last_end = if lines == 0 { None } else { (at..end).rfind(ends_line) };
    let (start, column) = last_end.map_or((at, column), |last| (last + 1, 1));
    (line + lines, column + count(&bytes[start..end], |byte| !(0x80..0xc0).contains(&byte)))
}

fn count(block: &[u8], is_counted: impl Fn(u8) -> bool) -> u32 {
    block.iter().fold(0_u8, |count, &byte| count.wrapping_add(u8::from(is_counted(byte)))).into()
}
