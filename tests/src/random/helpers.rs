//! Turns a rule with levels into one with lists of operands, juxtaposition, and operators that are rules of their own.

use super::Random;
use crate::model::{Alternative, Associativity, Atom, Grammar, Item, Rule, Suffix};

/// The first rule of `grammar` has the levels.
pub fn add(grammar: &mut Grammar, random: &mut Random) {
    for _ in 0..1 + random.below(2) {
        for items in operators(grammar, random) {
            let rule = &mut grammar.rules[0];
            let level = random.below(rule.levels.len());
            let index = rule.alternatives.partition_point(|it| it.level <= level);
            rule.alternatives.insert(index, Alternative { level, items, name: None });
        }
    }
    let first_helper = grammar.rules.len();
    for index in 0..grammar.rules[0].alternatives.len() {
        while random.percent(40) {
            let mut bodies = vec![grammar.rules[0].alternatives[index].items.clone()];
            // A helper may have several operators, and may be used in several places.
            let other = (first_helper < grammar.rules.len() && random.percent(15))
                .then(|| Atom::Rule(first_helper + random.below(grammar.rules.len() - first_helper)));
            match other {
                Some(other) if random.percent(50) => bodies.push(vec![other.into()]),
                Some(other) => {
                    bodies.push(vec![token(grammar, random), other.into(), token(grammar, random)])
                }
                None if random.percent(15) => bodies.extend(operators(grammar, random)),
                None => {}
            }
            grammar.rules[0].alternatives[index].items = vec![new_rule(grammar, bodies, random)];
        }
    }
}

fn token(grammar: &Grammar, random: &mut Random) -> Item {
    Atom::Token(random.below(grammar.tokens.len())).into()
}

fn operators(grammar: &mut Grammar, random: &mut Random) -> Vec<Vec<Item>> {
    let [one, other] = [(); 2].map(|()| token(grammar, random));
    let own = || Item::from(Atom::Rule(0));
    let turns = |operator: &Item, suffix| Item {
        label: None,
        atom: Atom::Group(vec![vec![operator.clone(), own()]]),
        suffix,
    };
    match random.below(8) {
        0 | 1 => vec![vec![own(), turns(&one, Suffix::Plus)]],
        2 => vec![vec![own(), one.clone(), own(), turns(&random.pick(&[one, other]), Suffix::Star)]],
        3 => vec![vec![other, own(), turns(&one, Suffix::Star)]],
        _ => {
            let choices = vec![vec![one.clone()], vec![other]];
            let prefix = match random.below(4) {
                0 => Atom::Group(choices).into(),
                1 => new_rule(grammar, choices, random),
                _ => one.clone(),
            };
            let argument = Item { suffix: random.pick(&[Suffix::Once, Suffix::Once, Suffix::Plus]), ..own() };
            vec![vec![own(), argument], vec![prefix, own()], vec![own(), one, own()]]
        }
    }
}

/// Adds a rule with these alternatives, and gives a use of it.
fn new_rule(grammar: &mut Grammar, bodies: Vec<Vec<Item>>, random: &mut Random) -> Item {
    let (index, has_levels) = (grammar.rules.len(), random.percent(10));
    let levels =
        if has_levels { vec![Associativity::Left; bodies.len()] } else { vec![Associativity::Unstated] };
    let alternative =
        |(level, items)| Alternative { level: if has_levels { level } else { 0 }, items, name: None };
    grammar.rules.push(Rule {
        name: format!("{}r{index}", if random.percent(30) { "_" } else { "" }),
        levels,
        alternatives: bodies.into_iter().enumerate().map(alternative).collect(),
        is_preferred: grammar.rules[0].is_preferred,
        prefers_first: false,
    });
    Item { label: random.percent(10).then_some("x"), ..Atom::Rule(index).into() }
}
