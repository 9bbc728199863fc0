//! The lexer's side of a user's scanner: what it finds for that, and how it takes over that one's token.

use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::lexer::{Layout, Lexeme, Lexer, Lines, Match, phases};
use crate::tables::ContextTables;
use alloc::vec;

impl Lexer<'_> {
    /// Puts `lexeme` in place of the current token, which was read from `position` in the state `before`.
    pub(crate) fn overrule(&mut self, lexeme: Lexeme, position: u32, before: Layout) {
        let lexed = self.current;
        self.count_waste(lexeme.end);
        let Some((context, _)) = self.context else { return self.current = lexeme };
        if (context.base(lexed.token), lexed.span()) == (lexeme.token, lexeme.span()) {
            return;
        } else if context.has_layout() {
            let now = self.layout_after(context, lexeme, position, before);
            self.lines = Lines { now, undo: (position, before) };
        }
        // Every rule allows a gap of the scanner's own choice.
        let class = match lexed.token {
            _ if lexeme.start != lexed.start => 0,
            NO_MATCH => self.gap_class,
            token => context.class_of(token),
        };
        self.current = lexeme;
        if context.is_refined() {
            let root = context.refinement_of(lexeme.token, class);
            self.current.token = TokenKind(self.decide(root, self.site(position)));
        }
    }

    /// The longest match at `start` over all tokens, or else `END`.
    #[inline(never)]
    pub(crate) fn longest_of_all(&mut self, start: u32) -> Lexeme {
        let found = match self.context {
            Some(_) => self.match_at(start as usize, self.strays()),
            None => self.tables.token_at(self.text, start as usize, self.strays(), &mut self.memo),
        };
        match found {
            Match::Whole(token, end) if token.0 < self.tables.first_skip => {
                Lexeme { token, start, end: end as u32 }
            }
            _ => Lexeme { token: END, start, end: start },
        }
    }

    /// The match of `token` at `start`, or else the longest of all.
    pub(crate) fn match_of(&mut self, token: TokenKind, start: u32) -> Lexeme {
        if (self.current.token, self.current.start) == (token, start) && start < self.current.end {
            return self.current;
        }
        let mut only = vec![0; self.tables.set_width as usize];
        bits::insert(&mut only, token.0);
        match self.tables.token_at(self.text, start as usize, &only, &mut self.memo) {
            Match::Whole(found, end) if found == token => Lexeme { token, start, end: end as u32 },
            _ => self.longest_of_all(start),
        }
    }

    fn layout_after(&self, context: &ContextTables, lexeme: Lexeme, position: u32, before: Layout) -> Layout {
        let is_due =
            context.is_layout_token(context.base(self.current.token)) || self.is_at_bad_indentation();
        let block = if is_due { before.block } else { self.lines.now.block };
        if lexeme.start < lexeme.end {
            let in_line = Layout { phase: phases::IN_LINE, block, resume: 0, ..before };
            in_line.with_pair(context.token_roles.at(lexeme.token))
        } else if before.phase == phases::FRESH && !is_due && lexeme.end > position {
            // An empty token does not start a line, but this one may stand past the indentation.
            Layout { phase: phases::READY, block, resume: self.current.start, ..before }
        } else {
            before
        }
    }
}
