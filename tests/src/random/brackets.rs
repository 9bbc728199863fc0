//! Puts brackets around whole rules, and labels on inlined choices of rules.

use super::Random;
use crate::model::{Alternative, Associativity, Atom, Grammar, Item, Rule, Token};
use std::slice::from_ref;

pub(super) fn add(grammar: &mut Grammar, random: &mut Random) {
    let (written, first) = (grammar.rules.len(), grammar.tokens.len());
    grammar.tokens.extend(["(", ")"].map(Token::Literal));
    let [opener, closer] = [first, first + 1].map(|token| Item::from(Atom::Token(token)));
    let bracketed = |items: &[Item]| [from_ref(&opener), items, from_ref(&closer)].concat();
    for rule in grammar.rules.iter_mut().skip(1).filter(|rule| rule.levels.len() == 1) {
        if random.percent(50) {
            rule.alternatives.iter_mut().for_each(|it| it.items = bracketed(&it.items));
        }
    }
    let choices = written..written + 1 + random.below(3);
    for own in choices.clone() {
        let mut bodies: Vec<Vec<Item>> = vec![vec![Atom::Token(random.below(first)).into()]];
        bodies.extend((0..1 + random.below(2)).map(|_| vec![Atom::Rule(random.below(own)).into()]));
        if random.percent(40) {
            bodies.push(bracketed(&[Atom::Rule(random.below(own + 1)).into()]));
        }
        bodies.dedup();
        grammar.rules.push(Rule {
            name: format!("_c{own}"),
            levels: vec![Associativity::Unstated],
            alternatives: bodies
                .into_iter()
                .map(|items| Alternative { level: 0, items, name: None })
                .collect(),
            ..grammar.rules[0].clone()
        });
    }
    let alternatives = grammar.rules[..written].iter_mut().flat_map(|rule| &mut rule.alternatives);
    for item in alternatives.flat_map(|alternative| &mut alternative.items) {
        if ![&opener, &closer].contains(&&*item) && random.percent(35) {
            item.atom = Atom::Rule(choices.start + random.below(choices.len()));
            item.label = random.pick(&[None, Some("x"), Some("y")]);
        }
    }
}
