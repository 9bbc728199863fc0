//! The lexer's automaton as code, which reads on until no character fits. Each state that can go on has a function.
//!
//! That covers the common case, in which a token ends there, and backing up to or over a skip. The rest is left to the
//! tables: other backing up, `until` and `nested`, and characters past ASCII wherever it matters which they are.

mod backing;
mod entry;
mod modes;
mod naming;
mod short;
mod states;

use super::ids::constant_case;
use super::{Emitter, byte, flow, number, words};
use crate::grammar::{Id, TokenKind};
use crate::sets::distinct;
use crate::syntax::Case;
use crate::tables::lexer::{Automaton, DEAD};
use backing::Backing;
use earley_runtime::__private::scanning::allows;
use entry::Blanks;
pub(super) use modes::Modes;
use naming::Heading;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use states::{Ranges, State, has_space};
use std::collections::HashMap;

/// A lexer with more states than these, in its automaton or as functions, would take too long to generate and to
/// compile. It runs from its tables.
const MAX_STATES: usize = 8_000;
const MAX_FUNCTIONS: usize = 1_500;
/// How many functions may call one another in a row. That bounds the stack of a debug build.
const MAX_CALLS: usize = 128;
/// Past this many ranges, testing a block of bytes at once no longer pays.
const MAX_RUN_RANGES: usize = 6;

/// What mostly calls the scanner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Caller {
    /// They have tried the tokens of one byte.
    Readers,
    Tables,
}

struct Scanner<'a> {
    emitter: &'a Emitter<'a>,
    lexer: &'a Automaton,
    states: Vec<State<'a>>,
    /// The states that have functions, each with the length of the longest way to it that takes no loop.
    functions: HashMap<u32, (usize, Heading)>,
    /// The states that some edge leads to without a call.
    returned_to: Vec<u32>,
    backing: Backing,
}

pub(super) fn items(emitter: &Emitter<'_>, caller: Caller) -> TokenStream {
    let lexer_width = emitter.modes.automaton().pool.width;
    let (width, rules_width) = (number(lexer_width as u32), emitter.tables.rules.token_width);
    // A parser's sets also hold the refined tokens.
    let allowed = if rules_width as usize == lexer_width {
        quote!(Allowed)
    } else {
        let width = number(rules_width);
        quote!([u32; #width])
    };
    let (mut body, functions) = self::functions(emitter, caller, &width, &allowed).unzip();
    if emitter.tables.lexer.extern_count > 0 {
        body =
            body.map(|by_code| quote!(if lexer.has_given_tokens() { lexer.scan(allowed) } else { #by_code }));
    }
    let body = body.unwrap_or(quote!(lexer.scan(allowed)));
    quote! {
        use super::tokens;
        use ::core::option::Option::Some;
        use ::earley_runtime::__private::{Lexer, scanning::*};

        /// A set of tokens, with a bit for each.
        type Allowed = [u32; #width];

        /// Reads the next token. It may be one that is not allowed, but only if no allowed token matches as much.
        pub fn scan(lexer: &mut Lexer<'_>, allowed: &#allowed) {
            #body
        }

        #functions
    }
}

/// The body of `scan`, and the functions. `None` if the tables do all the work.
fn functions(
    emitter: &Emitter<'_>,
    caller: Caller,
    width: &Literal,
    allowed: &TokenStream,
) -> Option<(TokenStream, TokenStream)> {
    let (lexer, starts) = (emitter.modes.automaton(), emitter.modes.starts());
    if emitter.grammar.is_scannerless
        || emitter.grammar.standalone.is_some()
        || lexer.states.len() > MAX_STATES
    {
        return None;
    }
    let ((states, pool), (functions, returned_to, backing)) = (states::new(emitter), Default::default());
    let mut scanner = Scanner { emitter, lexer, states, functions, returned_to, backing };
    scanner.backing = scanner.find_backing();
    let blanks: Vec<_> = starts.clone().map(|start| scanner.take_blanks(start)).collect();
    let calls = |id| scanner.targets(id).filter(|&target| scanner.has_function(target)).map(|it| it as usize);
    let mut calls: Vec<Vec<usize>> = (0..scanner.states.len() as u32).map(|id| calls(id).collect()).collect();
    // No edge leads to the dead state, so it can stand before all starts.
    calls[DEAD as usize] = starts.clone().map(|start| start as usize).collect();
    let order: Vec<u32> =
        flow::reverse_postorder(&calls, DEAD as usize).into_iter().skip(1).map(|id| id as u32).collect();
    if order.len() > MAX_FUNCTIONS {
        return None;
    }
    let headings = naming::headings(emitter, &scanner.states, &pool, &order);
    scanner.functions = order.iter().copied().zip(depths(&calls, &order).into_iter().zip(headings)).collect();
    let edges =
        order.iter().flat_map(|&id| calls[id as usize].iter().map(move |&target| (id, target as u32)));
    scanner.returned_to =
        distinct(edges.filter(|&(id, target)| !scanner.is_call(id, target)).map(|edge| edge.1).collect());

    let names: Vec<&Ident> = scanner.returned_to.iter().map(|id| &scanner.functions[id].1.name).collect();
    let (constants, indexes) = (names.iter().map(|name| constant(name)), (0..).map(number));
    let functions = order.iter().map(|&id| scanner.function(id));
    let (body, modes) = scanner.entry(caller, &blanks, allowed);
    let items = quote! {
        /// The states that `again` goes to, and their indexes. It stands in for calls that could overflow the stack.
        const RETURNED_TO: &[ScannerState<#width>] = &[#(#names),*];
        #(const #constants: u32 = #indexes;)*

        #modes
        #(#functions)*
    };
    Some((body, items))
}

impl Scanner<'_> {
    /// The body of `past_blanks`. It takes over the skip that starts with a space, if that is just a run of characters.
    fn take_blanks(&mut self, start: u32) -> Blanks {
        let is_run = |&(&id, ranges): &(&u32, &Ranges)| {
            let State { ascii, non_ascii, accepts, .. } = &self.states[id as usize];
            let is_free = |skip: &TokenKind| {
                self.emitter.is_skip(*skip) && self.emitter.grammar.tokens[skip.index()].guards.is_empty()
            };
            let is_skip = matches!(accepts, [only] if is_free(only)) && !self.is_opener(id);
            is_skip && has_space(ranges) && ascii.iter().eq([(&id, ranges)]) && *non_ascii != Some(id)
        };
        let Some((&id, _)) = self.states[start as usize].ascii.iter().find(is_run) else {
            return (quote!(start), None);
        };
        let (run, skip) = (self.run(id, &quote!(text)), Some(self.states[id as usize].accepts[0]));
        if self.states[id as usize].non_ascii != Some(DEAD) {
            // Past ASCII the skip may go on, so it is then read as any other.
            return (
                quote!(let at = start; #run if let Some(0x80..) = text.get(at) { start } else { at }),
                skip,
            );
        }
        self.states[start as usize].ascii.remove(&id);
        (quote!(let at = start; #run at), skip)
    }

    /// The other states that `id` leads to, but for those that comparisons with literals replace.
    fn targets(&self, id: u32) -> impl Iterator<Item = u32> {
        let State { ascii, non_ascii, .. } = &self.states[id as usize];
        let ascii = ascii.keys().copied().filter(|&target| self.states[target as usize].literals.is_none());
        ascii.chain(*non_ascii).filter(move |&target| target != id && target != DEAD)
    }

    /// Whether the state needs a function. If not, its code is one expression.
    fn has_function(&self, id: u32) -> bool {
        let State { ascii, non_ascii, .. } = &self.states[id as usize];
        !self.is_opener(id) && (!ascii.is_empty() || *non_ascii != Some(DEAD))
    }

    /// Whether the opener of an `until` or `nested` token ends here.
    fn is_opener(&self, id: u32) -> bool {
        let tokens = &self.emitter.grammar.tokens;
        self.states[id as usize].accepts.iter().any(|token| tokens[token.index()].closer.is_some())
    }

    fn function(&self, id: u32) -> TokenStream {
        let (state, Heading { name, docs }) = (&self.states[id as usize], &self.functions[&id].1);
        let mut arms = TokenStream::new();
        for (&target, ranges) in state.ascii.iter().filter(|&(&target, _)| target != id) {
            let pattern = pattern(ranges);
            if let Some(literals) = &self.states[target as usize].literals {
                arms.extend(
                    literals.iter().map(|&(text, token)| self.literal_arm(&pattern, target, text, token)),
                );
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
        let mut firsts = self.emitter.modes.starts().flat_map(|start| self.targets(start));
        let is_first = self.emitter.modes.starts().contains(&id)
            || self.returned_to.contains(&id) && firsts.any(|first| first == id);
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

    /// Whether the edge between two states with functions is a call. It is an `again` if it closes a loop, or if too many
    /// calls would follow one another.
    fn is_call(&self, from: u32, target: u32) -> bool {
        let [own, other] = [from, target].map(|id| self.functions[&id].0);
        other > own && other / MAX_CALLS == own / MAX_CALLS
    }

    /// Goes from the state `from` to `target`, with `length` bytes read.
    fn step(&self, from: u32, target: u32, length: &TokenStream) -> TokenStream {
        match self.functions.get(&target) {
            Some((_, Heading { name, .. })) if self.is_call(from, target) => {
                let back = self.way_back(from, target);
                quote!(#name(text, #length, allowed) #back)
            }
            Some((_, Heading { name, .. })) => {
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
        let (state, lexer) = (&self.states[id as usize], self.lexer);
        let run = self.run(id, &quote!(text));
        let Some(alive) = lexer.states[id as usize].alive.filter(|_| state.is_contested) else { return run };
        let (alive, wanted) = (lexer.pool.get(alive), words(lexer.pool.get(alive)));
        if state.keywords.keys().all(|&keyword| allows(alive, keyword)) {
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
    fn run(&self, id: u32, text: &TokenStream) -> TokenStream {
        let State { ascii, non_ascii, .. } = &self.states[id as usize];
        let mut ranges = ascii.get(&id).cloned().unwrap_or_default();
        if *non_ascii == Some(id) {
            let first = ranges.pop_if(|range| range.1 == 0x7f).map_or(0x80, |range| range.0);
            ranges.push((first, 0xff));
        }
        match ranges.len() {
            0 => TokenStream::new(),
            1..=MAX_RUN_RANGES => {
                let (firsts, lasts): (Vec<_>, Vec<_>) =
                    ranges.iter().map(|it| (byte(it.0), byte(it.1))).unzip();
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
        let (skips, mut tokens): (Vec<_>, Vec<_>) =
            state.accepts.iter().partition(|&&it| it.index() >= self.emitter.grammar.set_size());
        let mut end = match tokens.pop_if(|_| skips.is_empty()) {
            Some(last) => self.found(id, last, length),
            None if self.backing.gives_nothing[id as usize] => quote!(nothing(#length)),
            None if skips.is_empty() => quote!(BY_TABLES),
            None => quote!(skip(#length)),
        };
        for token in tokens.into_iter().rev().map(|token| self.emitter.ids.token(token)) {
            end = quote!(if allows(allowed, #token) { token(#token, #length) } else { #end });
        }
        if state.keywords.is_empty() { end } else { self.keyword_match(state, &end) }
    }

    fn keyword_match(&self, state: &State<'_>, identifier: &TokenStream) -> TokenStream {
        let ignores_case = state.keywords.values().any(|&(_, case)| case == Case::Ignored);
        let arm = |(&token, &(text, case)): (&TokenKind, &(&str, Case))| {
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

/// For each state of `order`, which only loops go against, the longest way to it that takes none.
fn depths(calls: &[Vec<usize>], order: &[u32]) -> Vec<usize> {
    let (mut depths, mut found) = (vec![0; calls.len()], Vec::new());
    for &id in order {
        let depth = depths[id as usize];
        calls[id as usize].iter().for_each(|&target| depths[target] = depths[target].max(depth + 1));
        found.push(depth);
    }
    found
}

fn constant(function: &Ident) -> Ident {
    format_ident!("TO_{}", constant_case(&function.to_string()))
}

/// The length of the state's longest keyword.
fn longest(state: &State<'_>) -> u32 {
    state.keywords.values().map(|(text, _)| text.len() as u32).max().unwrap_or(0)
}

fn pattern(ranges: &[(u8, u8)]) -> TokenStream {
    let patterns = ranges.iter().map(|&(first, last)| match (byte(first), byte(last)) {
        (only, _) if first == last => quote!(#only),
        (first, last) => quote!(#first..=#last),
    });
    quote!(#(#patterns)|*)
}
