//! Parses each sentence that the search proposes. Only what `parse` calls ambiguous becomes a warning.

use crate::check::samples::Samples;
use crate::check::{noting_entry, quoted};
use crate::fault::Fault;
use crate::grammar::{Id, RuleId, TokenKind};
use crate::sets::distinct;
use earley_runtime::forest::{Child, Choice};
use earley_runtime::{Error, ErrorKind, Event, Forest};
use std::collections::HashMap;
use std::{iter::successors, ops::Range};

/// What parsing a token costs, in steps of the search.
const STEPS_PER_TOKEN: usize = 20;

/// What the symbols of a sentence are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Token,
    /// A class of characters, in a scannerless grammar that [`super::characters`] has spelled out.
    Character,
}

pub(super) struct Witness<'a> {
    samples: &'a Samples<'a>,
    unit: Unit,
    are_all_preferred: bool,
    tried: HashMap<(u32, Vec<TokenKind>), bool>,
    /// For each rule that the search blamed, the length of its example, with the end of the text.
    blamed: HashMap<RuleId, u32>,
    /// For each rule that the parser blamed, by name, the length of its shortest example and the warning.
    examples: HashMap<String, (usize, Fault)>,
}

impl<'a> Witness<'a> {
    pub fn new(samples: &'a Samples<'a>, unit: Unit) -> Self {
        let (tried, blamed, examples) = Default::default();
        let are_all_preferred = samples.stages.grammar.rules.iter().all(|rule| rule.is_preferred);
        Self { samples, unit, are_all_preferred, tried, blamed, examples }
    }

    pub fn is_settled(&self, rule: RuleId) -> bool {
        // Under `first`, the choice may lie in any rule below.
        let rule = self.samples.stages.grammar.rule(rule);
        rule.prefers_longest() || self.are_all_preferred
    }

    pub fn has_example(&self, rule: RuleId, length: u32) -> bool {
        self.blamed.get(&rule).is_some_and(|&known| known <= length)
    }

    /// In no particular order.
    pub fn into_warnings(self) -> Vec<Fault> {
        self.examples.into_values().map(|(_, fault)| fault).collect()
    }

    pub fn try_sentence(
        &mut self,
        entry: u32,
        tokens: &[TokenKind],
        rule: RuleId,
        steps: &mut usize,
    ) -> bool {
        *steps += 1 + tokens.len() / 4;
        let key = (entry, tokens.to_vec());
        let is_ambiguous = self.tried.get(&key).copied().unwrap_or_else(|| self.parse(entry, tokens, steps));
        self.tried.insert(key, is_ambiguous);
        if is_ambiguous {
            self.blamed.insert(rule, tokens.len() as u32 + 1);
        }
        is_ambiguous
    }

    fn parse(&mut self, entry: u32, tokens: &[TokenKind], steps: &mut usize) -> bool {
        let parser = self.samples.stages.program.parser::<earley_runtime::Node<'_>>(entry);
        for (text, spans) in self.texts(tokens) {
            *steps += STEPS_PER_TOKEN * (tokens.len() + 1) + text.len() / 4;
            let given = spans.map(|spans| tokens.iter().copied().zip(spans));
            let error = match given.clone() {
                Some(given) => parser.parse_tokens(&text, given).err(),
                None => parser.parse(&text).err(),
            };
            let Some(error) = error.filter(|error| error.kind() == ErrorKind::Ambiguous) else { continue };
            let forest =
                given.map_or_else(|| parser.forest(&text), |given| parser.forest_tokens(&text, given));
            let Some(fault) = forest.ok().and_then(|forest| self.warning(entry, &forest, &error)) else {
                continue;
            };
            let name = fault.rule.clone().unwrap_or_default();
            if self.examples.get(&name).is_none_or(|&(length, _)| tokens.len() < length) {
                self.examples.insert(name, (tokens.len(), fault));
            }
            return true;
        }
        false
    }

    /// The texts to try for a sentence. If it has an `%extern` token, the text comes with the span of each token.
    fn texts(&self, tokens: &[TokenKind]) -> Vec<(String, Option<Vec<Range<usize>>>)> {
        if self.unit == Unit::Character {
            let characters = tokens.iter().map(|token| self.samples.texts.characters[token.index() - 1]);
            return vec![(characters.collect(), None)];
        }
        if !tokens.iter().any(|&token| self.samples.is_extern(token)) {
            let separators = self.samples.separators.iter();
            return separators.map(|between| (self.samples.text(tokens, between), None)).collect();
        }
        let mut next = 0;
        let spans = tokens.iter().map(|&token| {
            let span = next..next + self.samples.token(token).len();
            next = span.end + 1;
            span
        });
        vec![(self.samples.text(tokens, " "), Some(spans.collect()))]
    }

    /// The parser's own message names the rule, and shows both readings before its last line.
    fn warning(&self, entry: u32, forest: &Forest<'_>, error: &Error) -> Option<Fault> {
        let (grammar, text) = (self.samples.stages.grammar, forest.text());
        let name = error.message().split('`').nth(1)?;
        let rule = grammar.rules.iter().find(|rule| rule.name == name)?;
        let readings = error.message().split_once(". It ")?.1.rsplit_once('\n')?.0;
        let part = match &text[error.span()] {
            part if part == text => "it".to_owned(),
            "" => format!("an empty `{name}` in it"),
            part => format!("its part {}", quoted(part)),
        };
        let message = format!("`{name}` is ambiguous: {} has more than one reading", quoted(text));
        let mut fault = Fault::warning("ambiguous", rule.name_span, message).example(text).in_rule(name);

        let node = forest.ambiguities().find(|node| node.rule() == name && node.span() == error.span());
        let choices: Vec<_> = node.into_iter().flat_map(|node| node.choices().take(2)).collect();
        for index in distinct(choices.iter().map(|choice| choice.reading().alternative_index()).collect()) {
            let span = grammar.alternatives[rule.alternatives.start as usize + index].span;
            fault = fault.related(span, format!("alternative {}", index + 1));
        }
        let fault = noting_entry(fault, grammar, entry).note(format!("{part} {readings}"));
        let fix = match are_operators(name, &choices) {
            true => "give the operators levels with `>`, and `%left`, `%right` or `%nonassoc`".to_owned(),
            false if rule.prefers_first => {
                let directive = error.message().rsplit('`').nth(1)?;
                format!(
                    "the choice lies in a rule that no `%prefer` names; `{directive}` takes its earlier option"
                )
            }
            false => match parting_token(forest, &choices) {
                Some(token) => format!(
                    "`%prefer longest {name};` picks the reading whose first children are longest\n\
                    a guard does so in one place: `!{token}` where the shorter child ends"
                ),
                None => format!(
                    "`%prefer first {name};` picks the reading with the earlier alternative\n\
                    a guard such as `!\"x\"` rules one out by the text, and a `%flag` by what the node stands in"
                ),
            },
        };
        Some(fault.help(format!("{fix}\nif every reading is wanted, write `%allow ambiguous in {name};`")))
    }
}

/// Whether precedence would decide between the two readings: one starts with its own rule, and the other ends with it.
fn are_operators(rule: &str, choices: &[Choice<'_>]) -> bool {
    // An operator may be a rule of its own, so this looks through nodes of one child.
    const MOST_LINKS: usize = 16;
    fn only_child<'f>(choice: &Choice<'f>) -> Option<Choice<'f>> {
        let [only] = choice.children() else { return None };
        only.as_node()?.choices().next()
    }
    let is_own = |child: &Child<'_>| {
        let first = child.as_node().and_then(|node| node.choices().next());
        successors(first, only_child).take(MOST_LINKS).any(|choice| choice.reading().node().rule() == rule)
    };
    let openings = |choice: &Choice<'_>| {
        let is_helper = |choice: &Choice<'_>| choice.reading().node().rule() != rule;
        let chain = successors(Some(choice.clone()), |choice| only_child(choice).filter(is_helper));
        match chain.take(MOST_LINKS).last().as_ref().map(Choice::children) {
            Some([first, .., last]) => (is_own(first), is_own(last)),
            _ => (false, false),
        }
    };
    let openings: Vec<_> = choices.iter().map(openings).collect();
    matches!(openings[..], [(true, _), (_, true)] | [(_, true), (true, _)])
}

/// If a child node ends earlier in one reading than in the other: the token after that end, as the grammar spells it.
fn parting_token(forest: &Forest<'_>, choices: &[Choice<'_>]) -> Option<String> {
    let [one, other] = choices else { return None };
    let mut pairs = one.children().iter().zip(other.children());
    let (one, other) = pairs.find(|(one, other)| one.span().end != other.span().end)?;
    let end = one.as_node().and(other.as_node()).map(|_| one.span().end.min(other.span().end))?;
    let tree = forest.trees().next()?;
    tree.node().walk().find_map(|event| match event {
        Event::Token(token) if token.span().start >= end && token.span().end > end => {
            Some(token.name().to_owned())
        }
        _ => None,
    })
}
