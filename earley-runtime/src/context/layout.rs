//! `%layout`: the tokens that end lines, and that open and close blocks.

use super::blocks::Due;
use crate::base::characters::end_of_character;
use crate::base::ids::{NO_MATCH, NONE, TokenKind};
use crate::lexer::generated::end_of_run;
use crate::lexer::{Layout, Lexeme, Lexer, Match, phases, text_start};
use crate::tables::{ContextTables, line_starts, token_roles};
use core::ops::Range;

/// The next line that holds a token.
pub(super) struct Line {
    pub start: usize,
    pub indentation: Range<usize>,
    /// Where its first token starts. That is the end of the text if there is no such line.
    pub token: usize,
}

impl Layout {
    /// The state after a token with these `token_roles`.
    #[inline(always)]
    pub(super) fn with_pair(self, roles: u32) -> Self {
        let depth = self.depth + u32::from(roles & token_roles::OPENS != 0);
        Self { depth: depth.saturating_sub(u32::from(roles & token_roles::CLOSES != 0)), ..self }
    }
}

impl Lexer<'_> {
    /// Whether a line end that comes right here makes a token.
    #[inline(always)]
    pub fn can_end_line(&self) -> bool {
        self.is_in_line() && self.lines.now.depth == 0
    }

    /// Makes `token` current for a line end before the byte `next`, where [`can_end_line`](Self::can_end_line).
    #[inline(always)]
    pub fn found_line_end(&mut self, token: TokenKind, next: usize) {
        self.lines.undo = (self.current.end, self.lines.now);
        (self.lines.now.phase, self.lines.now.resume) = (phases::FRESH, next as u32);
        self.found(token, self.position(), self.position());
    }

    /// Whether no layout token can be due before a token that starts right here.
    #[inline(always)]
    pub fn is_in_line(&self) -> bool {
        self.lines.now.phase == phases::IN_LINE
    }

    /// As [`found`](Self::found), for a token that opens or closes a pair, where [`is_in_line`](Self::is_in_line).
    #[inline(always)]
    pub fn found_bracket(&mut self, token: TokenKind, start: usize, end: usize, roles: u32) {
        self.lines.undo = (self.current.end, self.lines.now);
        self.lines.now = self.lines.now.with_pair(roles);
        self.found(token, start, end);
    }

    /// Notes a token of the text. It was read from `position`, unless the way back has been noted already.
    #[inline(always)]
    pub(super) fn take_in_line(&mut self, context: &ContextTables, token: TokenKind, position: Option<u32>) {
        let roles = context.token_roles.at(token);
        match position {
            Some(_) if roles & (token_roles::OPENS | token_roles::CLOSES) == 0 => return,
            Some(position) => self.lines.undo = (position, self.lines.now),
            None => (self.lines.now.phase, self.lines.now.resume) = (phases::IN_LINE, 0),
        }
        self.lines.now = self.lines.now.with_pair(roles);
    }

    /// Ends the line before the byte `next`. Gives where to read on, unless a layout token has become current.
    #[inline]
    pub(super) fn end_line(&mut self, context: &ContextTables, next: usize) -> Option<usize> {
        let (before, position) = (self.lines.now, self.position());
        (self.lines.now.phase, self.lines.now.resume) = (phases::FRESH, next as u32);
        if before.phase == phases::IN_LINE {
            self.lines.undo = (position as u32, before);
        } else if before.phase != phases::JOINED {
            return self.start_line(context);
        }
        self.found(TokenKind(context.newline), position, position);
        None
    }

    /// Gives where to look for the first token of a line, unless a layout token is due and has become current.
    #[inline(always)]
    pub(super) fn start_line(&mut self, context: &ContextTables) -> Option<usize> {
        let Layout { phase, block, resume, .. } = self.lines.now;
        let (mut start, position) = (resume as usize, self.position());
        // Most lines are indented by spaces, and hold a token right after those.
        if phase == phases::FRESH && context.indent != NONE && start > position {
            let mut end = end_of_spaces(self.text.as_bytes(), start);
            while let Some(next) = self.after_plain_line(context, start..end) {
                (start, end, self.lines.now.resume) =
                    (next, end_of_spaces(self.text.as_bytes(), next), next as u32);
            }
            if self.starts_line_as(context, end) == line_starts::TOKEN
                && let Some((due, block)) = self.blocks.due_after_spaces(block, (end - start) as u32)
            {
                let (token, phase) = match due {
                    Due::Indent => (context.indent, phases::READY),
                    Due::Dedent => (context.dedent, phases::FRESH),
                    _ => {
                        self.lines.now.phase = phases::READY;
                        let can_pass_spaces = context.skips_spaces == 1 && context.class_count == 1;
                        return Some(if can_pass_spaces { end } else { start });
                    }
                };
                (self.lines.now.phase, self.lines.now.block) = (phase, block);
                self.memo.reach(end);
                self.found(TokenKind(token), position, position);
                return None;
            }
        } else if phase == phases::READY {
            return Some(position.max(start));
        }
        self.start_any_line(context)
    }

    /// Where the next line starts, if the one that begins with `spaces` is plainly empty or a comment.
    #[inline(always)]
    fn after_plain_line(&self, context: &ContextTables, spaces: Range<usize>) -> Option<usize> {
        let text = self.text.as_bytes();
        let end = match self.starts_line_as(context, spaces.end) {
            line_starts::LINE_END if spaces.is_empty() => spaces.end,
            line_starts::COMMENT if spaces.is_empty() || context.skips_spaces == 1 => {
                end_of_run(text, spaces.end, [(0, b'\n' - 1), (b'\r' + 1, 0xff)])
            }
            _ => return None,
        };
        (text.get(end) == Some(&b'\n')).then_some(end + 1)
    }

    /// Which of the `line_starts` the character at the byte `at` is.
    #[inline(always)]
    fn starts_line_as(&self, context: &ContextTables, at: usize) -> u32 {
        let known = self.text.as_bytes().get(at).and_then(|&byte| context.line_starts.get(usize::from(byte)));
        known.copied().unwrap_or(line_starts::UNKNOWN)
    }

    #[inline(never)]
    fn start_any_line(&mut self, context: &ContextTables) -> Option<usize> {
        let (Layout { phase, mut block, resume, .. }, position) = (self.lines.now, self.position());
        if phase != phases::FRESH || context.indent == NONE {
            self.lines.now.phase = if phase == phases::FRESH { phases::READY } else { phase };
            return Some(position.max(resume as usize));
        }
        let (line, text) = (self.next_line(context), self.text.as_bytes());
        self.memo.reach(line.token.max(line.indentation.end));
        let indentation = (line.token < text.len()).then(|| &text[line.indentation]);
        if let (None, Some(unfinished)) = (indentation, &mut self.unfinished) {
            (unfinished.saw_end, unfinished.is_line_blank) = (true, true);
            (self.lines.now.phase, self.lines.now.resume) = (phases::READY, line.start as u32);
            return Some(line.start);
        }
        let blocks = &mut self.blocks;
        let (token, phase, block) = match blocks.due(&mut block, indentation) {
            Due::Nothing => (NONE, phases::READY, block),
            Due::Indent => {
                (context.indent, phases::READY, blocks.open(block, indentation.unwrap_or_default(), false))
            }
            Due::Dedent => (context.dedent, phases::FRESH, blocks.get(block).parent),
            Due::Fault => (NO_MATCH.0, phases::FRESH, block),
        };
        self.lines.now = Layout { phase, block, resume: line.start as u32, ..self.lines.now };
        let at = if token == NO_MATCH.0 { line.token } else { position };
        if token == NONE {
            return Some(line.start);
        }
        self.found(TokenKind(token), at, at);
        None
    }

    /// Passes the lines that hold only skipped text.
    #[inline]
    pub(super) fn next_line(&mut self, context: &ContextTables) -> Line {
        let text = self.text.as_bytes();
        let mut start =
            self.position().max(self.lines.now.resume as usize).max(text_start(self.text) as usize);
        loop {
            let end = end_of_spaces(text, start);
            if self.starts_line_as(context, end) == line_starts::TOKEN {
                return Line { start, indentation: start..end, token: end };
            }
            let plain = self.after_plain_line(context, start..end);
            match plain.map_or_else(|| self.read_line_start(context, start), Err) {
                Ok(line) => return line,
                Err(next) => start = next,
            }
        }
    }

    /// The line that starts at `start` or, if it holds no token, the start of the next.
    #[inline(never)]
    fn read_line_start(&mut self, context: &ContextTables, start: usize) -> Result<Line, usize> {
        let (text, starters, mut token) =
            (self.text.as_bytes(), self.tables.set(context.line_starters), start);
        if context.skips_spaces == 1 && text.get(end_of_spaces(text, start)).is_some_and(u8::is_ascii_graphic)
        {
            token = end_of_spaces(text, start);
        }
        while token < text.len() {
            if self.starts_line_as(context, token) == line_starts::LINE_END {
                return Err(token + 1);
            }
            match self.match_at(token, starters) {
                Match::Whole(skip, end) if skip.0 == context.line_end => return Err(end),
                Match::Whole(skip, end) if skip.0 >= context.first_skip => token = end,
                _ => break,
            }
        }
        let blanks = text[start..].iter().take_while(|byte| b" \t\x0c".contains(byte)).count();
        let first =
            text[start..start + blanks].iter().rposition(|&byte| byte == b'\x0c').map_or(0, |feed| feed + 1);
        Ok(Line { start, indentation: start + first..start + blanks, token })
    }

    /// Whether the current lexeme stands for a line whose indentation is that of no open block.
    pub(crate) fn is_at_bad_indentation(&self) -> bool {
        let has_blocks =
            self.context.is_some_and(|(context, _)| context.indent != NONE) && !self.has_given_tokens();
        has_blocks && self.current.token == NO_MATCH && self.lines.now.phase == phases::FRESH
    }

    /// Takes the layout past `tokens`, which are the first of the text.
    pub(super) fn skim_layout(&mut self, tokens: &mut dyn Iterator<Item = Lexeme>) {
        let context = self.context_tables();
        let general = self.tables.set(context.skip_sets.at(0));
        for lexeme in tokens.take_while(|_| context.has_layout()) {
            let token = context.base(lexeme.token);
            if token.0 == context.newline {
                let mut at = self.position();
                // A rule's own skips may stand before the line end.
                while at < self.text.len() {
                    match self.match_at(at, general) {
                        Match::Whole(skip, end) if skip.0 == context.line_end => {
                            at = end;
                            break;
                        }
                        Match::Whole(_, end) => at = end,
                        _ => at = end_of_character(self.text, at),
                    }
                }
                self.end_line(context, at);
            } else if context.is_layout_token(token) {
                self.start_line(context);
            } else if lexeme.start < lexeme.end {
                self.take_in_line(context, token, None);
            }
            self.current = lexeme;
        }
    }
}

/// It tests eight bytes at once, since a branch on each would be mispredicted whenever the indentation changes.
#[inline(always)]
fn end_of_spaces(text: &[u8], mut at: usize) -> usize {
    while let Some(block) = text.get(at..).and_then(<[u8]>::first_chunk::<8>) {
        let others = u64::from_le_bytes(*block) ^ u64::from_le_bytes([b' '; 8]);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + text[at..].iter().take_while(|&&byte| byte == b' ').count()
}
