//! What one parse may take.

use crate::error::{Error, ErrorKind};
use alloc::format;

/// The forest may hold this many links, and [`LINKS_PER_BYTE`] more for each byte of text.
const BASE_LINKS: usize = 1 << 25;
const LINKS_PER_BYTE: usize = 32;
/// A node, and a token that is under way, take as much.
pub(crate) const BYTES_PER_LINK: usize = 16;

/// A tree may hold this many entries, and [`ENTRIES_PER_BYTE`] more for each byte of text.
const BASE_ENTRIES: usize = 1 << 25;
const ENTRIES_PER_BYTE: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Budget {
    pub steps: usize,
    pub bytes: usize,
}

/// What a parse took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// Items tried, forest links made, tree entries written, and bytes that the lexer took in long reads.
    pub steps: usize,
    /// Conflicts that a probe settled, and those that the forks followed.
    pub probes: usize,
    pub forks: usize,
    /// How often `%prefer` dropped one of two forks.
    pub merges: usize,
    /// How often a token proved unacceptable, and the lexer read again without it.
    pub rereads: usize,
    /// How often the automaton left a text to the chart.
    pub charts: usize,
}

impl Budget {
    pub const ENDLESS: Self = Self { steps: usize::MAX, bytes: usize::MAX };

    /// The error is placed `at` this byte of the text.
    #[inline]
    pub fn check(self, text: &str, at: u32, steps: usize, bytes: usize) -> Result<(), Error> {
        if steps <= self.steps && bytes <= self.bytes { Ok(()) } else { Err(self.refusal(text, at, steps)) }
    }

    /// How many entries of a tree it allows. Each is a step.
    pub fn entries(self, text: &str) -> usize {
        self.steps.min(self.bytes / size_of::<crate::tree::Entry>()).min(most_entries(text))
    }

    /// The same check for a tree alone.
    pub fn check_tree(self, text: &str, tree: &crate::tree::Builder) -> Result<(), Error> {
        let (at, limit) = (tree.last_end as usize, most_entries(text));
        if tree.entries.len() > limit {
            let message = format!("the tree passes the limit of {limit} nodes and tokens");
            return Err(Error::new(ErrorKind::Limit, text, at..at, message));
        }
        self.check(text, tree.last_end, tree.entries.len(), size_of_val(&tree.entries[..]))
    }

    #[cold]
    fn refusal(self, text: &str, at: u32, steps: usize) -> Error {
        let (limit, unit) =
            if steps > self.steps { (self.steps, "steps") } else { (self.bytes, "bytes of memory") };
        let message = format!("the text passes the limit of {limit} {unit}");
        Error::new(ErrorKind::Limit, text, at as usize..at as usize, message)
    }
}

fn most_entries(text: &str) -> usize {
    text.len().saturating_mul(ENTRIES_PER_BYTE).saturating_add(BASE_ENTRIES).min(u32::MAX as usize)
}

/// The limit that holds without a budget too.
#[inline]
pub(crate) fn check_links(text: &str, at: u32, links: usize) -> Result<(), Error> {
    let limit = text.len().saturating_mul(LINKS_PER_BYTE).saturating_add(BASE_LINKS).min(1 << 30);
    if links <= limit {
        return Ok(());
    }
    let message = format!("the text is so ambiguous that its forest passes the limit of {limit} links");
    Err(Error::new(ErrorKind::Limit, text, at as usize..at as usize, message))
}
