//! Reads the next token: the layout token that is due, or else the skips that apply and the longest match. It then
//! refines that token.

use super::probes::Site;
use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, NONE, TokenKind};
use crate::lexer::generated::{Found, ScannerState};
use crate::lexer::{Layout, Lexeme, Lexer, Match, Opening, phases};
use crate::tables::{ContextTables, DEAD, START, token_roles};
use alloc::{borrow::Cow, vec::Vec};

impl Lexer<'_> {
    /// As [`scan_by`](Self::scan_by), for a scanner that gives skips as tokens. `blank` is the skip of `past_blanks`.
    #[inline(always)]
    pub fn scan_in_context<const N: usize>(
        &mut self,
        context: &ContextTables,
        (blank, past_blanks): (TokenKind, impl Fn(&[u8], usize) -> usize),
        first: impl Fn(&[u8], usize, &[u32; N]) -> Found,
        returned_to: &[ScannerState<N>],
        allowed: &[u32],
    ) {
        let (bytes, competing) =
            (self.bytes, allowed.first_chunk().expect("it has the lexer's width or more"));
        self.read_among(
            context,
            allowed,
            #[inline(always)]
            |lexer, at, class| {
                if !context.is_refined() && blank != NO_MATCH || bits::contains(competing, blank.0) {
                    let end = past_blanks(bytes, *at);
                    if end > *at {
                        (*at, *class) = (end, context.class_after_skip(*class, blank));
                    }
                }
                let at = *at;
                let found = bytes
                    .get(at..)
                    .and_then(|text| first(text, 0, competing).token(text, returned_to, competing));
                match found {
                    Some((token, length)) if context.passes_guards(token, bytes.get(at + length)) => {
                        Match::Whole(token, at + length)
                    }
                    _ => lexer.match_at(at, allowed),
                }
            },
        );
    }

    pub(super) fn scan_by_tables(&mut self, allowed: &[u32]) {
        if self.unfinished.is_none() && bits::intersects(allowed, self.tables.set(self.tables.skips)) {
            self.read_among(self.context_tables(), allowed, |lexer, at, _| lexer.match_at(*at, allowed));
        } else {
            self.read_exactly(allowed);
        }
    }

    /// Lets all tokens compete whose refinements may be allowed. That is right if the winner's refinement is.
    #[inline(always)]
    fn read_among(
        &mut self,
        context: &ContextTables,
        allowed: &[u32],
        longest: impl FnMut(&mut Self, &mut usize, &mut u32) -> Match,
    ) {
        let position = self.current.end;
        let class = self.read_unrefined(context, longest);
        if !context.is_refined() {
            return;
        } else if self.current.token != NO_MATCH && class != NONE {
            let refined = self.refine_quickly(context, class, position);
            if bits::contains(allowed, refined) {
                self.current.token = TokenKind(refined);
                return;
            }
        }
        self.read_again_exactly(position, allowed);
    }

    #[cold]
    fn read_again_exactly(&mut self, position: u32, allowed: &[u32]) {
        self.back_to(Lexeme { end: position, ..self.current });
        self.read_exactly(allowed);
    }

    /// Makes the next token current, and gives the class of the gap before it. `longest` finds the token or skip at a
    /// byte, after a gap of some class. It may pass skips first.
    #[inline(always)]
    pub(super) fn read_unrefined(
        &mut self,
        context: &ContextTables,
        mut longest: impl FnMut(&mut Self, &mut usize, &mut u32) -> Match,
    ) -> u32 {
        let (position, mut class) = (self.current.end, 0);
        let (mut at, starts_line) =
            (position as usize, context.has_layout() && self.lines.now.phase != phases::IN_LINE);
        if starts_line {
            self.lines.undo = (position, self.lines.now);
            let Some(start) = self.start_line(context) else { return class };
            at = start;
        }
        loop {
            match longest(self, &mut at, &mut class) {
                Match::Whole(token, end) if token.0 < context.first_skip => {
                    self.found(token, at, end);
                    if context.has_layout() {
                        self.take_in_line(context, token, (!starts_line).then_some(position));
                    }
                    return class;
                }
                Match::Whole(skip, end)
                    if context.has_layout() && skip.0 == context.line_end && self.lines.now.depth == 0 =>
                {
                    let Some(start) = self.end_line(context, end) else { return class };
                    (at, class) = (start, 0);
                }
                Match::Whole(skip, end) => (at, class) = (end, context.class_after_skip(class, skip)),
                Match::Unclosed(..) | Match::Nothing => {
                    self.find_nothing(context, at);
                    return class;
                }
            }
        }
    }

    #[cold]
    fn find_nothing(&mut self, context: &ContextTables, at: usize) {
        let end = self.text.len();
        if at < end {
            return self.found(NO_MATCH, at, at);
        } else if let Some(unfinished) = &mut self.unfinished {
            unfinished.saw_end = true;
        } else if context.has_layout() && self.end_line(context, end).is_none() {
            return;
        }
        self.found(END, end, end);
    }

    /// The longest match among `allowed` whose own guards hold.
    #[inline(never)]
    pub(super) fn match_at(&mut self, start: usize, allowed: &[u32]) -> Match {
        let (context, mut allowed) = (self.context_tables(), Cow::Borrowed(allowed));
        loop {
            match self.match_unguarded(start, &allowed) {
                Match::Whole(token, end) if context.token_roles.at(token) & token_roles::GUARDED != 0 => {
                    match self.own_guards_hold(token, end) {
                        Some(true) => return Match::Whole(token, end),
                        Some(false) => {}
                        None => {
                            let waiting = Some(token);
                            self.note(Opening { start: start as u32, state: DEAD, class: NONE, waiting });
                            if self.decide(context.token_guard.at(token), Site::after(end)) == 1 {
                                return Match::Whole(token, end);
                            }
                        }
                    }
                    bits::remove(allowed.to_mut(), token.0);
                }
                other => return other,
            }
        }
    }

    /// In a text that is not complete, this also notes what more text could change.
    pub(super) fn match_unguarded(&mut self, start: usize, allowed: &[u32]) -> Match {
        let found = self.tables.token_at(self.text, start, allowed, &mut self.memo);
        if self.unfinished.is_some() {
            let step = |state, character| self.tables.step(state, character, allowed);
            let state = match self.tables.standalone_code(&self.memo) {
                Some(code) => (code.open_state)(self.tables, self.text, start, &mut self.memo),
                None => self.text[start..].chars().try_fold(START, step).unwrap_or(DEAD),
            };
            let waiting = if let Match::Unclosed(token, _) = found { Some(token) } else { None };
            if state != DEAD || waiting.is_some() {
                self.note(Opening { start: start as u32, state, class: NONE, waiting });
            }
        }
        found
    }

    fn note(&mut self, opening: Opening) {
        if let Some(unfinished) = &mut self.unfinished {
            unfinished.saw_end = true;
            unfinished.openings.push(opening);
        }
    }

    /// Lets only the tokens compete whose refinement here is allowed, and only the skips that come before one of those.
    #[cold]
    fn read_exactly(&mut self, allowed: &[u32]) {
        let (context, position, mut competing) = (self.context_tables(), self.current.end, Vec::new());
        let site = Site { layout: self.lines.now, ..Site::after(position as usize) };
        self.gap_class = self.read_unrefined(context, |lexer, &mut at, &mut class| {
            competing.clear();
            competing.extend_from_slice(&allowed[..lexer.tables.set_width as usize]);
            bits::unite(&mut competing, lexer.tables.set(lexer.tables.skips));
            loop {
                let found = lexer.match_at(at, &competing);
                lexer.set_class_of_openings(0, at, class);
                let (Match::Whole(token, _) | Match::Unclosed(token, _)) = found else { return found };
                let competes = match token.0 < context.first_skip {
                    _ if !context.is_refined() => true,
                    true => lexer.is_allowed(token, class, Site { next: Some(at as u32), ..site }, allowed),
                    false => lexer.skip_competes(token, class, site, allowed),
                };
                if competes {
                    return found;
                }
                bits::remove(&mut competing, token.0);
            }
        });
        if context.is_refined() && self.current.token != NO_MATCH {
            let root = context.refinement_of(self.current.token, self.gap_class);
            let (site, mut rivals) = (self.site(position), Vec::new());
            if self.unfinished.is_some() {
                self.any_result(root, site, &mut |rival| {
                    rivals.push(TokenKind(rival));
                    false
                });
            }
            self.current.token = TokenKind(self.decide(root, site));
            if let Some(unfinished) = &mut self.unfinished {
                unfinished.rivals = rivals;
            }
        }
    }

    /// Whether the refinement that `token` has at `site`, after a gap of `class`, is allowed.
    fn is_allowed(&mut self, token: TokenKind, class: u32, site: Site, allowed: &[u32]) -> bool {
        let root = self.context_tables().refinement_of(token, class);
        self.any_result(root, Site { token, ..site }, &mut |refined| bits::contains(allowed, refined))
    }

    /// Whether `skip` can lengthen a gap of `class` before some allowed token.
    fn skip_competes(&mut self, skip: TokenKind, class: u32, site: Site, allowed: &[u32]) -> bool {
        let context = self.context_tables();
        let (after, Layout { phase, depth, .. }) = (context.class_after_skip(class, skip), self.lines.now);
        let mut takes_any = |tokens: core::ops::Range<u32>, class| {
            let mut tokens = tokens.filter(|&token| token != NO_MATCH.0 && bits::contains(allowed, token));
            tokens.any(|token| self.is_allowed(TokenKind(token), class, site, allowed))
        };
        let ends_line = skip.0 == context.line_end && depth == 0;
        if context.class_count == 1
            || ends_line && (phase == phases::READY || takes_any(context.newline..context.newline + 1, class))
        {
            return true;
        }
        // Where nothing at all is allowed, the error is to stand at the next token.
        after != NONE
            && (takes_any(0..context.first_skip, after)
                || context.class_sets.at(after) & 1 != 0
                    && !(0..context.class_count).any(|it| takes_any(0..context.first_skip, it)))
    }

    /// The token whose being acceptable would show that the current one was read right.
    pub(super) fn winner_in_context(&mut self, allowed: &[u32]) -> Option<TokenKind> {
        let (context, Lexeme { start, .. }) = (self.context_tables(), self.current);
        let (class, mut candidates) = (self.gap_class, 0..0);
        match self.tables.token_at(self.text, start as usize, allowed, &mut self.memo) {
            _ if self.current.token != NO_MATCH => {}
            Match::Unclosed(token, _) if token.0 < context.first_skip && !context.is_refined() => {
                return Some(token);
            }
            Match::Unclosed(token, _) if token.0 < context.first_skip => {
                candidates = context.refinements(token)
            }
            _ => {}
        }
        // The skips before the fault are right if any token that can come after them is acceptable.
        let end = if class == 0 { 0 } else { context.refinements(TokenKind(context.first_skip - 1)).end };
        let fits = |&it: &u32| bits::contains(allowed, it) && context.class_of(TokenKind(it)) == class;
        candidates.find(fits).or_else(|| (context.first_refined..end).find(fits)).map(TokenKind)
    }

    /// Reads a token by longest match over `tokens`, with the general skips, and does not refine it.
    pub(crate) fn scan_any(&mut self, tokens: &[u32]) {
        let mut all = tokens.to_vec();
        let Some((context, _)) = self.context.filter(|_| !self.has_given_tokens()) else {
            self.scan_alone(&all);
            self.current.token = self.base(self.current.token);
            return;
        };
        bits::subtract(&mut all, self.tables.set(self.tables.skips));
        bits::unite(&mut all, self.tables.set(context.skip_sets.at(0)));
        self.read_unrefined_among(&all);
    }

    pub(super) fn read_unrefined_among(&mut self, allowed: &[u32]) {
        self.read_unrefined(self.context_tables(), |lexer, at, _| lexer.match_at(*at, allowed));
    }
}
