//! The rest of an `until` or `nested` token, once its opener has matched.

use super::memo::{BLOCK, Marks, Memo};
use crate::base::ids::{NONE, TokenKind};
use crate::base::pair_map::PairMap;
use crate::tables::{Instruction, LexerTables};
use alloc::{borrow::Cow, vec, vec::Vec};
use core::ops::Range;

/// The code for `until` and `nested` tokens. It is reached through pointers, so that only a grammar with such tokens
/// links it.
#[derive(Debug)]
pub struct Closers {
    /// Where the token ends that the opener in this span starts.
    pub(super) end: fn(&LexerTables, TokenKind, &str, Range<usize>, &mut Memo) -> Option<usize>,
    pub(crate) text: for<'t> fn(&'t LexerTables, TokenKind, &str) -> Cow<'t, str>,
}

impl Closers {
    pub(crate) const LINKED: &Self = &Self { end: LexerTables::find_end, text: LexerTables::closer };
}

impl LexerTables {
    fn find_end(&self, token: TokenKind, text: &str, opener: Range<usize>, memo: &mut Memo) -> Option<usize> {
        let closer = self.closer(token, &text[opener.clone()]);
        let marks = memo.is_in_use(text).then(|| memo.marks());
        let (end, read) = match self.openers.at(token) {
            "" => until(text, opener.end, &closer, marks),
            inner => nested(text, opener.end, token, [inner, &closer], marks),
        };
        memo.reach(end.unwrap_or(text.len()));
        memo.count(read);
        end
    }

    /// The text that closes `token` after this opener.
    pub(crate) fn closer(&self, token: TokenKind, opener: &str) -> Cow<'_, str> {
        match self.capture_start.at(token) {
            NONE => self.closers.at(token).into(),
            start => self.closers.at(token).replace("$1", self.group(start, opener)).into(),
        }
    }

    /// What the opener's group matched. This backtracks, but visits each instruction at most once at each position.
    fn group<'t>(&self, start: u32, opener: &'t str) -> &'t str {
        const CLASS: u32 = Instruction::Class as u32;
        const SPLIT: u32 = Instruction::Split as u32;
        const SAVE: u32 = Instruction::Save as u32;
        const MATCH: u32 = Instruction::Match as u32;

        let mut seen = PairMap::default();
        let mut threads = vec![(start, 0, [0, 0])];
        while let Some((instruction, at, mut group)) = threads.pop() {
            if !seen.add((instruction, at as u32)) {
                continue;
            }
            match self.instructions[instruction as usize * 3..][..3] {
                [CLASS, class, next] => {
                    let taken = opener[at..].chars().next().filter(|&next| self.class(next) == class);
                    threads.extend(taken.map(|taken| (next, at + taken.len_utf8(), group)));
                }
                [SPLIT, first, second] => {
                    threads.extend_from_slice(&[(second, at, group), (first, at, group)])
                }
                [SAVE, slot, next] => {
                    group[slot as usize] = at;
                    threads.push((next, at, group));
                }
                [MATCH, ..] if at == opener.len() => return &opener[group[0]..group[1]],
                _ => {}
            }
        }
        ""
    }
}

/// Where a token ends, if it does, and how many bytes were read to find out.
type Search = (Option<usize>, usize);

/// Searches for `closer` from the byte `from`, unless `marks` know the result.
fn until(text: &str, from: usize, closer: &str, marks: Option<&mut Marks>) -> Search {
    let mut unknown = 0..0;
    let absent = marks.map_or(&mut unknown, |marks| marks.absent(closer));
    let mut read = 0;
    if !absent.contains(&from) {
        read = text[from..].find(closer).unwrap_or(text.len() - from + 1);
        *absent = from..from + read;
    }
    ((absent.end <= text.len()).then_some(absent.end + closer.len()), read)
}

impl Marks {
    /// The latest span in which `closer` was found not to start.
    fn absent(&mut self, closer: &str) -> &mut Range<usize> {
        let mut prefix = NONE;
        for byte in closer.bytes() {
            prefix = self.prefixes.get_or_insert((prefix, byte.into()), self.absent.len() as u32);
            if prefix as usize == self.absent.len() {
                self.absent.push(0..0);
            }
        }
        &mut self.absent[prefix as usize]
    }
}

/// Searches from the byte `at` for the closer that matches the opener before it.
fn nested(
    text: &str,
    mut at: usize,
    token: TokenKind,
    brackets: [&str; 2],
    mut marks: Option<&mut Marks>,
) -> Search {
    let (text, opener, closer) = (text.as_bytes(), brackets[0].as_bytes(), brackets[1].as_bytes());
    // For `marks`: the first position that is reached in each block, with its depth, until the bracket open there is
    // closed.
    let mut passed = Vec::new();
    let (mut depth, mut block, mut read) = (1_u32, at / BLOCK, 0);
    while depth > 0 && at != NONE as usize {
        let mut known = None;
        if let Some(marks) = marks.as_ref().filter(|_| at / BLOCK != block) {
            (block, known) = (at / BLOCK, marks.closed_at.get((token.0, at as u32)));
            passed.extend(known.is_none().then_some((depth, at as u32)));
        }
        let rest = &text[at..];
        let end = match known {
            Some(end) => end,
            None if rest.is_empty() => NONE,
            None if rest[0] == closer[0] && rest.starts_with(closer) => (at + closer.len()) as u32,
            None => {
                let opens = rest[0] == opener[0] && rest.starts_with(opener);
                let is_plain = |&&byte: &&u8| byte != opener[0] && byte != closer[0];
                let length =
                    if opens { opener.len() } else { 1 + rest[1..].iter().take_while(is_plain).count() };
                (at, read, depth) = (at + length, read + length, depth + u32::from(opens));
                continue;
            }
        };
        if let Some(marks) = &mut marks {
            while let Some((_, position)) = passed.pop_if(|mark| mark.0 == depth || end == NONE) {
                marks.closed_at.insert((token.0, position), end);
            }
        }
        (at, depth) = (end as usize, depth - 1);
    }
    ((at != NONE as usize).then_some(at), read)
}
