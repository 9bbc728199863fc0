//! A grammar as data, which shares nothing with the generator. `Display` gives it in the notation.

mod pattern;
mod print;

pub use pattern::Pattern;

pub type Label = &'static str;

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub tokens: Vec<Token>,
    pub skips: Vec<Pattern>,
    /// The first is the entry point.
    pub rules: Vec<Rule>,
    pub is_scannerless: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Literal(&'static str),
    /// A literal that ignores case.
    Caseless(&'static str),
    Pattern(Pattern),
    Word(Pattern),
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub name: String,
    /// Tightest first. There is at least one.
    pub levels: Vec<Associativity>,
    /// In the order of their levels.
    pub alternatives: Vec<Alternative>,
    pub is_preferred: bool,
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
}

impl Grammar {
    /// Whether the token is in the printed grammar. A literal is there only if a rule has it.
    pub fn has_token(&self, token: usize) -> bool {
        fn is_in(atom: &Atom, token: usize) -> bool {
            match atom {
                Atom::Group(choices) => choices.iter().flatten().any(|item| is_in_item(item, token)),
                _ => *atom == Atom::Token(token),
            }
        }
        fn is_in_item(item: &Item, token: usize) -> bool {
            match &item.suffix {
                Suffix::StarSeparated(atom) | Suffix::PlusSeparated(atom) if is_in(atom, token) => true,
                _ => is_in(&item.atom, token),
            }
        }
        let alternatives = self.rules.iter().flat_map(|rule| &rule.alternatives);
        matches!(self.tokens[token], Token::Pattern(_) | Token::Word(_))
            || alternatives.flat_map(|alternative| &alternative.items).any(|item| is_in_item(item, token))
    }

    pub fn spelling(&self, token: usize) -> String {
        match &self.tokens[token] {
            Token::Literal(text) => format!("{text:?}"),
            Token::Caseless(text) => format!("{text:?}i"),
            Token::Pattern(_) | Token::Word(_) => format!("T{token}"),
        }
    }
}
