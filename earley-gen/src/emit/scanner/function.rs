//! The function of one state of the scanner.

use super::naming::Heading;
use super::states::State;
use super::{Scanner, constant};
use crate::emit::{byte, number, words};
use crate::grammar::{Id, TokenKind};
use crate::syntax::Case;
use crate::tables::lexer::DEAD;
use earley_runtime::__private::scanning::allows;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Past this many ranges, testing a block of bytes at once no longer pays.
const MAX_RUN_RANGES: usize = 6;

impl Scanner<'_> {
    pub(super) fn function(&self, id: u32) -> TokenStream {
        let (state, Heading { name, docs }) = (&self.states[id as usize], self.heading(id));
        let mut arms = TokenStream::new();
        for &(target, ref ranges) in state.ascii.iter().filter(|edge| edge.0 != id) {
            let pattern = pattern(ranges);
            if let Some(literals) = &self.states[target as usize].literals {
                for &(text, token) in literals {
                    arms.extend(self.literal_arm(&pattern, target, text, token));
                }
            } else {
                let onward = self.step(id, target, &quote!(at + 1));
                arms.extend(quote!(Some(#pattern) => #onward,));
            }
        }
        let past_ascii = match state.non_ascii {
            None => Some(quote!(BY_TABLES)),
            Some(target) if target == id || target == DEAD => None,
            Some(target) => Some(self.step(id, target, &quote!(next_character(text, at)))),
        };
        arms.extend(past_ascii.map(|onward| quote!(Some(0x80..) => #onward,)));

        let (run, mut rest) = (self.guarded_run(id), self.end(id, &quote!(at)));
        if !arms.is_empty() {
            rest = quote!(match text.get(at) { #arms _ => { #rest } });
        }
        // Most tokens never get past their first state, which is worth a copy where it is also returned to.
        let mut starts = self.emitter.modes.starts();
        let is_first = starts.contains(&id)
            || self.returned_to.contains(&id) && starts.any(|start| self.targets(start).contains(&id));
        let inline = is_first.then(|| quote!(#[inline(always)]));
        quote! {
            #docs
            #inline
            fn #name(text: &[u8], at: usize, allowed: &Allowed) -> Found {
                #run
                #rest
            }
        }
    }

    /// Goes from the state `from` to `target`, with `length` bytes read.
    fn step(&self, from: u32, target: u32, length: &TokenStream) -> TokenStream {
        match &self.headings[target as usize] {
            Some(Heading { name, .. }) if self.is_call(from, target) => {
                let back = self.way_back(from, target);
                quote!(#name(text, #length, allowed) #back)
            }
            Some(Heading { name, .. }) => {
                let index = constant(name);
                quote!(again(#index, #length))
            }
            None if self.is_opener(target) => quote!(BY_TABLES),
            None => self.end(target, length),
        }
    }

    /// What follows the call from one state to `target`, if that may have to back up.
    fn way_back(&self, from: u32, target: u32) -> Option<TokenStream> {
        let State { accepts, keywords, .. } = &self.states[from as usize];
        if accepts.is_empty() || !self.backing.gives_nothing[target as usize] {
            return None;
        }
        let shorter = if keywords.is_empty() { self.end(from, &quote!(at)) } else { quote!(BY_TABLES) };
        // A loop forgets the matches on its way, so it may run here only if none lies ahead that it could back up to.
        let ended = (!self.backing.has_later_match[target as usize])
            .then(|| quote!(.ended(text, RETURNED_TO, allowed)));
        Some(quote!(#ended.or(#shorter)))
    }

    /// An arm for a literal that lies ahead of `target`, which the bytes of `pattern` lead to.
    fn literal_arm(&self, pattern: &TokenStream, target: u32, text: &str, token: TokenKind) -> TokenStream {
        let (bytes, length) = (Literal::byte_string(text.as_bytes()), number(text.len() as u32));
        let guard = (!self.states[target as usize].accepts.contains(&token))
            .then(|| quote!(if text.starts_with(#bytes)));
        let found = self.found(target, token, &quote!(#length));
        quote!(Some(#pattern) #guard => #found,)
    }

    fn found(&self, id: u32, token: TokenKind, length: &TokenStream) -> TokenStream {
        let token = self.emitter.ids.token(token);
        if self.states[id as usize].is_contested {
            quote!(if_allowed(#token, #length))
        } else {
            quote!(token(#token, #length))
        }
    }

    /// Passes the characters on which the state leads to itself, but keeps a token that is not allowed from reading a
    /// long way at each position.
    fn guarded_run(&self, id: u32) -> TokenStream {
        let (state, lexer) = (&self.states[id as usize], self.emitter.modes.automaton());
        let run = self.run(id, &quote!(text));
        let Some(alive) = lexer.states[id as usize].alive.filter(|_| state.is_contested) else { return run };
        let (alive, wanted) = (lexer.pool.get(alive), words(lexer.pool.get(alive)));
        if state.keywords.iter().all(|&(keyword, ..)| allows(alive, keyword)) {
            return quote!(if !allows_any(allowed, &#wanted) { return BY_TABLES; } #run);
        }
        // Only a keyword may be allowed. One byte more than the longest tells whether this is one.
        let (limit, run) = (number(longest(state) + 1), self.run(id, &quote!(within)));
        quote! {
            let within = match text.get(..#limit) {
                _ if allows_any(allowed, &#wanted) => text,
                _ if at >= #limit => return BY_TABLES,
                short => short.unwrap_or(text),
            };
            #run
        }
    }

    /// Passes the characters of `text` on which the state leads to itself.
    pub(super) fn run(&self, id: u32, text: &TokenStream) -> TokenStream {
        let State { ascii, non_ascii, .. } = &self.states[id as usize];
        let mut ranges = ascii.iter().find(|edge| edge.0 == id).map_or(Vec::new(), |edge| edge.1.clone());
        if *non_ascii == Some(id) {
            let first = ranges.pop_if(|range| range.1 == 0x7f).map_or(0x80, |range| range.0);
            ranges.push((first, 0xff));
        }
        match ranges.len() {
            0 => TokenStream::new(),
            1..=MAX_RUN_RANGES => {
                let firsts = ranges.iter().map(|range| byte(range.0));
                let lasts = ranges.iter().map(|range| byte(range.1));
                quote!(let at = end_of_run(#text, at, [#((#firsts, #lasts)),*]);)
            }
            _ => {
                let pattern = pattern(&ranges);
                quote!(let mut at = at; while let Some(#pattern) = #text.get(at) { at += 1; })
            }
        }
    }

    /// What has been found if no character leads on from the state.
    fn end(&self, id: u32, length: &TokenStream) -> TokenStream {
        let state = &self.states[id as usize];
        // With a context, skips are in the sets too, and are given as tokens.
        let mut tokens = state.accepts.to_vec();
        tokens.retain(|token| token.index() < self.emitter.grammar.set_size());
        let has_skip = tokens.len() < state.accepts.len();
        let mut end = match tokens.pop_if(|_| !has_skip) {
            Some(last) => self.found(id, last, length),
            None if self.backing.gives_nothing[id as usize] => quote!(nothing(#length)),
            None if has_skip => quote!(skip(#length)),
            None => quote!(BY_TABLES),
        };
        for token in tokens.iter().rev().map(|&token| self.emitter.ids.token(token)) {
            end = quote!(if allows(allowed, #token) { token(#token, #length) } else { #end });
        }
        if state.keywords.is_empty() { end } else { self.keyword_match(state, &end) }
    }

    fn keyword_match(&self, state: &State<'_>, identifier: &TokenStream) -> TokenStream {
        let ignores_case = state.keywords.iter().any(|&(.., case)| case == Case::Ignored);
        let arm = |&(token, text, case): &(TokenKind, &str, Case)| {
            let (token, exact) = (self.emitter.ids.token(token), Literal::byte_string(text.as_bytes()));
            let lower = Literal::byte_string(text.to_ascii_lowercase().as_bytes());
            match case {
                Case::Ignored => quote!(#lower => #token,),
                Case::Exact if ignores_case => quote!(#lower if text.starts_with(#exact) => #token,),
                Case::Exact => quote!(#exact => #token,),
            }
        };
        let (arms, longest) = (state.keywords.iter().map(arm), number(longest(state)));
        let word = if ignores_case {
            quote!(lowercase(&text[..at], &mut [0; #longest]))
        } else {
            quote!(&text[..at])
        };
        let found = if state.reserves_keywords {
            quote!(if_allowed(keyword, at))
        } else {
            quote!(if allows(allowed, keyword) { token(keyword, at) } else { #identifier })
        };
        quote! {
            let keyword = match #word { #(#arms)* _ => return #identifier };
            #found
        }
    }
}

/// The length of the state's longest keyword.
fn longest(state: &State<'_>) -> u32 {
    state.keywords.iter().map(|(_, text, _)| text.len() as u32).max().unwrap_or(0)
}

fn pattern(ranges: &[(u8, u8)]) -> TokenStream {
    let patterns = ranges.iter().map(|&(first, last)| match (byte(first), byte(last)) {
        (only, _) if first == last => quote!(#only),
        (first, last) => quote!(#first..=#last),
    });
    quote!(#(#patterns)|*)
}
