//! Writes tokens so that the lexer finds them again, with the gaps that their gates and the layout call for.

use super::gaps::{Gaps, Step, kind_of};
use super::lines::Lines;
use super::random::Random;
use super::runs::{Piece, Rivals, Run};
use super::spelling::Manner::{self, Odd, Plain};
use super::spelling::{Spelling, spell};
use super::token_guards;
use crate::Sentence;
use earley_gen::{Grammar, Stages};
use earley_gen_core::grammar::{END, Id, Layout, Token};
use earley_gen_core::syntax::{Case, Closer, Role, Terminal};
use earley_gen_core::tables::lexer::START;
use earley_runtime::TokenKind;
use std::ops::Range;
use std::rc::Rc;

/// The texts that are tried for a pattern.
const MANNERS: [Manner; 6] = [Plain, Plain, Plain, Plain, Odd, Odd];

/// Whether a line may end where the grammar does not demand it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineEnds {
    Avoided,
    Allowed,
}

/// What may stand between two tokens. `None` is no text at all.
type Separator = Option<(TokenKind, Spelling)>;

pub(super) struct Text<'g> {
    grammar: &'g Grammar,
    layout: Option<&'g Layout>,
    rivals: Rivals<'g>,
    pub gaps: Gaps<'g>,
    /// The most readable first.
    separators: Vec<Separator>,
    /// The literals that stand only in guards. A pattern would hardly ever spell one by chance.
    guard_words: Vec<&'g Token>,
    pub steps: Vec<Step>,
    /// For each token, the runs of the lexer that are still alive after it, and the state of the layout.
    states: Vec<(Vec<Run>, Lines)>,
    /// The tokens before which a separator is picked at random, since the most readable one may be at fault.
    pub suspects: Range<usize>,
}

impl<'g> Text<'g> {
    pub fn new(grammar: &'g Grammar, gaps: Gaps<'g>) -> Self {
        let (rivals, separators) = (Rivals::new(grammar), separators(grammar));
        let (layout, (steps, states, suspects)) =
            (grammar.__stages().grammar.layout.as_ref(), Default::default());
        let is_word =
            |it: &&Token| it.is_only_in_guards && matches!(it.terminal, Some(Terminal::Literal(..)));
        let guard_words = grammar.__stages().grammar.tokens.iter().filter(is_word).collect();
        Self { grammar, layout, rivals, gaps, separators, guard_words, steps, states, suspects }
    }

    pub fn len(&self) -> usize {
        self.rivals.tokens.len()
    }

    pub fn truncate(&mut self, tokens: usize) {
        self.steps.truncate(tokens);
        self.states.truncate(tokens);
        self.rivals.truncate(tokens);
    }

    /// The sentence, if the text can end here. `end` has the gate before the end.
    pub fn finish(&self, end: Step, line_ends: LineEnds, random: &mut Random) -> Option<Sentence<'g>> {
        self.lines_after(END)?;
        let separators = self.separators_before(end, line_ends, random);
        let text = self.rivals.text.clone() + text_of(&self.separators[*separators.first()?]);
        Some(Sentence { grammar: self.grammar, text, tokens: self.rivals.tokens.clone() })
    }

    /// Appends a token, if a text is found for it that lexes back. Tells whether one was.
    pub fn push(&mut self, step: Step, line_ends: LineEnds, random: &mut Random) -> bool {
        let (token, Some(lines)) = (self.rivals.token(step.token), self.lines_after(step.token)) else {
            return false;
        };
        let runs = if token.role == Role::Layout {
            self.rivals.push(step.token, "", "");
            Some(self.runs())
        } else {
            self.push_text(step, token, line_ends, random)
        };
        let Some(runs) = runs else { return false };
        self.steps.push(step);
        self.states.push((runs, lines));
        true
    }

    /// Tries several texts of the token, and gives the lexer's runs after the first that fits.
    fn push_text(
        &mut self,
        step: Step,
        token: &'g Token,
        line_ends: LineEnds,
        random: &mut Random,
    ) -> Option<Vec<Run>> {
        let is_fixed =
            matches!(token.terminal, Some(Terminal::Literal(_, Case::Exact))) && token.closer.is_none();
        let manners = if is_fixed { &[Odd] } else { &MANNERS[..] };
        let takes_word = token.pattern.is_some() && !self.guard_words.is_empty() && random.one_in(3);
        let word = takes_word.then(|| random.pick(&self.guard_words)).flatten().map(|&word| (word, Plain));
        let mut attempts = word.into_iter().chain(manners.iter().map(|&manner| (token, manner)));
        attempts.find_map(|(token, manner)| {
            let spelling = spell(self.grammar.__stages().grammar, token, manner, random)?;
            if manner == Plain && has_line_end(&spelling.text)
                || !is_whole(self.grammar, step.token, &spelling)
            {
                return None;
            }
            let line_ends = if manner == Plain { LineEnds::Avoided } else { line_ends };
            match self.layout.filter(|_| self.lines().starts_line()) {
                Some(layout) => self.push_on_new_line(step, &spelling, layout),
                None => self.push_after_separator(step, &spelling, line_ends, random),
            }
        })
    }

    fn runs(&self) -> Vec<Run> {
        self.states.last().map(|(runs, _)| runs.clone()).unwrap_or_default()
    }

    fn lines(&self) -> Lines {
        self.states.last().map(|&(_, lines)| lines).unwrap_or_default()
    }

    fn lines_after(&self, token: TokenKind) -> Option<Lines> {
        self.layout.map_or(Some(Lines::default()), |layout| self.lines().after(token, layout))
    }

    /// The indexes of the separators that the gate allows, in the order in which to try them.
    fn separators_before(&self, step: Step, line_ends: LineEnds, random: &mut Random) -> Vec<usize> {
        let ends_line =
            |skip| self.layout.is_some_and(|it| Some(it.line_end) == skip) && self.lines().open_pairs == 0;
        let fits = |&index: &usize| {
            let separator = &self.separators[index];
            let skip = separator.as_ref().map(|&(skip, _)| skip);
            (step.token == END || self.len() == 0 || !ends_line(skip))
                && self.gaps.kinds(step, skip) & kind_of(text_of(separator)) != 0
        };
        let mut fitting: Vec<usize> = (0..self.separators.len()).filter(fits).collect();
        let is_in_line = |&index: &usize| !has_line_end(text_of(&self.separators[index]));
        if line_ends == LineEnds::Avoided && fitting.iter().any(is_in_line) {
            fitting.retain(is_in_line);
        }
        if self.suspects.contains(&self.len()) && !fitting.is_empty() {
            let first = random.between(0, fitting.len() as u64 - 1);
            fitting.rotate_left(random.between(0, first) as usize);
        } else if self.len() == 0 || step.token == END {
            fitting.sort_by_key(|&index| self.separators[index].is_some());
        }
        fitting
    }

    fn push_after_separator(
        &mut self,
        step: Step,
        spelling: &Spelling,
        line_ends: LineEnds,
        random: &mut Random,
    ) -> Option<Vec<Run>> {
        let skips: Rc<[TokenKind]> = self.gaps.skips(step).into();
        self.separators_before(step, line_ends, random).into_iter().find_map(|index| {
            let (mut runs, separator) = (self.runs(), &self.separators[index]);
            let gap = text_of(separator);
            if self.fails_guard(gap, spelling) {
                return None;
            }
            let piece = |token, spelling, gap| Piece { token, spelling, gap: kind_of(gap), skips: &skips };
            let fits =
                separator.as_ref().is_none_or(|(skip, it)| self.rivals.read(&mut runs, piece(*skip, it, "")));
            // A leading byte-order mark would be dropped.
            let is_dropped =
                self.rivals.text.is_empty() && gap.is_empty() && spelling.text.starts_with('\u{feff}');
            if !fits || is_dropped || !self.rivals.read(&mut runs, piece(step.token, spelling, gap)) {
                return None;
            }
            self.rivals.push(step.token, gap, &spelling.text);
            Some(runs)
        })
    }

    /// Whether a guard of the last token would fail.
    fn fails_guard(&self, gap: &str, next: &Spelling) -> bool {
        let fails =
            |last: &Step| token_guards::fail_before(self.grammar.__stages(), last.token, gap, &next.text);
        self.steps.last().is_some_and(fails)
    }

    fn push_on_new_line(&mut self, step: Step, spelling: &Spelling, layout: &Layout) -> Option<Vec<Run>> {
        let skips_spaces = self.separators.iter().any(|separator| text_of(separator) == " ");
        let indentation = if skips_spaces { "    " } else { "\t" }.repeat(self.lines().open_blocks);
        let gap = if self.rivals.text.is_empty() { indentation } else { format!("\n{indentation}") };
        let (skips, line_end) = (self.gaps.skips(step).into(), Spelling { text: "\n".into(), matched: 1 });
        let piece = |token, spelling| Piece { token, spelling, gap: kind_of(&gap), skips: &skips };
        let (mut before, mut runs) = (self.runs(), Vec::new());
        let fits = self.rivals.read(&mut before, piece(layout.line_end, &line_end))
            && self.rivals.read(&mut runs, piece(step.token, spelling));
        fits.then(|| {
            self.rivals.push(step.token, &gap, &spelling.text);
            runs
        })
    }
}

fn text_of(separator: &Separator) -> &str {
    separator.as_ref().map_or("", |(_, spelling)| &spelling.text)
}

/// Only the lexer knows which part of an opener it takes for `$1`, and so where the token or skip ends.
fn is_whole(grammar: &Grammar, kind: TokenKind, Spelling { text, .. }: &Spelling) -> bool {
    let closer = &grammar.__stages().grammar.tokens[kind.index()].closer;
    let is_one = |found: Vec<(_, Range<usize>)>| found.iter().all(|(_, span)| span.len() == text.len());
    !matches!(closer, Some(Closer::Until(closer)) if closer.contains("$1"))
        || grammar.parser().lex(text).is_ok_and(is_one)
}

fn has_line_end(text: &str) -> bool {
    text.contains(['\n', '\r'])
}

/// A space if it is skipped, then nothing, then other blanks, and last some texts of each skip.
fn separators(loaded: &Grammar) -> Vec<Separator> {
    let Stages { grammar, lexer, .. } = loaded.__stages();
    let blank = |character: char| {
        let accepts = &lexer.states[lexer.step(START, character) as usize].accepts;
        // Where rules have their own skips, each can be the one that wins.
        let most = if grammar.skip_sets.len() > 1 { usize::MAX } else { 1 };
        let skips = accepts.iter().filter(|it| it.index() >= grammar.token_count).take(most);
        let skips = skips.filter(|skip| grammar.tokens[skip.index()].closer.is_none());
        skips.map(|&skip| Some((skip, Spelling { text: character.into(), matched: 1 }))).collect()
    };
    let mut separators: Vec<_> =
        [blank(' '), vec![None], blank('\t'), blank('\n')].into_iter().flatten().collect();
    let random = &mut Random::new(0);
    for (kind, skip) in grammar.tokens.iter().enumerate().skip(grammar.token_count) {
        let texts = (0..3).filter_map(|_| spell(grammar, skip, Plain, random));
        let texts = texts.filter(|spelling| is_whole(loaded, TokenKind::new(kind), spelling));
        separators.extend(texts.map(|spelling| Some((TokenKind::new(kind), spelling))));
    }
    separators
}
