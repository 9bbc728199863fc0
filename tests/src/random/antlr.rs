//! Seeded ANTLR grammars over the letters `a` to `c`: some with hard parser rules, and some with hard lexer rules.

use super::Random;
use std::fmt;

const LETTERS: [char; 3] = ['a', 'b', 'c'];

pub struct Antlr {
    /// The first is the start, and ends in `EOF`.
    pub rules: Vec<Vec<Alternative>>,
    pub tokens: Vec<Token>,
}

pub struct Alternative {
    pub items: Vec<Item>,
    pub is_right_associative: bool,
}

pub struct Token {
    pub items: Vec<Item>,
    /// It is 0 or 1.
    pub mode: usize,
    pub commands: Vec<&'static str>,
}

#[derive(Clone, PartialEq)]
pub enum Item {
    /// In a lexer rule a character, and in a parser rule the token of this number.
    Letter(usize),
    AnyBut(Option<usize>),
    /// A parser rule in a parser rule, and a lexer rule in a lexer rule.
    Call(usize),
    End,
    Group(Vec<Vec<Item>>),
    /// With its operator, and whether it is lazy.
    Repeat(Box<Item>, char, bool),
}

struct Maker {
    random: Random,
    callees: std::ops::Range<usize>,
}

impl Antlr {
    /// Even seeds are about the parser, and odd ones about the lexer.
    pub fn new(seed: u64) -> Self {
        let mut random = Random(seed);
        let count = 1 + random.below(3);
        if seed.is_multiple_of(2) {
            Maker { random, callees: 1..1 + count }.parser()
        } else {
            Maker { random, callees: 0..2 + count }.lexer()
        }
    }

    pub fn text(random: &mut Random) -> String {
        (0..random.below(10)).map(|_| random.pick(&LETTERS)).collect()
    }
}

fn plain(items: Vec<Item>) -> Alternative {
    Alternative { items, is_right_associative: false }
}

impl Maker {
    fn parser(mut self) -> Antlr {
        let first = Item::Repeat(Box::new(Item::Call(1)), self.random.pick(&['?', '+']), false);
        let mut rules = vec![vec![plain(vec![first, Item::End])]];
        for rule in self.callees.clone() {
            let mut alternatives: Vec<_> =
                (0..1 + self.random.below(5)).map(|_| self.alternative(rule)).collect();
            alternatives.insert(self.random.below(alternatives.len() + 1), plain(vec![self.letter()]));
            rules.push(alternatives);
        }
        let token = |letter| Token { items: vec![Item::Letter(letter)], mode: 0, commands: Vec::new() };
        Antlr { rules, tokens: (0..LETTERS.len()).map(token).collect() }
    }

    fn alternative(&mut self, rule: usize) -> Alternative {
        let (is_open_left, is_open_right) = (self.random.percent(55), self.random.percent(55));
        let mut items = Vec::from_iter(is_open_left.then_some(Item::Call(rule)));
        if !(is_open_left && is_open_right && self.random.percent(15)) {
            items.push(self.letter());
            items.extend((0..self.random.below(5) / 2).map(|_| self.item(0)));
        }
        items.extend(is_open_right.then_some(Item::Call(rule)));
        Alternative { items, is_right_associative: self.random.percent(25) }
    }

    fn lexer(mut self) -> Antlr {
        let (has_modes, mut tokens) = (self.random.percent(60), Vec::new());
        for index in self.callees.clone() {
            let mut items = vec![self.letter()];
            items.extend((0..self.random.below(4)).map(|_| self.item(0)));
            let changes = ["pushMode(INNER)", "popMode", "mode(INNER)", "mode(DEFAULT_MODE)", "", "", ""];
            let effect = self.random.pick(&["skip", "more", "channel(HIDDEN)", "type(T0)", "", "", "", ""]);
            let commands = [effect, if has_modes { self.random.pick(&changes) } else { "" }];
            let commands = commands.into_iter().filter(|command| index > 0 && !command.is_empty()).collect();
            tokens.push(Token { items, mode: usize::from(has_modes && index > 2), commands });
        }
        for (mode, commands) in [(0, vec![]), (1, vec!["popMode"])] {
            tokens.push(Token { items: vec![Item::AnyBut(None)], mode, commands });
        }
        // A rule for each token shows in the tree which one was read.
        let any = Item::Group((1..=tokens.len()).map(|rule| vec![Item::Call(rule)]).collect());
        let mut rules = vec![vec![plain(vec![Item::Repeat(Box::new(any), '*', false), Item::End])]];
        rules.extend((0..tokens.len()).map(|token| vec![plain(vec![Item::Letter(token)])]));
        Antlr { rules, tokens }
    }

    fn letter(&mut self) -> Item {
        Item::Letter(self.random.below(LETTERS.len()))
    }

    fn item(&mut self, depth: usize) -> Item {
        if self.random.percent(3) {
            return Item::Group(vec![vec![self.letter()], vec![Item::End]]);
        }
        let atom = self.atom(depth);
        if self.random.percent(65) {
            return atom;
        }
        Item::Repeat(Box::new(atom), self.random.pick(&['?', '*', '+']), self.random.percent(40))
    }

    /// It is never empty.
    fn atom(&mut self, depth: usize) -> Item {
        match self.random.below(if depth < 2 { 10 } else { 8 }) {
            0..4 => self.letter(),
            4..6 => Item::Call(self.callees.start + self.random.below(self.callees.len())),
            6 => Item::AnyBut(None),
            7 => Item::AnyBut(Some(self.random.below(LETTERS.len()))),
            _ => {
                let choice = |maker: &mut Self| {
                    let first = maker.atom(depth + 1);
                    [first]
                        .into_iter()
                        .chain(maker.random.percent(50).then(|| maker.item(depth + 1)))
                        .collect()
                };
                Item::Group((0..1 + self.random.below(3)).map(|_| choice(self)).collect())
            }
        }
    }
}

/// `letter` writes a letter, and `callee` is what the names of the called rules start with.
fn written(items: &[Item], letter: fn(usize) -> String, callee: char) -> String {
    let item = |item: &Item| match item {
        Item::Letter(index) => letter(*index),
        Item::AnyBut(index) => index.map_or(".".to_owned(), |index| format!("~{}", letter(index))),
        Item::Call(rule) => format!("{callee}{rule}"),
        Item::End => "EOF".to_owned(),
        Item::Group(choices) => {
            format!(
                "({})",
                choices.iter().map(|it| written(it, letter, callee)).collect::<Vec<_>>().join(" | ")
            )
        }
        Item::Repeat(inner, operator, is_lazy) => {
            let inner = written(std::slice::from_ref(inner), letter, callee);
            format!("{inner}{operator}{}", if *is_lazy { "?" } else { "" })
        }
    };
    items.iter().map(item).collect::<Vec<_>>().join(" ")
}

impl fmt::Display for Antlr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "grammar tested;")?;
        for (index, alternatives) in self.rules.iter().enumerate() {
            let alternative = |Alternative { items, is_right_associative }: &Alternative| {
                let option = if *is_right_associative { "<assoc=right> " } else { "" };
                format!("{option}{}", written(items, |token| format!("T{token}"), 'r'))
            };
            writeln!(
                out,
                "r{index}: {};",
                alternatives.iter().map(alternative).collect::<Vec<_>>().join(" | ")
            )?;
        }
        for mode in 0..2 {
            out.write_str(["", "mode INNER;\n"][mode])?;
            for (index, Token { items, commands, .. }) in
                self.tokens.iter().enumerate().filter(|it| it.1.mode == mode)
            {
                let arrow = if commands.is_empty() { "" } else { " -> " };
                let body = written(items, |letter| format!("'{}'", LETTERS[letter]), 'T');
                writeln!(out, "T{index}: {body}{arrow}{};", commands.join(", "))?;
            }
        }
        Ok(())
    }
}
