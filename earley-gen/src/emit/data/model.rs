//! The data of each node: its fields, and the enums that those need. The AST and the actions are both written from this.

use super::gaps::Neighbours;
use super::plan::Plan;
use super::trailing::Followers;
use super::units::{Unit, Units};
use crate::emit::shapes::Key;
use crate::grammar::{RuleId, Symbol, TokenKind};
use earley_runtime::ast::__private::Slot;
use proc_macro2::Ident;

/// Some alternatives of a rule, whose nodes have the same fields.
pub(super) struct Form {
    pub rule: RuleId,
    pub alternatives: Vec<u32>,
    /// If its rule has other forms, or names it.
    pub variant: Option<Ident>,
    pub type_name: TypeName,
    pub fields: Vec<Field>,
    pub units: Units,
    pub plan: Plan,
    /// The enum of its `order`, if it needs one.
    pub order: Option<TypeName>,
    /// The units that its `order` lists, with the names of their variants.
    pub listed: Vec<(Unit, Ident)>,
    /// The names of its `order` and of its span.
    pub own_names: [Ident; 2],
    /// Whether its children can come in another order than that of the fields.
    pub is_interleaved: bool,
    /// Whether it is a variant that holds its one child itself, with no struct.
    pub is_bare: bool,
    /// Only those that ask for something.
    pub gaps: Neighbours,
    /// What follows each trailing separator, and none of the others.
    pub trailing: Vec<(TokenKind, Followers)>,
}

pub(super) struct Field {
    pub name: Ident,
    pub unit: Unit,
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

/// An index into the names of all types, which are made unique once all are known.
#[derive(Clone, Copy)]
pub(super) struct TypeName(pub usize);

impl Content {
    pub fn as_choice(self) -> Option<usize> {
        if let Self::Choice(index) = self { Some(index) } else { None }
    }
}

impl Form {
    /// Each kind of child that one of its fields takes.
    pub fn children(&self, field: &Field) -> &[(Key, Symbol)] {
        &self.units.children[field.unit]
    }

    /// Where the children of a unit are in a node's data.
    pub fn slot(&self, unit: Unit) -> Slot {
        match (self.fields.iter().position(|field| field.unit == unit), self.units.first_key(unit)) {
            (Some(field), _) => Slot::Field(field as u32),
            (None, Key::Token(token)) => Slot::Literal(token),
            (None, Key::Trailing(token)) => Slot::Trailing(token),
            _ => unreachable!("all but literals have fields"),
        }
    }
}
