//! Resolves the names of a file and expands its templates.
//!
//! Where it can, this goes on after an error, so that one run reports as much as possible.

mod annotations;
mod displays;
mod expr;
pub mod fragments;
mod guards;
mod instances;
mod names;
pub mod operands;
mod pattern;
mod skips;
pub mod spelling;
mod tokens;

use crate::fault::{Faults, Stop};
use crate::source::Span;
use crate::standalone::Standalone;
use crate::syntax::{self, Associativity, Closer, Engine, Options, Production, Role, Terminal};
pub use earley_runtime::__private::{AlternativeId, END, Id, LabelId, NO_LABEL, RuleId, TokenKind};
pub use expr::{Expr, Flags, Guard, GuardId, Settings, Symbol};
use regex_syntax::hir::Hir;
use std::{collections::HashMap, ops::Range};

#[derive(Debug, Default)]
pub struct Grammar {
    /// [`END`], the token for text that nothing matches, the tokens in the order of the file, and then the skips.
    pub tokens: Vec<Token>,
    /// How many of `tokens` come before the skips.
    pub token_count: usize,
    /// The rules of the file in order, and then the instances that they need.
    pub rules: Vec<Rule>,
    pub alternatives: Vec<Alternative>,
    pub labels: Vec<String>,
    pub entries: Vec<RuleId>,
    pub guards: Vec<Guard>,
    /// Whether some guard looks at the text, and not only at flags.
    pub guards_read_text: bool,
    pub flags: Vec<String>,
    /// The different sets of skips that rules have, the general one first.
    pub skip_sets: Vec<Vec<TokenKind>>,
    pub layout: Option<Layout>,
    pub standalone: Option<Standalone>,
    pub engine: Option<Engine>,
    pub is_scannerless: bool,
    /// Whether rule names are compared without regard to case, as in ABNF.
    pub names_ignore_case: bool,
    /// For each rule that `|=` adds to, by its name, where that is written.
    pub extensions: HashMap<String, Vec<Span>>,
    /// What precedence rules out in each rule of a yacc file whose operators have no levels. Sorted by rule.
    pub families: Vec<operands::Family>,
    /// How many rules and alternatives the file has.
    pub written_size: (usize, usize),
    /// Whether a syntax error or an undefined name has left out a part of what was meant.
    pub is_incomplete: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Token {
    /// Its name, or else its terminal as the notation writes it.
    pub spelling: String,
    pub is_named: bool,
    pub role: Role,
    /// With its fragments written out. `None` if the lexer never gives it.
    pub terminal: Option<Terminal>,
    /// The parsed pattern, if the terminal is one.
    pub pattern: Option<Hir>,
    pub closer: Option<Closer>,
    /// The guards that end its definition.
    pub guards: Vec<GuardId>,
    /// Whether it stands only in guards. No parser reads it, and it is no keyword.
    pub is_only_in_guards: bool,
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
    /// The label that such a copy gives its children.
    pub label: LabelId,
    pub is_inlined: bool,
    /// Whether it is inlined and only guards use it.
    pub is_only_in_guards: bool,
    /// Whether either kind of `%prefer` holds for it.
    pub is_preferred: bool,
    pub prefers_first: bool,
    /// Which of the grammar's `skip_sets` it has. `None` if it has those of the rule that uses it.
    pub skips: Option<u32>,
    pub alternatives: Range<u32>,
    pub levels: Vec<Associativity>,
    /// If its left recursion is a loop: how many alternatives come before the [turns](syntax::Turns).
    pub first_turn: Option<u32>,
    /// Whether it is the operand of one of the grammar's `families`.
    pub has_family: bool,
    /// What `%display` calls it.
    pub display: Option<String>,
    pub docs: Vec<String>,
    pub name_span: Span,
    pub span: Span,
}

#[derive(Debug)]
pub struct Alternative {
    pub rule: RuleId,
    /// Its index in the rule as written.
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
    /// If it is from a yacc file.
    pub production: Option<Production>,
    /// If it is from a probabilistic grammar.
    pub probability: Option<f64>,
    pub docs: Vec<String>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Layout {
    pub newline: TokenKind,
    /// The tokens that open and close a block.
    pub blocks: Option<[TokenKind; 2]>,
    /// The skip of one line end.
    pub line_end: TokenKind,
    pub pairs: Vec<[TokenKind; 2]>,
    pub span: Span,
}

/// The result can come with errors in `faults`. It is then good for further checks, but not for a parser.
pub fn resolve(file: &syntax::File, options: &Options, faults: &mut Faults) -> Result<Grammar, Stop> {
    let mut scope = names::check(file, tokens::collect(file, options, faults), faults)?;
    if file.import.is_some() {
        // An importer leaves out what it cannot translate, which would mislead the later checks.
        faults.stop_at_errors()?;
    }
    displays::resolve(file, &mut scope, faults);
    let mut grammar = Grammar {
        token_count: tokens::first_skip(&scope.tokens.list),
        engine: options.engine.or(file.engine),
        is_scannerless: file.is_scannerless,
        standalone: file.standalone.clone(),
        names_ignore_case: file.import.as_ref().is_some_and(|import| import.names_ignore_case),
        extensions: file.extended.clone(),
        written_size: file.written_size(),
        is_incomplete: file.unread_words.is_some() || scope.has_placeholders,
        flags: file.flags.iter().map(|flag| flag.text.clone()).collect(),
        layout: skips::layout(file, &scope, faults),
        ..instances::expand(file, &scope, faults)?
    };
    annotations::merge_probabilities(&mut grammar.alternatives);
    operands::settle(&mut grammar);
    skips::assign(file, &scope.tokens, &mut grammar).map_err(|fault| faults.stop(*fault))?;
    guards::check(&mut grammar, faults)?;
    Ok(grammar)
}

impl Grammar {
    pub fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }

    pub fn token(&self, token: TokenKind) -> &Token {
        &self.tokens[token.index()]
    }

    /// Whether a user who gives `name` means this rule. As in the notations that have them, it may be in angle brackets.
    pub fn is_called(&self, rule: RuleId, name: &str) -> bool {
        let bare = name.strip_prefix('<').and_then(|name| name.strip_suffix('>')).unwrap_or(name);
        let own = &self.rule(rule).name;
        own == name || own == bare || self.names_ignore_case && own.eq_ignore_ascii_case(bare)
    }

    pub fn alternative(&self, alternative: AlternativeId) -> &Alternative {
        &self.alternatives[alternative.index()]
    }

    pub fn alternatives_of(&self, rule: RuleId) -> impl Iterator<Item = (AlternativeId, &Alternative)> {
        self.rule(rule).alternatives.clone().map(AlternativeId).map(|id| (id, self.alternative(id)))
    }

    pub fn bodies_of(&self, rule: RuleId) -> Vec<&Expr> {
        self.alternatives_of(rule).map(|(_, alternative)| &alternative.body).collect()
    }

    pub fn skip_ids(&self) -> impl Iterator<Item = TokenKind> + use<> {
        (self.token_count..self.tokens.len()).map(TokenKind::new)
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// Those of the alternatives from yacc files.
    pub fn productions(&self) -> impl Iterator<Item = &Production> {
        self.alternatives.iter().filter_map(|alternative| alternative.production.as_ref())
    }

    /// Whether it has any `%error` or `%report`.
    pub fn has_mistakes(&self) -> bool {
        let mut found = false;
        for alternative in &self.alternatives {
            found |= alternative.report.is_some();
            alternative.body.visit(&mut |expr| found |= matches!(expr, Expr::Error));
        }
        found
    }

    /// Whether a reading can depend on a guard, a flag or a rule's own skips.
    pub fn has_context(&self) -> bool {
        !self.guards.is_empty() || self.skip_sets.len() > 1
    }

    /// Whether the lexer has more to do than to pass all skips and take the longest match.
    pub fn has_lexer_context(&self) -> bool {
        self.guards_read_text || self.skip_sets.len() > 1 || self.layout.is_some()
    }

    /// How many members a set of tokens can have before they are refined. With a lexer context it holds skips too.
    pub fn set_size(&self) -> usize {
        if self.has_lexer_context() { self.tokens.len() } else { self.token_count }
    }

    pub fn spell(&self, tokens: impl IntoIterator<Item = u32>) -> Vec<&str> {
        tokens.into_iter().map(|token| self.tokens[token as usize].spelling.as_str()).collect()
    }
}

impl Rule {
    /// Whether precedence is spelled out as variants of it.
    pub fn has_variants(&self) -> bool {
        !self.levels.is_empty() || self.has_family
    }

    pub fn prefers_longest(&self) -> bool {
        self.is_preferred && !self.prefers_first
    }
}

impl Token {
    /// Its terminal and closer, as the notation writes them. An `%extern` token has none.
    pub fn definition(&self) -> Option<String> {
        let terminal = self.terminal.as_ref()?;
        let Some(closer) = &self.closer else { return Some(terminal.to_string()) };
        Some(format!("{terminal} {closer}"))
    }
}
