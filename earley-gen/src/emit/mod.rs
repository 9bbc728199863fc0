//! Writes the parser as Rust: its type, a module of typed views, and inside that the code and the tables.
//!
//! Paths are absolute or imported by name, and everything of the user's becomes a literal, a comment or a checked
//! identifier. `docs/generated-code.md` walks through the result.

mod api;
mod automaton;
mod data;
mod descent;
mod docs;
mod flow;
mod format;
mod ids;
mod names;
mod readers;
mod scanner;
mod shapes;
mod size;
mod tables;
mod views;
mod wording;

use crate::Stages;
use crate::analysis::Plan;
use crate::context::Context;
use crate::grammar::{Grammar, Id, RuleId, TokenKind};
use crate::sets::Pool;
use crate::source::Source;
use descent::Descent;
use earley_runtime::__private::{FORMAT, Program, Tables};
use ids::Ids;
use names::Names;
pub(crate) use names::type_name;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use scanner::{Caller, Modes};
use shapes::Shapes;
pub(crate) use size::check_size;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::Hash;

/// The options that bear on generated code alone.
#[derive(Clone, Debug, Default)]
pub(crate) struct CodeOptions {
    /// The name of the module of views.
    pub views: Option<String>,
    pub operators: bool,
    pub ast: bool,
    pub visitors: bool,
    pub actions: bool,
}

/// What is known of a grammar, with the Rust names of what is in it.
struct Emitter<'a> {
    source: &'a Source,
    grammar: &'a Grammar,
    modes: Modes<'a>,
    context: Option<&'a Context>,
    tables: &'a Tables,
    names: &'a Names,
    ids: Ids<'a>,
    shapes: Shapes<'a>,
}

impl Emitter<'_> {
    fn is_skip(&self, token: TokenKind) -> bool {
        token.index() >= self.grammar.token_count
    }

    /// The only token or skip that ends in a state of the scanner, unless it has a closer or a guard.
    fn sole_match(&self, state: u32) -> Option<TokenKind> {
        let [only] = self.modes.automaton().states[state as usize].accepts[..] else { return None };
        let token = &self.grammar.tokens[only.index()];
        (token.closer.is_none() && token.guards.is_empty()).then_some(only)
    }
}

/// The functions of the type `parser`, and its module of views. The type itself is left to the caller.
///
/// `plan` is that of recursive descent, with the pool of its sets.
pub(crate) fn items(
    stages: Stages<'_>,
    plan: Option<(&Plan, Pool)>,
    visibility: &TokenStream,
    parser: &Ident,
    options: &CodeOptions,
) -> TokenStream {
    let Stages { source, grammar, lexer, program: Program { tables: all_tables, .. }, .. } = stages;
    let (context, names, shapes) = (stages.context(), &Names::new(grammar), Shapes::new(grammar));
    // The code is that of the automaton that reads first.
    let tables = all_tables.resolved.as_deref().unwrap_or(all_tables);
    let descent = plan.map(|(plan, pool)| Descent::new(grammar, context, plan, pool));
    let sets = match &descent {
        Some(descent) => descent.lexer_sets(),
        None => tables.automaton.state_allowed.iter().map(|&set| tables.rules.token_set(set)).collect(),
    };
    let (modes, ids) = (Modes::new(grammar, lexer, sets), Ids::new(grammar, context, names));
    let emitter = Emitter { source, grammar, modes, context, tables, names, ids, shapes };
    let views = &names::module_name(parser, options.views.as_deref());
    let (format, functions) = (number(FORMAT), api::functions(grammar, names, views));
    let (view_items, data_items) = (views::items(&emitter), data::items(&emitter, options));
    let tokens = api::token_constants(grammar, names);
    let (code, parser_module) = parser_module(&emitter, descent.as_ref()).unzip();
    let caller = if code.is_some() { Caller::Readers } else { Caller::Tables };
    let (ids, scanner) = (emitter.ids.modules(), scanner::items(&emitter, caller));
    let program = tables::program(&emitter, all_tables, code);
    let doc = format!(" The typed views of the trees that `{parser}` gives.");
    quote! {
        ::earley_runtime::__require_format!(#format);

        #[allow(dead_code, non_snake_case, unreachable_pub)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        impl #parser {
            #functions
        }

        #[doc = #doc]
        #[allow(unused, nonstandard_style, unreachable_pub, unused_qualifications, rustdoc::all)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        #visibility mod #views {
            #view_items
            #data_items

            /// The grammar's tokens, as `Token::kind` gives them and `Parser::parse_tokens` takes them.
            pub mod tokens {
                use ::earley_runtime::TokenKind;
                #tokens
            }

            #ids

            #parser_module

            /// Cuts the text into tokens.
            mod scanner {
                #scanner
            }

            /// The tables, which the runtime reads.
            pub(super) mod engine {
                #program
            }
        }
    }
}

/// The fields of `Code` that name the parser's functions, and the module of those. A very large grammar has none.
fn parser_module(emitter: &Emitter<'_>, descent: Option<&Descent<'_>>) -> Option<(TokenStream, TokenStream)> {
    let (code, doc, items) = if let Some(descent) = descent {
        let (entries, items) = descent.items(emitter);
        let doc = " Recursive descent: a function for each rule. It gives `None` if the current token does not fit.";
        (quote!(descents: &[#(super::parser::#entries),*], automaton: None), doc, items)
    } else {
        let items = automaton::items(emitter)?;
        let doc =
            " The LR automaton: functions for its states, for taking a token, and for going on after a rule.";
        let resume = quote!(|p, state| super::parser::resume(p, state).halt());
        (quote!(descents: &[], automaton: Some(#resume)), doc, items)
    };
    let refined = emitter.tables.context.is_some().then(|| quote! { use super::refined; });
    let module = quote! {
        #[doc = #doc]
        mod parser {
            use super::{alternatives, labels, scanner::scan, tokens};
            #refined
            use ::core::option::Option::{None, Some};
            use ::earley_runtime::__private::{END as END_OF_TEXT, *};

            #items
        }
    };
    Some((code, module))
}

/// A whole file, which defines the type `parser` before its `items`.
pub(crate) fn file(parser: &Ident, options: &CodeOptions, items: &TokenStream) -> String {
    let views = names::module_name(parser, options.views.as_deref());
    let doc = format!(" Parses text by its grammar. The trees have typed views in `{views}`.");
    let file = quote! {
        #[doc = #doc]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        #[allow(dead_code, nonstandard_style, unreachable_pub, clippy::all, clippy::pedantic)]
        pub struct #parser;

        #items
    };
    format!("// @generated by earley-gen. Change the grammar, not this file.\n\n{}", format::text(file))
}

/// The members of each key. Keys come in the order in which they first occur.
fn grouped<K: Clone + Eq + Hash, T>(pairs: Vec<(K, T)>) -> Vec<(K, Vec<T>)> {
    let (mut numbers, mut groups) = (HashMap::<K, u32>::new(), Vec::new());
    for (key, member) in pairs {
        let number = numbers.get(&key).copied().unwrap_or_else(|| {
            numbers.insert(key.clone(), groups.len() as u32);
            groups.push((key, Vec::new()));
            groups.len() as u32 - 1
        });
        groups[number as usize].1.push(member);
    }
    groups
}

/// The indexes of the `sizes`, from the largest to the smallest. Equal ones keep their order.
fn largest_first(sizes: &[usize]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by_key(|&index| Reverse(sizes[index]));
    order
}

/// The ids of a rule's alternatives.
fn alternative_ids(grammar: &Grammar, rule: RuleId) -> Vec<u32> {
    grammar.rule(rule).alternatives.clone().collect()
}

/// The rules that make nodes, and so have views.
fn node_rules(grammar: &Grammar) -> Vec<RuleId> {
    grammar.rule_ids().filter(|&rule| !grammar.rule(rule).is_inlined).collect()
}

/// The tokens of a set, in order.
fn members(set: &[u32]) -> Vec<TokenKind> {
    crate::sets::members(set).into_iter().map(TokenKind).collect()
}

/// The expression or pattern of an `Option`.
fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

fn number(value: u32) -> Literal {
    Literal::u32_unsuffixed(value)
}

fn byte(byte: u8) -> Literal {
    Literal::byte_character(byte)
}

/// A set of tokens, as an array of words.
fn words(words: &[u32]) -> TokenStream {
    let words = words.iter().map(|word| format!("{word:#x}").parse::<Literal>().expect("it is a number"));
    quote!([#(#words),*])
}
