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
    rivals: Vec<(u32, u32)>,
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
        for tokens in hidden.iter_mut().filter_map(Option::as_mut) {
            tokens.retain(|&other| !grammar.token(other).is_only_in_guards);
        }
        // An opener that is never closed leaves no match, though without it another token may have one.
        if hidden.len() > NO_MATCH.index()
            && grammar.tokens[..grammar.token_count].iter().any(|token| token.closer.is_some())
        {
            hidden[NO_MATCH.index()] = None;
        }
        let (rivals, after_skips, hiding) = (Vec::new(), Set::EMPTY, Set::EMPTY);
        let mut contests = Self { grammar, context, hidden, rivals, after_skips, hiding };
        if let Some(context) = context.filter(|_| grammar.skip_sets.len() > 1 && !grammar.is_scannerless) {
            contests.find_rivals(diagrams, context, sets);
        }
        let (mut after_skips, mut hiding) = (Vec::new(), Vec::new());
        for member in 0..context.map_or(grammar.token_count, Context::set_size) as u32 {
            let has_gap = || context.and_then(|it| it.get(member)).is_some_and(|it| it.class > 0);
            if !contests.rivals.is_empty() && (member == NO_MATCH.0 || has_gap()) {
                after_skips.push(member);
            }
            let token = contests.base(member).index();
            let hidden = contests.hidden.get(token).filter(|_| token < grammar.token_count);
            if hidden.is_some_and(|hidden| hidden.as_ref().is_none_or(|tokens| !tokens.is_empty())) {
                hiding.push(member);
            }
        }
        contests.after_skips = sets.pool.of(after_skips);
        let hiding = sets.pool.of(hiding);
        contests.hiding = sets.pool.union([hiding, contests.after_skips]);
        contests
    }

    pub fn base(&self, member: u32) -> TokenKind {
        self.context.map_or(TokenKind(member), |context| context.base(member))
    }

    fn find_rivals(&mut self, diagrams: &Diagrams, context: &Context, sets: &mut Lookahead) {
        let grammar = self.grammar;
        for (set, others) in context.tokens_after_gaps(grammar, diagrams, sets).iter_mut().enumerate() {
            let skips = &grammar.skip_sets[set];
            skips.iter().for_each(|skip| others.push(skip.0));
            for skip in grammar.skip_ids().filter(|skip| !skips.contains(skip)) {
                for &other in &*others {
                    if self.hidden[skip.index()].as_ref().is_none_or(|it| it.contains(&TokenKind(other))) {
                        self.rivals.push((skip.0, other));
                    }
                }
            }
        }
    }

    /// The tokens that need the check in a state whose lexer gets the set `allowed`, and that takes `shifted` at once.
    pub fn contested(&self, pool: &mut Pool, allowed: Set, shifted: Set) -> Set {
        let unsure = pool.difference(self.hiding, shifted);
        let competes =
            |token: usize| token >= self.grammar.set_size() || pool.contains(allowed, token as u32);
        let has_rivals = self
            .rivals
            .iter()
            .any(|&(skip, other)| pool.contains(allowed, skip) && pool.contains(allowed, other));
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
        let mut contested = pool.members(unsure);
        contested.retain(is_contested);
        pool.of(contested)
    }
}
