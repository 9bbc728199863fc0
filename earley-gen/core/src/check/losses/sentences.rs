//! Short sentences that hold some tokens in a row, in ever wider surroundings.

use super::Budget;
use super::contest::Suspect;
use super::rivals::Rivals;
use crate::check::shortest::{Shortest, capped};
use crate::diagram::{Diagrams, Edge, StateId};
use crate::grammar::{END, Id, RuleId, Symbol, TokenKind};
use crate::sets::Set;
use crate::stages::Stages;
use earley_runtime::__private::Agenda;
use std::collections::{HashSet, VecDeque};

/// No sentence is longer, in tokens.
const LONGEST: u32 = 100;
/// Nor does it take more moves to reach the outermost rule around the wanted tokens.
const MOST_MOVES: usize = 500;
const STEPS_PER_SEARCH: usize = 4_000;

pub(super) struct Sentence {
    pub entry: u32,
    pub words: Vec<Word>,
    /// Where the wanted tokens start among the words, and the state after the first of them.
    pub at: usize,
    pub after: StateId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Word {
    pub token: TokenKind,
    /// The rule between whose children the gap before it lies, and that rule's set of skips.
    pub owner: RuleId,
    pub skips: u32,
}

pub(super) struct Sentences<'a> {
    pub rivals: &'a Rivals<'a>,
    written: &'a Diagrams,
    shortest: Shortest<'a>,
    /// For each state, the shortest sentence through it, by the state and the move that lead there.
    ways: Agenda<(StateId, Move<'a>)>,
    /// For each token and for each rule, the edges that take it.
    token_uses: Vec<Vec<Use<'a>>>,
    rule_uses: Vec<Vec<Use<'a>>>,
}

/// An edge, and the state that it leaves.
type Use<'a> = (StateId, &'a Edge);

/// A step of a leftmost derivation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Move<'a> {
    /// Takes the child, with its shortest text.
    Pass(&'a Edge),
    Enter(&'a Edge),
    /// Ends the rule, with its shortest text.
    Leave,
}

/// A derivation that starts at the first wanted token, and so far knows only some of the rules around it.
#[derive(Clone, Copy)]
struct Partial<'a> {
    /// The one that it goes on from, and how.
    before: Option<usize>,
    step: Move<'a>,
    /// If the step leaves the outermost rule, or is the first: the use by which it does.
    widened: Option<Use<'a>>,
    state: StateId,
    /// Unless the rule of `state` is the outermost: the edge that entered it, and the derivation before that.
    caller: Option<(&'a Edge, usize)>,
    outermost: RuleId,
    matched: usize,
}

impl<'a> Sentences<'a> {
    pub fn new(rivals: &'a Rivals<'a>) -> Self {
        let (grammar, written) = (rivals.samples.stages.grammar, rivals.samples.stages.written);
        let shortest = Shortest::new(written);
        let mut ways =
            Agenda::new(written.states.len(), written.entries.iter().map(|&it| written.start(it).0));
        let (mut token_uses, mut rule_uses) =
            (vec![Vec::new(); grammar.token_count], vec![Vec::new(); written.rules.len()]);
        while let Some((state, length)) = ways.settle() {
            let state = StateId(state);
            for edge in &written.state(state).edges {
                let further = length + u64::from(shortest.of(edge.symbol));
                ways.offer(edge.target.0, further, (state, Move::Pass(edge)));
                match edge.symbol {
                    Symbol::Token(token) => token_uses[token.index()].push((state, edge)),
                    Symbol::Rule(rule) => {
                        let length = length + u64::from(shortest.rest(edge.target));
                        ways.offer(written.start(rule).0, length, (state, Move::Enter(edge)));
                        rule_uses[rule.index()].push((state, edge));
                    }
                }
            }
        }
        Self { rivals, written, shortest, ways, token_uses, rule_uses }
    }

    /// Shows `visit` different sentences with the suspect's tokens, for as long as it asks for more. Those in which the
    /// rival is likely to compete come first.
    pub fn around(&self, suspect: &Suspect, budget: &Budget, visit: &mut dyn FnMut(&Sentence) -> bool) {
        let rival = suspect.rival;
        let sets = self.rivals.samples.stages.sets;
        let has = |set: Set, token: TokenKind| {
            !self.rivals.samples.is_skip(token) && sets.pool.contains(set, token.0)
        };
        let (mut all, mut pending) = (Vec::<Partial<'a>>::new(), VecDeque::new());
        let widen = |pending: &mut VecDeque<_>, uses: &[Use<'a>], before: Option<usize>, matched: usize| {
            let mut likely = Vec::new();
            for &(source, edge) in uses.iter().take(STEPS_PER_SEARCH) {
                let step = if before.is_some() { Move::Leave } else { Move::Pass(edge) };
                let (state, outermost) = (edge.target, self.written.state(source).rule);
                let widened = Some((source, edge));
                let partial = Partial { before, step, widened, state, caller: None, outermost, matched };
                if has(sets.first[source.index()], rival)
                    || before.is_some() && has(sets.first[state.index()], rival)
                {
                    likely.push(partial);
                } else {
                    pending.push_back(partial);
                }
            }
            likely.iter().rev().for_each(|&partial| pending.push_front(partial));
            budget.spend(uses.len() / 4);
        };
        widen(&mut pending, &self.token_uses[suspect.victim().index()], None, 1);
        let (mut seen, mut shown, own) = (HashSet::new(), HashSet::new(), Budget::new(STEPS_PER_SEARCH));
        while let Some(partial) = pending.pop_front().filter(|_| own.spend(1) && budget.spend(1)) {
            let Partial { state, caller, outermost, matched, widened, .. } = partial;
            let next = suspect.pieces.get(matched).map(|piece| piece.token);
            if next.is_some_and(|next| !has(sets.next[state.index()], next)) {
                continue;
            }
            let is_new = seen.insert((state, matched, caller.is_some(), widened.map(|(source, _)| source)));
            let index = all.len();
            all.push(partial);
            let Some(next) = next else {
                let sentence = self.write(&all, index);
                let cost = sentence.as_ref().map_or(LONGEST as usize, |sentence| sentence.words.len());
                own.spend(cost);
                budget.spend(cost);
                if let Some(sentence) = sentence.filter(|it| shown.insert((it.at, it.words.clone())))
                    && !visit(&sentence)
                {
                    return;
                }
                if is_new {
                    widen(&mut pending, &self.rule_uses[outermost.index()], Some(index), matched);
                }
                continue;
            };
            if !is_new {
                continue;
            }
            let onward = |step, state| Partial { before: Some(index), step, widened: None, state, ..partial };
            match caller {
                _ if self.written.state(state).accepts.is_empty() => {}
                Some((edge, before)) => {
                    let caller = all[before].caller;
                    pending.push_front(Partial { caller, ..onward(Move::Leave, edge.target) });
                }
                None => widen(&mut pending, &self.rule_uses[outermost.index()], Some(index), matched),
            }
            for edge in &self.written.state(state).edges {
                let passed = onward(Move::Pass(edge), edge.target);
                match edge.symbol {
                    Symbol::Token(token) if token == next => {
                        pending.push_front(Partial { matched: matched + 1, ..passed })
                    }
                    Symbol::Token(_) => {}
                    Symbol::Rule(rule) => {
                        if self.shortest.of(edge.symbol) == 0 {
                            pending.push_front(passed);
                        }
                        if has(sets.first_of(rule), next) {
                            let entered = onward(Move::Enter(edge), self.written.start(rule));
                            pending.push_front(Partial { caller: Some((edge, index)), ..entered });
                        }
                    }
                }
            }
        }
    }

    /// The last moves on the way to `state`, as long as they are `wanted`, and the state before them. The last is first.
    fn way_back(&self, mut state: StateId, wanted: fn(usize, Move<'_>) -> bool) -> (Vec<Move<'a>>, StateId) {
        let mut moves = Vec::new();
        while let Some((earlier, step)) = self.ways.steps[state.index()]
            && wanted(moves.len(), step)
        {
            moves.push(step);
            state = earlier;
        }
        (moves, state)
    }

    /// Completes the derivation that ends with `all[last]`, unless that is too long.
    fn write(&self, all: &[Partial<'a>], last: usize) -> Option<Sentence> {
        // The derivation from its last step back, and so its uses from the outermost in.
        let (mut chain, mut uses, mut next) = (Vec::new(), Vec::new(), Some(last));
        while let Some(index) = next {
            chain.push(index);
            uses.extend(all[index].widened);
            next = all[index].before;
        }
        let (&(outermost, _), &(_, first)) = (uses.first()?, uses.last()?);
        if capped(self.ways.costs[outermost.index()]) > LONGEST {
            return None;
        }
        let (mut way, root) = self.way_back(outermost, |count, _| count < MOST_MOVES);
        // If the way was cut short, it starts at no entry point.
        let entry = self.written.entries.iter().position(|&entry| self.written.start(entry) == root)?;
        let mut writer = Writer { sentences: self, open: Vec::new(), words: Vec::new() };
        writer.enter(self.written.state(root).rule);
        for (index, &(source, _)) in uses.iter().enumerate() {
            if index > 0 {
                writer.apply(Move::Enter(uses[index - 1].1))?;
                way = self.way_back(source, |_, step| matches!(step, Move::Pass(_))).0;
            }
            way.iter().rev().try_for_each(|&step| writer.apply(step))?;
        }
        let at = writer.words.len();
        // Once all the tokens are there, a rule is widened with others still open in it. Those end by themselves.
        let mut matched = 0;
        while let Some(index) = chain.pop() {
            if matched < all[last].matched {
                writer.apply(all[index].step)?;
            }
            matched = all[index].matched;
        }
        while !writer.open.is_empty() {
            writer.apply(Move::Leave)?;
        }
        Some(Sentence { entry: entry as u32, words: writer.words, at, after: first.target })
    }
}

/// Follows a derivation, and notes the skips that apply before each token.
struct Writer<'s, 'a> {
    sentences: &'s Sentences<'a>,
    open: Vec<OpenRule>,
    words: Vec<Word>,
}

struct OpenRule {
    rule: RuleId,
    skips: u32,
    state: StateId,
    /// How many words come before it.
    start: usize,
}

impl Writer<'_, '_> {
    /// Fails if the sentence gets too long.
    fn apply(&mut self, step: Move<'_>) -> Option<()> {
        let depth = match step {
            Move::Enter(edge) => return self.take(edge),
            Move::Pass(edge) => Some(self.open.len()).filter(|_| self.take(edge).is_some())?,
            Move::Leave => self.open.len() - 1,
        };
        while self.open.len() > depth {
            match self.sentences.shortest.first_edge(self.open.last()?.state) {
                Some(edge) => self.take(edge)?,
                None => _ = self.open.pop(),
            }
        }
        Some(())
    }

    fn take(&mut self, edge: &Edge) -> Option<()> {
        self.open.last_mut()?.state = edge.target;
        match edge.symbol {
            Symbol::Token(END) => {}
            Symbol::Token(token) => {
                let owner = self.open.iter().rfind(|it| it.start < self.words.len()).or(self.open.first())?;
                self.words.push(Word { token, owner: owner.rule, skips: owner.skips });
            }
            Symbol::Rule(rule) => self.enter(rule),
        }
        (self.words.len() <= LONGEST as usize).then_some(())
    }

    fn enter(&mut self, diagram: RuleId) {
        let Stages { grammar, written, .. } = self.sentences.rivals.samples.stages;
        let (rule, inherited) = (written.written(diagram), self.open.last().map_or(0, |parent| parent.skips));
        let skips = grammar.rule(rule).skips.unwrap_or(inherited);
        self.open.push(OpenRule { rule, skips, state: written.start(diagram), start: self.words.len() });
    }
}
