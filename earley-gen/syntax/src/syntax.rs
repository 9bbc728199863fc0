//! A grammar file as it is written, before any name is looked up.

use crate::fault::Fault;
use crate::source::Span;
use crate::standalone::Standalone;
use crate::unknown_name::{UnknownName, find_named};
use std::collections::{HashMap, HashSet};
use std::fmt;

/// One of the two kinds of parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Recursive descent, for grammars in which one token decides each step.
    Ll1,
    /// The general engine, for any grammar.
    Earley,
}

impl fmt::Display for Engine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Ll1 { "ll1" } else { "earley" })
    }
}

impl std::str::FromStr for Engine {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        find_named(&[Self::Ll1, Self::Earley], name)
    }
}

/// What the builder, the derive or the command adds to a grammar file.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub starts: Vec<String>,
    pub skips: Vec<String>,
    pub ignores_case: bool,
    pub spells_externs: bool,
    /// Whether the values of an ABNF grammar are bytes of UTF-8.
    pub counts_octets: bool,
    /// For the code of some of ANTLR's predicates, whether it holds.
    pub predicates: HashMap<String, bool>,
    pub engine: Option<Engine>,
}

#[derive(Debug, Default)]
pub struct File {
    pub rules: Vec<Rule>,
    pub tokens: Vec<Token>,
    pub fragments: Vec<Fragment>,
    pub inclusions: Vec<Inclusion>,
    /// The spans of the names that `%override` defines.
    pub overrides: HashSet<Span>,
    /// Each `|=` that has not yet been added to its rule.
    pub extensions: Vec<Extension>,
    /// For each rule that has been added to, the spans of its `|=`.
    pub extended: HashMap<String, Vec<Span>>,
    pub starts: Vec<Name>,
    pub engine: Option<Engine>,
    pub prefers_everywhere: bool,
    pub preferred: Vec<Name>,
    /// `%prefer first;`, and the rules that `%prefer first` names.
    pub prefers_first_everywhere: bool,
    pub preferred_first: Vec<Name>,
    pub is_scannerless: bool,
    /// The directives that name nothing, such as `%prefer first;`, by their words. `convert` finds their comments so.
    pub switches: Vec<(String, Span)>,
    pub flags: Vec<Name>,
    /// The rules that `%skip none` names.
    pub skipless: Vec<Name>,
    pub layout: Option<Layout>,
    pub allowances: Vec<Allowance>,
    pub displays: Vec<Display>,
    pub annotations: Vec<Annotation>,
    /// The rules that cut the text into `tokens`, if they ignore the parser.
    pub standalone: Option<Standalone>,
    /// `None` in the project's own notation.
    pub import: Option<Import>,
    /// If the file has syntax errors: the words of the text that they left unread.
    pub unread_words: Option<HashSet<String>>,
    /// Whether a syntax error hides the path of an `%import`.
    pub lacks_import: bool,
}

/// What a file in another notation needs beyond its rules.
#[derive(Debug, Default)]
pub struct Import {
    /// How many rules and alternatives the file has.
    pub written_size: (usize, usize),
    pub names_ignore_case: bool,
    /// Whether only the importer's own rules start with `_`. They are then inlined.
    pub adds_inlined_rules: bool,
    /// Rules that are added only if the grammar starts from them. A built-in rule, whose name has no span, is also
    /// added if another rule uses it.
    pub on_demand: Vec<Rule>,
    /// Errors that are reported only if a start rule leads to the rule or token of this name.
    pub deferred_errors: Vec<(String, Fault)>,
}

impl File {
    /// The names of the rules, and then those of the tokens.
    pub fn defined_names(&self) -> impl Iterator<Item = &Name> {
        let tokens = self.tokens.iter().filter_map(|token| token.name.as_ref());
        self.rules.iter().map(|rule| &rule.name).chain(tokens)
    }

    pub(crate) fn rule_names(&self) -> HashSet<String> {
        self.rules.iter().map(|rule| rule.name.text.clone()).collect()
    }

    pub(crate) fn token_names(&self) -> HashSet<String> {
        self.tokens.iter().filter_map(|token| Some(token.name.as_ref()?.text.clone())).collect()
    }

    /// Silences a kind of warning everywhere.
    pub(crate) fn allow(&mut self, code: &str) {
        let code = Name { text: code.to_owned(), span: None };
        self.allowances.push(Allowance { code, rules: Vec::new() });
    }

    /// Silences a kind of warning in these rules, if there are any.
    pub(crate) fn allow_in(&mut self, code: &str, rules: Vec<Name>) {
        if !rules.is_empty() {
            self.allowances.push(Allowance { code: Name { text: code.to_owned(), span: None }, rules });
        }
    }

    pub fn rules_and_extensions(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().chain(self.extensions.iter().map(|extension| &extension.rule))
    }

    pub fn is_override(&self, name: &Name) -> bool {
        name.span.is_some_and(|span| self.overrides.contains(&span))
    }

    /// Calls `visit` on every expression outside the rules: the guards of tokens, and the pairs of the layout.
    pub fn visit_directives<'f>(&'f self, mut visit: impl FnMut(&'f Expr)) {
        let mut visit_all = |exprs: &'f [Expr]| exprs.iter().for_each(|expr| expr.visit(&mut visit));
        self.tokens.iter().for_each(|token| visit_all(&token.guards));
        self.layout.iter().for_each(|layout| visit_all(layout.pairs.as_flattened()));
    }

    /// Whether text that a syntax error left unread may define this name. It is then not reported as undefined.
    pub fn may_define(&self, name: &str) -> bool {
        let is_unread = |words: &HashSet<String>| words.contains(name.trim_end_matches('\''));
        self.lacks_import || self.unread_words.as_ref().is_some_and(is_unread)
    }

    /// Only in the project's own notation does a leading `_` mean anything. An imported yacc rule has annotations.
    pub fn is_inlined(&self, rule: &str) -> bool {
        self.import.as_ref().is_none_or(|import| import.adds_inlined_rules)
            && rule.starts_with('_')
            && self.annotations.iter().all(|annotation| annotation.rule != rule)
    }

    /// How many rules and alternatives the file has.
    pub fn written_size(&self) -> (usize, usize) {
        let counted = || (self.rules.len(), self.rules.iter().map(|rule| rule.alternatives.len()).sum());
        self.import.as_ref().map_or_else(counted, |import| import.written_size)
    }
}

/// What another notation says of an alternative, by which `parse` picks a reading. It holds no span and no token, so it
/// stays true when files are merged and tokens are given patterns.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub rule: String,
    /// The index of the alternative in its rule.
    pub index: usize,
    pub says: Says,
}

#[derive(Clone, Debug)]
pub enum Says {
    Yacc(Production),
    Probability(f64),
}

/// All that yacc knows of an alternative when it settles a conflict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Production {
    /// Its place among all the alternatives of its file.
    pub order: u32,
    /// That of its `%prec`, or else of its last token.
    pub precedence: Option<Precedence>,
    /// That of each of its symbols.
    pub symbols: Vec<Option<Precedence>>,
    /// For each mid-rule action, how many symbols come before it.
    pub actions: Vec<u32>,
    /// Its `%dprec`, or 0.
    pub rank: u32,
    /// Whether the end token comes after its symbols.
    pub ends_text: bool,
    /// `%glr-parser`: the conflicts that precedence leaves are followed side by side.
    pub is_glr: bool,
    /// `%define lr.type`: lookaheads are those of canonical LR(1).
    pub is_lr1: bool,
}

/// A line such as `%left '+'`. A higher level binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    pub level: u32,
    pub associativity: Associativity,
}

/// `%import "path";`.
#[derive(Debug)]
pub struct Inclusion {
    pub path: String,
    /// That of the path.
    pub span: Span,
    /// Where the directive ends.
    pub end: usize,
}

/// `%fragment NAME = /…/;`.
#[derive(Debug)]
pub struct Fragment {
    pub name: Name,
    pub pattern: String,
    /// That of the pattern and its slashes.
    pub span: Span,
}

/// `rule |= …;`.
#[derive(Debug)]
pub struct Extension {
    /// What is added, with the levels that it has itself.
    pub rule: Rule,
    /// The name of an alternative, and where this goes from its level. With `None` it joins the tightest level.
    pub anchor: Option<(Side, Name)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    At,
    /// On new levels that are just tighter.
    Above,
    Below,
}

impl Side {
    pub const ALL: [Self; 3] = [Self::At, Self::Above, Self::Below];

    /// Without its `%`.
    pub fn name(self) -> &'static str {
        ["at", "above", "below"][self as usize]
    }
}

/// `%layout`. Its tokens are also among those of the file.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The token that ends a line, and perhaps those that open and close a block.
    pub names: Vec<Name>,
    /// The brackets inside which no line ends. Each is a name or a terminal.
    pub pairs: Vec<[Expr; 2]>,
    pub span: Span,
}

/// `%allow code;` or `%allow code in a, b;`.
#[derive(Clone, Debug)]
pub struct Allowance {
    pub code: Name,
    /// Empty for the whole grammar.
    pub rules: Vec<Name>,
}

/// `%display subject = "text";`: what errors call a rule or a token.
#[derive(Clone, Debug)]
pub struct Display {
    /// A name or a terminal.
    pub subject: Expr,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    /// `None` if an option gives it.
    pub span: Option<Span>,
}

#[derive(Debug, Default)]
pub struct Rule {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub docs: Vec<String>,
    pub alternatives: Vec<Alternative>,
    /// Tightest first. Empty if the rule has no precedence.
    pub levels: Vec<Associativity>,
    pub turns: Option<Turns>,
    pub span: Span,
}

/// Left recursion that is a loop, as in ANTLR. Under `%prefer first`, the innermost node is chosen first, and then each
/// *turn*: an alternative that wraps the node so far. Another turn wins over leaving the loop.
#[derive(Clone, Debug)]
pub struct Turns {
    /// The alternatives stand in the order in which they are tried. The turns are those from this index on.
    pub first: u32,
    /// For each alternative, its index in the file.
    pub written_indexes: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Unstated,
    Left,
    Right,
    Nonassoc,
}

#[derive(Debug)]
pub struct Alternative {
    pub body: Expr,
    pub name: Option<String>,
    /// The text of its `%report`.
    pub report: Option<String>,
    pub level: u32,
    pub docs: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A rule, token or parameter, with any template arguments.
    Name(String, Vec<Expr>),
    Terminal(Terminal),
    /// `%error`.
    Error,
    /// With no items, `%empty`.
    Sequence(Vec<Expr>),
    /// With no choices it matches nothing.
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, Times),
    /// One or more items, and a separator.
    Separated(Box<[Expr; 2]>),
    Labelled(String, Box<Expr>),
    /// `^item`.
    Head(Box<Expr>),
    /// `&item` or `!item`.
    Guard(Demand, Box<Expr>),
    Condition(Condition),
    /// `item[+a, -b]`. A flag that is turned on has `true`.
    Flagged(Box<Expr>, Vec<(Name, bool)>),
}

/// What a guard asks of its item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Demand {
    Present,
    Absent,
}

/// What a guard can ask about the skipped text that comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Space,
    Newline,
    End,
}

impl Condition {
    pub const ALL: [Self; 3] = [Self::Space, Self::Newline, Self::End];

    /// Without its `%`.
    pub fn name(self) -> &'static str {
        ["space", "newline", "end"][self as usize]
    }
}

impl Demand {
    pub fn mark(self) -> &'static str {
        if self == Self::Present { "&" } else { "!" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Times {
    pub min: u32,
    /// `None` is any number.
    pub max: Option<u32>,
}

impl Times {
    pub const OPTIONAL: Self = Self { min: 0, max: Some(1) };
    pub const ANY: Self = Self { min: 0, max: None };
    pub const SOME: Self = Self { min: 1, max: None };
    pub const OPERATORS: [(&str, Self); 3] = [("?", Self::OPTIONAL), ("*", Self::ANY), ("+", Self::SOME)];

    /// Its postfix operator. A counted repetition has none.
    pub fn operator(self) -> Option<&'static str> {
        Self::OPERATORS.iter().find(|(_, times)| *times == self).map(|(operator, _)| *operator)
    }

    /// That of the first postfix operator that `eat` takes.
    pub(crate) fn read(eat: &mut dyn FnMut(&'static str) -> bool) -> Option<Self> {
        Self::OPERATORS.iter().find(|(operator, _)| eat(operator)).map(|(_, times)| *times)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    Literal(String, Case),
    /// Without its slashes.
    Pattern(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Case {
    Exact,
    Ignored,
}

/// A token or a skip that a directive declares.
#[derive(Clone, Debug, Default)]
pub struct Token {
    pub role: Role,
    pub name: Option<Name>,
    /// `None` for `%extern` and `%layout`.
    pub terminal: Option<Terminal>,
    pub closer: Option<Closer>,
    /// The guards that end its definition.
    pub guards: Vec<Expr>,
    /// The rules whose own skip it is. A general skip has none.
    pub scope: Vec<Name>,
    pub docs: Vec<String>,
    /// The span of the terminal, or else of the name. `None` if an option gives the token.
    pub span: Option<Span>,
    /// The span of the definition that it overrides.
    pub place: Option<Span>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Token,
    Word,
    Skip,
    Extern,
    Layout,
}

/// The text that ends a token whose terminal is only its opener.
#[derive(Clone, Debug)]
pub enum Closer {
    Until(String),
    Nested(String),
}

impl Rule {
    /// Calls `visit` on every expression in the right side.
    pub fn visit<'r>(&'r self, mut visit: impl FnMut(&'r Expr)) {
        for alternative in &self.alternatives {
            alternative.body.visit(&mut visit);
        }
    }

    pub fn visit_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        for alternative in &mut self.alternatives {
            alternative.body.visit_mut(&mut visit);
        }
    }
}

impl Expr {
    /// A single part as it is, or else `many` of them.
    pub fn one_or(mut parts: Vec<Self>, many: fn(Vec<Self>) -> ExprKind, span: Span) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self { kind: many(parts), span } }
    }

    pub fn parts(&self) -> std::slice::Iter<'_, Self> {
        match &self.kind {
            ExprKind::Terminal(_) | ExprKind::Error | ExprKind::Condition(_) => [].iter(),
            ExprKind::Name(_, parts) | ExprKind::Sequence(parts) | ExprKind::Choice(parts) => parts.iter(),
            ExprKind::Repeat(item, _)
            | ExprKind::Labelled(_, item)
            | ExprKind::Head(item)
            | ExprKind::Guard(_, item)
            | ExprKind::Flagged(item, _) => std::slice::from_ref(&**item).iter(),
            ExprKind::Separated(parts) => parts.iter(),
        }
    }

    /// Calls `visit` on this and all inside it, in the order of the text.
    pub fn visit<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        visit(self);
        self.parts().for_each(|part| part.visit(visit));
    }

    /// As [`visit`](Self::visit). If `visit` replaces an expression, the walk goes into the new one.
    pub fn visit_mut(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        visit(self);
        let parts: &mut [Self] = match &mut self.kind {
            ExprKind::Terminal(_) | ExprKind::Error | ExprKind::Condition(_) => &mut [],
            ExprKind::Name(_, parts) | ExprKind::Sequence(parts) | ExprKind::Choice(parts) => parts,
            ExprKind::Repeat(item, _)
            | ExprKind::Labelled(_, item)
            | ExprKind::Head(item)
            | ExprKind::Guard(_, item)
            | ExprKind::Flagged(item, _) => std::slice::from_mut(item),
            ExprKind::Separated(parts) => &mut **parts,
        };
        parts.iter_mut().for_each(|part| part.visit_mut(visit));
    }
}

impl Terminal {
    /// The terminal, with the option to ignore case applied.
    pub fn effective(&self, ignores_case: bool) -> Self {
        match self {
            Self::Literal(text, _) if ignores_case => Self::Literal(text.clone(), Case::Ignored),
            _ => self.clone(),
        }
    }
}

impl Token {
    /// Of two tokens that tie, the one of the lower rank wins.
    pub fn rank(&self) -> Option<Span> {
        self.place.or(self.span)
    }

    /// Its terminal, with the option to ignore case applied. The opener of a `nested` token always keeps its case.
    pub fn effective_terminal(&self, ignores_case: bool) -> Option<Terminal> {
        let is_nested = matches!(self.closer, Some(Closer::Nested(_)));
        Some(self.terminal.as_ref()?.effective(ignores_case && !is_nested))
    }
}

impl fmt::Display for Terminal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(text, Case::Exact) => write!(out, "{text:?}"),
            Self::Literal(text, Case::Ignored) => write!(out, "{text:?}i"),
            Self::Pattern(pattern) => write!(out, "/{pattern}/"),
        }
    }
}

impl fmt::Display for Closer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Until(closer) => write!(out, "until {closer:?}"),
            Self::Nested(closer) => write!(out, "nested {closer:?}"),
        }
    }
}
