//! Has the parser read a sentence twice: as the tokens that are meant, and as a text.

use super::Budget;
use super::contest::{Contest, Gap, Suspect};
use super::rivals::Rivals;
use super::sentences::Sentence;
use crate::check::is_in_word;
use crate::check::samples::Lexemes;
use crate::grammar::{END, Id, RuleId, TokenKind};
use crate::stages::Stages;
use crate::syntax::Role;
use crate::tables::lexer::{DEAD, START};
use earley_runtime::__private::{Cut, cut};
use std::ops::Range;

/// What starting a parse costs, in steps of the search.
const STEPS_PER_PARSE: usize = 50;

pub(super) struct Loss {
    pub text: String,
    pub entry: u32,
    /// Where the suspect's first token is meant to stand, and what the rival takes instead, if that is a token.
    pub meant: Range<usize>,
    pub taken: Option<Range<usize>>,
    /// Whether the text is still accepted, as another sentence.
    pub is_misread: bool,
    /// The rule that the token stands in, and the one that the gap before it belongs to.
    pub rule: RuleId,
    pub gap_owner: RuleId,
}

pub(super) struct Trial<'t> {
    rivals: &'t Rivals<'t>,
    suspect: &'t Suspect,
    sentence: &'t Sentence,
    budget: &'t Budget,
    text: String,
    meant: Lexemes,
}

/// The text, and where each token stands in it.
fn spell(rivals: &Rivals<'_>, suspect: &Suspect, sentence: &Sentence) -> Option<(String, Lexemes)> {
    let samples = rivals.samples;
    let mut words: Vec<(TokenKind, &str, String)> = Vec::new();
    for (index, word) in sentence.words.iter().enumerate() {
        let token = rivals.token(word.token);
        // The parser checks a token's own guards only as far as it gets.
        if token.role != Role::Layout && !rivals.has_text(word.token)
            || index > sentence.at && !token.guards.is_empty()
        {
            return None;
        }
        let piece = index.checked_sub(sentence.at).and_then(|index| suspect.pieces.get(index));
        let text = piece.map_or_else(|| samples.sample(word.token), |piece| piece.text.clone());
        let might_join = |(left, _, left_text): &(TokenKind, &str, String)| {
            let first = &text[..text.chars().next().map_or(0, char::len_utf8)];
            let is_word = left_text.ends_with(is_in_word) && text.starts_with(is_in_word);
            let state = samples.run(samples.run(START, left_text), first);
            let is_skipped = samples.accepts(state).iter().any(|&it| samples.is_skip(it));
            (is_word || is_skipped || state != DEAD && rivals.is_threatened(*left, state))
                && !rivals.is_free_text(*left)
        };
        let has_blank = match piece.filter(|_| index > sentence.at).map_or(Gap::Tidy, |piece| piece.gap) {
            Gap::Nothing => false,
            Gap::Blank => true,
            Gap::Tidy => words.last().is_some_and(might_join),
        };
        words.push((word.token, if has_blank { rivals.blanks[word.skips.index()] } else { "" }, text));
    }
    Some(samples.spell(&words))
}

fn drop_layout(lexemes: &mut Lexemes) {
    lexemes.retain(|(_, span)| !span.is_empty());
}

impl<'t> Trial<'t> {
    /// `None` if it takes no parse to tell that the sentence shows nothing.
    pub fn new(
        rivals: &'t Rivals<'t>,
        suspect: &'t Suspect,
        sentence: &'t Sentence,
        budget: &'t Budget,
    ) -> Option<Self> {
        let (text, meant) = spell(rivals, suspect, sentence)?;
        let mut trial = Self { rivals, suspect, sentence, budget, text, meant };
        trial.make_fit().then_some(trial)
    }

    fn span(&self) -> Range<usize> {
        self.meant[self.sentence.at].1.clone()
    }

    /// Whether the rival may win in this text. A comment that needs an end gets that of a further one.
    fn make_fit(&mut self) -> bool {
        let (rivals, Suspect { contest, rival, .. }) = (self.rivals, self.suspect);
        let (Sentence { words, at, .. }, span) = (self.sentence, self.span());
        if *contest == Contest::Skip {
            let applies = |index: usize| {
                rivals.samples.stages.grammar.skip_sets[words[index].skips.index()].contains(rival)
            };
            let wins = |text: &str| rivals.is_skipped_past(*rival, &text[span.start..], span.len());
            if !wins(&self.text) && applies(0) {
                self.text += rivals.blanks[words[0].skips.index()];
                self.text += &rivals.samples.sample(*rival);
            }
            return applies(*at) && wins(&self.text);
        }
        let before = at.checked_sub(1).map_or(END, |before| words[before].token);
        let end = rivals.samples.run(START, &self.text[span.clone()]);
        let overrun = rivals.overrun(self.suspect.victim(), end, &self.text[span.end..]);
        rivals.can_follow(before, *rival)
            && match contest {
                Contest::Tie => true,
                Contest::Split { .. } => !rivals.blanks[words[at + 1].skips.index()].is_empty(),
                _ => overrun.is_some(),
            }
    }

    /// The tokens of layout are left out of the result.
    fn read(&self, text: &str, given: Option<&Lexemes>) -> Option<Cut> {
        let parser = self.rivals.samples.stages.program.parser(self.sentence.entry);
        let mut cut = cut(parser, text, given.map(Vec::as_slice))?;
        self.budget.spend(STEPS_PER_PARSE + cut.steps);
        drop_layout(&mut cut.tokens);
        Some(cut)
    }

    pub fn loss(self) -> Option<Loss> {
        let (Suspect { contest, rival, .. }, span) = (self.suspect, self.span());
        let mut before = self.meant[..self.sentence.at].to_vec();
        drop_layout(&mut before);
        let (read, count) = (self.read(&self.text, None)?, before.len());
        if !read.tokens.starts_with(&before) {
            return None;
        }
        let found = read.tokens.get(count);
        let taken =
            found.filter(|(token, it)| token == rival && it.start <= span.start).map(|(_, it)| it.clone());
        let end = taken.as_ref().map_or(0, |taken| taken.end);
        let is_lost = match contest {
            Contest::Tie => !read.is_sentence && end == span.end,
            // A comment may be meant to end free text.
            Contest::Skip => {
                found.is_none_or(|(_, found)| found.start > span.start)
                    && (!read.is_sentence || self.rivals.literal(self.suspect.victim()).is_some())
            }
            // A name may be meant to hold signs, but no number is.
            Contest::InSign => {
                end > span.end && (!read.is_sentence || self.text[span.clone()].starts_with(char::is_numeric))
            }
            Contest::InName => end > span.end,
            Contest::Overrun => {
                end > span.end && !self.can_be_parted() && self.is_unmeant_overrun(end, read.is_sentence)
            }
            Contest::Split { name } => {
                let with_name = || self.read(&format!("{}{name}", &self.text[..span.start]), None);
                read.is_sentence
                    && found == self.meant.get(self.sentence.at)
                    && with_name()?.tokens.get(count).is_some_and(|(token, _)| token == rival)
            }
        };
        if !is_lost || !self.read(&self.text, Some(&self.meant))?.is_sentence {
            return None;
        } else if !read.is_sentence && taken.as_ref().is_some_and(|taken| self.is_sentence_with(taken)) {
            // Something else is to blame.
            return None;
        }
        let (written, Sentence { entry, words, at, after }) =
            (self.rivals.samples.stages.written, self.sentence);
        let (rule, gap_owner) = (written.written(written.state(*after).rule), words[*at].owner);
        let is_misread = read.is_sentence;
        Some(Loss { text: self.text, entry: *entry, meant: span, taken, is_misread, rule, gap_owner })
    }

    /// Whether the meant tokens are still a sentence with the rival in place of those that it has `taken`.
    fn is_sentence_with(&self, taken: &Range<usize>) -> bool {
        let (before, rest) = self.meant.split_at(self.sentence.at);
        let count = rest.partition_point(|(_, span)| span.start < taken.end);
        let tokens = [before, &[(self.suspect.rival, taken.clone())], &rest[count..]].concat();
        rest[count - 1].1.end <= taken.end
            && self.read(&self.text, Some(&tokens)).is_some_and(|it| it.is_sentence)
    }

    /// Whether a writer would part the victim from the next token: by a token for blanks, or by a line end after what
    /// runs to the end of its line.
    fn can_be_parted(&self) -> bool {
        let (rivals, samples, victim) = (self.rivals, self.rivals.samples, self.suspect.victim());
        let (Stages { grammar, sets, .. }, after) = (samples.stages, self.sentence.after.index());
        let (next, end) =
            (self.sentence.words[self.sentence.at + 1], samples.run(START, &self.text[self.span()]));
        let takers = |blank: &str| samples.matching(blank).iter().copied();
        let is_blank_token = |token: TokenKind| {
            rivals.has_text(token)
                && !rivals.is_free_text(token)
                && sets.pool.contains(sets.next[after], token.0)
                && rivals.can_follow(token, next.token)
        };
        if !rivals.is_threatened(victim, samples.run(end, " ")) && takers(" ").any(is_blank_token) {
            return true;
        }
        // In `"<" /.+/ ">"`, the sign is meant to be on the same line.
        let has_closer = rivals.is_free_text(victim)
            && rivals.literal(next.token).is_some()
            && !sets.can_end[after]
            && sets.pool.members(sets.first[after]).len() == 1;
        let next_line = format!("\n{}", self.suspect.pieces[1].text);
        let ends_with_line = rivals.overrun(victim, end, &next_line).is_none_or(|it| it.length == 1)
            && !rivals.is_threatened(victim, samples.run(end, &next_line));
        let allows_line_end = samples.accepts(samples.run(end, "\n")).contains(&victim)
            || takers("\n")
                .any(|it| grammar.skip_sets[next.skips.index()].contains(&it) || is_blank_token(it));
        victim == self.suspect.rival && !has_closer && ends_with_line && allows_line_end
    }

    /// Whether a rival that reads on to `end` is more than an ordinary longest match, as that of `**` over `*` is.
    fn is_unmeant_overrun(&self, end: usize, is_accepted: bool) -> bool {
        let (rivals, victim, rival) = (self.rivals, self.suspect.victim(), self.suspect.rival);
        let is_pattern = |token| rivals.literal(token).is_none();
        if rivals.is_keyword(victim) && rivals.token(rival).role == Role::Word {
            return false;
        } else if is_accepted {
            let takes_next = end > self.meant[self.sentence.at + 1].1.start;
            return rival != victim
                && takes_next
                && (rivals.is_free_text(rival) || is_pattern(rival) && self.is_hopeless());
        }
        let splits_word = self.text[..end].ends_with(is_in_word)
            && self.text[end..].starts_with(is_in_word)
            && self.meant.iter().any(|(_, span)| span.start < end && end < span.end);
        rivals.is_free_text(rival)
            || is_pattern(rival) && is_pattern(victim)
            || splits_word
            || self.is_hopeless()
    }

    /// Whether a rival reads on into each token that can follow this use of the victim.
    fn is_hopeless(&self) -> bool {
        let (rivals, samples, victim) = (self.rivals, self.rivals.samples, self.suspect.victim());
        let up_to_next = &self.text[self.span().start..self.meant[self.sentence.at + 1].1.start];
        let (state, sets) = (samples.run(START, up_to_next), samples.stages.sets);
        sets.pool.members(sets.next[self.sentence.after.index()]).into_iter().map(TokenKind).all(|next| {
            let text = samples.sample(next);
            rivals.has_text(next)
                && (rivals.overrun(victim, state, &text).is_some()
                    || rivals.is_threatened(victim, samples.run(state, &text)))
        })
    }
}
