//! The grammar with its names resolved.

mod displays;
mod instances;
mod names;
mod pattern;
mod tokens;

use crate::diagnostic::{Faults, Stop};
use crate::import;
use crate::source::Span;
use crate::syntax::{self, Associativity, Closer, Engine, Options, Role, Terminal, Times};
pub use earley_runtime::__private::{AlternativeId, END, Id, LabelId, NO_LABEL, RuleId, TokenKind};
use regex_syntax::hir::Hir;
use std::ops::Range;

#[derive(Debug)]
pub struct Grammar {
    /// The end, the lack of a match, the tokens in the order of the file, and then the skips.
    pub tokens: Vec<Token>,
    /// How many of `tokens` come before the skips.
    pub token_count: usize,
    /// The rules of the file in order, and then the instances that they need.
    pub rules: Vec<Rule>,
    pub alternatives: Vec<Alternative>,
    pub labels: Vec<String>,
    pub entries: Vec<RuleId>,
    pub engine: Option<Engine>,
    pub is_scannerless: bool,
    /// As in ABNF.
    pub names_ignore_case: bool,
    /// Rules and alternatives as the file has them.
    pub written_size: (usize, usize),
}

#[derive(Debug)]
pub struct Token {
    /// As errors spell it.
    pub spelling: String,
    pub is_named: bool,
    pub role: Role,
    /// `None` if the lexer never gives it.
    pub terminal: Option<Terminal>,
    /// What a pattern means.
    pub pattern: Option<Hir>,
    pub closer: Option<Closer>,
    /// What `%display` calls it.
    pub display: Option<String>,
    pub docs: Vec<String>,
    pub span: Option<Span>,
}

#[derive(Debug)]
pub struct Rule {
    /// What its nodes are called.
    pub name: String,
    /// The name with any template arguments.
    pub title: String,
    /// Itself, unless this is a copy of an inlined rule that labels its children or serves as a root.
    pub original: RuleId,
    /// What such a copy gives its children.
    pub label: LabelId,
    pub is_inlined: bool,
    pub is_preferred: bool,
    pub alternatives: Range<u32>,
    pub levels: Vec<Associativity>,
    /// What `%display` calls it.
    pub display: Option<String>,
    pub docs: Vec<String>,
    pub name_span: Span,
    pub span: Span,
}

#[derive(Debug)]
pub struct Alternative {
    pub rule: RuleId,
    /// Its place in the rule as written.
    pub index: u32,
    pub name: Option<String>,
    /// With a `%report` it describes a mistake, and is part of no sentence.
    pub report: Option<String>,
    pub level: u32,
    /// An alternative written twice derives nothing the second time.
    pub is_duplicate: bool,
    pub body: Expr,
    /// For each symbol of the body in order, whether `^` marks it.
    pub heads: Vec<bool>,
    pub docs: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenKind),
    Rule(RuleId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// An inlined rule never has a label: a copy of it has the label on its children.
    Symbol(Symbol, LabelId),
    Sequence(Vec<Expr>),
    /// With no choices it matches nothing.
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, Times),
    Separated(Box<Expr>, Box<Expr>),
    /// `%error`, which is part of no sentence.
    Error,
}

pub fn resolve(mut file: syntax::File, options: &Options, faults: &mut Faults) -> Result<Grammar, Stop> {
    import::settle(&mut file, options, faults);
    let tokens = tokens::collect(&file, options, faults);
    let scope = names::check(&file, &tokens, faults);
    faults.stop_at_errors()?;
    let displays = displays::resolve(&file, &scope, &tokens, faults);
    let mut grammar = instances::expand(&file, &scope, tokens, faults)?;
    displays.give_to(&mut grammar);
    grammar.engine = options.engine.or(file.engine);
    Ok(grammar)
}

impl Grammar {
    pub fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }

    pub fn alternative(&self, alternative: AlternativeId) -> &Alternative {
        &self.alternatives[alternative.index()]
    }

    pub fn alternatives_of(&self, rule: RuleId) -> impl Iterator<Item = (AlternativeId, &Alternative)> {
        self.rule(rule)
            .alternatives
            .clone()
            .map(|id| (AlternativeId(id), self.alternative(AlternativeId(id))))
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// Whether it has any `%error` or `%report`.
    pub fn has_mistakes(&self) -> bool {
        self.alternatives
            .iter()
            .any(|alternative| alternative.report.is_some() || alternative.body.has_error())
    }

    pub fn spell(&self, tokens: impl IntoIterator<Item = u32>) -> Vec<&str> {
        tokens.into_iter().map(|token| self.tokens[token as usize].spelling.as_str()).collect()
    }
}

impl Expr {
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (list, first, second): (&[Expr], _, _) = match self {
            Self::Symbol(..) | Self::Error => (&[], None, None),
            Self::Sequence(parts) | Self::Choice(parts) => (parts, None, None),
            Self::Repeat(item, _) => (&[], Some(&**item), None),
            Self::Separated(item, separator) => (&[], Some(&**item), Some(&**separator)),
        };
        list.iter().chain(first).chain(second)
    }

    fn has_error(&self) -> bool {
        matches!(self, Self::Error) || self.parts().any(Self::has_error)
    }

    pub fn for_each_symbol(&self, visit: &mut impl FnMut(Symbol)) {
        match self {
            Self::Symbol(symbol, _) => visit(*symbol),
            _ => self.parts().for_each(|part| part.for_each_symbol(visit)),
        }
    }
}

impl Symbol {
    pub fn as_rule(self) -> Option<RuleId> {
        match self {
            Self::Rule(rule) => Some(rule),
            Self::Token(_) => None,
        }
    }

    pub fn as_token(self) -> Option<TokenKind> {
        match self {
            Self::Rule(_) => None,
            Self::Token(token) => Some(token),
        }
    }
}
