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
use crate::tables::lexer::{DEAD, START};
use backing::Backing;
use earley_runtime::__private::scanning::allows;
use entry::Blanks;
pub(super) use modes::Modes;
use naming::Heading;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use states::{Ranges, State, has_space};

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
    states: Vec<State<'a>>,
    /// For each state, that of its function, if it has one.
    headings: Vec<Option<Heading>>,
    /// For each state with a function, the length of the longest way to it that takes no loop.
    depths: Vec<usize>,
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
    let ((states, pool), (headings, depths, returned_to, backing)) =
        (states::new(emitter), Default::default());
    let mut scanner = Scanner { emitter, states, headings, depths, returned_to, backing };
    scanner.backing = scanner.find_backing();
    let (mut blanks, mut calls) = (Vec::new(), vec![Vec::new(); lexer.states.len()]);
    for start in starts {
        blanks.push(scanner.take_blanks(start));
        // No edge leads to the dead state, so it can stand before all starts.
        calls[DEAD as usize].push(start);
    }
    for id in START..lexer.states.len() as u32 {
        calls[id as usize] = scanner.targets(id);
        calls[id as usize].retain(|&target| scanner.has_function(target));
    }
    let order = flow::reverse_postorder(&calls, DEAD).split_off(1);
    if order.len() > MAX_FUNCTIONS {
        return None;
    }
    scanner.headings = naming::headings(emitter, &scanner.states, &pool, &order);
    scanner.depths = self::depths(&calls, &order);
    let mut returned_to = Vec::new();
    for &id in &order {
        calls[id as usize].retain(|&target| !scanner.is_call(id, target));
        returned_to.append(&mut calls[id as usize]);
    }
    scanner.returned_to = distinct(returned_to);

    let names = scanner.returned_to.iter().map(|&id| &scanner.heading(id).name);
    let (constants, indexes) = (names.clone().map(constant), (0..).map(number));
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
        let is_run = |edge: &(u32, Ranges)| {
            let (id, ranges) = (edge.0, &edge.1);
            let State { ascii, non_ascii, accepts, .. } = &self.states[id as usize];
            let is_free = |skip: &TokenKind| {
                self.emitter.is_skip(*skip) && self.emitter.grammar.tokens[skip.index()].guards.is_empty()
            };
            let is_skip = matches!(accepts, [only] if is_free(only)) && !self.is_opener(id);
            is_skip && has_space(ranges) && *ascii == std::slice::from_ref(edge) && *non_ascii != Some(id)
        };
        let edges = &self.states[start as usize].ascii;
        let Some(edge) = edges.iter().position(is_run) else { return (quote!(start), None) };
        let id = edges[edge].0;
        let (run, skip) = (self.run(id, &quote!(text)), Some(self.states[id as usize].accepts[0]));
        if self.states[id as usize].non_ascii != Some(DEAD) {
            // Past ASCII the skip may go on, so it is then read as any other.
            let end = quote!(if let Some(0x80..) = text.get(at) { start } else { at });
            return (quote!(let at = start; #run #end), skip);
        }
        self.states[start as usize].ascii.remove(edge);
        (quote!(let at = start; #run at), skip)
    }

    /// The other states that `id` leads to, but for those that comparisons with literals replace.
    fn targets(&self, id: u32) -> Vec<u32> {
        let State { ascii, non_ascii, .. } = &self.states[id as usize];
        let mut targets = Vec::new();
        for &(target, _) in ascii.iter().filter(|edge| self.states[edge.0 as usize].literals.is_none()) {
            targets.push(target);
        }
        targets.extend(*non_ascii);
        targets.retain(|&target| target != id && target != DEAD);
        targets
    }

    fn heading(&self, id: u32) -> &Heading {
        self.headings[id as usize].as_ref().expect("the state has a function")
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

    /// Whether the edge between two states with functions is a call. It is an `again` if it closes a loop, or if too many
    /// calls would follow one another.
    fn is_call(&self, from: u32, target: u32) -> bool {
        let (own, other) = (self.depths[from as usize], self.depths[target as usize]);
        other > own && other / MAX_CALLS == own / MAX_CALLS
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
    fn run(&self, id: u32, text: &TokenStream) -> TokenStream {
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

/// For each state of `order`, which only loops go against, the longest way to it that takes none.
fn depths(calls: &[Vec<u32>], order: &[u32]) -> Vec<usize> {
    let (mut depths, mut is_final) = (vec![0; calls.len()], vec![false; calls.len()]);
    for &id in order {
        is_final[id as usize] = true;
        for &target in calls[id as usize].iter().filter(|&&target| !is_final[target as usize]) {
            depths[target as usize] = depths[target as usize].max(depths[id as usize] + 1);
        }
    }
    depths
}

fn constant(function: &Ident) -> Ident {
    format_ident!("TO_{}", constant_case(&function.to_string()))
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
