//! Turns the lexer rules into those of a standalone lexer.

use super::characters;
use super::document::{Alternative, Element, ElementKind, FIRST_MODE, Greed, Rule, Word, setting};
use super::predicates::{Answer, Predicates};
use crate::fault::{Fault, Faults};
use crate::graph;
use crate::import::CharSet;
use crate::notation::lexemes::{Read, syntax_error};
use crate::source::Span;
use crate::standalone::{Ending, LexerRule, Mark, ModeChange, Outcome};
use crate::syntax::{Case, Times};
use regex_syntax::hir::{Capture, Hir, HirKind, Repetition};
use std::collections::HashMap;

struct Translator<'a, 'o, 't> {
    indexes: HashMap<&'t str, usize>,
    /// For each rule that matches one character, its set. That is written out where the rule is used.
    sets: Vec<Option<CharSet>>,
    modes: &'a [&'t str],
    predicates: &'a mut Predicates<'o>,
}

/// One for each of the `rules`. `case` is that of the grammar.
pub(super) fn translate<'t>(
    rules: &[&Rule<'t>],
    modes: &[&'t str],
    predicates: &mut Predicates<'_>,
    case: Case,
    faults: &mut Faults,
) -> Vec<LexerRule> {
    let mut translator =
        Translator { indexes: HashMap::new(), sets: vec![None; rules.len()], modes, predicates };
    translator.find_sets(rules, case);
    let mut translated = Vec::new();
    for rule in rules {
        let (name, case, mut alternatives) = (rule.name.text, case_of(rule, case), Vec::new());
        for run in rule.alternatives.chunk_by(|one, other| one.commands.len() + other.commands.len() == 0) {
            match (translator.choice(run, case), translator.ending(rule, &run[0])) {
                (Ok(pattern), Ok(ending)) => alternatives.push((pattern, ending)),
                (Err(fault), _) | (_, Err(fault)) => faults.push(fault.in_rule(name)),
            }
        }
        let (name, span) = (name.to_owned(), rule.span);
        translated.push(LexerRule { name, span, starts_line: false, alternatives });
    }
    refuse_left_recursion(&translated, rules, faults);
    translated
}

impl<'t> Translator<'_, '_, 't> {
    fn ending(&self, rule: &Rule<'_>, alternative: &Alternative<'_>) -> Read<Ending> {
        let (mut ending, mut is_hidden) = (Ending::new(Outcome::Token(rule.name.text.to_owned())), false);
        for &(command, argument) in &alternative.commands {
            // ANTLR's targets also take these with a capital.
            match (&*command.text.to_ascii_lowercase(), argument) {
                ("skip", None) => ending.outcome = Outcome::Skip(rule.name.text.to_owned()),
                ("more", None) => ending.outcome = Outcome::More,
                ("type", Some(Word { text, span }))
                    if text == "EOF" || !text.starts_with(char::is_uppercase) =>
                {
                    let message = "`type` is read only with the name of a token other than `EOF`";
                    return Err(Box::new(Fault::error("unsupported", span, message)));
                }
                ("type", Some(name)) => ending.outcome = Outcome::Token(name.text.to_owned()),
                ("channel", Some(name)) => is_hidden = !["0", "DEFAULT_TOKEN_CHANNEL"].contains(&name.text),
                ("mode", Some(name)) => ending.changes.push(ModeChange::Set(self.mode(name)?)),
                ("pushmode", Some(name)) => ending.changes.push(ModeChange::Push(self.mode(name)?)),
                ("popmode", None) => ending.changes.push(ModeChange::Pop),
                _ => {
                    let commands =
                        "`skip`, `more`, `popMode`, `type(…)`, `channel(…)`, `mode(…)` or `pushMode(…)`";
                    return Err(syntax_error(command.span, format!("expected {commands}")));
                }
            }
        }
        if let (Outcome::Token(name), true) = (&ending.outcome, is_hidden) {
            ending.outcome = Outcome::Skip(name.clone());
        }
        Ok(ending)
    }

    fn mode(&self, Word { text, span }: Word<'_>) -> Read<u32> {
        let index = self.modes.iter().position(|&mode| mode == text).or(text.parse().ok());
        let help = || format!("declare it with `mode {text};`, or go back to `{FIRST_MODE}`");
        let index = index.filter(|&index| index < self.modes.len());
        index.map(|index| index as u32).ok_or_else(|| Box::new(Fault::undefined(span, text).help(help())))
    }

    fn sequence(&mut self, alternative: &Alternative<'_>, case: Case) -> Read<Hir> {
        let parts = alternative.elements.iter().map(|element| self.pattern(element, case));
        Ok(Hir::concat(parts.collect::<Read<_>>()?))
    }

    fn pattern(&mut self, element: &Element<'_>, case: Case) -> Read<Hir> {
        Ok(match &element.kind {
            ElementKind::Name("EOF") => Mark::EndOfText.to_pattern(),
            ElementKind::Name(name) => {
                let index = *self.indexes.get(name).ok_or_else(|| Fault::undefined(element.span, name))?;
                self.sets[index].as_ref().map_or(Mark::Call(index as u32).to_pattern(), CharSet::to_pattern)
            }
            ElementKind::Literal(text) => literal(&at(element.span, characters::literal(text))?, case),
            ElementKind::Predicate(code) => match self.predicates.answer(code) {
                Answer::Settled(true) => Hir::empty(),
                Answer::Settled(false) => Hir::fail(),
                Answer::Open(predicate) => Mark::Test(predicate).to_pattern(),
            },
            ElementKind::Labelled(_, inner) => self.pattern(inner, case)?,
            ElementKind::Repeat(inner, Times { min, max }, greed) => Hir::repetition(Repetition {
                min: *min,
                max: *max,
                greedy: *greed == Greed::Greedy,
                sub: Box::new(self.pattern(inner, case)?),
            }),
            ElementKind::Group(alternatives) => {
                if let Some((command, _)) = alternatives.iter().find_map(|it| it.commands.first()) {
                    return Err(syntax_error(command.span, "a command must end its rule, not a group"));
                }
                self.choice(alternatives, case)?
            }
            _ => self.set(element, case)?.to_pattern(),
        })
    }

    /// Neighbours of one character become one set, which is one path.
    fn choice(&mut self, alternatives: &[Alternative<'_>], case: Case) -> Read<Hir> {
        let (mut choices, mut run) = (Vec::new(), Vec::new());
        let as_one =
            |run: &mut Vec<_>| (!run.is_empty()).then(|| CharSet::new(&std::mem::take(run)).to_pattern());
        for alternative in alternatives {
            if let Ok(set) = self.sole_set(alternative, case) {
                run.extend_from_slice(set.ranges());
            } else {
                choices.extend(as_one(&mut run));
                choices.push(apart(self.sequence(alternative, case)?));
            }
        }
        choices.extend(as_one(&mut run));
        Ok(Hir::alternation(choices))
    }

    /// What an element matches, if that is one character.
    fn set(&self, Element { kind, span }: &Element<'_>, case: Case) -> Read<CharSet> {
        match kind {
            ElementKind::Any => Ok(CharSet::all()),
            ElementKind::Literal(only) => at(*span, characters::range(only, only, case)),
            ElementKind::Range(first, last) => at(*span, characters::range(first, last, case)),
            ElementKind::Set(text) => at(*span, characters::set(text, case)),
            ElementKind::Not(inner) => Ok(self.set(inner, case)?.complement()),
            ElementKind::Group(choices) => self.union(choices, case),
            ElementKind::Name(name) => {
                self.indexes.get(name).and_then(|&it| self.sets[it].clone()).ok_or_else(|| no_set(*span))
            }
            _ => Err(no_set(*span)),
        }
    }

    fn sole_set(&self, alternative: &Alternative<'_>, case: Case) -> Read<CharSet> {
        let [only] = &alternative.elements[..] else { return Err(no_set(alternative.span)) };
        self.set(only, case)
    }

    fn union(&self, choices: &[Alternative<'_>], case: Case) -> Read<CharSet> {
        let mut ranges = Vec::new();
        for choice in choices {
            ranges.extend_from_slice(self.sole_set(choice, case)?.ranges());
        }
        Ok(CharSet::new(&ranges))
    }

    /// Fills `indexes`, and then `sets`, for each rule after those that it uses.
    fn find_sets(&mut self, rules: &[&Rule<'t>], case: Case) {
        let mut uses = vec![Vec::new(); rules.len()];
        for (index, rule) in rules.iter().enumerate() {
            self.indexes.insert(rule.name.text, index);
        }
        for (index, rule) in rules.iter().enumerate() {
            for name in rule.uses() {
                uses[index].extend(self.indexes.get(name).map(|&used| used as u32));
            }
        }
        for index in graph::bottom_up(&uses) {
            let rule = rules[index as usize];
            self.sets[index as usize] = self.union(&rule.alternatives, case_of(rule, case)).ok();
        }
    }
}

fn no_set(span: Span) -> Box<Fault> {
    syntax_error(span, "`~` in a lexer rule takes only characters, ranges and sets")
}

/// Keeps `regex-syntax` from sharing the start of a choice with the others, which would change the order of the paths.
fn apart(choice: Hir) -> Hir {
    let is_sequence = matches!(choice.kind(), HirKind::Concat(_));
    if is_sequence { Hir::capture(Capture { index: 0, name: None, sub: Box::new(choice) }) } else { choice }
}

pub(super) fn case_of(rule: &Rule<'_>, general: Case) -> Case {
    let own = setting(&rule.options, "caseInsensitive");
    own.map_or(general, |value| if value.text == "true" { Case::Ignored } else { Case::Exact })
}

pub(super) fn literal(codes: &[u32], case: Case) -> Hir {
    let pattern = |&code: &u32| CharSet::new(&characters::widened(code, code, case)).to_pattern();
    Hir::concat(codes.iter().map(pattern).collect())
}

pub(super) fn at<T>(span: Span, decoded: Result<T, String>) -> Read<T> {
    decoded.map_err(|message| syntax_error(span, message))
}

/// A rule that calls itself before it has taken a character would have no end of paths.
fn refuse_left_recursion(translated: &[LexerRule], written: &[&Rule<'_>], faults: &mut Faults) {
    let is_cyclic = graph::on_cycles(&beginnings(translated, true).1);
    for (_, rule) in written.iter().enumerate().filter(|(index, _)| is_cyclic[*index]) {
        let message =
            format!("the lexer rule `{}` starts with itself, which ANTLR refuses too", rule.name.text);
        faults.push(Fault::error("pattern", rule.name.span, message).help("write a repetition"));
    }
}

/// For each rule, whether it can match without a character, and the rules that it can call before its first.
pub(super) fn beginnings(rules: &[LexerRule], is_at_end: bool) -> (Vec<bool>, Vec<Vec<u32>>) {
    let (mut is_nullable, mut first_calls) = (vec![false; rules.len()], vec![Vec::new(); rules.len()]);
    let (mut callers, mut pending) = (vec![Vec::new(); rules.len()], Vec::from_iter(0..rules.len()));
    while let Some(rule) = pending.pop() {
        let (mut calls, mut can_be_empty) = (Vec::new(), false);
        for (pattern, _) in &rules[rule].alternatives {
            can_be_empty |= begin(pattern, (&is_nullable, is_at_end), &mut calls);
        }
        calls.iter().for_each(|&called| callers[called as usize].push(rule));
        first_calls[rule] = calls;
        if can_be_empty && !std::mem::replace(&mut is_nullable[rule], true) {
            pending.append(&mut callers[rule]);
        }
    }
    (is_nullable, first_calls)
}

/// Adds the rules that `pattern` can call before its first character, and tells whether it can match without one.
fn begin(pattern: &Hir, known @ (is_nullable, is_at_end): (&[bool], bool), calls: &mut Vec<u32>) -> bool {
    match (Mark::of(pattern), pattern.kind()) {
        (Some(Mark::Call(rule)), _) => {
            calls.push(rule);
            is_nullable[rule as usize]
        }
        (Some(mark), _) => is_at_end || mark != Mark::EndOfText,
        (_, HirKind::Literal(_) | HirKind::Class(_)) => false,
        (_, HirKind::Alternation(choices)) => {
            choices.iter().fold(false, |any, it| any | begin(it, known, calls))
        }
        (_, HirKind::Repetition(repeat)) => begin(&repeat.sub, known, calls) || repeat.min == 0,
        (_, kind) => kind.subs().iter().all(|part| begin(part, known, calls)),
    }
}
