//! Runs Earley's recogniser on sets that never change and are stored once.
//!
//! A set names its origins by their contents, not by their positions in the text. So one id stands for all that can
//! follow a prefix, prefixes that are alike share it, and each step is worked out only once.

use crate::base::bits;
use crate::base::ids::{AlternativeId, END, Id, NONE, RuleId, StateId, TokenKind};
use crate::base::lists::{ListId, Lists};
use crate::base::pair_map::PairMap;
use crate::earley::{self, Completion, Context, Frontier, Lookahead, SetId, Sets, predict};
use crate::forest::Link;
use crate::tables::{RuleTables, rule_flags};
use alloc::{collections::BinaryHeap, vec::Vec};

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
    origin: ListId,
}

/// What can be asked of a kernel or, in the case of `Rule`, of an origin.
#[derive(Clone, Copy)]
enum Query {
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
    gates: Option<GateStep>,
    /// The set that was closed last.
    pub frontier: Frontier<()>,
    memo: Memo,
    /// The items of the kernel that is being made.
    found: Vec<[u32; 2]>,
    seen: PairMap,
    waits: Vec<[u32; 3]>,
    words: Vec<u32>,
}

/// What a recogniser does about gates. It is reached through a pointer, so that only a grammar with gates links it.
#[derive(Clone, Copy, Debug)]
pub struct GateStep(fn(&mut Recogniser<'_>, Kernel));

impl GateStep {
    pub(crate) const LINKED: Self = Self(|recogniser, kernel| recogniser.drop_gated_tokens(kernel));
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
        self.spell_origin(0, ListId::EMPTY);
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

    /// All items at `kernel`.
    pub fn items(&mut self, kernel: Kernel) -> &[earley::Item] {
        self.close(kernel, Lookahead::Any, END, Completion::All);
        &self.frontier.items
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

    #[inline(never)]
    fn compute(&mut self, list: ListId, query: Query) -> Next {
        let rules = self.rules;
        match query {
            Query::Expected => self.first_tokens(list),
            Query::Token(token, completion) => self.scan(list, token, completion),
            Query::Rule(rule) => {
                find_waiters(rules, &self.lists, SetId(list.0), rules.symbol(rule), &mut self.found);
                Next::of(self.kernel_of_found())
            }
            Query::End(alternative) => {
                let next =
                    self.lists.get(list).as_chunks::<2>().1.first().map_or(END, |&token| TokenKind(token));
                self.close(list, Lookahead::Any, next, Completion::Nodeless);
                for item in &self.frontier.items {
                    let rule = rules.rule_of(item.state);
                    if !rules.is(rule, rule_flags::SELECTOR)
                        && rules.accepted_before(item.state, next).any(|it| it == alternative)
                    {
                        find_waiters(rules, &self.lists, item.origin, rules.symbol(rule), &mut self.found);
                    }
                }
                Next::of(self.kernel_of_found())
            }
        }
    }

    #[inline(never)]
    fn close(&mut self, kernel: Kernel, lookahead: Lookahead<'_>, next: TokenKind, completion: Completion) {
        let context =
            Context { rules: self.rules, sets: &self.lists, position: 0, lookahead, next, completion };
        let (seeds, steps) = (self.lists.get(kernel).as_chunks().0, self.frontier.effort.steps);
        let seed = |&[state, origin]: &[u32; 2]| (StateId(state), SetId(origin), Link::no_children());
        self.frontier.close(&context, seeds.iter().map(seed));
        self.steps += self.frontier.effort.steps - steps;
    }

    fn first_tokens(&mut self, kernel: Kernel) -> Next {
        self.close(kernel, Lookahead::Any, END, Completion::All);
        let (rules, mut level) = (self.rules, 0);
        for item in self.frontier.items.iter().filter(|item| rules.state_is_tail.at(item.state) == 0) {
            level = level.max(self.lists.depth(ListId(item.origin.0)));
        }
        self.words.resize(rules.token_width as usize, 0);
        self.frontier.expected(rules, &mut self.words);
        if let Some(GateStep(drop_gated_tokens)) = self.gates.filter(|_| rules.is_refined()) {
            drop_gated_tokens(self, kernel);
        }
        Next { level, ..Next::of(self.lists.intern(&self.words)) }
    }

    /// Takes the refined tokens out of `words` that some gate keeps from `kernel`. The set is built once for all tokens
    /// that pass the same gates on the way.
    #[cold]
    fn drop_gated_tokens(&mut self, kernel: Kernel) {
        let (rules, mut unsure) = (self.rules, self.words.clone());
        let (mut alike, mut taken) = (unsure.clone(), unsure.clone());
        (0..rules.token_count).for_each(|token| bits::remove(&mut unsure, token));
        while let Some(token) = { bits::members(&unsure).next() } {
            self.close(kernel, Lookahead::Any, TokenKind(token), Completion::All);
            alike.copy_from_slice(&unsure);
            for item in &self.frontier.items {
                let accepts = &rules.accept_gate[rules.accept_lists.range(item.state)];
                for &gate in accepts.iter().chain(&rules.edge_empty_gate[rules.edges(item.state)]) {
                    let flip = if rules.set_has(gate, TokenKind(token)) { 0 } else { u32::MAX };
                    alike
                        .iter_mut()
                        .zip(rules.token_set(gate))
                        .for_each(|(alike, gate)| *alike &= gate ^ flip);
                }
            }
            self.frontier.expected(rules, &mut taken);
            bits::subtract(&mut unsure, &alike);
            bits::subtract(&mut alike, &taken);
            bits::subtract(&mut self.words, &alike);
        }
    }

    fn scan(&mut self, kernel: Kernel, token: TokenKind, completion: Completion) -> Next {
        self.close(kernel, Lookahead::Token(token), token, completion);
        let (rules, mut level, mut origin, symbol) = (self.rules, 0, ListId::EMPTY, self.rules.base(token).0);
        for wait in &self.frontier.waits {
            level = level.max(self.lists.depth(ListId(wait.origin.0)));
            let target = rules.target(wait.edge).0;
            if wait.symbol == symbol {
                self.found.push([target, wait.origin.0]);
            } else {
                self.waits.push([wait.symbol, target, wait.origin.0]);
            }
        }
        if !self.waits.is_empty() {
            origin = self.origin_of_waits(level + 1, token);
            find_waiters(rules, &self.lists, SetId(origin.0), symbol, &mut self.found);
        }
        Next { list: self.kernel_of_found(), level, origin }
    }

    /// Interns the set that `waits` make. It holds only what can take the token, so it forgets whatever has ended
    /// before.
    fn origin_of_waits(&mut self, depth: u32, token: TokenKind) -> ListId {
        self.words.clear();
        self.words.resize(self.rules.rule_width as usize, 0);
        predict(self.rules, &self.frontier.waits, token, &mut self.words);
        let predicted = self.lists.intern(&self.words);
        self.spell_origin(depth, predicted);
        // Where a rule can both go on and start again, as in `(WORD+)*`, the two readings have the same future. Only
        // their depths would keep them apart, and each token would add an item.
        let mut open = self.frontier.waits.iter().map(|wait| ListId(wait.origin.0));
        let twin = open.find(|&origin| self.lists.get(origin)[1..] == self.words[1..]);
        twin.unwrap_or_else(|| self.lists.intern(&self.words))
    }

    /// Writes an origin with these `waits` into `words`, and leaves `waits` empty.
    fn spell_origin(&mut self, depth: u32, predicted: ListId) {
        if self.waits.len() > Lists::SHORT {
            // Every parser links this, and a heap is a tenth of the code of a slice's sort.
            self.waits = BinaryHeap::from(core::mem::take(&mut self.waits)).into_sorted_vec();
        }
        self.words.clear();
        self.words.extend_from_slice(&[depth, predicted.0]);
        self.words.extend_from_slice(self.waits.as_flattened());
        self.waits.clear();
    }

    /// Interns the items in `found`, and leaves that empty.
    fn kernel_of_found(&mut self) -> Kernel {
        if self.found.len() > 1 {
            self.seen.clear();
            self.found.retain(|&[state, origin]| self.seen.add((state, origin)));
        }
        let kernel = self.lists.intern(self.found.as_flattened());
        self.found.clear();
        kernel
    }
}

impl Next {
    fn of(list: ListId) -> Self {
        Self { list, level: 0, origin: ListId::EMPTY }
    }

    fn if_any(self) -> Option<Self> {
        (self.list != ListId::EMPTY).then_some(self)
    }
}

fn find_waiters(rules: &RuleTables, lists: &Lists, origin: SetId, symbol: u32, found: &mut Vec<[u32; 2]>) {
    lists.visit_waiters(rules, origin, symbol, &mut |waiter| found.push([waiter.target.0, waiter.origin.0]));
}
