//! The functions of a parser's type, and the constants of its tokens.

use super::names::{self, Names};
use super::{docs, number};
use crate::grammar::{Grammar, Id};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub(super) fn functions(grammar: &Grammar, names: &Names, views: &Ident) -> TokenStream {
    let (text, result) = (quote!(::core::primitive::str), quote!(::core::result::Result));
    let mut functions = TokenStream::new();
    let mut add = |entry: usize, parse: &Ident, parser: &Ident| {
        let rule = grammar.entries[entry];
        let (view, name, entry) =
            (&names.views[rule.index()], &grammar.rule(rule).name, number(entry as u32));
        let name = docs::code(name);
        let parse_doc = format!(" The one reading of `text` as {name}.");
        let parser_doc = format!(" The parser that starts at {name}, with all its operations.");
        functions.extend(quote! {
            #[doc = #parse_doc]
            ///
            /// # Errors
            /// If the text is no sentence, or has several readings that the grammar does not settle.
            pub fn #parse(text: &#text) -> #result<::earley_runtime::Tree<'_, #views::#view<'_>>, ::earley_runtime::Error> {
                Self::#parser().parse(text)
            }

            #[doc = #parser_doc]
            pub fn #parser() -> ::earley_runtime::Parser<'static, #views::#view<'static>> {
                #views::engine::PROGRAM.parser(#entry)
            }
        });
    };
    add(0, &names::ident("parse"), &names::ident("parser"));
    for (entry, names) in names.entries.chunks(2).enumerate() {
        add(entry, &names[0], &names[1]);
    }

    let view = &names.views[grammar.entries[0].index()];
    quote! {
        #functions

        /// A tree for any text, and every error in it, by local repair.
        ///
        /// # Errors
        /// Only at a limit.
        pub fn recover(text: &#text) -> #result<::earley_runtime::Recovered<'_, #views::#view<'_>>, ::earley_runtime::Error> {
            Self::parser().recover(text)
        }

        /// A text with its tree and its errors, which takes edits.
        ///
        /// # Errors
        /// Only at a limit.
        pub fn document(text: ::earley_runtime::__private::String) -> #result<::earley_runtime::Document<'static, #views::#view<'static>>, ::earley_runtime::Error> {
            Self::parser().document(text)
        }

        /// Every reading of `text` that precedence allows.
        ///
        /// # Errors
        /// If the text is no sentence.
        pub fn forest(text: &#text) -> #result<::earley_runtime::Forest<'_, #views::#view<'_>>, ::earley_runtime::Error> {
            Self::parser().forest(text)
        }
    }
}

pub(super) fn token_constants(grammar: &Grammar, names: &Names) -> TokenStream {
    let mut constants = TokenStream::new();
    for kind in names::FIRST_TOKEN..grammar.set_size() {
        let (token, name) = (&grammar.tokens[kind], &names.tokens[kind]);
        // No tree has these, so only the scanner needs them.
        let scope = (token.is_only_in_guards || kind >= grammar.token_count).then(|| quote!((super)));
        let (docs, kind) = (docs::of_token(&token.docs, &token.spelling), number(kind as u32));
        constants.extend(quote!(#docs pub #scope const #name: TokenKind = TokenKind(#kind);));
    }
    constants
}
