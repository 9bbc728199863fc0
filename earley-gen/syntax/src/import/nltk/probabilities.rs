//! The probabilities of a PCFG, and the checks that NLTK makes of them.

use crate::fault::{Fault, Faults};
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::syntax::{Annotation, Rule, Says};
use std::collections::HashMap;

/// NLTK lets the probabilities of a rule miss a sum of 1 by less than this.
const TOLERANCE: f64 = 0.01;

/// For each rule by its name, those of its alternatives.
#[derive(Default)]
pub(super) struct Probabilities<'t>(HashMap<&'t str, Vec<Option<f64>>>);

/// `span` is that of the brackets around `text`.
pub(super) fn parse(text: &str, span: Span) -> Read<f64> {
    let probability = text.trim().parse().ok().filter(|number| (0.0..=1.0).contains(number));
    probability
        .ok_or_else(|| Box::new(Fault::error("probability", span, "a probability is a number from 0 to 1")))
}

impl<'t> Probabilities<'t> {
    pub fn add(&mut self, rule: &'t str, probability: Option<f64>) {
        self.0.entry(rule).or_default().push(probability);
    }

    /// There are none unless the file gives some probability.
    pub fn annotations(&self, rules: &[Rule], faults: &mut Faults) -> Vec<Annotation> {
        let mut annotations = Vec::new();
        if self.0.values().flatten().all(Option::is_none) {
            return annotations;
        }
        for rule in rules {
            let (name, given) = (&rule.name.text, &self.0[&*rule.name.text]);
            // In a rule that has none, the alternatives are equally likely. Otherwise a missing one is 0, as in NLTK.
            let has_none = given.iter().all(Option::is_none);
            let missing = if has_none { 1.0 / given.len() as f64 } else { 0.0 };
            let says = given.iter().map(|probability| Says::Probability(probability.unwrap_or(missing)));
            annotations.extend(says.enumerate().map(|(index, says)| Annotation {
                rule: name.clone(),
                index,
                says,
            }));

            let (sum, span) = (given.iter().flatten().sum::<f64>(), rule.name.span.unwrap_or_default());
            let (message, help) = if has_none && given.len() > 1 {
                (format!("`{name}` has no probabilities"), "its alternatives count as equally likely")
            } else if !has_none && (sum - 1.0).abs() >= TOLERANCE {
                let message =
                    format!("the probabilities of `{name}` add up to {}, not 1", (sum * 1e6).round() / 1e6);
                (message, "they are used as they are, and a missing one counts as 0")
            } else {
                continue;
            };
            faults.push(Fault::warning("probability", span, message).note(help).in_rule(name));
        }
        annotations
    }
}
