//! The enum of a label over literals, and the views' accessors that give it.

use super::Data;
use super::model::{Choice, Content, TypeName};
use super::modeller::Modeller;
use super::pattern::{are_literals, is_literal};
use crate::emit::names::unique;
use crate::emit::shapes::{Field, Key};
use crate::emit::{Emitter, alternative_ids, docs, node_rules, views};
use crate::grammar::{Grammar, Id, TokenKind};
use crate::sets::distinct;
use crate::syntax::Terminal;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// A view's accessor for the enum, beside the one that gives the tokens.
pub(super) struct Accessor {
    view: TypeName,
    name: Ident,
    for_tokens: Ident,
    field: Field,
    choice: usize,
}

pub(super) fn accessors(emitter: &Emitter<'_>, modeller: &mut Modeller<'_>) -> Vec<Accessor> {
    let (Emitter { grammar, shapes, .. }, mut accessors) = (emitter, Vec::new());
    let mut add = |rule, view: TypeName, alternatives: &[u32]| {
        let (shape, children) =
            (shapes.of_alternatives(alternatives), modeller.patterns.children(alternatives));
        let mut names = views::accessor_names(grammar, &shape);
        (0..shape.len()).for_each(|index| names.push(format!("{}_kind", names[index])));
        let names = unique(names, "_");
        for (index, &field) in shape.iter().enumerate().filter(|it| matches!(it.1.key, Key::Label(_))) {
            let mut members = children.clone();
            members.retain(|child| child.0 == field.key);
            if are_literals(grammar, &members)
                && let Content::Choice(choice) = modeller.content(rule, view, &names[index], &members)
            {
                let (for_tokens, name) = (names[index].clone(), names[shape.len() + index].clone());
                accessors.push(Accessor { view, name, for_tokens, field, choice });
            }
        }
    };
    for rule in node_rules(grammar) {
        match &emitter.names.variants[rule.index()][..] {
            [] => add(rule, TypeName(rule.index()), &alternative_ids(grammar, rule)),
            variants => variants.iter().for_each(|it| add(rule, TypeName(it.view), &it.alternatives)),
        }
    }
    accessors
}

/// The enums among the `used` choices and those of the accessors, and the accessors.
pub(super) fn items(data: &Data<'_>, mut used: Vec<usize>, accessors: &[Accessor]) -> TokenStream {
    accessors.iter().for_each(|accessor| used.push(accessor.choice));
    used.retain(|&index| data.choices[index].is_operator);
    let enums = distinct(used).into_iter().map(|index| definition(data, &data.choices[index]));
    let accessors = accessors.iter().map(|accessor| {
        let Accessor { name, for_tokens, field, .. } = accessor;
        let (view, kind) = (data.name(accessor.view), data.name(data.choices[accessor.choice].type_name));
        let of_token = quote!(|token| #kind::of(token.kind()));
        let (result, body) = match field {
            Field { can_repeat: true, .. } => (
                quote!(impl ::core::iter::DoubleEndedIterator<Item = #kind> + ::core::iter::ExactSizeIterator + 't),
                quote!(::core::iter::Iterator::map(self.#for_tokens(), #of_token)),
            ),
            Field { is_required: true, .. } => (quote!(#kind), quote!(#kind::of(self.#for_tokens().kind()))),
            _ => (quote!(::core::option::Option<#kind>), quote!(self.#for_tokens().map(#of_token))),
        };
        let doc = docs::line(&format!("What `{for_tokens}` gives, as an enum."));
        quote! {
            impl<'t> #view<'t> {
                #doc
                #[inline]
                pub fn #name(self) -> #result { #body }
            }
        }
    });
    quote!(#(#enums)* #(#accessors)*)
}

fn definition(data: &Data<'_>, choice: &Choice) -> TokenStream {
    let (mut tokens, mut variants) = (Vec::new(), Vec::new());
    for (member, variant) in &choice.members {
        tokens.extend(member.as_token());
        variants.push(variant);
    }
    let docs = tokens.iter().map(|&token| docs::line(&data.emitter.token_text(token)));
    let kinds = tokens.iter().map(|&token| data.emitter.ids.token(token));
    let texts = tokens.iter().map(|&token| literal_text(data.grammar, token));
    let name = data.name(choice.type_name);
    let doc = docs::line(&format!("One of {}.", data.emitter.token_list(&tokens)));
    quote! {
        #doc
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum #name {
            #(#docs #variants,)*
        }

        impl #name {
            /// The literal, as the grammar has it.
            pub fn text(self) -> &'static str {
                match self {
                    #(Self::#variants => #texts,)*
                }
            }

            #[inline]
            fn of(token: ::earley_runtime::TokenKind) -> Self {
                match token {
                    #(#kinds => Self::#variants,)*
                    _ => ::core::unreachable!(),
                }
            }
        }
    }
}

/// It is empty for any other token.
pub(super) fn literal_text(grammar: &Grammar, token: TokenKind) -> &str {
    match &grammar.tokens[token.index()].terminal {
        Some(Terminal::Literal(text, _)) if is_literal(grammar, token) => text,
        _ => "",
    }
}
