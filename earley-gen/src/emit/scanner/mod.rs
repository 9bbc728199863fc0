//! The lexer's automaton as code, which reads on until no character fits. Each state that can go on has a function.
//!
//! That covers the common case, in which a token ends there, and backing up to or over a skip. The rest is left to the
//! tables: other backing up, `until` and `nested`, and characters past ASCII wherever it matters which they are.

mod backing;
mod entry;
mod function;
mod modes;
mod naming;
mod short;
mod states;

use super::ids::constant_case;
use super::{Emitter, flow, number};
use crate::grammar::{Grammar, Id, TokenKind};
use crate::sets::distinct;
use crate::tables::lexer::{Automaton, DEAD, START};
use backing::Backing;
use entry::Blanks;
pub(super) use modes::Modes;
use naming::Heading;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use states::{Ranges, State, has_space};

/// A lexer with more states than these, in its automaton or as functions, would take too long to generate and to
/// compile. It runs from its tables.
const MAX_STATES: usize = 8_000;
const MAX_FUNCTIONS: usize = 1_500;
/// How many functions may call one another in a row. That bounds the stack of a debug build.
const MAX_CALLS: usize = 128;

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
    let (width, allowed) = (number(emitter.modes.automaton().pool.width as u32), parser_set(emitter));
    let (mut body, functions) = self::functions(emitter, caller).unzip();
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

/// The type of a parser's sets, which also hold the refined tokens.
fn parser_set(emitter: &Emitter<'_>) -> TokenStream {
    let width = emitter.tables.rules.token_width;
    let (is_same, width) = (width as usize == emitter.modes.automaton().pool.width, number(width));
    if is_same { quote!(Allowed) } else { quote!([u32; #width]) }
}

/// Whether the tables do all the work.
fn gets_no_code(grammar: &Grammar, lexer: &Automaton) -> bool {
    grammar.is_scannerless || grammar.standalone.is_some() || lexer.states.len() > MAX_STATES
}

/// The body of `scan`, and the functions. `None` if there are none.
fn functions(emitter: &Emitter<'_>, caller: Caller) -> Option<(TokenStream, TokenStream)> {
    let (lexer, starts) = (emitter.modes.automaton(), emitter.modes.starts());
    if gets_no_code(emitter.grammar, lexer) {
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
    let ((body, modes), width) = (scanner.entry(caller, &blanks), number(lexer.pool.width as u32));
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
        let mut targets: Vec<u32> = ascii.iter().map(|edge| edge.0).collect();
        targets.retain(|&target| self.states[target as usize].literals.is_none());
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

    /// Whether the edge between two states with functions is a call. It is an `again` if it closes a loop, or if too many
    /// calls would follow one another.
    fn is_call(&self, from: u32, target: u32) -> bool {
        let (own, other) = (self.depths[from as usize], self.depths[target as usize]);
        other > own && other / MAX_CALLS == own / MAX_CALLS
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
