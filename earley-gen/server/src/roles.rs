//! The lines that say which children of a rule are names to outline, and which colours things have.
//!
//! ```text
//! outline RULE[.ALTERNATIVE] CHILD as KIND
//! colour  [RULE[.ALTERNATIVE]] CHILD as TYPE [MODIFIER…]
//! ```

use crate::protocol::legend::{Colour, symbol_kind};
use earley_runtime::__private::{NameTables, Strings, tables_of};
use earley_runtime::{Child, Node, Parser};
use lsp_types::SymbolKind;
use std::fmt;

/// A wrong line among the [roles](crate::Server::roles). `Display` gives its number and what is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RolesError {
    line: usize,
    message: String,
}

#[derive(Default)]
pub(crate) struct Roles {
    symbols: Vec<(Selector, SymbolKind)>,
    /// The first that fits wins.
    colours: Vec<(Selector, Colour)>,
    /// The colours that names in the outline have unless they are given one.
    name_colours: Vec<(Selector, Colour)>,
}

#[derive(Clone)]
struct Selector {
    rule: Option<String>,
    alternative: Option<String>,
    /// A label, or the name of a rule, a token or a skip.
    child: String,
}

impl Roles {
    /// The roles of the lines that are right, and an error for each other one.
    pub fn read(parser: Parser<'_>, text: &str) -> (Self, Vec<RolesError>) {
        let (mut roles, mut errors) = (Self::default(), Vec::new());
        for (line, content) in (1..).zip(text.trim_start_matches('\u{FEFF}').lines().map(str::trim)) {
            if !content.is_empty() && !content.starts_with('#') {
                let added = roles.add(&tables_of(parser).names, content);
                errors.extend(added.err().map(|message| RolesError { line, message }));
            }
        }
        (roles, errors)
    }

    pub fn symbol(&self, parent: Node<'_>, child: Child<'_>) -> Option<SymbolKind> {
        self.symbols.iter().find(|(selector, _)| selector.fits(Some(parent), child)).map(|it| it.1)
    }

    pub fn colour(&self, parent: Option<Node<'_>>, child: Child<'_>) -> Option<Colour> {
        let mut colours = self.colours.iter().chain(&self.name_colours);
        colours.find(|(selector, _)| selector.fits(parent, child)).map(|it| it.1)
    }

    pub fn colour_of_skip(&self, name: &str) -> Option<Colour> {
        self.colours
            .iter()
            .find(|(selector, _)| selector.rule.is_none() && selector.child == name)
            .map(|it| it.1)
    }

    fn add(&mut self, names: &NameTables, line: &str) -> Result<(), String> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let parts = words.iter().rposition(|&word| word == "as").map(|at| (&words[..at], &words[at + 1..]));
        match parts {
            Some((["outline", parent, child], [kind])) => {
                let selector = Selector::new(names, Some(parent), child)?;
                let (kind, colour) = symbol_kind(kind)?;
                self.name_colours.push((selector.clone(), colour));
                self.symbols.push((selector, kind));
            }
            Some((["colour" | "color", parent @ .., child], [kind, modifiers @ ..])) if parent.len() < 2 => {
                let selector = Selector::new(names, parent.first().copied(), child)?;
                self.colours.push((selector, Colour::new(kind, modifiers)?));
            }
            _ => return Err("expected `outline RULE CHILD as KIND` or `colour [RULE] CHILD as TYPE`".into()),
        }
        Ok(())
    }
}

impl Selector {
    fn new(names: &NameTables, parent: Option<&str>, child: &str) -> Result<Self, String> {
        let has = |strings: &Strings, name| strings.iter().any(|it| it == name);
        // The name of a rule from yacc may hold a dot.
        let split = parent.filter(|&it| !has(&names.rules, it)).and_then(|it| it.rsplit_once('.'));
        let (rule, alternative) = split.map_or((parent, None), |(rule, name)| (Some(rule), Some(name)));
        if let Some(rule) = rule {
            if !has(&names.rules, rule) {
                return Err(format!("the grammar has no rule `{rule}`"));
            }
            let owners = names.alternative_rule.iter().map(|&owner| names.rules.at(owner));
            let mut all = owners.zip(names.alternatives.iter());
            if let Some(name) = alternative.filter(|&name| !all.any(|it| it == (rule, name))) {
                return Err(format!("`{rule}` has no alternative `{name}`"));
            }
        }
        if ![&names.labels, &names.rules, &names.tokens].into_iter().any(|strings| has(strings, child)) {
            return Err(format!("the grammar has no label, rule, token or skip `{child}`"));
        }
        Ok(Self { rule: rule.map(Into::into), alternative: alternative.map(Into::into), child: child.into() })
    }

    fn fits(&self, parent: Option<Node<'_>>, child: Child<'_>) -> bool {
        let name = match child {
            Child::Node(node) => node.rule(),
            Child::Token(token) => token.name(),
        };
        (self.child == name || child.label() == Some(&self.child))
            && self.rule.as_deref().is_none_or(|rule| parent.map(Node::rule) == Some(rule))
            && self.alternative.as_deref().is_none_or(|name| parent.and_then(Node::alternative) == Some(name))
    }
}

impl fmt::Display for RolesError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for RolesError {}
