//! The enum of a label over literals, and the views' accessors that give it.

use super::Data;
use super::model::{Choice, Content, TypeName};
use super::modeller::Modeller;
use super::pattern::is_literal;
use crate::emit::names::unique;
use crate::emit::shapes::{Field, Key, Shapes};
use crate::emit::{Emitter, docs, views};
use crate::grammar::{Grammar, Id, Symbol, TokenKind};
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

pub(super) fn accessors(
    emitter: &Emitter<'_>,
    shapes: &Shapes<'_>,
    modeller: &mut Modeller<'_>,
) -> Vec<Accessor> {
    let (grammar, mut accessors) = (emitter.grammar, Vec::new());
    let mut next_variant = grammar.rules.len()..;
    for rule in grammar.rule_ids().filter(|&rule| !grammar.rule(rule).is_inlined) {
        let variants =
            emitter.names.variants[rule.index()].iter().map(|variant| variant.alternatives.clone());
        let mut structs: Vec<(Vec<u32>, usize)> = variants.zip(&mut next_variant).collect();
        structs.extend(
            structs.is_empty().then(|| (grammar.rule(rule).alternatives.clone().collect(), rule.index())),
        );
        for (alternatives, view) in structs {
            let (shape, children) =
                (shapes.of_alternatives(&alternatives), modeller.patterns.children(&alternatives));
            let written = views::accessor_names(grammar, &shape);
            let kinds = written.iter().map(|name| format!("{name}_kind"));
            let names = unique(written.iter().cloned().chain(kinds), "_");
            for (index, (&key, &field)) in
                shape.iter().enumerate().filter(|(_, (key, _))| matches!(key, Key::Label(_)))
            {
                let members: Vec<Symbol> =
                    children.iter().filter(|child| child.0 == key).map(|child| child.1).collect();
                if members
                    .iter()
                    .all(|member| member.as_token().is_some_and(|token| is_literal(grammar, token)))
                    && let Content::Choice(choice) =
                        modeller.content(rule, TypeName(view), &names[index].to_string(), members)
                {
                    let [for_tokens, name] = [index, shape.len() + index].map(|index| names[index].clone());
                    accessors.push(Accessor { view: TypeName(view), name, for_tokens, field, choice });
                }
            }
        }
    }
    accessors
}

/// The enums among the `used` choices and those of the accessors, and the accessors.
pub(super) fn items(data: &Data<'_>, used: &[usize], accessors: &[Accessor]) -> TokenStream {
    let choices =
        crate::sets::distinct(accessors.iter().map(|it| it.choice).chain(used.iter().copied()).collect());
    let enums = choices
        .into_iter()
        .map(|index| &data.choices[index])
        .filter(|it| it.is_operator)
        .map(|it| definition(data, it));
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
    let (name, variants): (_, Vec<&Ident>) =
        (data.name(choice.type_name), choice.members.iter().map(|it| &it.1).collect());
    let tokens = || choice.members.iter().filter_map(|(member, _)| member.as_token());
    let docs = tokens().map(|token| docs::line(&data.emitter.token_text(token)));
    let (kinds, texts) = (
        tokens().map(|token| data.emitter.ids.token(token)),
        tokens().map(|it| literal_text(data.grammar, it)),
    );
    let doc = docs::line(&format!(
        "One of {}.",
        docs::list(tokens().map(|it| data.emitter.token_text(it)).collect::<Vec<_>>().into_iter())
    ));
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
