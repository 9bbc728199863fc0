//! Sentences of a grammar, and near misses.

use super::{Random, layout, lexicon::ALPHABET};
use crate::model::{Atom, Grammar, Item, Pattern, Suffix, Token};

/// A text of at most `most` tokens, and some more for layout. Precedence, guards and the lexer are not consulted, so it may be no sentence.
pub fn text(grammar: &Grammar, random: &mut Random, most: usize) -> String {
    // A block alone takes four layout tokens.
    let most = most + if grammar.context.layout.is_some() { 6 } else { 0 };
    let mut tokens = Vec::new();
    for _ in 0..1 + most / 2 {
        let mut deriver = Deriver { grammar, random, tokens: Vec::new(), fuel: most * 4 };
        let is_whole = deriver.atom(&Atom::Rule(0)).is_some();
        if is_whole && (tokens.len()..=most).contains(&deriver.tokens.len()) {
            tokens = deriver.tokens;
            if tokens.len() > random.below(most) {
                break;
            }
        }
    }
    while random.percent(30) {
        let (at, token) = (random.below(tokens.len() + 1), random.below(grammar.tokens.len()));
        let removed = random.below(2).min(tokens.len() - at);
        tokens.splice(at..at + removed, random.percent(60).then_some(token));
    }
    tokens.truncate(most);

    let mut text = String::from(if random.percent(3) { "\u{feff}" } else { "" });
    if let Some(layout) = &grammar.context.layout {
        return text + &layout::lines(grammar, layout, &tokens, random);
    }
    let skipped_share = random.pick(&[0, 40, 100]);
    for token in tokens.into_iter().map(Some).chain([None]) {
        if !grammar.skips.is_empty() && random.percent(skipped_share) {
            sample(&random.pick(&grammar.skips), random, &mut text);
        }
        if random.percent(1) {
            text.push(random.pick(&ALPHABET));
        }
        token.into_iter().for_each(|token| spell(&grammar.tokens[token], random, &mut text));
    }
    text
}

pub(super) fn spell(token: &Token, random: &mut Random, text: &mut String) {
    match token {
        Token::Literal(literal) => text.push_str(literal),
        Token::Caseless(literal) => text.push_str(&literal.replacen('b', "B", random.below(3))),
        Token::Pattern(pattern) | Token::Word(pattern) => sample(pattern, random, text),
        Token::Layout(_) => {}
    }
}

pub(super) fn sample(pattern: &Pattern, random: &mut Random, text: &mut String) {
    let (part, times) = match pattern {
        Pattern::OneOf(set) => return text.push(random.pick(&set.chars().collect::<Vec<_>>())),
        Pattern::NoneOf(set) => {
            return text.extend(Some(random.pick(&ALPHABET)).filter(|&any| !set.contains(any)));
        }
        Pattern::Sequence(parts) => return parts.iter().for_each(|part| sample(part, random, text)),
        Pattern::Either(parts) => (&parts[random.below(2)], 1),
        Pattern::Optional(part) | Pattern::LazyStar(part) => (&**part, random.below(2)),
        // A long run reaches the scanner's loops over several bytes at a time.
        Pattern::Plus(part) => (&**part, if random.percent(2) { 19 } else { random.pick(&[1, 1, 2]) }),
    };
    (0..times).for_each(|_| sample(part, random, text));
}

struct Deriver<'a> {
    grammar: &'a Grammar,
    random: &'a mut Random,
    tokens: Vec<usize>,
    fuel: usize,
}

impl Deriver<'_> {
    fn atom(&mut self, atom: &Atom) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let items = match atom {
            Atom::Token(token) => {
                self.tokens.push(*token);
                return Some(());
            }
            Atom::Guard(_) => return Some(()),
            Atom::Flagged(atom, _) | Atom::Parameter(atom) => return self.atom(atom),
            Atom::Group(choices) => &choices[self.random.below(choices.len())],
            Atom::Rule(rule) => {
                let alternatives = &self.grammar.rules[*rule].alternatives;
                let [one, other] =
                    [(); 2].map(|()| &alternatives[self.random.below(alternatives.len())].items);
                if self.fuel < self.tokens.len() * 6 && other.len() < one.len() { other } else { one }
            }
        };
        items.iter().try_for_each(|item| self.item(item))
    }

    fn item(&mut self, item: &Item) -> Option<()> {
        let (times, separator) = match &item.suffix {
            Suffix::Once => (1, None),
            Suffix::Optional => (self.random.below(2), None),
            Suffix::Star => (self.random.below(4), None),
            Suffix::Plus => (1 + self.random.below(3), None),
            Suffix::StarSeparated(separator) => (self.random.below(4), Some(separator)),
            Suffix::PlusSeparated(separator) => (1 + self.random.below(3), Some(separator)),
        };
        for round in 0..times {
            separator.filter(|_| round > 0).map_or(Some(()), |separator| self.atom(separator))?;
            self.atom(&item.atom)?;
        }
        Some(())
    }
}
