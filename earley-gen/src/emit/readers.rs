//! A function for each set of tokens that the parser reads among.
//!
//! It tries the set's tokens of one byte before it calls the scanner. Once it is inlined, that test also serves as the
//! parser's own choice. Without a scanner, each set gets a table of characters instead.

use super::ids::constant_case;
use super::names::{snake_case, unique};
use super::{Emitter, byte, docs, members, words};
use crate::grammar::{Id, RuleId, TokenKind};
use crate::sets::distinct;
use crate::tables::lexer::{DEAD, START};
use earley_runtime::__private::{scanning::allows, token_roles};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::HashMap;

/// More tests than this in one reader cost more in code than they gain.
const MAX_TRIED: usize = 8;

pub(super) struct Readers<'a> {
    emitter: &'a Emitter<'a>,
    /// Sorted.
    sets: Vec<&'a [u32]>,
    /// For each set.
    names: Vec<Ident>,
}

impl<'a> Readers<'a> {
    pub fn new(emitter: &'a Emitter<'a>, sets: Vec<&'a [u32]>) -> Self {
        let (rules, sets) = (&emitter.tables.rules, distinct(sets));
        // A set that is a rule's FIRST or FOLLOW is named after the first such rule.
        let mut known = HashMap::new();
        for (column, relation) in [(&rules.rule_first, "start_of"), (&rules.rule_follow, "after")] {
            for (&set, &rule) in column.iter().zip(rules.rule_written.iter()) {
                known.entry(rules.token_set(set)).or_insert((relation, RuleId(rule)));
            }
        }
        let name = |set: &&[u32]| {
            let tokens = emitter.written_tokens(&members(set));
            let what = match known.get(set).filter(|_| tokens.len() > 2) {
                Some(&(relation, rule)) => {
                    format!("{relation}_{}", snake_case(&emitter.grammar.rule(rule).title))
                }
                None => emitter.set_word(&tokens),
            };
            let name = format!("read_{what}");
            if emitter.grammar.is_scannerless { constant_case(&name) + "_TABLE" } else { name }
        };
        Self { emitter, names: unique(sets.iter().map(name), "_"), sets }
    }

    pub fn name(&self, set: &[u32]) -> &Ident {
        &self.names[self.sets.partition_point(|&other| other < set)]
    }

    pub fn items(&self) -> TokenStream {
        if self.emitter.grammar.is_scannerless { self.character_tables() } else { self.functions() }
    }

    fn functions(&self) -> TokenStream {
        let (Emitter { grammar, modes, tables, .. }, lexer) = (self.emitter, self.emitter.modes.automaton());
        let after = |state, byte: u8| lexer.row(state)[lexer.alphabet.ascii[usize::from(byte)] as usize];
        let sole_match = |state| self.emitter.sole_match(state);
        let token_of_one_byte = |start, byte| {
            let state = after(start, byte);
            let is_final = lexer.row(state).iter().all(|&next| next == DEAD);
            let token = sole_match(state).filter(|_| is_final)?;
            // The layout's line end is a skip, but it makes a token.
            let token = match &grammar.layout {
                Some(layout) if layout.line_end == token => layout.newline,
                _ if self.emitter.is_skip(token) => return None,
                _ => token,
            };
            Some((byte, token))
        };
        // For each mode. There are none if the user's own lexer may be giving the tokens.
        let mut short_tokens = vec![Vec::new(); modes.starts().len()];
        if tables.lexer.extern_count == 0 && grammar.standalone.is_none() {
            for (start, tokens) in modes.starts().zip(&mut short_tokens) {
                (0..0x80).for_each(|byte| tokens.extend(token_of_one_byte(start, byte)));
            }
        }

        let mut readers = TokenStream::new();
        for (&set, name) in self.sets.iter().zip(&self.names) {
            let start = modes.start_for(set).expect("the modes were made of such sets");
            let (mut tried, after_blank) =
                (short_tokens[(start - START) as usize].clone(), after(start, b' '));
            tried.retain(|&(_, token)| allows(set, token));
            let blank = sole_match(after_blank).filter(|&skip| {
                self.emitter.is_skip(skip)
                    && (skip.index() >= grammar.set_size() || allows(set, skip))
                    && tried.iter().all(|&(first, _)| after(after_blank, first) == DEAD)
            });
            let mut arms = Vec::new();
            tried.iter().for_each(|&(first, token)| arms.extend(self.arm(set, first, token, blank)));
            let (doc, set) = (docs::line(&format!("Reads {}.", self.emitter.set_text(set))), words(set));
            let mut body = quote!(scan(lexer, &#set));
            if (1..=MAX_TRIED + usize::from(grammar.layout.is_some())).contains(&arms.len()) {
                let blank = if blank.is_some() { quote!(Blank::Skipped) } else { quote!(Blank::Kept) };
                body = quote!(match lexer.peek(#blank) { #(#arms)* _ => #body, });
            }
            readers.extend(quote!(#doc #[inline(always)] fn #name(lexer: &mut Lexer<'_>) { #body }));
        }
        readers
    }

    /// The arm for a token of `set` that the byte `first` makes, perhaps after the skip `blank`. `None` if only the
    /// scanner can tell its refinement.
    fn arm(&self, set: &[u32], first: u8, token: TokenKind, blank: Option<TokenKind>) -> Option<TokenStream> {
        let (Emitter { grammar, tables, context, ids, .. }, first) = (self.emitter, byte(first));
        let refine = |blank| context.map_or(Some(token), |it| it.sure_refinement(grammar, token, blank));
        let refine = |blank| refine(blank).filter(|&refined| allows(set, refined));
        let (glued, spaced) = (refine(None)?, refine(blank)?);
        let kind = match (ids.token(glued), ids.token(spaced)) {
            (only, _) if glued == spaced => only,
            (glued, spaced) => quote!(lexer.refinement([#glued, #spaced], at)),
        };
        let Some((layout, context)) = grammar.layout.as_ref().zip(tables.context.as_ref()) else {
            return Some(quote!((at, Some(#first)) => lexer.found(#kind, at, at + 1),));
        };
        let found = match context.token_roles.at(token) {
            _ if token == layout.newline => {
                return Some(
                    quote!((at, Some(#first)) if lexer.can_end_line() => lexer.found_line_end(#kind, at + 1),),
                );
            }
            token_roles::OPENS => quote!(lexer.found_bracket(#kind, at, at + 1, token_roles::OPENS)),
            token_roles::CLOSES => quote!(lexer.found_bracket(#kind, at, at + 1, token_roles::CLOSES)),
            _ => quote!(lexer.found(#kind, at, at + 1)),
        };
        Some(quote!((at, Some(#first)) if lexer.is_in_line() => #found,))
    }

    fn character_tables(&self) -> TokenStream {
        let (tables, automaton) = (self.emitter.tables, &self.emitter.tables.automaton);
        let (mut rows, mut items) = (HashMap::new(), TokenStream::new());
        for (&set, &row) in automaton.state_allowed.iter().zip(automaton.state_characters.iter()) {
            rows.insert(tables.rules.token_set(set), row);
        }
        for (set, name) in self.sets.iter().zip(&self.names) {
            let classes = tables.lexer.ascii_class.iter();
            let tokens = classes.map(|class| super::number(automaton.characters.at(rows[set] + class)));
            let doc = docs::line(&format!("For reading {}.", self.emitter.set_text(set)));
            items.extend(quote! {
                #doc
                /// Which of them each ASCII character is, or 1 if only the lexer can tell.
                static #name: [u32; 128] = ::earley_runtime::__array![#(#tokens)*];
            });
        }
        items
    }
}
