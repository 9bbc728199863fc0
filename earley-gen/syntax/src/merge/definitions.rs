//! Settles which definition of a name counts: equal ones are one, `%override` replaces the others, and a token
//! replaces an imported `%extern`. Two different rules or tokens in one file are left to the check of names.

use super::{Files, refuse};
use crate::by_name::ByName;
use crate::fault::{Fault, Faults};
use crate::sets::distinct;
use crate::shape;
use crate::source::Span;
use crate::syntax::{Case, Closer, Expr, ExprKind, File, Fragment, Name, Role, Rule, Terminal, Token};
use std::collections::{HashMap, HashSet};
use std::mem::take;

enum Definition {
    Rule(Rule),
    Token(Token),
    Fragment(Fragment),
}

struct Settler<'a> {
    file: &'a File,
    files: &'a Files<'a>,
    refusals: Vec<Fault>,
    /// For each overridden rule, the file whose `%override` counts.
    overriders: HashMap<String, usize>,
}

pub(super) fn settle(file: &mut File, files: &Files<'_>, faults: &mut Faults) {
    // Fragments stand only in patterns, so a token may have the name of one.
    let (mut fragments, mut symbols, mut kept) = (ByName::default(), ByName::default(), Vec::new());
    for definition in take_definitions(file) {
        match &definition {
            Definition::Token(Token { name: None, .. }) => kept.push(definition),
            Definition::Fragment(fragment) => fragments.group(&fragment.name.text).push(definition),
            _ => symbols.group(&definition.name().text).push(definition),
        }
    }
    let mut settler = Settler { file, files, refusals: Vec::new(), overriders: HashMap::new() };
    symbols.groups.append(&mut fragments.groups);
    for group in symbols.groups {
        kept.append(&mut settler.settle(group));
    }
    let Settler { refusals, overriders, .. } = settler;
    kept.sort_by_key(Definition::rank);
    for definition in kept {
        match definition {
            Definition::Rule(rule) => file.rules.push(rule),
            Definition::Token(token) => file.tokens.push(token),
            Definition::Fragment(fragment) => file.fragments.push(fragment),
        }
    }
    // An override replaces the rule as its file has imported it, with what was added there.
    file.extensions.retain(|it| {
        overriders.get(&it.rule.name.text).is_none_or(|&by| !files.is_over(by, files.of(it.rule.span)))
    });
    refuse(file, faults, refusals);
}

/// Takes the definitions out of the file, in the order of the text.
fn take_definitions(file: &mut File) -> Vec<Definition> {
    let mut all = Vec::new();
    take(&mut file.fragments).into_iter().for_each(|it| all.push(Definition::Fragment(it)));
    take(&mut file.tokens).into_iter().for_each(|it| all.push(Definition::Token(it)));
    take(&mut file.rules).into_iter().for_each(|it| all.push(Definition::Rule(it)));
    all.sort_by_key(Definition::rank);
    all
}

impl Settler<'_> {
    /// What counts of the definitions of one name.
    fn settle(&mut self, group: Vec<Definition>) -> Vec<Definition> {
        let (mut originals, mut overrides) = (Vec::new(), Vec::new());
        for it in group {
            if self.file.is_override(it.name()) { overrides.push(it) } else { originals.push(it) }
        }
        if overrides.is_empty() {
            self.without_repeats(originals)
        } else {
            self.overridden(originals, overrides)
        }
    }

    fn file_of(&self, definition: &Definition) -> usize {
        self.files.of(definition.span())
    }

    fn without_repeats(&mut self, mut group: Vec<Definition>) -> Vec<Definition> {
        if group.len() == 1 {
            return group;
        }
        let token = group.iter().find(|it| matches!(it.role(), Some(Role::Token | Role::Word)));
        if let Some(own) = token.map(|it| self.file_of(it)) {
            group.retain(|it| it.role() != Some(Role::Extern) || self.is_at_or_over(self.file_of(it), own));
        }
        let mut shapes = HashSet::new();
        group.retain(|it| it.role() == Some(Role::Layout) || shapes.insert(it.shape()));

        let (first, first_role) = (group[0].span(), group[0].role());
        group.retain(|it| {
            let (name, is_near) = (&it.name().text, self.file_of(it) == self.files.of(first));
            let help = match it {
                _ if it.span() == first => return true,
                Definition::Fragment(_) => format!("rename one, or write `%override %fragment {name} = …;`"),
                // One skip may be declared for several sets of rules.
                _ if is_near || [first_role, it.role()] == [Some(Role::Skip); 2] => return true,
                Definition::Rule(_) if first_role.is_none() => format!(
                    "rename one, replace the rule with `%override {name} = …;`, or add to it with `{name} |= …;`"
                ),
                _ => format!("rename one, or replace it with `%override {name} = …;`"),
            };
            self.refusals.push(Fault::defined_twice(it.span(), name, first).help(help));
            false
        });
        group
    }

    fn is_at_or_over(&self, upper: usize, lower: usize) -> bool {
        upper == lower || self.files.is_over(upper, lower)
    }

    fn overridden(&mut self, originals: Vec<Definition>, mut overrides: Vec<Definition>) -> Vec<Definition> {
        let winner = self.take_winner(&mut overrides);
        let (Name { text: name, span }, own) = (winner.name().clone(), self.file_of(&winner));
        let Some(first) = originals.first() else {
            if !self.file.may_define(&name) {
                self.refusals.push(self.nothing_to_override(&winner));
            }
            return vec![winner];
        };
        // A file that defines the name once more has not meant the override to replace that.
        let is_rival = |it: &&Definition| self.is_at_or_over(self.file_of(it), own);
        if let Some(rival) =
            originals.iter().find(is_rival).filter(|_| !originals.iter().all(|it| is_rival(&it)))
        {
            let fault =
                Fault::error("duplicate", rival.span(), format!("`{name}` is both defined and overridden"));
            let fault = fault.related(winner.span(), "overridden here");
            self.refusals.push(fault.help("remove this definition, or make it the `%override`"));
        }
        self.overriders.insert(name.clone(), own);

        let (role, place) =
            (overrides.iter().rev().find_map(Definition::role).or(first.role()), first.rank());
        let refused = |message: String, help: &str| {
            Fault::error("duplicate", span, message).related(first.span(), "defined here").help(help)
        };
        match (winner, role) {
            (_, Some(Role::Layout)) => {
                let message = format!("`{name}` is a token of `%layout`, which cannot be overridden");
                self.refusals.push(refused(message, "give this definition another name"));
                originals
            }
            (Definition::Rule(rule), Some(role)) => match as_token(&rule, role) {
                Some(token) if role == Role::Skip => in_scopes_of(&originals, Token { place, ..token }),
                Some(token) => vec![Definition::Token(Token { place, ..token })],
                None if role == Role::Skip => {
                    let message = format!("`{name}` is a skip, which a rule cannot replace");
                    let help = "give it one literal or pattern; `in` needs `%override %skip`";
                    self.refusals.push(refused(message, help));
                    originals
                }
                None => vec![Definition::Rule(rule)],
            },
            (Definition::Token(token), _) => vec![Definition::Token(Token { place, ..token })],
            (winner, _) => vec![winner],
        }
    }

    /// Takes the override whose file imports those of all that differ from it.
    fn take_winner(&mut self, overrides: &mut Vec<Definition>) -> Definition {
        let mut tops = distinct(overrides.iter().map(|it| self.file_of(it)).collect());
        let all = tops.clone();
        tops.retain(|&file| !all.iter().any(|&other| self.files.is_over(other, file)));
        let mut rivals = Vec::new();
        for it in take(overrides) {
            if tops.binary_search(&self.file_of(&it)).is_ok() { rivals.push(it) } else { overrides.push(it) }
        }
        let winner = rivals.remove(0);
        let (name, shape) = (&winner.name().text, winner.shape());
        for rival in rivals.iter().filter(|it| it.shape() != shape) {
            let fault = Fault::error("duplicate", rival.span(), format!("`{name}` is overridden twice"));
            let fault = fault.related(winner.span(), "first overridden here");
            self.refusals.push(fault.help("keep one, or override it again in a file that imports both"));
        }
        winner
    }

    fn nothing_to_override(&self, winner: &Definition) -> Fault {
        let name = &winner.name().text;
        let (what, hint) = match winner {
            Definition::Fragment(_) => ("fragment", ""),
            _ => ("rule or token", "; a fragment takes `%override %fragment`"),
        };
        let fault =
            Fault::error("undefined", winner.span(), format!("there is no {what} `{name}` to override"));
        fault.help(format!("import the file that defines it, or remove `%override`{hint}"))
    }
}

/// `%override NAME = /…/;` reads as a rule. If its right side is that of a token, this gives the token.
fn as_token(rule: &Rule, role: Role) -> Option<Token> {
    let [only] = &rule.alternatives[..] else { return None };
    let items = match &only.body.kind {
        ExprKind::Sequence(items) => items,
        _ => std::slice::from_ref(&only.body),
    };
    let (Expr { kind: ExprKind::Terminal(terminal), span }, rest) = items.split_first()? else { return None };
    let mut closer = None;
    if let [Expr { kind: ExprKind::Name(word, _), .. }, next, ..] = rest
        && let ExprKind::Terminal(Terminal::Literal(text, Case::Exact)) = &next.kind
    {
        closer = match &**word {
            "until" => Some(Closer::Until(text.clone())),
            "nested" => Some(Closer::Nested(text.clone())),
            _ => None,
        };
    }
    let guards = &rest[if closer.is_some() { 2 } else { 0 }..];
    let is_bare = rule.parameters.is_empty() && only.name.is_none() && only.report.is_none();
    (is_bare && guards.iter().all(|it| matches!(it.kind, ExprKind::Guard(..)))).then(|| Token {
        role: if role == Role::Extern || role == Role::Word && closer.is_some() { Role::Token } else { role },
        name: Some(rule.name.clone()),
        terminal: Some(terminal.clone()),
        closer,
        guards: guards.to_vec(),
        docs: rule.docs.clone(),
        span: Some(*span),
        ..Token::default()
    })
}

/// Declares `skip` wherever the skips that it replaces applied.
fn in_scopes_of(originals: &[Definition], skip: Token) -> Vec<Definition> {
    let (mut scope, mut is_general) = (Vec::new(), false);
    for token in originals.iter().filter_map(Definition::as_token) {
        scope.extend_from_slice(&token.scope);
        is_general |= token.scope.is_empty();
    }
    let mut skips =
        if is_general || scope.is_empty() { vec![Definition::Token(skip.clone())] } else { Vec::new() };
    skips.extend((!scope.is_empty()).then_some(Definition::Token(Token { scope, ..skip })));
    skips
}

impl Definition {
    fn name(&self) -> &Name {
        match self {
            Self::Rule(Rule { name, .. }) | Self::Fragment(Fragment { name, .. }) => name,
            Self::Token(token) => token.name.as_ref().expect("only named tokens are grouped"),
        }
    }

    fn span(&self) -> Span {
        self.name().span.unwrap_or_default()
    }

    fn as_token(&self) -> Option<&Token> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    fn role(&self) -> Option<Role> {
        self.as_token().map(|token| token.role)
    }

    fn rank(&self) -> Option<Span> {
        if let Self::Token(token) = self { token.rank() } else { self.name().span }
    }

    fn shape(&self) -> String {
        match self {
            Self::Rule(rule) => shape::of_rule(rule),
            Self::Token(token) => shape::of_token(token),
            Self::Fragment(fragment) => fragment.pattern.clone(),
        }
    }
}
