//! The probabilities of a PCFG, and the checks that NLTK makes of them.

use crate::by_name::ByName;
use crate::fault::{Fault, Faults};
use crate::notation::lexemes::Read;
use crate::source::Span;
use crate::syntax::{Annotation, Rule, Says};

/// NLTK lets the probabilities of a rule miss a sum of 1 by less than this.
const TOLERANCE: f64 = 0.01;

/// For each rule by its name, those of its alternatives.
pub(super) type Probabilities = ByName<Option<f64>>;

/// `span` is that of the brackets around `text`.
pub(super) fn parse(text: &str, span: Span) -> Read<f64> {
    let probability = text.trim().parse().ok().filter(|number| (0.0..=1.0).contains(number));
    probability
        .ok_or_else(|| Box::new(Fault::error("probability", span, "a probability is a number from 0 to 1")))
}

/// There are none unless the file gives some probability.
pub(super) fn annotations(all: &Probabilities, rules: &[Rule], faults: &mut Faults) -> Vec<Annotation> {
    let (mut annotations, has_none) = (Vec::new(), |given: &[Option<f64>]| given.iter().all(Option::is_none));
    if all.groups.iter().all(|given| has_none(given)) {
        return annotations;
    }
    for rule in rules {
        let (name, given, mut sum) = (&rule.name.text, all.get(&rule.name.text), 0.0);
        // In a rule that has none, the alternatives are equally likely. Otherwise a missing one is 0, as in NLTK.
        let missing = if has_none(given) { 1.0 / given.len() as f64 } else { 0.0 };
        for (index, probability) in given.iter().enumerate() {
            let says = Says::Probability(probability.unwrap_or(missing));
            annotations.push(Annotation { rule: name.clone(), index, says });
            sum += probability.unwrap_or(0.0);
        }
        let (message, note) = if has_none(given) && given.len() > 1 {
            (format!("`{name}` has no probabilities"), "its alternatives count as equally likely")
        } else if !has_none(given) && (sum - 1.0).abs() >= TOLERANCE {
            let message =
                format!("the probabilities of `{name}` add up to {}, not 1", (sum * 1e6).round() / 1e6);
            (message, "they are used as they are, and a missing one counts as 0")
        } else {
            continue;
        };
        let fault = Fault::warning("probability", rule.name.span.unwrap_or_default(), message);
        faults.push(fault.note(note).in_rule(name));
    }
    annotations
}
