//! Shift-reduce parsing with backtracking (Aho and Ullman, The Theory of Parsing, Translation, and Compiling, 1972).
//!
//! The stack holds what has been found. A right side on top may be reduced to its rule, or the next token shifted.
//! Blind search is exponential even on `S = "a" S | "a"`, so a symbol is pushed only if it can stand between its
//! neighbours.

use crate::backtrack::{Machine, search};
use crate::input::Input;
use crate::links::Links;
use crate::rules::{Production, show_top_last};
use crate::run::{Outcome, Run};
use crate::stack::Stack;
use crate::tree::{Builder, Destination};
use earley_tools::bnf::Symbol;
use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

struct ShiftReduce<'a> {
    input: Input<'a>,
    /// A trie of the right sides, read backwards. It maps a suffix and the symbol before it to the longer suffix,
    /// and to the productions whose whole right side that is.
    suffixes: HashMap<(usize, Symbol), (usize, Vec<&'a Production>)>,
    /// The empty production. Only the start rule may have one, and only the empty text needs it.
    empty: Option<&'a Production>,
    /// The symbols that are written right after each symbol. The start rule comes after none.
    /// They are ordered, so that a text always takes the same number of lookups.
    successors: HashMap<Option<Symbol>, BTreeSet<Symbol>>,
    links: Links<'a>,
    /// The results of `can_stand_on` so far.
    neighbours: RefCell<HashMap<(Option<Symbol>, Symbol), bool>>,
}

struct State {
    stack: Stack<Symbol>,
    at: usize,
}

#[derive(Clone, Copy)]
enum Move<'a> {
    Shift,
    Reduce(&'a Production),
}

pub(super) fn parse(input: Input<'_>, run: &mut Run) -> Outcome {
    let rules = input.rules;
    let mut successors = HashMap::from([(None, BTreeSet::from([Symbol::Rule(rules.start)]))]);
    for pair in rules.all().flat_map(|production| production.symbols.windows(2)) {
        successors.entry(Some(pair[0])).or_default().insert(pair[1]);
    }
    let (mut suffixes, mut empty) = (HashMap::new(), None);
    for production in rules.all() {
        let (mut suffix, symbols) = (0, &production.symbols);
        for (index, &symbol) in symbols.iter().enumerate().rev() {
            let fresh = suffixes.len() + 1;
            let (longer, whole) = suffixes.entry((suffix, symbol)).or_insert((fresh, Vec::new()));
            whole.extend((index == 0).then_some(production));
            suffix = *longer;
        }
        empty = empty.or(symbols.is_empty().then_some(production));
    }
    let links = Links::of_left_corners(rules);
    let machine = ShiftReduce { input, suffixes, empty, successors, links, neighbours: RefCell::default() };
    search(&machine, State { stack: Stack::EMPTY, at: 0 }, run)
}

impl<'a> Machine for ShiftReduce<'a> {
    type State = State;
    type Move = Move<'a>;

    fn moves(&self, State { stack, at }: &State) -> Vec<Move<'a>> {
        let (rules, next) = (self.input.rules, self.input.kind(*at));
        let (mut moves, mut suffix, mut below) = (Vec::new(), 0, stack);
        while let Some((longer, whole)) = below.top().and_then(|&symbol| self.suffixes.get(&(suffix, symbol)))
        {
            (suffix, below) = (*longer, below.below());
            let fits =
                |it: &&&Production| rules.can_follow(it.rule, next) && self.can_stand_on(below, it.left());
            moves.splice(..0, whole.iter().filter(fits).map(|&production| Move::Reduce(production)));
        }
        moves.extend(self.empty.filter(|_| self.input.len() == 0).map(Move::Reduce));
        moves.extend(self.can_stand_on(stack, Symbol::Token(next)).then_some(Move::Shift));
        moves
    }

    fn apply(&self, State { stack, at }: &State, choice: Move<'a>) -> State {
        match choice {
            Move::Shift => State { stack: stack.with(self.input.symbol(*at)), at: at + 1 },
            Move::Reduce(production) => {
                let below = production.symbols.iter().fold(stack, |stack, _| stack.below());
                State { stack: below.with(production.left()), at: *at }
            }
        }
    }

    fn accepts(&self, State { stack, at }: &State) -> bool {
        *at == self.input.len() && stack.iter().eq([&Symbol::Rule(self.input.rules.start)])
    }

    fn stack_depth(&self, state: &State) -> usize {
        state.stack.len()
    }

    fn lookups(&self) -> usize {
        // Each pair that is remembered costs memory too.
        self.links.asked.get() + 8 * self.neighbours.borrow().len()
    }

    fn show(&self, choice: Move<'a>, State { stack, at }: &State) -> [String; 3] {
        let rules = self.input.rules;
        let action = match choice {
            Move::Shift => format!("shift {}", rules.name(self.input.symbol(at - 1))),
            Move::Reduce(production) => format!("reduce {}", rules.show(production)),
        };
        [action, show_top_last(stack.iter().map(|&it| rules.name(it))), self.input.show_rest(*at)]
    }

    fn build(choice: Move<'a>, builder: &mut Builder<'_>) {
        match choice {
            Move::Shift => _ = builder.shift(),
            Move::Reduce(it) => builder.begin(it, it.symbols.len(), Destination::Loose),
        }
    }
}

impl ShiftReduce<'_> {
    /// Whether `symbol` can begin something that is written after the top of `stack`.
    fn can_stand_on(&self, stack: &Stack<Symbol>, symbol: Symbol) -> bool {
        let below = stack.top().copied();
        *self.neighbours.borrow_mut().entry((below, symbol)).or_insert_with(|| {
            let mut successors = self.successors.get(&below).into_iter().flatten();
            successors.any(|&next| next == symbol || self.links.between(symbol, next).is_some())
        })
    }
}
