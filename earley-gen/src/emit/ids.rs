//! The private constants by which generated code names rules, alternatives and labels.

use super::names::{Names, snake_case, unique};
use super::number;
use crate::context::Context;
use crate::grammar::{AlternativeId, END, Grammar, Id, LabelId, NO_LABEL, RuleId, TokenKind};
use earley_runtime::__private::NO_MATCH;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub(super) struct Ids<'a> {
    names: &'a Names,
    rules: Vec<Ident>,
    alternatives: Vec<Ident>,
    labels: Vec<Ident>,
    context: Option<&'a Context>,
    refined: Vec<Ident>,
}

impl<'a> Ids<'a> {
    pub fn new(grammar: &Grammar, context: Option<&'a Context>, names: &'a Names) -> Self {
        let mut refined = Vec::new();
        for alike in context.map_or(&[][..], |it| &it.refined).chunk_by(|one, other| one.token == other.token)
        {
            let token = alike[0].token;
            let name =
                if token == END { "end_of_text".to_owned() } else { names.tokens[token.index()].to_string() };
            for count in 1..=alike.len() {
                refined.push(constant_case(&format!("{}_{count}", name.trim_start_matches("r#"))));
            }
        }
        let alternatives = grammar.alternatives.iter().map(|it| alternative_name(grammar, it));
        Self {
            names,
            context,
            refined: unique(refined, "_"),
            rules: unique(grammar.rules.iter().map(|rule| constant_case(&snake_case(&rule.title))), "_"),
            alternatives: unique(alternatives.map(|name| constant_case(&name)), "_"),
            labels: unique(grammar.labels.iter().map(|label| constant_case(&snake_case(label))), "_"),
        }
    }

    /// The modules that define the constants.
    pub fn modules(&self) -> TokenStream {
        let (rules, alternatives) = (numbered(0, &self.rules), numbered(0, &self.alternatives));
        let labels = numbered(1, &self.labels[1..]);
        let refined = self.context.map(|context| {
            let refined = numbered(context.first_refined as u32, &self.refined);
            quote! {
                /// What the lexer makes of each token, by the skips before it and by the guards that hold there.
                mod refined { #refined }
            }
        });
        quote! {
            #refined
            /// The rules, as the tables number them.
            mod rules { #rules }
            /// The alternatives of all rules. A node of the tree records which one it is.
            mod alternatives { #alternatives }
            /// The labels that children can have.
            mod labels { #labels }
        }
    }

    pub fn token(&self, token: TokenKind) -> TokenStream {
        if let Some(name) = self.refined(token) {
            return quote!(TokenKind(refined::#name));
        }
        let name = &self.names.tokens[token.index()];
        match token {
            END => quote!(END_OF_TEXT),
            NO_MATCH => quote!(NO_MATCH),
            _ => quote!(tokens::#name),
        }
    }

    fn refined(&self, token: TokenKind) -> Option<&Ident> {
        self.refined.get(token.index().checked_sub(self.context?.first_refined)?)
    }

    /// A pattern that matches any of these tokens.
    pub fn any_of(&self, tokens: &[TokenKind]) -> TokenStream {
        let base = |token: &TokenKind| self.context.map(|context| context.base(token.0));
        let runs = tokens
            .chunk_by(|one, other| one.0 + 1 == other.0 && base(one).is_some() && base(one) == base(other));
        let runs = runs.map(|run| match *run {
            [first, .., last] => {
                let (first, last) = (self.refined(first), self.refined(last));
                quote!(TokenKind(refined::#first..=refined::#last))
            }
            _ => self.token(run[0]),
        });
        quote!(#(#runs)|*)
    }

    pub fn rule(&self, rule: RuleId) -> TokenStream {
        let name = &self.rules[rule.index()];
        quote!(rules::#name)
    }

    pub fn alternative(&self, alternative: AlternativeId) -> TokenStream {
        let name = &self.alternatives[alternative.index()];
        quote!(alternatives::#name)
    }

    /// Matches these alternatives, which are in order.
    pub fn any_alternative(&self, alternatives: &[u32]) -> TokenStream {
        let runs = alternatives.chunk_by(|one, other| one + 1 == *other).map(|run| {
            let name = |index: usize| self.alternative(AlternativeId(run[index]));
            let (first, last) = (name(0), name(run.len() - 1));
            if run.len() == 1 { first } else { quote!(#first..=#last) }
        });
        quote!(#(#runs)|*)
    }

    pub fn label(&self, label: LabelId) -> TokenStream {
        self.label_if_any(label).unwrap_or_else(|| quote!(UNLABELLED))
    }

    pub fn label_if_any(&self, label: LabelId) -> Option<TokenStream> {
        let name = &self.labels[label.index()];
        (label != NO_LABEL).then(|| quote!(labels::#name))
    }
}

/// The rule's name and, if it has several alternatives, this one's name or number.
pub(super) fn alternative_name(grammar: &Grammar, alternative: &crate::grammar::Alternative) -> String {
    let rule = grammar.rule(alternative.rule);
    let title = snake_case(&rule.title);
    match &alternative.name {
        Some(name) => format!("{title}_{}", snake_case(name)),
        None if rule.alternatives.len() > 1 => format!("{title}_{}", alternative.index + 1),
        None => title,
    }
}

/// A name that is not ASCII keeps its case. Many capitals of other scripts look like Latin ones, and rustc warns of that.
pub(super) fn constant_case(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_uppercase() } else { name.to_owned() }
}

/// Defines the constants, with numbers from `first` on.
pub(super) fn numbered(first: u32, names: &[Ident]) -> TokenStream {
    let numbers = (first..).map(number);
    quote!(::earley_runtime::__numbered! { #(#names = #numbers),* })
}
