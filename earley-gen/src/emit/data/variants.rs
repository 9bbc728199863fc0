//! What the variants of an AST's enums hold.

use super::Data;
use super::model::{Choice, Content, Form, TypeName};
use super::pattern::is_literal;
use crate::grammar::{Id, Symbol, TokenKind};
use proc_macro2::Ident;

pub(super) type Variant<'a> = (&'a Ident, Held);

#[derive(Clone, Copy)]
pub(super) enum Held {
    /// A struct or an enum, which has a span.
    Type(TypeName),
    Token(TokenKind),
    /// The enum of some literals, and a span.
    Operator(TypeName),
    /// Only the span of this literal.
    Span(TokenKind),
    /// The variant stands for this literal, or for a child in an `order`.
    Nothing(Option<TokenKind>),
}

impl Held {
    pub fn type_index(self) -> Option<usize> {
        if let Self::Type(name) | Self::Operator(name) = self { Some(name.0) } else { None }
    }
}

impl Data<'_> {
    /// What a field with this content holds.
    pub fn held_in(&self, content: Content) -> Held {
        match content {
            Content::Node(rule) => Held::Type(TypeName(rule.index())),
            Content::Token(token) => Held::Token(token),
            Content::Choice(at) if self.choices[at].is_operator => Held::Operator(self.choices[at].type_name),
            Content::Choice(at) => Held::Type(self.choices[at].type_name),
        }
    }

    pub fn held_by(&self, form: &Form) -> Held {
        match form.fields.first().map(|field| field.content) {
            _ if !form.is_bare => Held::Type(form.type_name),
            Some(choice @ Content::Choice(_)) => self.held_in(choice),
            _ => self.held_as_member(form.units.children[0][0].1),
        }
    }

    pub fn held_as_member(&self, member: Symbol) -> Held {
        match member {
            Symbol::Token(token) if is_literal(self.grammar, token) => Held::Span(token),
            Symbol::Token(token) => Held::Token(token),
            Symbol::Rule(rule) => Held::Type(TypeName(rule.index())),
        }
    }

    /// Those of the rule with these forms. There are none if its type is a struct.
    pub fn rule_variants<'f>(&self, forms: &'f [Form]) -> Vec<Variant<'f>> {
        forms.iter().filter_map(|form| Some((form.variant.as_ref()?, self.held_by(form)))).collect()
    }

    pub fn choice_variants<'c>(&self, choice: &'c Choice) -> Vec<Variant<'c>> {
        let held = |it: Symbol| {
            if choice.is_operator { Held::Nothing(it.as_token()) } else { self.held_as_member(it) }
        };
        choice.members.iter().map(|(member, name)| (name, held(*member))).collect()
    }
}
