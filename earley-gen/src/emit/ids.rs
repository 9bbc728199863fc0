//! The private constants by which generated code names rules, alternatives and labels.

use super::names::{Names, distinct, snake_case};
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
        let constants = |names: &mut dyn Iterator<Item = String>| {
            distinct(names.map(|name| constant_case(&name)).collect(), "_")
        };
        let mut alternatives = grammar.alternatives.iter().map(|it| alternative_name(grammar, it));
        let refined = context
            .iter()
            .flat_map(|context| context.refined.chunk_by(|one, other| one.token == other.token));
        let mut refined = refined.flat_map(|alike| {
            let token = alike[0].token;
            let name =
                if token == END { "end_of_text".to_owned() } else { names.tokens[token.index()].to_string() };
            (1..=alike.len()).map(move |count| format!("{}_{count}", name.trim_start_matches("r#")))
        });
        Self {
            names,
            context,
            refined: constants(&mut refined),
            rules: constants(&mut grammar.rules.iter().map(|rule| snake_case(&rule.title))),
            alternatives: constants(&mut alternatives),
            labels: constants(&mut grammar.labels.iter().map(|label| snake_case(label))),
        }
    }

    /// The modules that define the constants.
    pub fn modules(&self) -> TokenStream {
        let (rules, alternatives) =
            (numbered((0..).zip(&self.rules)), numbered((0..).zip(&self.alternatives)));
        let labels = numbered((0..).zip(&self.labels).skip(1));
        let refined = self.context.map(|context| {
            let refined = numbered((context.first_refined as u32..).zip(&self.refined));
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
    pub fn any_of(&self, tokens: impl IntoIterator<Item = TokenKind>) -> TokenStream {
        let tokens: Vec<TokenKind> = tokens.into_iter().collect();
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
            let [first, last] = [run[0], run[run.len() - 1]].map(|id| self.alternative(AlternativeId(id)));
            if run.len() == 1 { first } else { quote!(#first..=#last) }
        });
        quote!(#(#runs)|*)
    }

    pub fn label(&self, label: LabelId) -> TokenStream {
        let name = &self.labels[label.index()];
        if label == NO_LABEL { quote!(UNLABELLED) } else { quote!(labels::#name) }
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

/// Defines a constant for each number.
pub(super) fn numbered<'n>(names: impl Iterator<Item = (u32, &'n Ident)>) -> TokenStream {
    let (numbers, names): (Vec<_>, Vec<_>) = names.map(|(value, name)| (number(value), name)).unzip();
    quote!(::earley_runtime::__numbered! { #(#names = #numbers),* })
}
