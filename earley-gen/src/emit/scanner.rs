//! The lexer's automaton as code, for the common case: it runs until no character fits, and stands on a token.
//!
//! All else goes to the tables: backing up, `until` and `nested`, and characters past ASCII wherever it
//! matters which they are.

use super::flow::{self, Goto, Machine};
use super::names::Names;
use super::{Input, number, words};
use crate::grammar::{Grammar, Id, TokenKind};
use crate::graph;
use crate::sets::distinct;
use crate::tables::lexer::{Automaton, DEAD, START};
use earley_runtime::__private::allows;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use std::collections::BTreeMap;

/// A larger lexer would take rustc too long, and runs from its tables.
const MAX_STATES: usize = 1_500;
/// Past this many ranges, testing a block of bytes at once no longer pays.
const MAX_RUN_RANGES: usize = 6;

/// More tests than this in each reader cost more in code than they gain.
const MAX_TRIED: usize = 8;

type Ranges = Vec<(u8, u8)>;

/// The ways out of a state.
#[derive(Default)]
struct Exits {
    ascii: BTreeMap<u32, Ranges>,
    /// Where every character past ASCII leads, if all lead to one state.
    non_ascii: Option<u32>,
}

struct Scanner<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    lexer: &'a Automaton,
    exits: Vec<Exits>,
    /// For each state, whether some first character leads to it and also to the end of another token.
    is_contested: Vec<bool>,
}

pub(super) fn items(input: &Input<'_>, names: &Names) -> TokenStream {
    let Input { grammar, lexer, .. } = *input;
    let width = number(lexer.pool.width as u32);
    let has_externs = input.tables.lexer.extern_count > 0;
    let body = if lexer.states.len() > MAX_STATES || grammar.is_scannerless {
        quote!(lexer.scan(allowed);)
    } else {
        let given = has_externs.then(|| {
            quote!(if lexer.has_given_tokens() {
                return lexer.scan(allowed);
            })
        });
        let machine = flow::write(&Scanner::new(grammar, names, lexer));
        quote! {
            #given
            let text = lexer.bytes();
            let mut at = lexer.position();
            let mut start = at;
            #machine
        }
    };
    quote! {
        /// A set of tokens.
        type Allowed = [u32; #width];

        /// Reads the next token. It may be one that is not allowed, but only if no allowed one beats it.
        fn scan(lexer: &mut Lexer<'_>, allowed: &Allowed) {
            #body
        }
    }
}

/// A function for each set of tokens that recursive descent reads among.
///
/// It tries the set's tokens of one byte first. Inlined, that test then serves as the parser's own choice.
pub(super) fn readers<'s>(
    input: &Input<'_>,
    names: &Names,
    sets: impl Iterator<Item = (Ident, &'s [u32])>,
) -> TokenStream {
    let Input { grammar, lexer, .. } = *input;
    let after = |state, byte: u8| lexer.row(state)[lexer.alphabet.ascii[usize::from(byte)] as usize];
    let is_plain = |token: &TokenKind| grammar.tokens[token.index()].closer.is_none();
    let sole_token = |state: u32| match lexer.states[state as usize].accepts[..] {
        [token] if is_plain(&token) && lexer.row(state).iter().all(|&next| next == DEAD) => Some(token),
        _ => None,
    };
    let has_externs = input.tables.lexer.extern_count > 0;
    let short: Vec<(u8, TokenKind)> =
        (0..0x80).filter_map(|byte| Some((byte, sole_token(after(START, byte))?))).collect();
    let blank = after(START, b' ');
    let skips_blank = matches!(lexer.states[blank as usize].accepts[..], [skip] if is_plain(&skip) && skip.index() >= grammar.token_count);
    let reader = |(name, set): (Ident, &[u32])| {
        let is_allowed = |(_, token): &&(u8, TokenKind)| {
            !has_externs && token.index() < grammar.token_count && allows(set, *token)
        };
        let mut tried: Vec<_> = short.iter().filter(is_allowed).collect();
        if tried.len() > MAX_TRIED {
            tried.clear();
        }
        let (bytes, tokens): (Vec<_>, Vec<_>) =
            tried.iter().map(|&&(first, token)| (byte(first), names.token(token))).unzip();
        let (set, can_skip) =
            (words(set), skips_blank && tried.iter().all(|&&(first, _)| after(blank, first) == DEAD));
        let blanks = if can_skip { quote!(Blank::Skipped) } else { quote!(Blank::Kept) };
        let body = if tried.is_empty() {
            quote!(scan(lexer, &#set);)
        } else {
            quote! {
                match lexer.peek(#blanks) {
                    #((at, Some(#bytes)) => lexer.found(#tokens, at, at + 1),)*
                    _ => scan(lexer, &#set),
                }
            }
        };
        quote! {
            #[inline(always)]
            fn #name(lexer: &mut Lexer<'_>) { #body }
        }
    };
    sets.map(reader).collect()
}

/// The machine's states count from the automaton's start.
fn in_machine(state: u32) -> usize {
    (state - START) as usize
}

impl<'a> Scanner<'a> {
    fn new(grammar: &'a Grammar, names: &'a Names, lexer: &'a Automaton) -> Self {
        let non_ascii = distinct(lexer.alphabet.ranges.iter().map(|&(_, class)| class).collect());
        let exits_of = |state| {
            let row = lexer.row(state);
            let first = row[non_ascii[0] as usize];
            let mut exits = Exits {
                non_ascii: non_ascii.iter().all(|&class| row[class as usize] == first).then_some(first),
                ..Exits::default()
            };
            for (byte, target) in (0..)
                .zip(lexer.alphabet.ascii.iter().map(|&class| row[class as usize]))
                .filter(|&(_, target)| target != DEAD)
            {
                let ranges = exits.ascii.entry(target).or_default();
                match ranges.last_mut() {
                    Some((_, last)) if *last + 1 == byte => *last = byte,
                    _ => ranges.push((byte, byte)),
                }
            }
            exits
        };

        let successors = lexer.successors();
        let mut is_contested = vec![false; lexer.states.len()];
        for &first in &successors[START as usize] {
            let reached = graph::reachable(&successors, [first]);
            let mut tokens = lexer
                .states
                .iter()
                .zip(&reached)
                .filter(|(_, reached)| **reached)
                .flat_map(|(state, _)| &state.accepts);
            if tokens.next().is_some_and(|first| tokens.any(|other| other != first)) {
                is_contested.iter_mut().zip(reached).for_each(|(contested, reached)| *contested |= reached);
            }
        }
        Self {
            grammar,
            names,
            lexer,
            exits: (0..lexer.states.len() as u32).map(exits_of).collect(),
            is_contested,
        }
    }

    fn opens(&self, state: u32) -> bool {
        self.lexer.states[state as usize]
            .accepts
            .iter()
            .any(|token| self.grammar.tokens[token.index()].closer.is_some())
    }

    fn skips(&self, state: u32) -> bool {
        self.lexer.states[state as usize]
            .accepts
            .iter()
            .any(|token| token.index() >= self.grammar.token_count)
    }

    /// Passes the characters on which the state leads to itself.
    fn run(&self, state: u32) -> TokenStream {
        let Exits { ascii, non_ascii } = &self.exits[state as usize];
        let mut ranges = ascii.get(&state).cloned().unwrap_or_default();
        if *non_ascii == Some(state) {
            let first = ranges.pop_if(|range| range.1 == 0x7f).map_or(0x80, |range| range.0);
            ranges.push((first, 0xff));
        }
        if ranges.len() > MAX_RUN_RANGES {
            let pattern = pattern(&ranges);
            return quote!(while let Some(#pattern) = text.get(at) { at += 1; });
        }
        let (firsts, lasts) =
            (ranges.iter().map(|range| byte(range.0)), ranges.iter().map(|range| byte(range.1)));
        if ranges.is_empty() {
            TokenStream::new()
        } else {
            quote!(at = end_of_run(text, at, [#((#firsts, #lasts)),*]);)
        }
    }

    /// No character leads on from `state`.
    fn stuck(&self, state: u32, goto: Goto<'_>) -> TokenStream {
        let accepts = self.lexer.states[state as usize].accepts.iter();
        let tokens = accepts.filter(|token| token.index() < self.grammar.token_count);
        let mut tokens: Vec<TokenStream> = tokens.map(|&token| self.names.token(token)).collect();
        if let Some(only) = tokens.first().filter(|_| !self.is_contested[state as usize]) {
            return quote!(return lexer.found(#only, start, at););
        }
        let otherwise = match tokens.pop_if(|_| !self.skips(state)) {
            Some(last) => quote!(return lexer.found_if(allowed, #last, start, at);),
            None if self.skips(state) => goto(in_machine(START)),
            None => by_tables(),
        };
        quote!(#(if allows(allowed, #tokens) { return lexer.found(#tokens, start, at); })* #otherwise)
    }

    fn onward(&self, state: u32) -> impl Iterator<Item = (u32, &Ranges)> {
        self.exits[state as usize]
            .ascii
            .iter()
            .map(|(&target, ranges)| (target, ranges))
            .filter(move |&(target, _)| target != state)
    }

    fn non_ascii_onward(&self, state: u32) -> Option<u32> {
        self.exits[state as usize].non_ascii.filter(|&target| target != state && target != DEAD)
    }
}

impl Machine for Scanner<'_> {
    fn successors(&self) -> Vec<Vec<usize>> {
        let of_state = |state| {
            let targets = self.onward(state).map(|(target, _)| target).chain(self.non_ascii_onward(state));
            targets
                .chain(self.skips(state).then_some(START))
                .filter(|_| !self.opens(state))
                .map(in_machine)
                .collect()
        };
        (START..self.lexer.states.len() as u32).map(of_state).collect()
    }

    fn code(&self, state: usize, goto: Goto<'_>) -> TokenStream {
        let (state, by_tables) = (state as u32 + START, by_tables());
        if self.opens(state) {
            return by_tables;
        }
        let mut code = if state == START { quote!(start = at;) } else { TokenStream::new() };
        if let Some(alive) =
            self.lexer.states[state as usize].alive.filter(|_| self.is_contested[state as usize])
        {
            let alive = words(self.lexer.pool.get(alive));
            code.extend(quote!(if !allows_any(allowed, &#alive) { #by_tables }));
        }
        code.extend(self.run(state));

        let mut arms = TokenStream::new();
        for (target, ranges) in self.onward(state) {
            let (pattern, onward) = (pattern(ranges), goto(in_machine(target)));
            arms.extend(quote!(Some(#pattern) => { at += 1; #onward }));
        }
        if let Some(onward) = self.non_ascii_onward(state).map(|target| goto(in_machine(target))) {
            arms.extend(quote!(Some(0x80..) => { at = next_character(text, at); #onward }));
        } else if self.exits[state as usize].non_ascii.is_none() {
            arms.extend(quote!(Some(0x80..) => { #by_tables }));
        }
        let stuck = self.stuck(state, goto);
        code.extend(if arms.is_empty() {
            stuck
        } else {
            quote!(match text.get(at) { #arms _ => { #stuck } })
        });
        code
    }
}

fn by_tables() -> TokenStream {
    quote!(return lexer.scan_from(start, allowed);)
}

fn byte(byte: u8) -> Literal {
    Literal::byte_character(byte)
}

fn pattern(ranges: &[(u8, u8)]) -> TokenStream {
    let patterns = ranges.iter().map(|&(first, last)| match (byte(first), byte(last)) {
        (only, _) if first == last => quote!(#only),
        (first, last) => quote!(#first..=#last),
    });
    quote!(#(#patterns)|*)
}
