//! A grammar as data, which shares nothing with the generator. `Display` gives it in the notation.

mod context;
mod pattern;
mod print;
mod print_context;

pub use context::{Context, Flags, GENERAL, LAYOUT_TOKENS, Layout, Look, SkipSet};
pub use pattern::Pattern;

pub type Label = &'static str;

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub tokens: Vec<Token>,
    pub skips: Vec<Pattern>,
    /// The first is the entry point.
    pub rules: Vec<Rule>,
    pub is_scannerless: bool,
    pub context: Context,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Literal(&'static str),
    /// A literal that ignores case.
    Caseless(&'static str),
    Pattern(Pattern),
    Word(Pattern),
    Layout(&'static str),
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub name: String,
    /// Tightest first. There is at least one.
    pub levels: Vec<Associativity>,
    /// In the order of their levels.
    pub alternatives: Vec<Alternative>,
    pub is_preferred: bool,
    /// Whether its `%prefer` is `first`, and not `longest`.
    pub prefers_first: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Associativity {
    Unstated,
    Left,
    Right,
    Nonassoc,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Alternative {
    pub level: usize,
    pub items: Vec<Item>,
    pub name: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub label: Option<Label>,
    pub atom: Atom,
    pub suffix: Suffix,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    Token(usize),
    Rule(usize),
    Group(Vec<Vec<Item>>),
    Guard(Look),
    /// A rule or a group, with flags that it turns on or off.
    Flagged(Box<Atom>, Vec<(usize, bool)>),
    /// A template's parameter, with the argument of this instance.
    Parameter(Box<Atom>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Suffix {
    Once,
    Optional,
    Star,
    Plus,
    StarSeparated(Atom),
    PlusSeparated(Atom),
}

impl From<Atom> for Item {
    fn from(atom: Atom) -> Self {
        Self { label: None, atom, suffix: Suffix::Once }
    }
}

impl Rule {
    pub fn is_inlined(&self) -> bool {
        self.name.starts_with('_')
    }

    /// Every atom, at any depth.
    fn atoms(&self) -> Vec<&Atom> {
        let mut pending: Vec<&Item> =
            self.alternatives.iter().flat_map(|alternative| &alternative.items).collect();
        let mut atoms = Vec::new();
        while let Some(item) = pending.pop() {
            let separator = match &item.suffix {
                Suffix::StarSeparated(atom) | Suffix::PlusSeparated(atom) => Some(atom),
                _ => None,
            };
            for atom in separator.into_iter().chain([&item.atom]).map(Atom::bare) {
                atoms.push(atom);
                if let Atom::Group(choices) = atom {
                    pending.extend(choices.iter().flatten());
                }
            }
        }
        atoms
    }
}

impl Grammar {
    /// Whether the token is in the printed grammar. A literal without a name is there only if a rule or a pair has it.
    pub fn has_token(&self, token: usize) -> bool {
        matches!(self.tokens[token], Token::Pattern(_) | Token::Word(_))
            || self.context.token_guards.contains_key(&token)
            || self.is_in_a_pair(token)
            || self.rules.iter().any(|rule| rule.atoms().contains(&&Atom::Token(token)))
    }

    /// How many alternatives the entry point leads to.
    pub fn reach(&self) -> usize {
        let (mut reached, mut pending) = (Vec::new(), vec![0]);
        while let Some(rule) = pending.pop() {
            if !reached.contains(&rule) {
                reached.push(rule);
                let atoms = self.rules[rule].atoms();
                pending.extend((0..self.rules.len()).filter(|&other| atoms.contains(&&Atom::Rule(other))));
            }
        }
        reached.iter().map(|&rule| self.rules[rule].alternatives.len()).sum()
    }

    pub fn spelling(&self, token: usize) -> String {
        match &self.tokens[token] {
            _ if self.context.spellings.contains_key(&token) => self.context.spellings[&token].clone(),
            _ if self.context.token_guards.contains_key(&token) => format!("T{token}"),
            Token::Layout(name) => (*name).into(),
            Token::Literal(text) => format!("{text:?}"),
            Token::Caseless(text) => format!("{text:?}i"),
            Token::Pattern(_) | Token::Word(_) => format!("T{token}"),
        }
    }
}
