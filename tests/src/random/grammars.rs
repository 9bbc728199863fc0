//! Families of small grammars, each of which leans on another part of the generator.

use super::{Random, brackets, helpers, lexicon};
use crate::model::{Alternative, Associativity, Atom, Grammar, Item, Pattern, Rule, Suffix, Token};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// Only sequences, over few tokens: empty rules, cycles and hidden left recursion.
    Plain,
    /// The same with repetition, groups, separators and labels.
    Extended,
    /// Many tokens, common prefixes and direct recursion: often LL(1), and seldom far from it.
    Predictable,
    /// Levels of operators, some oddly shaped.
    Precedence,
    /// Tokens, keywords and skips that overlap.
    Lexical,
    Scannerless,
    /// Levels again, with lists of operands, juxtaposition, and operators that are rules of their own.
    Helpers,
    /// Rules in brackets, and labels on inlined choices.
    Bracketed,
}

const LITERALS: [&str; 12] = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l"];

struct Maker {
    random: Random,
    rules: usize,
    tokens: usize,
    /// In percent: how many items have a suffix, a group or a label.
    ornament: usize,
    /// In percent: how many atoms are tokens.
    token_share: usize,
}

impl Family {
    /// The same grammar under `%prefer longest` for all rules.
    pub fn preferred_grammar(self, seed: u64) -> Grammar {
        let mut grammar = self.grammar(seed);
        grammar.rules.iter_mut().for_each(|rule| rule.is_preferred = true);
        grammar
    }

    /// The same grammar under `%prefer first`: for all rules, or beside `longest` and rules that neither names.
    pub fn ordered_grammar(self, seed: u64) -> Grammar {
        let (mut grammar, mut random) = (self.grammar(seed), Random(!seed));
        let (named, first) = random.pick(&[(100, 100), (100, 100), (100, 60), (60, 100), (75, 65)]);
        for rule in &mut grammar.rules {
            rule.is_preferred = random.percent(named);
            rule.prefers_first = rule.is_preferred && random.percent(first);
        }
        grammar
    }

    pub fn grammar(self, seed: u64) -> Grammar {
        let mut random = Random(seed * 8 + self as u64);
        let is_sparse = match self {
            Self::Plain | Self::Extended => false,
            Self::Predictable => true,
            Self::Bracketed => {
                let mut grammar =
                    random.pick(&[Self::Extended, Self::Predictable, Self::Precedence]).grammar(seed);
                brackets::add(&mut grammar, &mut random);
                return grammar;
            }
            Self::Helpers => {
                let mut grammar = Self::Precedence.grammar(seed);
                helpers::add(&mut grammar, &mut random);
                return grammar;
            }
            Self::Precedence | Self::Lexical | Self::Scannerless => random.percent(60),
        };
        let (tokens, skips) = if matches!(self, Self::Lexical | Self::Scannerless) {
            lexicon::overlapping(&mut random)
        } else {
            let count = if is_sparse { 5 + random.below(8) } else { 1 + random.below(4) };
            let literals = LITERALS[..count].iter().copied().map(Token::Literal);
            (literals.collect(), vec![Pattern::OneOf(" \n").plus()])
        };
        let mut maker = Maker {
            rules: 1 + random.below(if self == Self::Precedence { 2 } else { 5 }),
            tokens: tokens.len(),
            ornament: if self == Self::Plain { 0 } else { random.pick(&[8, 20, 35]) },
            token_share: if is_sparse { 65 } else { random.pick(&[40, 55, 65]) },
            random,
        };
        let preferred_share = maker.random.pick(&[0, 0, 50, 100]);
        let count = maker.rules;
        let rule = |index: usize| {
            let has_levels =
                maker.random.percent(if self == Self::Precedence { 100 - index * 60 } else { 4 });
            let mut rule =
                if has_levels { maker.levels(index) } else { maker.alternatives(index, is_sparse) };
            let is_inlined = index > 0 && maker.random.percent(25);
            rule.name = format!("{}r{index}", if is_inlined { "_" } else { "" });
            rule.is_preferred = maker.random.percent(preferred_share);
            if !is_inlined && maker.random.percent(30) {
                for alternative in &mut rule.alternatives {
                    alternative.name = maker.random.pick(&[None, Some("one"), Some("two"), Some("three")]);
                }
            }
            rule
        };
        Grammar {
            rules: (0..count).map(rule).collect(),
            tokens,
            skips,
            is_scannerless: self == Self::Scannerless,
            ..Grammar::default()
        }
    }
}

impl Maker {
    fn alternatives(&mut self, own: usize, is_sparse: bool) -> Rule {
        let mut alternatives: Vec<Alternative> = Vec::new();
        for _ in 0..1 + self.random.below(4) {
            let mut items = self.items(1);
            match (self.random.below(10), alternatives.last()) {
                (0..=2, Some(previous)) if is_sparse => {
                    let shared = previous.items.iter().take(1 + self.random.below(3));
                    let shared: Vec<Item> = shared.map(|item| self.relabelled(item.clone())).collect();
                    items.splice(0..0, shared.into_iter().chain([self.token()]));
                }
                (3 | 4, Some(_)) if is_sparse => drop(items.splice(0..0, [self.operand(own), self.token()])),
                (5, Some(_)) => items.push(self.operand(own)),
                (..9, _) if is_sparse && !items.is_empty() => items[0] = self.token(),
                _ => {}
            }
            if own + 1 < self.rules && alternatives.is_empty() && self.random.percent(70) {
                items.insert(self.random.below(items.len() + 1), self.operand(own + 1));
            }
            alternatives.push(Alternative { level: 0, items, name: None });
        }
        Rule { levels: vec![Associativity::Unstated], alternatives, ..Rule::default() }
    }

    fn levels(&mut self, own: usize) -> Rule {
        use Associativity::{Left, Nonassoc, Right, Unstated};
        let mut rule = Rule::default();
        let count = 1 + self.random.below(4);
        let level_of_leaf = if self.random.percent(80) { 0 } else { self.random.below(count) };
        for level in 0..count {
            rule.levels.push(self.random.pick(&[Unstated, Left, Left, Right, Right, Nonassoc]));
            let operators = self.random.below(2) + usize::from(level != level_of_leaf);
            let leaf = (level == level_of_leaf).then(|| vec![self.token()]);
            for items in leaf.into_iter().chain((0..operators).map(|_| self.operator(own))) {
                rule.alternatives.push(Alternative { level, items, name: None });
            }
        }
        rule
    }

    /// In a shape, `e` is the rule itself, `t` a token and `i` any item.
    fn operator(&mut self, own: usize) -> Vec<Item> {
        let shapes: &[&str] = if self.random.percent(75) {
            &["ete", "ete", "ete", "te", "te", "et", "et", "tet", "etete", "etet", "tete"]
        } else {
            &["ee", "e", "eie", "ie", "ei", "iete", "etei", "eti", "ii", "tei", ""]
        };
        let shape = self.random.pick(shapes);
        let item = |letter| match letter {
            'e' if self.random.percent(5) => Item { suffix: self.suffix(0), ..self.operand(own) },
            'e' => self.operand(own),
            't' => self.token(),
            _ => self.item(1),
        };
        shape.chars().map(item).collect()
    }

    fn token(&mut self) -> Item {
        let token = Atom::Token(self.random.below(self.tokens));
        self.relabelled(token.into())
    }

    fn operand(&mut self, rule: usize) -> Item {
        self.relabelled(Atom::Rule(rule).into())
    }

    fn relabelled(&mut self, item: Item) -> Item {
        Item { label: self.random.percent(self.ornament).then(|| self.random.pick(&["x", "y"])), ..item }
    }

    fn items(&mut self, depth: usize) -> Vec<Item> {
        (0..self.random.pick(&[0, 1, 1, 1, 2, 2, 2, 2 + depth])).map(|_| self.item(depth)).collect()
    }

    fn item(&mut self, depth: usize) -> Item {
        let suffix = if self.random.percent(self.ornament) { self.suffix(depth) } else { Suffix::Once };
        let atom = self.atom(depth);
        // Whether `(a b)` is `a b` written twice is left open, so a group of one choice gets a suffix.
        let is_bare = suffix == Suffix::Once && matches!(&atom, Atom::Group(choices) if choices.len() == 1);
        let item = Item { label: None, atom, suffix: if is_bare { Suffix::Optional } else { suffix } };
        self.relabelled(item)
    }

    fn suffix(&mut self, depth: usize) -> Suffix {
        match self.random.below(8) {
            0..=2 => Suffix::Optional,
            3 | 4 => Suffix::Star,
            5 => Suffix::Plus,
            6 => Suffix::StarSeparated(self.atom(depth)),
            _ => Suffix::PlusSeparated(self.atom(depth)),
        }
    }

    fn atom(&mut self, depth: usize) -> Atom {
        if self.random.percent(self.ornament / if depth > 0 { 2 } else { 6 }) {
            let choices: Vec<Vec<Item>> = (0..1 + self.random.below(3)).map(|_| self.items(0)).collect();
            if choices.len() > 1 || choices[0].len() > 1 {
                return Atom::Group(choices);
            }
        }
        if self.random.percent(self.token_share) {
            Atom::Token(self.random.below(self.tokens))
        } else {
            Atom::Rule(self.random.below(self.rules))
        }
    }
}
