//! Runs Earley's recogniser on sets that never change and are stored once.
//!
//! A set names its origins by their contents, not by their positions in the text. So one id stands for all that can
//! follow a prefix, prefixes that are alike share it, and each step is worked out only once.

use super::GateStep;
use crate::base::ids::{AlternativeId, Id, NONE, RuleId, StateId, TokenKind};
use crate::base::lists::{ListId, Lists};
use crate::base::pair_map::PairMap;
use crate::earley::{Completion, Frontier};
use crate::tables::RuleTables;
use alloc::vec::Vec;

/// The items that took the last token of a prefix, as pairs of a state and an origin. The rest of the Earley set
/// follows from them.
pub(crate) type Kernel = ListId;

#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub state: StateId,
    pub origin: ListId,
}

/// The result of a query: the kernel after a step, or the set of all tokens that can come next.
#[derive(Clone, Copy)]
pub(crate) struct Next {
    pub list: ListId,
    /// The depth of the innermost rule that goes on with it. Any that are deeper have ended.
    pub level: u32,
    /// The origin of the rules that start with the token, or the empty list.
    pub(super) origin: ListId,
}

/// What can be asked of a kernel or, in the case of `Rule`, of an origin.
#[derive(Clone, Copy)]
pub(super) enum Query {
    Expected,
    Token(TokenKind, Completion),
    Rule(RuleId),
    End(AlternativeId),
}

impl Query {
    #[inline(always)]
    fn key(self) -> u32 {
        let (kind, id) = match self {
            Self::Token(token, Completion::All) => (0, token.0),
            Self::Token(token, Completion::Nodeless) => (1, token.0),
            Self::Expected => (2, 0),
            Self::Rule(rule) => (3, rule.0),
            Self::End(alternative) => (4, alternative.0),
        };
        kind << 29 | id
    }
}

#[derive(Default)]
struct Memo {
    /// What each query gave, with the query's key.
    results: Vec<(u32, Next)>,
    /// For each list, the indexes in `results` of its `Expected` query and of its first other one. Most lists get no
    /// more, and unlike a hash map this keeps recent lists close together in memory, however long the text is.
    first: Vec<[u32; 2]>,
    /// The same for further queries, by list and key.
    later: PairMap,
}

pub(crate) struct Recogniser<'g> {
    pub rules: &'g RuleTables,
    pub lists: Lists,
    pub steps: usize,
    pub(super) gates: Option<GateStep>,
    /// The set that was closed last.
    pub frontier: Frontier<()>,
    memo: Memo,
    /// The items of the kernel that is being made.
    pub(super) found: Vec<[u32; 2]>,
    pub(super) seen: PairMap,
    /// The waits of the origin that is being made.
    pub(super) waits: Vec<[u32; 3]>,
    /// The list that is about to be interned.
    pub(super) words: Vec<u32>,
}

impl<'g> Recogniser<'g> {
    pub fn new(rules: &'g RuleTables, gates: Option<GateStep>) -> Self {
        let (lists, memo, found, seen, waits, words) = Default::default();
        Self { rules, lists, steps: 0, gates, frontier: Frontier::new(()), memo, found, seen, waits, words }
    }

    pub fn start(&mut self, entry: u32) -> Kernel {
        let root = self.lists.intern(&[0, ListId::EMPTY.0]);
        self.lists.intern(&[self.rules.entry_state.at(entry), root.0])
    }

    /// The kernel from which any part of any sentence can be read.
    pub fn anywhere(&mut self) -> Kernel {
        let (rules, origin) = (self.rules, self.lists.next_id());
        for state in 0..rules.state_rule.len() as u32 {
            self.found.push([state, origin.0]);
            for (edge, rule) in rules.rule_edges(StateId(state)) {
                self.waits.push([rules.symbol(rule), rules.target(edge).0, origin.0]);
            }
        }
        self.write_origin(0, ListId::EMPTY);
        self.lists.intern(&self.words);
        self.kernel_of_found()
    }

    pub fn seeds(&self, kernel: Kernel) -> impl Iterator<Item = Item> {
        let pairs = self.lists.get(kernel).as_chunks().0;
        pairs.iter().map(|&[state, origin]| Item { state: StateId(state), origin: ListId(origin) })
    }

    pub fn bytes(&self) -> usize {
        let memo =
            size_of_val(&self.memo.results[..]) + size_of_val(&self.memo.first[..]) + self.memo.later.bytes();
        self.lists.bytes() + self.frontier.bytes() + memo
    }

    /// The kernel after `token`, if some sentence allows it.
    pub fn step(&mut self, kernel: Kernel, token: TokenKind) -> Option<Next> {
        self.query(kernel, Query::Token(token, Completion::All)).if_any()
    }

    /// The kernel after any one of `tokens`, as far as some sentence allows them.
    pub fn step_on_any(&mut self, kernel: Kernel, tokens: &[TokenKind]) -> Option<Kernel> {
        let mut union = None;
        for &token in tokens {
            let Some(next) = self.step(kernel, token) else { continue };
            union = Some(union.map_or(next.list, |other| self.either(other, next.list)));
        }
        union
    }

    /// Like [`step`](Self::step), but no node ends before the token except those that [`end_node`](Self::end_node) has
    /// ended.
    pub fn step_in_tree(&mut self, kernel: Kernel, token: TokenKind) -> Option<Next> {
        self.query(kernel, Query::Token(token, Completion::Nodeless)).if_any()
    }

    /// The kernel after a whole node of `rule`, where `first` is the step on its first token.
    pub fn step_over(&mut self, first: Next, rule: RuleId) -> Option<Kernel> {
        let origin = Some(first.origin).filter(|&origin| origin != ListId::EMPTY)?;
        Some(self.query(origin, Query::Rule(rule)).if_any()?.list)
    }

    /// Keeps only the readings in which a node of `alternative`, which holds a token, ends at `kernel`, before `next`.
    pub fn end_node(
        &mut self,
        mut kernel: Kernel,
        alternative: AlternativeId,
        next: TokenKind,
    ) -> Option<Kernel> {
        if self.rules.is_refined() {
            // A query has one operand, so the token goes into an odd word at the end of the kernel.
            self.words.clear();
            self.words.extend_from_slice(self.lists.get(kernel));
            self.words.push(next.0);
            kernel = self.lists.intern(&self.words);
        }
        Some(self.query(kernel, Query::End(alternative)).if_any()?.list)
    }

    /// Exactly the tokens that some sentence allows.
    pub fn expected(&mut self, kernel: Kernel) -> Next {
        self.query(kernel, Query::Expected)
    }

    /// The union of two kernels.
    pub fn either(&mut self, one: Kernel, other: Kernel) -> Kernel {
        for kernel in [one, other] {
            self.found.extend_from_slice(self.lists.get(kernel).as_chunks().0);
        }
        self.kernel_of_found()
    }

    #[inline(never)]
    fn query(&mut self, list: ListId, query: Query) -> Next {
        self.steps += 1;
        while self.memo.first.len() <= list.index() {
            self.memo.first.push([NONE; 2]);
        }
        let (key, new) = (query.key(), self.memo.results.len() as u32);
        let first = &mut self.memo.first[list.index()][usize::from(matches!(query, Query::Expected))];
        let index = match self.memo.results.get(*first as usize) {
            Some(&(first_key, result)) if first_key == key => return result,
            Some(_) => self.memo.later.get_or_insert((list.0, key), new),
            None => {
                *first = new;
                new
            }
        };
        if index == new {
            let result = self.compute(list, query);
            self.memo.results.push((key, result));
        }
        self.memo.results[index as usize].1
    }
}

impl Next {
    fn if_any(self) -> Option<Self> {
        (self.list != ListId::EMPTY).then_some(self)
    }
}
