//! Finds the tokens that the parser must check against its stack, because they may have won only among too many.

use super::lexer::{Automaton, Hidden};
use crate::analysis::Lookahead;
use crate::context::Context;
use crate::diagram::Diagrams;
use crate::grammar::{END, Grammar, Id, TokenKind};
use crate::sets::{Pool, Set};
use earley_runtime::__private::NO_MATCH;

pub(super) struct Contests<'a> {
    grammar: &'a Grammar,
    context: Option<&'a Context>,
    hidden: Vec<Hidden>,
    /// Each skip with a token or skip that it can hide, and that can stand where it does not apply.
    rivals: Vec<[u32; 2]>,
    /// The refined tokens that come after a skip which not every rule has.
    after_skips: Set,
    /// The tokens that may have hidden any other, or that come after a skip that may have.
    pub hiding: Set,
}

impl<'a> Contests<'a> {
    pub fn new(
        grammar: &'a Grammar,
        diagrams: &Diagrams,
        lexer: &Automaton,
        context: Option<&'a Context>,
        sets: &mut Lookahead,
    ) -> Self {
        let mut hidden = match grammar.standalone {
            _ if grammar.is_scannerless => Vec::new(),
            // Only one token matches at each position.
            Some(_) => vec![Some(Vec::new()); grammar.tokens.len()],
            None => lexer.hidden_by_each(grammar),
        };
        hidden
            .iter_mut()
            .flatten()
            .for_each(|it| it.retain(|other| !grammar.tokens[other.index()].is_only_in_guards));
        // An opener that is never closed leaves no match, though without it another token may have one.
        if hidden.len() > NO_MATCH.index()
            && grammar.tokens[..grammar.token_count].iter().any(|token| token.closer.is_some())
        {
            hidden[NO_MATCH.index()] = None;
        }
        let mut contests = Self {
            grammar,
            context,
            hidden,
            rivals: Vec::new(),
            after_skips: Set::EMPTY,
            hiding: Set::EMPTY,
        };
        let members = 0..context.map_or(grammar.token_count, Context::set_size) as u32;
        if let Some(context) = context.filter(|_| grammar.skip_sets.len() > 1 && !grammar.is_scannerless) {
            contests.find_rivals(diagrams, context, sets);
            let follows_skip =
                |&member: &u32| member == NO_MATCH.0 || context.get(member).is_some_and(|it| it.class > 0);
            contests.after_skips =
                sets.pool.of(members.clone().filter(follows_skip).filter(|_| !contests.rivals.is_empty()));
        }
        let hides = |&member: &u32| {
            let token = contests.base(member).index();
            let hidden = contests.hidden.get(token).filter(|_| token < grammar.token_count);
            hidden.is_some_and(|hidden| hidden.as_ref().is_none_or(|tokens| !tokens.is_empty()))
        };
        let hiding = sets.pool.of(members.filter(hides));
        contests.hiding = sets.pool.union([hiding, contests.after_skips]);
        contests
    }

    fn base(&self, member: u32) -> TokenKind {
        self.context.map_or(TokenKind(member), |context| context.base(member))
    }

    fn find_rivals(&mut self, diagrams: &Diagrams, context: &Context, sets: &mut Lookahead) {
        let grammar = self.grammar;
        for (skips, tokens) in
            grammar.skip_sets.iter().zip(context.tokens_after_gaps(grammar, diagrams, sets))
        {
            let others = crate::sets::distinct(tokens.into_iter().chain(skips.iter().copied()).collect());
            for skip in
                (grammar.token_count..grammar.tokens.len()).filter(|&it| !skips.contains(&TokenKind::new(it)))
            {
                let is_hidden =
                    |other: &&TokenKind| self.hidden[skip].as_ref().is_none_or(|it| it.contains(other));
                self.rivals.extend(others.iter().filter(is_hidden).map(|other| [skip as u32, other.0]));
            }
        }
    }

    /// The tokens that need the check in a state whose lexer gets the set `allowed`, and that takes `shifted` at once.
    pub fn contested(&self, pool: &mut Pool, allowed: Set, shifted: Set) -> Set {
        let unsure = pool.difference(self.hiding, shifted);
        let competes =
            |token: usize| token >= self.grammar.set_size() || pool.contains(allowed, token as u32);
        let has_rivals = self.rivals.iter().any(|pair| pair.iter().all(|&it| pool.contains(allowed, it)));
        let is_contested = |&member: &u32| {
            let hidden = self.hidden[self.base(member).index()].as_ref();
            let is_read = self.context.is_none_or(|it| it.refined.is_empty() || it.get(member).is_some());
            let follows_rival = has_rivals && pool.contains(self.after_skips, member);
            // The end of the text and of a line come whether they are allowed or not.
            let comes_anyway = || {
                let token = self.base(member);
                token == END || self.grammar.layout.as_ref().is_some_and(|layout| layout.newline == token)
            };
            follows_rival && comes_anyway()
                || (member == NO_MATCH.0 || is_read && pool.contains(allowed, member))
                    && (follows_rival
                        || hidden.is_none_or(|hidden| hidden.iter().any(|other| competes(other.index()))))
        };
        let contested: Vec<u32> = pool.members(unsure).into_iter().filter(is_contested).collect();
        pool.of(contested)
    }
}
