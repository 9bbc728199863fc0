//! All tokens and skips that match at one place, and why each has won or lost.

use super::{Cut, Kind, Piece, lexemes_of};
use earley_gen_core::syntax::Role;
use earley_runtime::__private::{END, Id, Match, NO_MATCH, NONE, bits};
use earley_runtime::{ErrorKind, TokenKind};
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub struct Contest<'a> {
    pub start: usize,
    /// The winner first, and then the longest.
    pub rivals: Vec<Rival<'a>>,
    /// The tokens that the rules allow here, whatever guards say.
    pub allowed: Vec<&'a str>,
}

pub struct Rival<'a> {
    pub name: &'a str,
    pub is_skip: bool,
    pub end: usize,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Won,
    Shorter,
    LowerPriority,
    NotAllowed,
    /// The same for the one token that a standalone lexer gives.
    WonInVain,
    Keyword,
    PartOfWord,
    OwnGuard,
    Guard,
    NotSkipped,
    Opener,
    Unclosed,
    Layout,
    OtherMode,
    OtherReading,
}

impl Outcome {
    /// Its name in JSON, and its words for a person.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Won => ("won", "won"),
            Self::Shorter => ("shorter", "shorter"),
            Self::LowerPriority => ("priority", "as long, but of lower priority"),
            Self::NotAllowed => ("not_allowed", "not allowed here"),
            Self::WonInVain => ("not_allowed", "wins in the lexer, but is not allowed here"),
            Self::Keyword => ("keyword", "the word is a keyword"),
            Self::PartOfWord => ("part_of_word", "only a part of a word"),
            Self::OwnGuard => ("guard", "its own guard fails"),
            Self::Guard => ("guard", "ruled out by a guard, or by the skipped text before it"),
            Self::NotSkipped => ("not_allowed", "not allowed here: no rule that could go on skips it"),
            Self::Opener => ("opener", "an `until` or `nested` token wins by its opener"),
            Self::Unclosed => ("unclosed", "never closed"),
            Self::Layout => ("layout", "the layout of the lines comes first"),
            Self::OtherMode => ("mode", "not in the lexer's current mode"),
            Self::OtherReading => ("other_reading", "followed too, but not in this reading"),
        }
    }
}

/// The longest match of one token in the lexer's automaton. That of an `until` or `nested` token is its opener.
#[derive(Clone, Copy)]
struct Longest {
    end: usize,
    /// Its place among the tokens that end there.
    priority: usize,
    /// Why the rules of words leave it no match.
    void: Option<Outcome>,
}

impl<'a> Cut<'a> {
    /// Who competed at the start of the piece with this index.
    pub fn contest(&mut self, piece: usize) -> Contest<'a> {
        let (start, allowed) = (self.pieces[piece].span.start, self.allowed_before(piece));
        let mut rivals = match self.grammar.standalone {
            Some(_) => self.rivals_among_lexer_rules(piece, &allowed),
            None => self.rivals_among_tokens(piece, &allowed),
        };
        rivals.sort_by_key(|it| (!matches!(it.outcome, Outcome::Won | Outcome::WonInVain), Reverse(it.end)));
        let tables = self.tables;
        let own =
            bits::members(&allowed).filter(|&token| token != NO_MATCH.0 && token < tables.lexer.first_skip);
        let allowed = own.map(|token| if token == END.0 { "$" } else { tables.names.tokens.at(token) });
        Contest { start, rivals, allowed: allowed.collect() }
    }

    fn allowed_before(&mut self, piece: usize) -> Vec<u32> {
        let mut before = &self.pieces[..piece];
        // Layout tokens stand at the end of the token before them, yet come only after the skips on its line.
        if let (Some(layout), Kind::Skip(_)) = (&self.grammar.layout, self.pieces[piece].kind) {
            let is_on_line = |it: &&Piece| match it.kind {
                Kind::Skip(skip) => skip != Some(layout.line_end),
                _ => it.span.is_empty(),
            };
            before = &before[..piece - before.iter().rev().take_while(is_on_line).count()];
        }
        let count = before.iter().filter(|it| matches!(it.kind, Kind::Token(_))).count();
        let entries = &self.inspection.entries;
        let next = (0..entries.len()).filter(|&index| entries[index].is_token()).nth(count);
        let (mut prefix, passed) = self.inspection.prefix(next.unwrap_or(entries.len()));
        let rest = &self.lexemes[lexemes_of(&self.inspection.entries[..passed]).count()..count];
        let kernel = rest.iter().fold(prefix.kernel(), |kernel, next| {
            prefix.step(kernel, next.token).expect("the parse has taken these tokens")
        });
        prefix.expected(kernel).to_vec()
    }

    fn rivals_among_tokens(&mut self, piece: usize, allowed: &[u32]) -> Vec<Rival<'a>> {
        let (grammar, Piece { kind, span }) = (self.grammar, self.pieces[piece].clone());
        let matches = self.longest_matches(span.start);
        let rank = |token: TokenKind| {
            let Longest { end, priority, .. } = *matches.get(&token)?;
            Some((grammar.tokens[token.index()].closer.is_some(), end, Reverse(priority)))
        };
        let winner = if let Kind::Token(token) | Kind::Skip(Some(token)) = kind { Some(token) } else { None };
        let mut rivals = Vec::new();
        for (&token, longest) in
            matches.iter().filter(|(it, _)| !grammar.tokens[it.index()].is_only_in_guards)
        {
            let is_skip = token.index() >= grammar.token_count;
            let whole = self.whole_match(token, span.start..longest.end);
            let end = if Some(token) == winner { span.end } else { whole.unwrap_or(longest.end) };
            let outcome = match (longest.void, rank(token).zip(winner.and_then(rank))) {
                _ if Some(token) == winner => Outcome::Won,
                _ if !is_skip && !bits::contains(allowed, token.0) => Outcome::NotAllowed,
                (Some(void), _) => void,
                _ if whole.is_none() => Outcome::Unclosed,
                _ if !self.inspection.own_guards_hold(token, end) => Outcome::OwnGuard,
                (_, Some(_)) if grammar.is_scannerless => Outcome::OtherReading,
                (_, Some(((false, ..), (true, ..)))) => Outcome::Opener,
                (_, Some((own, best))) if own < best && own.1 < best.1 => Outcome::Shorter,
                (_, Some((own, best))) if own < best => Outcome::LowerPriority,
                // It would have won, had it competed.
                _ if winner.is_none() && self.is_stopped_by_layout() => Outcome::Layout,
                _ if is_skip => Outcome::NotSkipped,
                _ => Outcome::Guard,
            };
            rivals.push(Rival { name: &grammar.tokens[token.index()].spelling, is_skip, end, outcome });
        }
        rivals
    }

    fn longest_matches(&self, start: usize) -> BTreeMap<TokenKind, Longest> {
        let (lexer, tokens) = (&self.tables.lexer, &self.grammar.tokens);
        let (mut matches, mut state) = (BTreeMap::<TokenKind, Longest>::new(), 1);
        for (offset, character) in self.text[start..].char_indices() {
            state = lexer.state_after(state, [character].into_iter());
            if state == 0 {
                break;
            }
            let (end, voids) = (start + offset + character.len_utf8(), lexer.voids.at(state));
            let voided = if voids == NONE { &[] } else { lexer.set(voids) };
            for token in bits::members(voided).map(TokenKind) {
                if tokens[token.index()].role == Role::Word {
                    let word = Longest { end, priority: usize::MAX, void: Some(Outcome::Keyword) };
                    matches.insert(token, word);
                } else if let Some(keyword) = matches.get_mut(&token) {
                    keyword.void = Some(Outcome::PartOfWord);
                }
            }
            for (priority, &token) in lexer.accepted(state).iter().enumerate() {
                matches.insert(TokenKind(token), Longest { end, priority, void: None });
            }
        }
        matches
    }

    /// Where `token` ends, whose pattern has matched `span`. `None` if it is never closed.
    fn whole_match(&mut self, token: TokenKind, span: std::ops::Range<usize>) -> Option<usize> {
        if self.grammar.tokens[token.index()].closer.is_none() {
            return Some(span.end);
        }
        let lexer = &self.tables.lexer;
        let mut alone = vec![0; lexer.set_width as usize];
        if token.0 < lexer.first_unlisted {
            bits::insert(&mut alone, token.0);
        }
        match self.inspection.unguarded_match(span.start, &alone) {
            Match::Whole(found, end) if found == token => Some(end),
            Match::Unclosed(found, _) if found == token => None,
            // The longer opener of a skip hides it.
            _ => Some(span.end),
        }
    }

    fn is_stopped_by_layout(&self) -> bool {
        let refused = self.refused.map(|it| self.tables.rules.base(it.token));
        refused.is_some_and(|token| self.grammar.tokens[token.index()].role == Role::Layout)
            || self.error().is_some_and(|error| error.kind() == ErrorKind::Indentation)
    }
}
