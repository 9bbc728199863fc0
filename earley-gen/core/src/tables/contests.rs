//! Finds the tokens that the parser must check against its stack, because they may have won only among too many.

use super::Inputs;
use super::lexer::Hidden;
use crate::analysis::Lookahead;
use crate::grammar::{END, Id, TokenKind};
use crate::sets::{Pool, Set};
use earley_runtime::__private::NO_MATCH;

pub(super) struct Contests<'a> {
    inputs: Inputs<'a>,
    hidden: Vec<Hidden>,
    /// Each skip with a token or skip that it can hide, and that can stand where it does not apply.
    rivals: Vec<(u32, u32)>,
    /// The refined tokens that come after a skip which not every rule has.
    after_skips: Set,
    /// The tokens that may have hidden any other, or that come after a skip that may have.
    pub hiding: Set,
}

impl<'a> Contests<'a> {
    pub fn new(inputs: Inputs<'a>, sets: &mut Lookahead) -> Self {
        let Inputs { grammar, lexer, context, .. } = inputs;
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
        let rivals = rivals(inputs, &hidden, sets);
        let follows_skip = |&member: &u32| {
            member == NO_MATCH.0 || context.and_then(|it| it.get(member)).is_some_and(|it| it.class > 0)
        };
        let after_skips =
            sets.pool.of((0..inputs.token_kinds()).filter(|it| !rivals.is_empty() && follows_skip(it)));
        let hides = |&member: &u32| {
            let token = inputs.base(member).index();
            let hidden = hidden.get(token).filter(|_| token < grammar.token_count);
            hidden.is_some_and(|hidden| hidden.as_ref().is_none_or(|tokens| !tokens.is_empty()))
        };
        let hiding = sets.pool.of((0..inputs.token_kinds()).filter(hides));
        Self { inputs, hidden, rivals, after_skips, hiding: sets.pool.union([hiding, after_skips]) }
    }

    /// The tokens that need the check in a state whose lexer gets the set `allowed`, and that takes `shifted` at once.
    pub fn contested(&self, pool: &mut Pool, allowed: Set, shifted: Set) -> Set {
        let Inputs { grammar, context, .. } = self.inputs;
        let unsure = pool.difference(self.hiding, shifted);
        let is_allowed = |member| pool.contains(allowed, member);
        let competes = |token: &TokenKind| token.index() >= grammar.set_size() || is_allowed(token.0);
        let has_rivals = self.rivals.iter().any(|&(skip, other)| is_allowed(skip) && is_allowed(other));
        let mut contested = pool.members(unsure);
        contested.retain(|&member| {
            let token = self.inputs.base(member);
            let is_read = context.is_none_or(|it| it.refined.is_empty() || it.get(member).is_some());
            let can_come = member == NO_MATCH.0 || is_read && is_allowed(member);
            if has_rivals && pool.contains(self.after_skips, member) {
                // The end of the text and of a line come whether they are allowed or not.
                return can_come
                    || token == END
                    || grammar.layout.as_ref().is_some_and(|it| it.newline == token);
            }
            can_come && self.hidden[token.index()].as_ref().is_none_or(|it| it.iter().any(competes))
        });
        pool.of(contested)
    }
}

fn rivals(inputs: Inputs<'_>, hidden: &[Hidden], sets: &mut Lookahead) -> Vec<(u32, u32)> {
    let (Inputs { grammar, diagrams, context, .. }, mut rivals) = (inputs, Vec::new());
    let Some(context) = context.filter(|_| grammar.skip_sets.len() > 1 && !grammar.is_scannerless) else {
        return rivals;
    };
    for (set, others) in context.tokens_after_gaps(grammar, diagrams, sets).iter_mut().enumerate() {
        let skips = &grammar.skip_sets[set];
        skips.iter().for_each(|skip| others.push(skip.0));
        for skip in grammar.skip_ids().filter(|skip| !skips.contains(skip)) {
            let hides = |&&other: &&u32| {
                hidden[skip.index()].as_ref().is_none_or(|it| it.contains(&TokenKind(other)))
            };
            others.iter().filter(hides).for_each(|&other| rivals.push((skip.0, other)));
        }
    }
    rivals
}
