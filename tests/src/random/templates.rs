//! Turns a rule into a template with two instances.

use super::{Random, additions::each_atom};
use crate::model::{Atom, Grammar, Look, Rule};

/// One of the rule's tokens becomes the parameter, and is the first argument.
pub fn add(grammar: &mut Grammar, random: &mut Random) {
    let (first, second) = (random.below(grammar.rules.len()), grammar.rules.len());
    let mut tokens = Vec::new();
    each_atom(&mut grammar.rules[first], &mut |atom| {
        tokens.extend(if let Atom::Token(token) = atom { Some(*token) } else { None });
    });
    let mut uses = 0;
    for (_, rule) in grammar.rules.iter_mut().enumerate().filter(|(index, _)| *index != first) {
        each_atom(rule, &mut |atom| uses += usize::from(*atom == Atom::Rule(first)));
    }
    if first == 0 || tokens.is_empty() || uses < 2 {
        return;
    }
    let token = random.pick(&tokens);
    let other = match random.below(4) {
        0 => Atom::Rule(0),
        1 if grammar.context.flags > 0 => Atom::Flagged(Box::new(Atom::Rule(0)), vec![(0, true)]),
        _ => Atom::Token((token + 1) % grammar.tokens.len()),
    };
    if other == Atom::Token(token) {
        return;
    }
    for (_, rule) in grammar.rules.iter_mut().enumerate().filter(|(index, _)| *index != first) {
        each_atom(rule, &mut |atom| {
            if *atom == Atom::Rule(first) {
                uses -= 1;
                *atom = Atom::Rule([first, second][uses % 2]);
            }
        });
    }
    let is_token = matches!(other, Atom::Token(_));
    let template = grammar.rules[first].clone();
    let instance = |index: usize, argument: &Atom| -> Rule {
        let mut rule = template.clone();
        each_atom(&mut rule, &mut |atom| match (&mut *atom, argument) {
            (Atom::Token(own), _) if *own == token => *atom = Atom::Parameter(Box::new(argument.clone())),
            (Atom::Rule(own), _) if *own == first => *own = index,
            (Atom::Guard(Look::Present(look) | Look::Absent(look)), &Atom::Token(argument))
                if is_token && matches!(**look, Look::Token(_)) =>
            {
                **look = Look::Parameter(argument);
            }
            _ => {}
        });
        rule
    };
    grammar.rules[first] = instance(first, &Atom::Token(token));
    grammar.rules.push(instance(second, &other));
    grammar.context.arguments.extend([(first, Atom::Token(token)), (second, other)]);
}
