//! Panic mode: drops text up to a token at which an enclosing rule can go on.
//!
//! The synchronising tokens are Röhrich's (Methods for the Automatic Construction of Error Correcting Parsers, 1980):
//! all that can come somewhere along the shortest way to finish the text. The tokens of that way up to there are
//! inserted, so every open node gets the children that the grammar promises.

use super::mender::{Mender, SOUND_TOKENS};
use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, NONE, TokenKind};
use crate::error::Error;
use crate::lexer::Lexeme;
use crate::prefix::{Advance, Cursor, Kernel};
use crate::tables::token_shapes::{CLOSER, OPENER, WORD};
use alloc::{vec, vec::Vec};

/// Even without credit, a route has this length, and a token is tried at this many of its stops.
const LEAST_ROUTE: usize = 32;
const LEAST_TRIES: usize = 2;
/// A route may be as long as the credit divided by this.
const ROUTE_SHARE: usize = 1024;
/// Finishing a text may take this many tokens, and [`INSERTED_PER_BYTE`] more for each of its bytes.
const BASE_INSERTED: usize = 1 << 20;
const INSERTED_PER_BYTE: usize = 8;
/// How many tokens of open rules are looked at for an `%error`.
const MOST_POPPED: usize = 64;

/// The start of the shortest way to finish the text.
struct Route {
    /// Each kernel, and the token that leads on from it.
    stops: Vec<(Kernel, TokenKind)>,
    /// All tokens that can come at any of them.
    anchors: Vec<u32>,
}

impl Mender<'_> {
    /// Tells whether it has finished the text.
    pub(super) fn panic(&mut self) -> Result<bool, Error> {
        let route = self.route(self.reader.cursor.kernel);
        loop {
            self.reader.check_budget(&self.lexer)?;
            if let Some(stop) = self.stop_that_goes_on(&route) {
                for &(_, token) in &route.stops[..stop] {
                    self.reader.insert(&mut self.lexer, token);
                }
                return Ok(false);
            } else if !self.drop_token() {
                return self.finish_text().map(|()| true);
            }
        }
    }

    fn route(&mut self, mut kernel: Kernel) -> Route {
        let steps = self.reader.recogniser.steps;
        let length = LEAST_ROUTE.max(self.credit() / ROUTE_SHARE);
        let mut route =
            Route { stops: Vec::new(), anchors: vec![0; self.reader.tables.rules.token_width as usize] };
        while route.stops.len() < length {
            let token = TokenKind(self.escapes.from(&self.reader.recogniser, kernel).first);
            bits::unite(&mut route.anchors, self.reader.expected(kernel));
            route.stops.push((kernel, token));
            if token == END || token.0 == NONE {
                break;
            }
            let Some(next) = self.reader.recogniser.step(kernel, token) else { break };
            kernel = next.list;
        }
        self.spent += self.reader.recogniser.steps - steps;
        route
    }

    /// The first stop of the route from which the text at the reader parses on for a few tokens.
    fn stop_that_goes_on(&mut self, route: &Route) -> Option<usize> {
        let (cursor, steps, credit) = (self.reader.cursor, self.reader.recogniser.steps, self.credit());
        self.reader.seek(&mut self.lexer, cursor);
        let token = self.lexer.read_at(cursor.at, &route.anchors).0.token;
        if token == NO_MATCH || self.lexer.base(token) == END || !bits::contains(&route.anchors, token.0) {
            return None;
        }
        let (mut cursor, mut tries, mut found) = (self.without_pending(), 0, None);
        for (stop, &(kernel, _)) in route.stops.iter().enumerate() {
            if let Some(&(_, inserted)) = route.stops[..stop].last() {
                cursor = self.reader.after_insertion(&mut self.lexer, Cursor { kernel, ..cursor }, inserted);
            }
            if self.reader.recogniser.steps - steps >= credit && (tries >= LEAST_TRIES || stop >= LEAST_ROUTE)
            {
                break;
            } else if self.lexer.is_lattice() || bits::contains(self.reader.expected(kernel), token.0) {
                tries += 1;
                if self.goes_on(cursor, SOUND_TOKENS) {
                    found = Some(stop);
                    break;
                }
            }
        }
        self.spent += self.reader.recogniser.steps - steps;
        found
    }

    /// Whether `count` tokens of the text parse, or some and then the text ends.
    fn goes_on(&mut self, mut cursor: Cursor, count: u32) -> bool {
        let mut read = 0;
        while read < count {
            match self.reader.advance(&mut self.lexer, cursor) {
                Advance::Read(next) => (read, cursor) = (read + u32::from(next.at > cursor.at), next),
                Advance::Accepted => break,
                Advance::Stuck => return read > 0 && self.is_only_skipped_after(cursor.at),
            }
        }
        true
    }

    /// Drops all the rest as one piece, and finishes the text.
    pub(super) fn give_up(&mut self) -> Result<(), Error> {
        let (at, end) = (self.reader.cursor.at, self.lexer.text.len() as u32);
        self.reader
            .drop(Lexeme { token: NO_MATCH, start: self.lexer.end_before(at), end }, self.without_pending());
        self.finish_text()
    }

    /// The reader's cursor as an edit leaves it: no token of a lattice reaches across that.
    fn without_pending(&self) -> Cursor {
        let cursor = self.reader.cursor;
        if self.lexer.is_lattice() { Cursor::new(cursor.at, cursor.kernel) } else { cursor }
    }

    fn finish_text(&mut self) -> Result<(), Error> {
        let text = self.lexer.text;
        let limit = text.len().saturating_mul(INSERTED_PER_BYTE).saturating_add(BASE_INSERTED).min(1 << 30);
        loop {
            let way = self.escapes.from(&self.reader.recogniser, self.reader.cursor.kernel);
            if way.length as usize > limit {
                return Err(Error::limit(
                    text,
                    text.len(),
                    format_args!("finishing the text would pass the limit of {limit} inserted tokens"),
                ));
            } else if way.first == END.0 {
                // The end need not pass the gates, nor need the layout be closed, or no way might be left.
                self.reader.taken.0.token = self.reader.refinement_like(&self.lexer, END);
                return Ok(());
            }
            self.read_or_insert(TokenKind(way.first));
            self.reader.check_budget(&self.lexer)?;
        }
    }

    /// Inserts `token`, unless the layout has it next anyway.
    fn read_or_insert(&mut self, token: TokenKind) {
        let cursor = self.reader.cursor;
        let wanted = self.reader.recogniser.step(cursor.kernel, token).map(|next| (cursor.at, next.list));
        let is_next = self.lexer.has_layout()
            && matches!(self.reader.advance(&mut self.lexer, cursor), Advance::Read(next) if wanted == Some((next.at, next.kernel)));
        if is_next {
            self.reader.read(&mut self.lexer);
        } else {
            self.reader.insert(&mut self.lexer, token);
        }
    }

    /// As yacc does: goes back to the innermost open rule that has an `%error`, and drops text until it can go on.
    pub(super) fn take_error_alternative(&mut self) -> bool {
        if self.reader.is_strict() {
            return false;
        }
        let level = self.reader.recogniser.expected(self.reader.cursor.kernel).level;
        let mut starts = vec![self.reader.trail.len()];
        for (index, _) in self.reader.open_moves(self.reader.trail.len(), level).take(MOST_POPPED) {
            starts.extend_from_slice(&[index + 1, index]);
        }
        starts.dedup();
        for start in starts {
            let after = self.reader.recogniser.step(self.reader.cursor_before(start).kernel, NO_MATCH);
            let Some(after) = after.filter(|_| start >= self.floor) else { continue };
            let Some(end) = self.end_of_error(start, after.list) else { continue };
            let (stuck, popped) = (self.without_pending(), self.reader.trail[start..].to_vec());
            self.reader.rewind(start);
            for step in &popped {
                self.reader.drop(step.lexeme, stuck);
            }
            while (self.reader.cursor.at < end.at
                || self.lexer.has_layout() && self.reader.cursor.pending != end.pending)
                && self.drop_token()
            {}
            self.reader.insert(&mut self.lexer, NO_MATCH);
            return true;
        }
        false
    }

    /// Where text can go on after an `%error` that stands for the moves from `start` on, and leads to `after`.
    ///
    /// It does not fit if the closer of a rule around it comes first.
    fn end_of_error(&mut self, start: usize, after: Kernel) -> Option<Cursor> {
        let mut cursor = Cursor { kernel: after, ..self.without_pending() };
        let awaited = self.reader.recogniser.expected(after).list;
        self.failed_searches.retain(|&(_, until)| cursor.at < until);
        if self.failed_searches.iter().any(|&(tokens, _)| tokens == awaited) {
            return None;
        }
        let (route, shapes) = (self.route(after), &self.reader.tables.names.token_shapes);
        let rules = self.reader.recogniser.rules;
        let has_own_token = self.reader.recogniser.seeds(after).all(|seed| !rules.can_accept(seed.state));
        let nesting = |token| i64::from(shapes.at(token) == OPENER) - i64::from(shapes.at(token) == CLOSER);
        let mut depth = 0;
        for step in &self.reader.trail[start..] {
            depth += if step.kind.is_edit() { 0 } else { nesting(rules.base(step.lexeme.token)) };
        }
        loop {
            if self.goes_on(cursor, if has_own_token { 1 } else { SOUND_TOKENS }) {
                return Some(cursor);
            }
            let (lexeme, next) = self.any_token(cursor);
            let closes = shapes.at(lexeme.token) == WORD || shapes.at(lexeme.token) == CLOSER && depth <= 0;
            if lexeme.token == END || closes && route.stops.iter().any(|stop| stop.1 == lexeme.token) {
                break;
            }
            (cursor, depth) = (next, depth + nesting(lexeme.token));
        }
        self.failed_searches.push((awaited, cursor.at));
        None
    }
}
