//! Guards for rules, tokens and skips.

use super::{Random, additions::each_sequence};
use crate::model::{Atom, Grammar, Look, Token};

struct Maker<'a> {
    random: &'a mut Random,
    tokens: Vec<usize>,
    flags: usize,
    /// The stem of the names of the inlined rules that it makes, and how many there are.
    rules: (&'static str, usize),
}

pub fn add_to_rules(grammar: &mut Grammar, random: &mut Random) {
    let share = random.pick(&[15, 30, 50]);
    let tokens = (0..grammar.tokens.len()).collect();
    let mut maker = Maker { random, tokens, flags: grammar.context.flags, rules: ("_g", 0) };
    for rule in &mut grammar.rules {
        each_sequence(rule, &mut |items| {
            while maker.random.percent(share) {
                items.insert(maker.random.below(items.len() + 1), Atom::Guard(maker.guard(2)).into());
            }
        });
    }
}

pub fn add_to_tokens(grammar: &mut Grammar, random: &mut Random) {
    let is_real = |token: &usize| !matches!(grammar.tokens[*token], Token::Layout(_));
    let tokens: Vec<usize> = (0..grammar.tokens.len()).filter(is_real).collect();
    let mut maker = Maker { random, tokens: tokens.clone(), flags: 0, rules: ("_t", 0) };
    let skips = (0..grammar.skips.len()).collect();
    for (subjects, guards) in
        [(tokens, &mut grammar.context.token_guards), (skips, &mut grammar.context.skip_guards)]
    {
        for subject in subjects {
            while maker.random.percent(25) {
                guards.entry(subject).or_default().push(maker.guard(1));
            }
        }
    }
}

pub fn of_flag(flags: usize, random: &mut Random) -> Look {
    let flag = Box::new(Look::Flag(random.below(flags)));
    if random.percent(50) { Look::Present(flag) } else { Look::Absent(flag) }
}

impl Maker<'_> {
    /// Most are of the kind that holds more often than not, so that sentences are left.
    fn guard(&mut self, depth: usize) -> Look {
        let look = Box::new(self.look(depth));
        if self.random.percent(30) { Look::Present(look) } else { Look::Absent(look) }
    }

    fn look(&mut self, depth: usize) -> Look {
        match self.random.below(if depth == 0 { 10 } else { 14 }) {
            0 => Look::Space,
            1 => Look::Newline,
            2 => Look::End,
            3 if self.flags > 0 => Look::Flag(self.random.below(self.flags)),
            3..10 => Look::Token(self.random.pick(&self.tokens)),
            10 => {
                let body = Box::new(self.group(depth - 1));
                self.rules.1 += 1;
                Look::Rule(format!("{}{}", self.rules.0, self.rules.1), body)
            }
            _ => self.group(depth - 1),
        }
    }

    fn group(&mut self, depth: usize) -> Look {
        let choices = self.random.pick(&[1, 1, 2, 3]);
        let choice = |_| {
            let length = self.random.pick(if choices == 1 { &[2, 2, 2, 3] } else { &[1, 1, 1, 2] });
            (0..length).map(|_| self.part(depth)).collect()
        };
        Look::Group((0..choices).map(choice).collect())
    }

    fn part(&mut self, depth: usize) -> Look {
        let depth = if self.random.percent(30) { depth } else { 0 };
        if self.random.percent(20) { self.guard(depth) } else { self.look(depth) }
    }
}
