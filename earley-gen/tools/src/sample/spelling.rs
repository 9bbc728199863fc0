//! Makes a random text that a token matches. [`super::runs`] checks that no other token would take it.

use super::random::Random;
use earley_gen_core::grammar::{Grammar, Token};
use earley_gen_core::standalone::{LexerRule, Mark};
use earley_gen_core::syntax::{Case, Closer, Role, Terminal};
use regex_syntax::hir::{Class, Hir, HirKind};
use std::borrow::Cow;

/// Past this many steps, repetitions take as few copies as they can.
const MOST_STEPS: usize = 400;
const LONG_TEXT: usize = 48;
/// Characters of two, three and four bytes.
const BEYOND_ASCII: [char; 8] = ['é', 'ß', 'Ø', 'λ', 'ж', '中', '€', '🦀'];
const BODIES: [&str; 6] = ["", "x", "text", " some text ", "1 + 2", "é"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    Plain,
    /// May be long and hold any character, in case another token takes all the plain texts.
    Odd,
}

/// A text, and the length of the part that the lexer's automaton reads: all of it, or its opener.
pub(super) struct Spelling {
    pub text: String,
    pub matched: usize,
}

struct Speller<'a> {
    random: &'a mut Random,
    /// Those of a standalone lexer, and how many of them are open.
    rules: &'a [LexerRule],
    depth: usize,
    text: String,
    group: String,
    steps: usize,
    manner: Manner,
}

pub(super) fn spell(
    grammar: &Grammar,
    token: &Token,
    manner: Manner,
    random: &mut Random,
) -> Option<Spelling> {
    let (text, group, steps) = Default::default();
    let rules = grammar.standalone.as_ref().map_or(&[][..], |lexer| &lexer.rules);
    let mut speller = Speller { random, rules, depth: 0, text, group, steps, manner };
    match (&token.terminal, &token.pattern) {
        (_, Some(pattern)) => speller.pattern(pattern)?,
        (Some(Terminal::Literal(text, Case::Ignored)), _) => speller.in_any_case(text),
        (Some(Terminal::Literal(text, Case::Exact)), _) => speller.text.clone_from(text),
        _ if !rules.is_empty() && token.role != Role::Extern => {
            let patterns = grammar.standalone.as_ref()?.first_patterns_of(&token.spelling);
            let pattern = *speller.random.pick(&patterns)?;
            speller.pattern(pattern)?;
        }
        _ => speller.text.clone_from(&token.spelling),
    }
    let Speller { mut text, group, .. } = speller;
    let matched = text.len();
    let body = *random.pick(&BODIES)?;
    let apart_from = |marks: &str| body.replace(|character| marks.contains(character), "");
    match &token.closer {
        None => {}
        Some(Closer::Until(closer)) => {
            let closer = closer.replace("$1", &group);
            text.extend([apart_from(&closer), closer]);
        }
        Some(Closer::Nested(closer)) => {
            let body = apart_from(&format!("{text}{closer}"));
            let nests = !body.is_empty() && !text.starts_with(closer) && random.one_in(3);
            text = if nests {
                format!("{text}{body}{text}{body}{closer}{closer}")
            } else {
                text + &body + closer
            };
        }
    }
    Some(Spelling { text, matched })
}

impl Speller<'_> {
    fn in_any_case(&mut self, text: &str) {
        self.text = match self.random.between(0, 3) {
            0 => text.to_ascii_uppercase(),
            1 => text.to_ascii_lowercase(),
            _ => text.to_owned(),
        };
    }

    /// `None` at a class without any character.
    fn pattern(&mut self, pattern: &Hir) -> Option<()> {
        self.steps += 1;
        match Mark::of(pattern) {
            Some(Mark::Call(rule)) => return self.call(rule),
            Some(_) => return Some(()),
            None => {}
        }
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => self.text += std::str::from_utf8(&literal.0).ok()?,
            HirKind::Class(class) => {
                let character = self.character(class)?;
                self.text.push(character);
            }
            HirKind::Concat(parts) => parts.iter().try_for_each(|part| self.pattern(part))?,
            HirKind::Alternation(choices) => {
                let choice = self.random.pick(choices)?;
                self.pattern(choice)?;
            }
            HirKind::Capture(group) => {
                let start = self.text.len();
                self.pattern(&group.sub)?;
                self.group = self.text[start..].to_owned();
            }
            HirKind::Repetition(repeat) => {
                let is_long =
                    self.manner == Manner::Odd && self.text.len() < LONG_TEXT && self.random.one_in(3);
                let room = if is_long { LONG_TEXT as u64 } else { 5 };
                let room = room.min((repeat.max.unwrap_or(u32::MAX) - repeat.min).into());
                // Few copies are the most likely, as in what people write.
                let most = self.random.between(room.min(1), room);
                let more = if self.steps > MOST_STEPS { 0 } else { self.random.between(0, most) };
                (0..u64::from(repeat.min) + more).try_for_each(|_| self.pattern(&repeat.sub))?;
            }
        }
        Some(())
    }

    /// `None` if recursion has not ended in time.
    fn call(&mut self, rule: u32) -> Option<()> {
        const MOST_DEPTH: usize = 20;
        let (pattern, _) = self.random.pick(&self.rules[rule as usize].alternatives)?;
        self.depth += 1;
        (self.depth <= MOST_DEPTH && self.steps <= 10 * MOST_STEPS).then(|| self.pattern(pattern))??;
        self.depth -= 1;
        Some(())
    }

    /// Mostly a letter or a digit, and what is invisible or ends a line only if nothing else will do.
    fn character(&mut self, class: &Class) -> Option<char> {
        let class = match class {
            Class::Unicode(class) => Cow::Borrowed(class),
            Class::Bytes(class) => Cow::Owned(class.to_unicode_class()?),
        };
        let ranges = class.ranges();
        let is_member = |&character: &char| {
            let range = ranges.get(ranges.partition_point(|range| range.end() < character));
            range.is_some_and(|range| range.start() <= character)
        };
        let ascii = ranges.iter().take_while(|range| range.start() <= '~');
        let mut members: Vec<char> = ascii.flat_map(|it| it.start().max(' ')..=it.end().min('~')).collect();
        if self.random.one_in(2) && members.len() > 70 {
            members.retain(char::is_ascii_alphanumeric);
        }
        if members.is_empty() || self.random.one_in(4) {
            members.extend(BEYOND_ASCII.into_iter().filter(is_member));
        }
        let plain = self.random.pick(&members).copied().or_else(|| ['\t', '\n'].into_iter().find(is_member));
        // The rest of the class must come up too, or a token that alone has it would never be written.
        if plain.is_some() && (self.manner == Manner::Plain || self.random.one_in(2)) {
            return plain;
        }
        let range = self.random.pick(ranges)?;
        let code = self.random.between(range.start().into(), range.end().into());
        Some(char::from_u32(code as u32).unwrap_or(range.start()))
    }
}
