//! What Bison makes of a text, by the textbook: the item sets of canonical LR(1), merged for LALR(1).

use earley_tests::random::yacc::{Symbol, Yacc, letter};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

const END: Symbol = Symbol::Token(usize::MAX);
/// A parse is given up after this many steps, since a cyclic grammar can make it loop.
const MAX_STEPS: usize = 500;

/// A production, how many of its symbols have been read, and a lookahead.
type Item = (usize, usize, Symbol);

#[derive(Default)]
struct Production {
    rule: usize,
    symbols: Vec<Symbol>,
    precedence: Option<usize>,
    dprec: usize,
    is_action: bool,
}

#[derive(Clone)]
enum Tree {
    Token(usize),
    Node(usize, Rc<[Tree]>),
}

pub struct Bison<'y> {
    yacc: &'y Yacc,
    /// The first is that of the whole text.
    productions: Vec<Production>,
    states: Vec<BTreeSet<Item>>,
    edges: BTreeMap<(usize, Symbol), usize>,
}

impl<'y> Bison<'y> {
    pub fn new(yacc: &'y Yacc) -> Self {
        let whole =
            Production { rule: usize::MAX, symbols: vec![Symbol::Rule(0), END], ..Default::default() };
        let mut bison = Self { yacc, productions: vec![whole], states: Vec::new(), edges: BTreeMap::new() };
        for written in &yacc.productions {
            let mut symbols = written.symbols.clone();
            let last = match symbols.iter().rfind(|it| matches!(it, Symbol::Token(_) | Symbol::Error)) {
                Some(&Symbol::Token(token)) if yacc.has_default_prec => Some(token),
                _ => None,
            };
            for action in symbols.iter_mut().filter(|it| **it == Symbol::Action) {
                let rule = 100 + bison.productions.len();
                bison.productions.push(Production { rule, is_action: true, ..Default::default() });
                *action = Symbol::Rule(rule);
            }
            let precedence = written.prec.or(last).and_then(|token| bison.level(Symbol::Token(token)));
            let (rule, dprec) = (written.rule, written.dprec);
            bison.productions.push(Production { rule, symbols, precedence, dprec, is_action: false });
        }
        bison.build();
        bison
    }

    fn level(&self, symbol: Symbol) -> Option<usize> {
        self.yacc.levels.iter().position(|(_, tokens)| tokens.iter().any(|&it| Symbol::Token(it) == symbol))
    }

    fn build(&mut self) {
        let firsts = self.firsts();
        self.states.push(self.closure(&firsts, [(0, 0, END)].into()));
        let mut pending = vec![0];
        while let Some(state) = pending.pop() {
            let mut kernels = BTreeMap::<Symbol, BTreeSet<Item>>::new();
            for &(production, dot, next) in &self.states[state] {
                if let Some(&symbol) = self.productions[production].symbols.get(dot) {
                    kernels.entry(symbol).or_default().insert((production, dot + 1, next));
                }
            }
            for (symbol, kernel) in kernels {
                let items = self.closure(&firsts, kernel);
                let core =
                    |items: &BTreeSet<Item>| items.iter().map(|it| (it.0, it.1)).collect::<BTreeSet<_>>();
                let is_same =
                    |it: &BTreeSet<Item>| *it == items || !self.yacc.is_lr1 && core(it) == core(&items);
                let target = self.states.iter().position(is_same).unwrap_or(self.states.len());
                self.states.resize(self.states.len().max(target + 1), BTreeSet::new());
                if !items.is_subset(&self.states[target]) {
                    self.states[target].extend(items);
                    pending.push(target);
                }
                self.edges.insert((state, symbol), target);
            }
        }
    }

    /// Each rule with each token that it can start with, or with `None` if it can be empty.
    fn firsts(&self) -> BTreeSet<(usize, Option<Symbol>)> {
        let mut firsts = BTreeSet::new();
        loop {
            let of = |it: &Production| {
                first(&firsts, &it.symbols).into_iter().map(|token| (it.rule, token)).collect()
            };
            let more = self.productions.iter().flat_map(|it| -> Vec<_> { of(it) }).collect();
            if std::mem::replace(&mut firsts, more) == firsts {
                return firsts;
            }
        }
    }

    fn closure(
        &self,
        firsts: &BTreeSet<(usize, Option<Symbol>)>,
        mut items: BTreeSet<Item>,
    ) -> BTreeSet<Item> {
        let mut pending = Vec::from_iter(items.clone());
        while let Some((production, dot, next)) = pending.pop() {
            let [Symbol::Rule(rule), ref rest @ ..] = self.productions[production].symbols[dot..] else {
                continue;
            };
            for token in first(firsts, rest) {
                let own = (0..self.productions.len()).filter(|&it| self.productions[it].rule == rule);
                pending
                    .extend(own.map(|it| (it, 0, token.unwrap_or(next))).filter(|&item| items.insert(item)));
            }
        }
        items
    }

    /// The state to shift to, and the productions to reduce by.
    fn actions(&self, state: usize, token: Symbol) -> (Option<usize>, Vec<usize>) {
        let (mut shift, mut reductions) = (self.edges.get(&(state, token)).copied(), Vec::new());
        let ends = |it: &&Item| it.2 == token && it.1 == self.productions[it.0].symbols.len();
        for &(production, ..) in self.states[state].iter().filter(ends) {
            match self.productions[production].precedence.zip(self.level(token)).filter(|_| shift.is_some()) {
                Some((own, other)) if own < other => continue,
                Some((own, other)) if own > other => shift = None,
                Some((level, _)) => match self.yacc.levels[level].0 {
                    "left" => shift = None,
                    "right" => continue,
                    "nonassoc" => return (None, Vec::new()),
                    _ => {}
                },
                None => {}
            }
            reductions.push(production);
        }
        if !self.yacc.is_glr {
            reductions.truncate(usize::from(shift.is_none()));
        }
        (shift, reductions)
    }

    /// The tree as `Tree` displays it, if Bison accepts the text.
    pub fn parse(&self, text: &str) -> Option<String> {
        let tokens: Vec<usize> = text.bytes().map(|byte| usize::from(byte - b'a')).collect();
        let (mut stacks, mut trees) = (vec![(vec![0], Vec::new(), 0)], Vec::new());
        for _ in 0..MAX_STEPS {
            let Some((states, nodes, at)) = stacks.pop() else {
                return self.merge(&trees.iter().collect::<Vec<_>>());
            };
            let (shift, reductions) =
                self.actions(states[states.len() - 1], tokens.get(at).map_or(END, |&it| Symbol::Token(it)));
            for index in reductions {
                let (mut states, mut nodes, production) =
                    (states.clone(), nodes.clone(), &self.productions[index]);
                let children = nodes.split_off(nodes.len() - production.symbols.len());
                states.truncate(nodes.len() + 1);
                states.push(self.edges[&(states[nodes.len()], Symbol::Rule(production.rule))]);
                nodes.push(Tree::Node(index, children.into()));
                stacks.push((states, nodes, at));
            }
            match (shift, tokens.get(at)) {
                (None, _) => {}
                (Some(_), None) => trees.extend(nodes),
                (Some(next), Some(&token)) => stacks.push((
                    [states, vec![next]].concat(),
                    [nodes, vec![Tree::Token(token)]].concat(),
                    at + 1,
                )),
            }
            // Only a loop makes a stack so deep.
            if stacks.last().is_some_and(|(states, _, at)| states.len() > 12 * (at + 1)) {
                return None;
            }
        }
        None
    }

    /// Of these readings of one symbol, the one that `%dprec` picks, unless it leaves a doubt.
    fn merge(&self, trees: &[&Tree]) -> Option<String> {
        let mut nodes = Vec::new();
        for tree in trees {
            match tree {
                Tree::Token(token) => return Some(format!(" \"{}\"", letter(*token))),
                Tree::Node(index, children) => nodes.push((*index, children)),
            }
        }
        let dprec = |index: usize| self.productions[index].dprec;
        let &(best, children) = nodes.iter().max_by_key(|(index, _)| dprec(*index))?;
        nodes.retain(|&(index, _)| dprec(index) == dprec(best) || dprec(index) == 0);
        let lengths = |children: &[Tree]| children.iter().map(Tree::len).collect::<Vec<_>>();
        if nodes.iter().any(|&(index, others)| index != best || lengths(others) != lengths(children)) {
            return None;
        }
        let child = |index: usize| {
            self.merge(&nodes.iter().map(|(_, children)| &children[index]).collect::<Vec<_>>())
        };
        let (inside, production) =
            ((0..children.len()).map(child).collect::<Option<String>>()?, &self.productions[best]);
        Some(if production.is_action { inside } else { format!(" (r{}{inside})", production.rule) })
    }
}

impl Tree {
    fn len(&self) -> usize {
        if let Self::Node(_, children) = self { children.iter().map(Self::len).sum() } else { 1 }
    }
}

/// The tokens that `symbols` can start with, and `None` if they can be empty.
fn first(firsts: &BTreeSet<(usize, Option<Symbol>)>, symbols: &[Symbol]) -> BTreeSet<Option<Symbol>> {
    let [Symbol::Rule(rule), ref rest @ ..] = *symbols else { return [symbols.first().copied()].into() };
    let mut tokens: BTreeSet<_> = firsts.iter().filter(|it| it.0 == rule).map(|it| it.1).collect();
    if tokens.remove(&None) {
        tokens.extend(first(firsts, rest));
    }
    tokens
}
