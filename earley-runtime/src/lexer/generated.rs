//! What a generated scanner runs on.
//!
//! Its states are functions. Each gets the text from the start of the token on, and how much of it has been read.

use super::Lexer;
pub use super::runs::end_of_run;
use crate::base::bits;
use crate::base::ids::{NO_MATCH, TokenKind};

/// What a state's function has found, and its length so far. As a plain pair it is returned in registers.
///
/// The first number is a token, `IF_ALLOWED` plus a token, `SKIP`, `SKIP + 1` for the tables, or `AGAIN` plus an index.
#[derive(Clone, Copy)]
pub struct Found(u32, usize);

// These lie past the numbers of all tokens.
const IF_ALLOWED: u32 = 1 << 29;
const SKIP: u32 = 1 << 30;
const AGAIN: u32 = SKIP + 2;

/// A rare case: the tables read this token.
pub const BY_TABLES: Found = Found(SKIP + 1, 0);

/// So many bytes have been read, and nothing ends after the last token or skip that did.
#[inline(always)]
pub fn nothing(length: usize) -> Found {
    Found(BY_TABLES.0, length)
}

#[inline(always)]
pub fn token(token: TokenKind, length: usize) -> Found {
    Found(token.0, length)
}

/// The token if it is allowed. If it is not, a shorter one may be.
///
/// The test comes later, in one place. Made here, each would be hoisted out of the loop over skips, and run for every token.
#[inline(always)]
pub fn if_allowed(token: TokenKind, length: usize) -> Found {
    Found(IF_ALLOWED + token.0, length)
}

#[inline(always)]
pub fn skip(length: usize) -> Found {
    Found(SKIP, length)
}

/// The token goes on in `state`, which a loop calls. A direct call could overflow the stack on a long token.
#[inline(always)]
pub fn again(state: u32, length: usize) -> Found {
    Found(AGAIN + state, length)
}

/// The function of a state.
pub type ScannerState<const N: usize> = fn(&[u8], usize, &[u32; N]) -> Found;

/// Marks a token of one byte that is known to end there only before an ASCII letter or a space.
pub const BEFORE_WORD: u32 = 1 << 20;

impl Lexer<'_> {
    /// Reads the next byte as a token, if `tokens` has an allowed one for it.
    #[inline(always)]
    pub fn scan_short(&mut self, tokens: &[u32; 128], allowed: &[u32]) -> bool {
        let at = self.position();
        let entry = self.bytes.get(at).and_then(|&first| tokens.get(usize::from(first)));
        let Some(&entry) = entry.filter(|&&entry| entry != NO_MATCH.0) else { return false };
        let is_before_word =
            || self.bytes.get(at + 1).is_some_and(|&next| next.is_ascii_alphabetic() || next == b' ');
        let token = entry % BEFORE_WORD;
        let is_short = (entry < BEFORE_WORD || is_before_word()) && bits::contains(allowed, token);
        if is_short {
            self.found(TokenKind(token), at, at + 1);
        }
        is_short
    }

    /// Passes any skips and reads the next token. Each starts in the state `first`, and [`again`] indexes `returned_to`.
    #[inline(always)]
    pub fn scan_by<const N: usize>(
        &mut self,
        past_blanks: impl Fn(&[u8], usize) -> usize,
        first: impl Fn(&[u8], usize, &[u32; N]) -> Found,
        returned_to: &[ScannerState<N>],
        allowed: &[u32; N],
    ) {
        let (bytes, mut start) = (self.bytes, self.position());
        loop {
            start = past_blanks(bytes, start);
            // Once the memo is in use, `bytes` is empty, and so the tables take over.
            let Some(text) = bytes.get(start..) else { break };
            match first(text, 0, allowed).ended(text, returned_to, allowed) {
                Found(token @ ..IF_ALLOWED, length) => {
                    return self.found(TokenKind(token), start, start + length);
                }
                Found(token @ ..SKIP, length) if bits::contains(allowed, token - IF_ALLOWED) => {
                    return self.found(TokenKind(token - IF_ALLOWED), start, start + length);
                }
                Found(SKIP, length) => start += length,
                _ => break,
            }
        }
        self.scan_from(start, allowed);
    }
}

impl Found {
    /// What is found once the states that [`again`] names have been run.
    #[inline(always)]
    pub fn ended<const N: usize>(self, text: &[u8], states: &[ScannerState<N>], allowed: &[u32; N]) -> Self {
        if self.0 >= AGAIN { to_the_end(self, text, states, allowed) } else { self }
    }

    /// Backs up to the `shorter` match if [`nothing`] came of reading on. The tables take a long way back, since they count
    /// it.
    #[inline(always)]
    pub fn or(self, shorter: Self) -> Self {
        const MOST_REREAD: usize = 1024;
        match self {
            Self(kind, 1..) if kind == BY_TABLES.0 => {
                if self.1 <= shorter.1 + MOST_REREAD {
                    shorter
                } else {
                    BY_TABLES
                }
            }
            _ => self,
        }
    }

    /// The token and its length, once a scanner that gives skips as tokens has read on to its end. `None` leaves it to
    /// the tables.
    #[inline(always)]
    pub(crate) fn token<const N: usize>(
        self,
        text: &[u8],
        states: &[ScannerState<N>],
        allowed: &[u32; N],
    ) -> Option<(TokenKind, usize)> {
        match self.ended(text, states, allowed) {
            Self(token @ ..IF_ALLOWED, length) => Some((TokenKind(token), length)),
            Self(token @ ..SKIP, length) if bits::contains(allowed, token - IF_ALLOWED) => {
                Some((TokenKind(token - IF_ALLOWED), length))
            }
            _ => None,
        }
    }
}

#[inline(never)]
fn to_the_end<const N: usize>(
    mut found: Found,
    text: &[u8],
    states: &[ScannerState<N>],
    allowed: &[u32; N],
) -> Found {
    while let Found(state @ AGAIN.., length) = found {
        found = states[(state - AGAIN) as usize](text, length, allowed);
    }
    found
}

#[inline]
pub fn allows(allowed: &[u32], token: TokenKind) -> bool {
    bits::contains(allowed, token.0)
}

#[inline]
pub fn allows_any(allowed: &[u32], tokens: &[u32]) -> bool {
    bits::intersects(allowed, tokens)
}

/// The end of the character that starts at `at` and is not ASCII.
#[inline]
pub fn next_character(text: &[u8], at: usize) -> usize {
    at + text[at].leading_ones() as usize
}

/// `word` in lower case, to compare with keywords that ignore case. It is empty if it is longer than `buffer`.
#[inline]
pub fn lowercase<'b>(word: &[u8], buffer: &'b mut [u8]) -> &'b [u8] {
    let Some(lower) = buffer.get_mut(..word.len()) else { return &[] };
    lower.iter_mut().zip(word).for_each(|(lower, byte)| *lower = byte.to_ascii_lowercase());
    lower
}

/// A generated scanner takes its set as an array, so that it needs no bounds checks.
#[inline]
pub fn as_array<const N: usize>(allowed: &[u32]) -> &[u32; N] {
    allowed.first_chunk().expect("every token set has the grammar's width")
}
