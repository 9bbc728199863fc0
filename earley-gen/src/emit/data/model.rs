//! The data of each node: its fields, and the enums that those need. The AST and the actions are both written from this.

use super::gaps::Neighbours;
use super::naming;
use super::plan::{Plan, Unit};
use super::trailing::Followers;
use crate::emit::names::{camel_case, unique};
use crate::emit::shapes::Key;
use crate::grammar::{Grammar, RuleId, Symbol, TokenKind};
use proc_macro2::Ident;
use std::collections::{BTreeMap, HashMap};

/// Some alternatives of a rule, whose nodes have the same fields.
pub(super) struct Form {
    pub rule: RuleId,
    pub alternatives: Vec<u32>,
    /// If its rule has other forms, or names it.
    pub variant: Option<Ident>,
    pub type_name: TypeName,
    pub fields: Vec<Field>,
    /// For each unit, its first key.
    pub units: Vec<Key>,
    pub unit_of: HashMap<Key, Unit>,
    pub plan: Plan,
    /// The enum of its `order`, if it needs one.
    pub order: Option<TypeName>,
    /// The names of its `order` and of its span.
    pub own_names: [Ident; 2],
    /// Whether its children can come in another order than that of the fields.
    pub is_interleaved: bool,
    /// Whether it is a variant that holds its one child itself, with no struct.
    pub is_bare: bool,
    /// Only those that ask for something.
    pub gaps: Neighbours,
    /// What follows each trailing separator, and none of the others.
    pub trailing: BTreeMap<TokenKind, Followers>,
}

pub(super) struct Field {
    pub name: Ident,
    pub unit: Unit,
    /// Each kind of child that it takes.
    pub children: Vec<(Key, Symbol)>,
    pub content: Content,
    pub count: Count,
    pub is_boxed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Node(RuleId),
    Token(TokenKind),
    /// An index into the model's choices.
    Choice(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Count {
    One,
    Optional,
    /// With their number, if that is fixed.
    Many(Option<u32>),
}

/// The enum of a field that can hold several rules or tokens.
pub(super) struct Choice {
    pub type_name: TypeName,
    pub members: Vec<(Symbol, Ident)>,
    /// Whether all are literals. Its variants then hold nothing, and the views, the AST and the actions share it.
    pub is_operator: bool,
}

/// An index into the names of all types, which are made distinct once all are known.
#[derive(Clone, Copy)]
pub(super) struct TypeName(pub usize);

/// Where the children of a unit are in a node's data.
#[derive(Clone, Copy)]
pub(super) enum Home {
    Field(usize),
    /// Nowhere, since they are this literal.
    Literal(TokenKind),
}

impl Form {
    pub fn home(&self, unit: Unit) -> Home {
        match (self.fields.iter().position(|field| field.unit == unit), self.units[unit]) {
            (Some(field), _) => Home::Field(field),
            (None, Key::Token(token) | Key::Trailing(token)) => Home::Literal(token),
            _ => unreachable!("all but literals have fields"),
        }
    }

    /// The units that its `order` lists, with the names of their variants.
    pub fn listed(&self, grammar: &Grammar) -> Vec<(Unit, Ident)> {
        let units: Vec<Unit> = (0..self.units.len()).filter(|&unit| self.plan.is_listed[unit]).collect();
        let name = |&unit: &Unit| match self.home(unit) {
            Home::Literal(token) if self.units[unit] == Key::Trailing(token) => {
                format!("Trailing{}", naming::of_symbol(grammar, Symbol::Token(token)))
            }
            Home::Literal(token) => naming::of_symbol(grammar, Symbol::Token(token)),
            Home::Field(field) => camel_case(self.fields[field].name.to_string().trim_start_matches("r#")),
        };
        let names = unique(units.iter().map(name), "");
        units.into_iter().zip(names).collect()
    }
}
