//! Guards, flags, a rule's own skips and layout, as data.

use super::{Atom, Grammar, Rule};
use std::collections::{BTreeMap, BTreeSet};

/// What a grammar declares beyond its tokens, skips and rules.
#[derive(Clone, Debug, Default)]
pub struct Context {
    pub flags: usize,
    pub token_guards: BTreeMap<usize, Vec<Look>>,
    pub skip_guards: BTreeMap<usize, Vec<Look>>,
    /// The skips that are not general.
    pub scoped_skips: BTreeSet<usize>,
    /// By the name of a rule.
    pub own_skips: BTreeMap<String, Vec<usize>>,
    pub layout: Option<Layout>,
    /// For each rule that is an instance of a template. The instances of one template have one name.
    pub arguments: BTreeMap<usize, Atom>,
    /// Spellings of tokens, in place of the usual ones.
    pub spellings: BTreeMap<usize, String>,
}

/// What the tests' grammars call `NEWLINE`, `INDENT` and `DEDENT`.
pub const LAYOUT_TOKENS: [&str; 3] = ["NL", "IN", "OUT"];

#[derive(Clone, Debug)]
pub struct Layout {
    pub newline: usize,
    /// `INDENT` and `DEDENT`.
    pub blocks: Option<[usize; 2]>,
    pub pairs: Vec<[usize; 2]>,
}

/// A guard, or a part of one.
#[derive(Clone, Debug, PartialEq)]
pub enum Look {
    Token(usize),
    /// A template's parameter, which stands for this token.
    Parameter(usize),
    Flag(usize),
    Space,
    Newline,
    End,
    Group(Vec<Vec<Look>>),
    /// An inlined rule that only guards use.
    Rule(String, Box<Look>),
    Present(Box<Look>),
    Absent(Box<Look>),
}

/// A bit for each flag that is on.
pub type Flags = u64;

/// An index into [`Grammar::skip_sets`].
pub type SkipSet = usize;
pub const GENERAL: SkipSet = 0;

impl Atom {
    /// Without its flags, and with the argument in place of a parameter.
    pub fn bare(&self) -> &Self {
        if let Self::Flagged(inner, _) | Self::Parameter(inner) = self { inner.bare() } else { self }
    }
}

impl Look {
    /// Itself, and all that it holds.
    pub fn parts(&self) -> Vec<&Self> {
        let inner = match self {
            Self::Group(choices) => choices.iter().flatten().flat_map(Self::parts).collect(),
            Self::Rule(_, look) | Self::Present(look) | Self::Absent(look) => look.parts(),
            _ => Vec::new(),
        };
        [vec![self], inner].concat()
    }
}

impl Grammar {
    /// The general skips, and then those of each rule that has its own. The layout's line end is in none.
    pub fn skip_sets(&self) -> Vec<Vec<usize>> {
        let general = (0..self.skips.len()).filter(|skip| !self.context.scoped_skips.contains(skip));
        [general.collect()].into_iter().chain(self.context.own_skips.values().cloned()).collect()
    }

    /// The skips of `rule` where a rule that has those of `user` uses it.
    pub fn skips_of(&self, rule: &Rule, user: SkipSet) -> SkipSet {
        match self.context.own_skips.keys().position(|name| *name == rule.name) {
            Some(index) => index + 1,
            None if rule.is_inlined() => user,
            None => GENERAL,
        }
    }

    /// Every part of every guard.
    pub fn looks(&self) -> Vec<&Look> {
        let atoms = self.rules.iter().flat_map(Rule::atoms);
        let in_rules = atoms.filter_map(|atom| if let Atom::Guard(look) = atom { Some(look) } else { None });
        let on_tokens = self.context.token_guards.values().chain(self.context.skip_guards.values()).flatten();
        in_rules.chain(on_tokens).flat_map(Look::parts).collect()
    }

    pub(super) fn is_in_a_pair(&self, token: usize) -> bool {
        self.context.layout.iter().any(|layout| layout.pairs.as_flattened().contains(&token))
    }
}
