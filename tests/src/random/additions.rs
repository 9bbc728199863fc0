//! Puts guards, flags, skips of a rule's own and layout into the grammars of a family.

use super::{Family, Random, guards, layout, lexicon, templates};
use crate::model::{Atom, Grammar, Item, Pattern, Rule, Suffix};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Addition {
    Guards,
    Flags,
    Skips,
    Layout,
    /// Most of the four at once.
    Mixed,
}

impl Addition {
    pub const ALL: [Self; 5] = [Self::Guards, Self::Flags, Self::Skips, Self::Layout, Self::Mixed];

    /// The seed picks the family too.
    pub fn grammar(self, seed: u64) -> Grammar {
        use Family::{Extended, Lexical, Plain, Precedence, Predictable, Scannerless};
        let random = &mut Random(seed * 8 + self as u64);
        let last = if self == Self::Layout { Predictable } else { Scannerless };
        let family =
            random.pick(&[Plain, Extended, Predictable, Predictable, Precedence, Lexical, Lexical, last]);
        let mut grammar = family.grammar(seed);
        let [guards, flags, skips, layout] =
            [(Self::Guards, 80), (Self::Flags, 60), (Self::Skips, 60), (Self::Layout, 45)]
                .map(|(addition, chance)| self == addition || self == Self::Mixed && random.percent(chance));
        let overlaps = matches!(family, Lexical | Scannerless);
        // Two equal skips are one, and could not have different guards.
        grammar.skips = distinct(std::mem::take(&mut grammar.skips));
        if layout && family != Scannerless {
            layout::add(&mut grammar, random);
        }
        if flags {
            add_flags(&mut grammar, random);
        }
        if skips {
            add_skips(&mut grammar, random, overlaps);
        }
        if guards {
            guards::add_to_rules(&mut grammar, random);
        }
        if guards && random.percent(if overlaps { 60 } else { 10 }) {
            guards::add_to_tokens(&mut grammar, random);
        }
        if random.percent(25) {
            templates::add(&mut grammar, random);
        }
        grammar
    }
}

fn add_flags(grammar: &mut Grammar, random: &mut Random) {
    let flags = 1 + random.below(2);
    grammar.context.flags = flags;
    for rule in &mut grammar.rules {
        each_atom(rule, &mut |atom| {
            if matches!(atom, Atom::Rule(_) | Atom::Group(_)) && random.percent(35) {
                let first = random.below(flags);
                let set = first..=if random.percent(70) { first } else { flags - 1 };
                *atom = Atom::Flagged(
                    Box::new(atom.clone()),
                    set.map(|flag| (flag, random.percent(70))).collect(),
                );
            }
        });
        each_sequence(rule, &mut |items| {
            if random.percent(25) {
                items.insert(
                    random.below(items.len() + 1),
                    Atom::Guard(guards::of_flag(flags, random)).into(),
                );
            }
        });
    }
}

fn add_skips(grammar: &mut Grammar, random: &mut Random, overlaps: bool) {
    let mut scoped = Vec::new();
    for _ in 0..random.below(3) {
        let blanks = Pattern::OneOf(random.pick(&[" ", " ", "\n", "#", " \n"]));
        scoped.push(match random.below(4) {
            0 if overlaps => lexicon::token_pattern(random),
            0 | 1 => blanks.plus(),
            _ => blanks,
        });
    }
    let general = grammar.skips.len();
    grammar.skips = distinct([grammar.skips.clone(), scoped].concat());
    grammar.context.scoped_skips.extend(general..grammar.skips.len());
    for _ in 0..1 + random.below(2) {
        let name = grammar.rules[random.below(grammar.rules.len())].name.clone();
        let own =
            (0..grammar.skips.len()).filter(|&skip| random.percent(if skip < general { 20 } else { 70 }));
        grammar.context.own_skips.insert(name, own.collect());
    }
}

fn distinct(skips: Vec<Pattern>) -> Vec<Pattern> {
    (0..skips.len()).filter(|&at| !skips[..at].contains(&skips[at])).map(|at| skips[at].clone()).collect()
}

/// Visits the items of each alternative and of each choice in a group, inner ones first.
pub(super) fn each_sequence(rule: &mut Rule, visit: &mut dyn FnMut(&mut Vec<Item>)) {
    each_atom(rule, &mut |atom| {
        if let Atom::Group(choices) = atom {
            choices.iter_mut().for_each(&mut *visit);
        }
    });
    rule.alternatives.iter_mut().for_each(|alternative| visit(&mut alternative.items));
}

/// Visits inner atoms first, so that it does not meet those that `visit` makes.
pub(super) fn each_atom(rule: &mut Rule, visit: &mut dyn FnMut(&mut Atom)) {
    rule.alternatives
        .iter_mut()
        .flat_map(|alternative| &mut alternative.items)
        .for_each(|it| in_item(it, visit));
}

fn in_item(item: &mut Item, visit: &mut dyn FnMut(&mut Atom)) {
    in_atom(&mut item.atom, visit);
    if let Suffix::StarSeparated(separator) | Suffix::PlusSeparated(separator) = &mut item.suffix {
        in_atom(separator, visit);
    }
}

fn in_atom(atom: &mut Atom, visit: &mut dyn FnMut(&mut Atom)) {
    match atom {
        Atom::Group(choices) => choices.iter_mut().flatten().for_each(|item| in_item(item, visit)),
        Atom::Flagged(inner, _) => in_atom(inner, visit),
        _ => {}
    }
    visit(atom);
}
