//! Settles which definition of a name counts: equal ones are one, `%override` replaces the others, and a token
//! replaces an imported `%extern`. Two different rules or tokens in one file are left to the check of names.

use super::{Files, refuse};
use crate::fault::{Fault, Faults};
use crate::shape;
use crate::sort;
use crate::source::{FileId, Span};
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
    overriders: HashMap<String, FileId>,
}

pub(super) fn settle(file: &mut File, files: &Files<'_>, faults: &mut Faults) {
    let groups = take_by_name(file);
    let mut settler = Settler { file, files, refusals: Vec::new(), overriders: HashMap::new() };
    let kept: Vec<Definition> = groups.into_iter().flat_map(|group| settler.settle(group)).collect();
    let Settler { refusals, overriders, .. } = settler;
    for definition in kept {
        match definition {
            Definition::Rule(rule) => file.rules.push(rule),
            Definition::Token(token) => file.tokens.push(token),
            Definition::Fragment(fragment) => file.fragments.push(fragment),
        }
    }
    sort::by_key(&mut file.rules, |rule| rule.span);
    sort::by_key(&mut file.tokens, Token::rank);
    sort::by_key(&mut file.fragments, |fragment| fragment.span);
    // An override replaces the rule as its file has imported it, with what was added there.
    file.extensions.retain(|it| {
        overriders.get(&it.rule.name.text).is_none_or(|&by| !files.is_over(by, files.of(it.rule.span)))
    });
    refusals.into_iter().for_each(|fault| refuse(file, faults, fault));
}

/// Takes the named definitions out of the file. Each group is in the order of the text.
fn take_by_name(file: &mut File) -> Vec<Vec<Definition>> {
    let tokens: Vec<Token> = file.tokens.extract_if(.., |token| token.name.is_some()).collect();
    let all = take(&mut file.fragments).into_iter().map(Definition::Fragment);
    let all = all.chain(tokens.into_iter().map(Definition::Token));
    let mut all: Vec<Definition> =
        all.chain(take(&mut file.rules).into_iter().map(Definition::Rule)).collect();
    sort::by(&mut all, |one, other| (one.key(), one.span()).cmp(&(other.key(), other.span())));
    let mut groups: Vec<Vec<Definition>> = Vec::new();
    for definition in all {
        match groups.last_mut().filter(|group| group[0].key() == definition.key()) {
            Some(group) => group.push(definition),
            None => groups.push(vec![definition]),
        }
    }
    groups
}

impl Settler<'_> {
    fn settle(&mut self, mut group: Vec<Definition>) -> Vec<Definition> {
        let overrides: Vec<_> = group.extract_if(.., |it| self.file.is_override(it.name())).collect();
        if overrides.is_empty() { self.without_repeats(group) } else { self.overridden(group, overrides) }
    }

    fn file_of(&self, definition: &Definition) -> FileId {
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

    fn is_at_or_over(&self, upper: FileId, lower: FileId) -> bool {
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
                    self.refusals.push(refused(
                        message,
                        "give it one literal or pattern; `in` needs `%override %skip`",
                    ));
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
        let all: HashSet<FileId> = overrides.iter().map(|it| self.file_of(it)).collect();
        let is_top = |&file: &FileId| !all.iter().any(|&other| self.files.is_over(other, file));
        let tops: HashSet<FileId> = all.iter().copied().filter(is_top).collect();
        let mut rivals: Vec<_> = overrides.extract_if(.., |it| tops.contains(&self.file_of(it))).collect();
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
    let closer = match rest {
        [
            Expr { kind: ExprKind::Name(word, _), .. },
            Expr { kind: ExprKind::Terminal(Terminal::Literal(text, Case::Exact)), .. },
            ..,
        ] => match &**word {
            "until" => Some(Closer::Until(text.clone())),
            "nested" => Some(Closer::Nested(text.clone())),
            _ => None,
        },
        _ => None,
    };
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
    let scopes = || originals.iter().filter_map(Definition::as_token).map(|token| &token.scope);
    let own: Vec<Name> = scopes().flatten().cloned().collect();
    let general = (own.is_empty() || scopes().any(Vec::is_empty)).then(Vec::new);
    let scopes = general.into_iter().chain((!own.is_empty()).then_some(own));
    scopes.map(|scope| Definition::Token(Token { scope, ..skip.clone() })).collect()
}

impl Definition {
    fn name(&self) -> &Name {
        match self {
            Self::Rule(Rule { name, .. }) | Self::Fragment(Fragment { name, .. }) => name,
            Self::Token(token) => token.name.as_ref().expect("only named tokens are taken"),
        }
    }

    /// Equal for those that define the same. Fragments stand only in patterns, so a token may have the name of one.
    fn key(&self) -> (bool, &str) {
        (matches!(self, Self::Fragment(_)), &self.name().text)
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
        self.as_token().and_then(Token::rank).or(self.name().span)
    }

    fn shape(&self) -> String {
        match self {
            Self::Rule(rule) => shape::of_rule(rule),
            Self::Token(token) => shape::of_token(token),
            Self::Fragment(fragment) => fragment.pattern.clone(),
        }
    }
}
