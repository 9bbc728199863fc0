//! Parses each sentence that the search proposes. Only what `parse` calls ambiguous becomes a warning.

use crate::check::samples::{Lexemes, Samples};
use crate::check::{noting_entry, quoted};
use crate::fault::Fault;
use crate::grammar::{Id, RuleId, TokenKind};
use earley_runtime::forest::{Child, Choice};
use earley_runtime::{Error, Event, Forest};
use std::collections::HashMap;
use std::{iter::successors, slice};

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
    /// For each rule, the length of the example for which the search blamed it, with the end of the text.
    blamed: Vec<u32>,
    /// For each rule that the parser blamed, the length of its shortest example and the warning.
    examples: Vec<Option<(usize, Fault)>>,
}

impl<'a> Witness<'a> {
    pub fn new(samples: &'a Samples<'a>, unit: Unit) -> Self {
        let rules = &samples.stages.grammar.rules;
        let are_all_preferred = rules.iter().all(|rule| rule.is_preferred);
        let (blamed, examples) = (vec![u32::MAX; rules.len()], vec![None; rules.len()]);
        Self { samples, unit, are_all_preferred, tried: HashMap::new(), blamed, examples }
    }

    pub fn is_settled(&self, rule: RuleId) -> bool {
        // Under `first`, the choice may lie in any rule below.
        let rule = self.samples.stages.grammar.rule(rule);
        rule.prefers_longest() || self.are_all_preferred
    }

    pub fn has_example(&self, rule: RuleId, length: u32) -> bool {
        self.blamed[rule.index()] <= length
    }

    pub fn into_warnings(self) -> Vec<Fault> {
        self.examples.into_iter().filter_map(|example| Some(example?.1)).collect()
    }

    /// Whether the sentence is ambiguous. The search blames `rule` for that.
    pub fn try_sentence(&mut self, sentence: (u32, Vec<TokenKind>), rule: RuleId, steps: &mut usize) -> bool {
        let (entry, tokens) = (sentence.0, &sentence.1);
        *steps += 1 + tokens.len() / 4;
        let known = self.tried.get(&sentence).copied();
        let is_ambiguous = known.unwrap_or_else(|| self.parse(entry, tokens, steps));
        if is_ambiguous {
            self.blamed[rule.index()] = tokens.len() as u32 + 1;
        }
        self.tried.insert(sentence, is_ambiguous);
        is_ambiguous
    }

    fn parse(&mut self, entry: u32, tokens: &[TokenKind], steps: &mut usize) -> bool {
        let parser = self.samples.stages.program.parser::<earley_runtime::Node<'_>>(entry);
        for (text, given) in self.texts(tokens) {
            *steps += STEPS_PER_TOKEN * (tokens.len() + 1) + text.len() / 4;
            let parsed = match given.clone() {
                Some(given) => parser.parse_tokens(&text, given),
                None => parser.parse(&text),
            };
            let Some(error) = parsed.err().filter(|error| error.__ambiguity().is_some()) else { continue };
            let forest = match given {
                Some(given) => parser.forest_tokens(&text, given),
                None => parser.forest(&text),
            };
            let Some((rule, fault)) = forest.ok().and_then(|it| self.warning(entry, &it, &error)) else {
                continue;
            };
            if self.examples[rule].as_ref().is_none_or(|&(length, _)| tokens.len() < length) {
                self.examples[rule] = Some((tokens.len(), fault));
            }
            return true;
        }
        false
    }

    /// The texts to try for a sentence. If it has an `%extern` token, the text comes with its tokens.
    fn texts(&self, tokens: &[TokenKind]) -> Vec<(String, Option<Lexemes>)> {
        let (samples, mut texts) = (self.samples, Vec::new());
        if self.unit == Unit::Character {
            let characters = tokens.iter().map(|token| samples.texts.characters[token.index() - 1]);
            texts.push((characters.collect(), None));
        } else if samples.has_extern(tokens) {
            let (text, lexemes) = samples.text(tokens, " ");
            texts.push((text, Some(lexemes)));
        } else {
            for separator in &samples.separators {
                texts.push((samples.text(tokens, separator).0, None));
            }
        }
        texts
    }

    /// The index of the rule that `error` is about, and the warning.
    fn warning(&self, entry: u32, forest: &Forest<'_>, error: &Error) -> Option<(usize, Fault)> {
        let (grammar, text, ambiguity) = (self.samples.stages.grammar, forest.text(), error.__ambiguity()?);
        let index = grammar.rules.iter().position(|rule| rule.name == ambiguity.rule)?;
        let (rule, name) = (&grammar.rules[index], &*ambiguity.rule);
        let part = match &text[error.span()] {
            part if part == text => "it".to_owned(),
            "" => format!("an empty `{name}` in it"),
            part => format!("its part {}", quoted(part)),
        };
        let message = format!("`{name}` is ambiguous: {} has more than one reading", quoted(text));
        let mut fault = Fault::warning("ambiguous", rule.name_span, message).example(text).in_rule(name);

        let node = forest.ambiguities().find(|node| node.rule() == name && node.span() == error.span());
        let choices: Vec<_> = node.map_or_else(Vec::new, |node| node.choices().take(2).collect());
        for index in 0..rule.alternatives.len() {
            if choices.iter().any(|choice| choice.reading().alternative_index() == index) {
                let span = grammar.alternatives[rule.alternatives.start as usize + index].span;
                fault = fault.related(span, format!("alternative {}", index + 1));
            }
        }
        let fault = noting_entry(fault, grammar, entry).note(format!("{part} {}", ambiguity.readings));
        let fix = match are_operators(name, &choices) {
            true => "give the operators levels with `>`, and `%left`, `%right` or `%nonassoc`".to_owned(),
            false if rule.prefers_first => format!(
                "the choice lies in a rule that no `%prefer` names; `{}` takes its earlier option",
                ambiguity.directive
            ),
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
        let help = format!("{fix}\nif every reading is wanted, write `%allow ambiguous in {name};`");
        Some((index, fault.help(help)))
    }
}

/// Whether precedence would decide between the two readings: one starts with its own rule, and the other ends with it.
fn are_operators(rule: &str, choices: &[Choice<'_>]) -> bool {
    let [one, other] = choices else { return false };
    matches!((operands(rule, one), operands(rule, other)), ((true, _), (_, true)) | ((_, true), (true, _)))
}

/// Whether the first child is a node of `rule`, and whether the last is. An operator may be a rule of its own, so this
/// looks through nodes of one child.
fn operands(rule: &str, choice: &Choice<'_>) -> (bool, bool) {
    const MOST_LINKS: usize = 16;
    fn only_node<'f>(children: &[Child<'f>]) -> Option<Choice<'f>> {
        let [only] = children else { return None };
        only.as_node()?.choices().next()
    }
    let is_own = |choice: &Choice<'_>| choice.reading().node().rule() == rule;
    let is_operand = |child: &Child<'_>| {
        let chain = successors(only_node(slice::from_ref(child)), |choice| only_node(choice.children()));
        chain.take(MOST_LINKS).any(|choice| is_own(&choice))
    };
    let mut operator = choice.clone();
    for _ in 1..MOST_LINKS {
        let Some(helper) = only_node(operator.children()).filter(|it| !is_own(it)) else { break };
        operator = helper;
    }
    let [first, .., last] = operator.children() else { return (false, false) };
    (is_operand(first), is_operand(last))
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
