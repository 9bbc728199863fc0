//! The places at which the lexer's automaton may cut a text otherwise than the rules mean.

use super::Budget;
use super::contest::{Contest, Gap, Piece, Suspect};
use super::rivals::{Overrun, Rivals};
use crate::check::is_in_word;
use crate::grammar::{Id, RuleId, TokenKind};
use crate::graph;
use crate::sets::distinct;
use crate::stages::Stages;
use crate::syntax::{Case, Terminal};
use crate::tables::lexer::START;
use std::collections::HashSet;

/// No suspect has more tokens.
const MOST_PIECES: usize = 4;
/// How many of a token's texts are looked at. Each ends in another state of the lexer.
const TEXTS_PER_TOKEN: usize = 8;
/// With how many different followers a tie is tried.
const FOLLOWERS_PER_TIE: usize = 16;
/// What stands for the rest of a name.
const NAME_ENDS: [&str; 2] = ["xyz", "XYZ"];

/// Each kind of contest gets an equal share of the `steps`. Those that are rarely harmless come first.
pub(super) fn find(rivals: &Rivals<'_>, steps: usize) -> Vec<Suspect> {
    let mut finder = Finder { rivals, budget: Budget::new(0), tight: Vec::new(), found: Vec::new() };
    finder.tight = finder.after_tight_gaps();
    let searches =
        [Finder::skips, Finder::splits, Finder::in_names, Finder::in_signs, Finder::overruns, Finder::ties];
    for search in searches {
        finder.budget = Budget::new(steps / searches.len());
        for token in (0..rivals.samples.stages.grammar.token_count).map(TokenKind::new) {
            if finder.is_plain(token) && finder.budget.spend(1) {
                search(&mut finder, token);
            }
        }
    }
    finder.found
}

struct Finder<'a> {
    rivals: &'a Rivals<'a>,
    budget: Budget,
    /// For each token, whether it can follow a gap in which no blank is allowed.
    tight: Vec<bool>,
    found: Vec<Suspect>,
}

impl Finder<'_> {
    /// A token with a guard or a closer has said where it ends.
    fn is_plain(&self, kind: TokenKind) -> bool {
        let token = self.rivals.token(kind);
        self.rivals.has_text(kind) && token.guards.is_empty() && token.closer.is_none()
    }

    fn piece(&self, token: TokenKind, gap: Gap) -> Piece {
        Piece { token, text: self.rivals.samples.sample(token), gap }
    }

    fn after_tight_gaps(&self) -> Vec<bool> {
        let Stages { grammar, written, sets, .. } = self.rivals.samples.stages;
        let skips = |rule| grammar.rule(written.written(rule)).skips;
        let (mut heirs, mut roots, mut after_gaps) = (written.children(), Vec::new(), Vec::new());
        for rule in written.rule_ids() {
            heirs[rule.index()].retain(|&child| skips(RuleId(child)).is_none());
            roots.extend(self.rivals.blanks[skips(rule).unwrap_or(0).index()].is_empty().then_some(rule.0));
        }
        let is_tight = graph::reachable(&heirs, roots);
        for (state, edge) in written.edges() {
            let is_inside = is_tight[written.state(state).rule.index()];
            after_gaps.extend(is_inside.then_some(sets.first[edge.target.index()]));
        }
        let mut tight = vec![false; grammar.token_count];
        for set in distinct(after_gaps) {
            sets.pool.members(set).iter().for_each(|token| tight[token.index()] = true);
        }
        tight
    }

    fn skips(&mut self, token: TokenKind) {
        let (rivals, grammar) = (self.rivals, self.rivals.samples.stages.grammar);
        let (own, is_free) = (self.piece(token, Gap::Nothing), rivals.is_free_text(token));
        for skip in grammar.skip_ids().take_while(|_| self.budget.spend(1)) {
            let comment = rivals.samples.sample(skip);
            let opens = |text: &&str| rivals.is_skipped_past(skip, &format!("{text}x{comment}"), text.len());
            let starts = comment.char_indices().map(|(at, it)| &comment[..at + it.len_utf8()]);
            let pieces = match starts.take(if is_free { MOST_PIECES } else { 0 }).find(opens) {
                Some(start) if rivals.matches(token, start) => vec![Piece::tight(token, start)],
                Some(start) => start.chars().map(|it| Piece::tight(token, &it.to_string())).collect(),
                None if opens(&&*own.text) => vec![own.clone()],
                None => continue,
            };
            if pieces.iter().all(|piece| rivals.matches(token, &piece.text)) {
                self.found.push(Suspect { contest: Contest::Skip, rival: skip, pieces });
            }
        }
    }

    fn splits(&mut self, token: TokenKind) {
        let rivals = self.rivals;
        let is_phrase = |text: &&str| {
            text.starts_with(char::is_alphabetic)
                && text.ends_with(char::is_alphabetic)
                && text.chars().count() > 1
        };
        let Some(literal) = rivals.literal(token).filter(is_phrase) else { return };
        let mut spellings = vec![literal.to_owned()];
        if matches!(rivals.token(token).terminal, Some(Terminal::Literal(_, Case::Ignored))) {
            let (first, rest) = literal.split_at(literal.chars().next().map_or(0, char::len_utf8));
            spellings.push(first.to_uppercase() + &rest.to_lowercase());
            spellings.push(literal.to_lowercase());
            spellings.push(literal.to_uppercase());
        }
        for end in NAME_ENDS {
            let is_whole = |text: &&String| {
                rivals.matches(token, text)
                    && rivals.overrun(token, rivals.samples.run(START, text), end).is_none()
            };
            let Some(text) = spellings.iter().find(is_whole) else { continue };
            let competing = spellings.iter().find_map(|text| {
                let name = format!("{}{end}", first_word(text));
                Some((*self.takers(&name).iter().find(|&&it| rivals.compete(token, it))?, name))
            });
            let Some((rival, name)) = competing else { continue };
            for next in self.takers(end) {
                if rivals.can_follow(token, next) {
                    let pieces = vec![Piece::tight(token, text), Piece::tight(next, end)];
                    self.found.push(Suspect {
                        contest: Contest::Split { name: name.clone() },
                        rival,
                        pieces,
                    });
                }
            }
        }
    }

    /// The patterns for names that match `name`.
    fn takers(&self, name: &str) -> Vec<TokenKind> {
        let (rivals, mut all) = (self.rivals, self.rivals.samples.matching(name).to_vec());
        all.retain(|&it| rivals.has_text(it) && rivals.literal(it).is_none() && !rivals.is_free_text(it));
        all
    }

    fn in_names(&mut self, rival: TokenKind) {
        let Some(literal) = self.rivals.literal(rival).filter(|it| it.ends_with(char::is_alphabetic)) else {
            return;
        };
        let head = literal.trim_end_matches(is_in_word);
        for end in NAME_ENDS.into_iter().filter(|_| !head.trim().is_empty()) {
            self.cut_head(rival, head, &format!("{}{end}", &literal[head.len()..]), &mut Vec::new());
        }
    }

    /// Follows each way to cut `head` into more `pieces`, after which comes `name`.
    fn cut_head(&mut self, rival: TokenKind, head: &str, name: &str, pieces: &mut Vec<Piece>) {
        let (rivals, rest) = (self.rivals, head.trim_start());
        let gap = if rest.len() < head.len() { Gap::Blank } else { Gap::Nothing };
        let last = pieces.last().map(|piece| piece.token);
        let fits = |token: TokenKind| {
            rivals.has_text(token)
                && last.map_or(rivals.compete(token, rival), |last| rivals.can_follow(last, token))
        };
        if rest.is_empty() {
            for token in self.takers(name).into_iter().filter(|&token| fits(token)) {
                let pieces = [&pieces[..], &[Piece { token, text: name.to_owned(), gap }]].concat();
                self.found.push(Suspect { contest: Contest::InName, rival, pieces });
            }
            return;
        }
        for (at, character) in rest.char_indices() {
            let (text, rest) = rest.split_at(at + character.len_utf8());
            if pieces.len() + 1 == MOST_PIECES || !self.budget.spend(text.len()) {
                return;
            } else if text.ends_with(is_in_word) && rest.starts_with(is_in_word) {
                continue;
            }
            for &token in rivals.samples.matching(text) {
                if self.is_plain(token) && fits(token) && !rivals.is_free_text(token) {
                    pieces.push(Piece { token, text: text.to_owned(), gap });
                    self.cut_head(rival, rest, name, pieces);
                    pieces.pop();
                }
            }
        }
    }

    fn in_signs(&mut self, token: TokenKind) {
        // A pattern that takes a whole sign of one character is most often meant to, as in `1.` or `a-b`.
        let is_long_sign = |text: &&str| !text.starts_with(is_in_word) && text.chars().count() > 1;
        let rivals = self.rivals;
        let mut ends = Vec::new();
        for &end in rivals.samples.ends[token.index()].iter().take(TEXTS_PER_TOKEN) {
            if self.reads_on(token, end, |it| !is_in_word(it)) {
                ends.push((end, rivals.samples.texts.path(end)));
            }
        }
        if ends.is_empty() {
            return;
        }
        for next in rivals.followers(token) {
            let Some(sign) = rivals.literal(next).filter(is_long_sign) else { continue };
            // A `%word` for signs says that the language cuts by the longest match, whatever is lost.
            if !self.budget.spend(ends.len()) || rivals.is_keyword(next) {
                continue;
            }
            for (end, text) in &ends {
                let Some(Overrun { rival, .. }) = rivals.overrun(token, *end, sign) else { continue };
                if rivals.literal(rival).is_none() && text.ends_with(is_in_word) {
                    let pieces = vec![Piece::tight(token, text), self.piece(next, Gap::Nothing)];
                    self.found.push(Suspect { contest: Contest::InSign, rival, pieces });
                    break;
                }
            }
        }
    }

    /// Whether a rival of `token` can go on from `state` with one of the `wanted` characters.
    fn reads_on(&self, token: TokenKind, state: u32, wanted: fn(char) -> bool) -> bool {
        let samples = self.rivals.samples;
        let mut steps = samples.stages.lexer.row(state).iter().zip(&samples.texts.characters);
        steps.any(|(&next, &character)| wanted(character) && self.rivals.is_threatened(token, next))
    }

    fn overruns(&mut self, token: TokenKind) {
        let first = self.piece(token, Gap::Nothing);
        let end = self.rivals.samples.run(START, &first.text);
        self.extend_overrun(&mut vec![first], end, "");
    }

    /// Adds tokens to `pieces` while a rival of the first reads on. That one ends in `end`, and the others are `text`.
    fn extend_overrun(&mut self, pieces: &mut Vec<Piece>, end: u32, text: &str) {
        let (rivals, samples) = (self.rivals, self.rivals.samples);
        let (token, last) = (pieces[0].token, pieces[pieces.len() - 1].token);
        let state = samples.run(end, text);
        for blank in distinct(rivals.blanks.clone()) {
            if !rivals.is_threatened(token, samples.run(state, blank))
                || !self.reads_on(token, state, |_| true)
            {
                continue;
            }
            for next in rivals.followers(last) {
                if !self.budget.spend(1) || blank.is_empty() && !self.tight[next.index()] {
                    continue;
                }
                pieces.push(self.piece(next, Gap::Blank));
                let text = format!("{text}{blank}{}", pieces[pieces.len() - 1].text);
                // A token that takes a blank after itself does no harm.
                let overrun = |end| {
                    rivals
                        .overrun(token, end, &text)
                        .filter(|it| it.rival != token || it.length > blank.len())
                };
                // Of a pattern with few texts, one may be meant for just the places where the others cannot stand.
                let takes_all = |rival| {
                    let mut ends = samples.ends[token.index()].iter().take(TEXTS_PER_TOKEN);
                    ends.all(|&end| overrun(end).is_some_and(|it| it.rival == rival))
                };
                match overrun(end) {
                    Some(Overrun { rival, .. })
                        if rivals.is_free_text(rival) || rivals.is_unbounded(token) || takes_all(rival) =>
                    {
                        self.found.push(Suspect { contest: Contest::Overrun, rival, pieces: pieces.clone() });
                    }
                    None if pieces.len() < MOST_PIECES
                        && rivals.is_threatened(token, samples.run(end, &text)) =>
                    {
                        self.extend_overrun(pieces, end, &text);
                    }
                    _ => {}
                }
                pieces.pop();
            }
        }
    }

    fn ties(&mut self, token: TokenKind) {
        let (rivals, mut seen) = (self.rivals, HashSet::new());
        for &end in rivals.samples.ends[token.index()].iter().take_while(|_| self.budget.spend(1)) {
            for &rival in rivals.samples.accepts(end).iter().take_while(|&&other| other != token) {
                if !rivals.compete(token, rival) || seen.contains(&rival.0) {
                    continue;
                }
                let first = Piece::tight(token, &rivals.samples.texts.path(end));
                if self.is_reserved(rival, token, &first.text) {
                    continue;
                }
                seen.insert(rival.0);
                // A token that cannot follow the rival is the likeliest to show a loss.
                let (mut followers, mut shared) = (Vec::new(), Vec::new());
                for next in rivals.followers(token) {
                    if rivals.can_follow(rival, next) { shared.push(next) } else { followers.push(next) }
                }
                followers.append(&mut shared);
                self.budget.spend(followers.len());
                self.found.push(Suspect { contest: Contest::Tie, rival, pieces: vec![first.clone()] });
                for &next in followers.iter().take(FOLLOWERS_PER_TIE) {
                    let pieces = vec![first.clone(), self.piece(next, Gap::Tidy)];
                    self.found.push(Suspect { contest: Contest::Tie, rival, pieces });
                }
            }
        }
    }

    /// Whether `rival` is a keyword or a sign that is taken out of a wide pattern. A number is neither.
    fn is_reserved(&self, rival: TokenKind, token: TokenKind, text: &str) -> bool {
        let (rivals, stem) = (self.rivals, &text[..text.char_indices().last().map_or(0, |(at, _)| at)]);
        let takes_any_letter = |kind| {
            ["qz", "QZ"]
                .iter()
                .any(|letters| letters.chars().all(|it| rivals.matches(kind, &format!("{stem}{it}"))))
        };
        let is_wide =
            |kind| rivals.is_unbounded(kind) || rivals.literal(kind).is_none() && takes_any_letter(kind);
        // A pattern for numbers may list `inf` too.
        let is_listed = stem.starts_with(char::is_alphabetic)
            && !takes_any_letter(rival)
            && !rivals.matches(rival, &text.repeat(2));
        is_wide(token) && (!is_wide(rival) || is_listed) && !text.starts_with(char::is_numeric)
    }
}

/// The letters that `text` starts with, as far as they keep their case.
fn first_word(text: &str) -> &str {
    let is_upper = text.starts_with(char::is_uppercase);
    text.split(|it: char| !it.is_alphabetic() || it.is_uppercase() != is_upper).next().unwrap_or(text)
}
