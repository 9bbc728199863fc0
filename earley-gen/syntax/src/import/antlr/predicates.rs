//! The code in a grammar that has a say in what it means: predicates and superclasses.

use super::document::{Document, ElementKind, Rule, Word, setting};
use crate::fault::{Fault, Faults};
use std::collections::{HashMap, HashSet};

pub(super) struct Predicates<'o> {
    /// Those that an option settles.
    settled: &'o HashMap<String, bool>,
    /// The code of each of the others, and its number by that.
    pub open: Vec<String>,
    numbers: HashMap<String, usize>,
}

pub(super) enum Answer {
    Settled(bool),
    /// The parser asks for the predicate with this number.
    Open(u32),
}

impl<'o> Predicates<'o> {
    pub fn new(settled: &'o HashMap<String, bool>) -> Self {
        Self { settled, open: Vec::new(), numbers: HashMap::new() }
    }

    pub fn answer(&mut self, code: &str) -> Answer {
        if let Some(&holds) = self.settled.get(code) {
            return Answer::Settled(holds);
        }
        let number = *self.numbers.entry(code.to_owned()).or_insert(self.open.len());
        self.open.extend((number == self.open.len()).then(|| code.to_owned()));
        Answer::Open(number as u32)
    }

    /// Warns of each open predicate once, and refuses an answer that fits none.
    pub fn check(&self, rules: &[&Rule<'_>], faults: &mut Faults) {
        let mut seen = HashSet::new();
        for rule in rules {
            rule.visit(|element| {
                let ElementKind::Predicate(code) = element.kind else { return };
                if seen.insert(code) && !self.settled.contains_key(code) {
                    let fault = Fault::warning("predicate", element.span, "this predicate is taken to hold");
                    let help = "decide it in Rust, with `Builder::predicate` or `Parser::predicates`";
                    faults.push(fault.help(help).in_rule(rule.name.text));
                }
            });
        }
        for code in self.settled.keys().filter(|code| !seen.contains(code.as_str())) {
            let fault = Fault::error("undefined", None, format!("the grammar has no predicate {code:?}"));
            let help = "give what stands between its braces, without the white space around that";
            faults.push(fault.help(help));
        }
    }
}

pub(super) fn warn_of_superclass(document: &Document<'_>, faults: &mut Faults) {
    if let Some(Word { text, span }) = setting(&document.options, "superClass") {
        let fault =
            Fault::warning("superclass", span, format!("the code of the superclass `{text}` does not run"));
        faults.push(fault.help("a `Scanner` can give the tokens that it adds or changes"));
    }
}
