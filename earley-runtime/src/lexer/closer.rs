//! The rest of an `until` or `nested` token, once its opener has matched.

use crate::ids::{NONE, TokenKind};
use crate::pair_map::PairMap;
use crate::tables::{Instruction, LexerTables};
use alloc::{borrow::Cow, vec};
use core::ops::Range;

impl LexerTables {
    /// Where the token that `opener` starts ends.
    pub(super) fn close(&self, token: TokenKind, text: &str, opener: Range<usize>) -> Option<usize> {
        let closer = self.closer(token, &text[opener.clone()]);
        let rest = &text[opener.end..];
        let length = match self.openers.at(token) {
            "" => rest.find(&*closer)? + closer.len(),
            nested => nested_length(rest.as_bytes(), nested.as_bytes(), closer.as_bytes())?,
        };
        Some(opener.end + length)
    }

    /// The text that closes `token` after this opener.
    pub(crate) fn closer(&self, token: TokenKind, opener: &str) -> Cow<'_, str> {
        match self.capture_start.at(token) {
            NONE => self.closers.at(token).into(),
            start => self.closers.at(token).replace("$1", self.group(start, opener)).into(),
        }
    }

    /// What the group matched, by backtracking that visits each instruction once at each place.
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
                [SPLIT, first, second] => threads.extend([(second, at, group), (first, at, group)]),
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

fn nested_length(rest: &[u8], opener: &[u8], closer: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 1_usize);
    while depth > 0 {
        at += rest[at..].iter().position(|&byte| byte == opener[0] || byte == closer[0])?;
        if rest[at..].starts_with(closer) {
            (at, depth) = (at + closer.len(), depth - 1);
        } else if rest[at..].starts_with(opener) {
            (at, depth) = (at + opener.len(), depth + 1);
        } else {
            at += 1;
        }
    }
    Some(at)
}
