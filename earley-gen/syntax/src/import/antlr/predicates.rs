//! The code in a grammar that has a say in what it means: predicates and superclasses.

use super::document::{Document, ElementKind, Rule, Word, setting};
use crate::fault::{Fault, Faults};
use crate::numbering::Numbering;
use std::collections::{BTreeSet, HashMap};

pub(super) struct Predicates<'o> {
    /// Those that an option settles.
    settled: &'o HashMap<String, bool>,
    open: Numbering<String>,
}

pub(super) enum Answer {
    Settled(bool),
    /// The parser asks for the predicate with this number.
    Open(u32),
}

impl<'o> Predicates<'o> {
    pub fn new(settled: &'o HashMap<String, bool>) -> Self {
        Self { settled, open: Numbering::default() }
    }

    pub fn answer(&mut self, code: &str) -> Answer {
        let settled = self.settled.get(code).copied();
        settled.map_or_else(|| Answer::Open(self.open.number(code.to_owned())), Answer::Settled)
    }

    /// The code of each open one.
    pub fn codes(&self) -> Vec<String> {
        self.open.values.iter().map(ToString::to_string).collect()
    }

    /// Warns of each open predicate once, and refuses an answer that fits none.
    pub fn check(&self, rules: &[&Rule<'_>], faults: &mut Faults) {
        let mut seen = BTreeSet::new();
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
            faults
                .push(fault.help("give what stands between its braces, without the white space around that"));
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
