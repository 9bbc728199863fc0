//! Takes the automaton's steps by its tables, where there is no generated code for them.

use super::driver::Driver;
use crate::base::ids::{NONE, TokenKind};
use crate::machine::{Halt, Machine};
use crate::tables::Action;

impl Driver<'_> {
    /// Goes on from `state` for as long as the steps are plain ones, as generated code does.
    pub(super) fn interpret(&mut self, mut state: u32) -> Halt {
        loop {
            let (token, mark, depth) = (self.machine.token(), self.machine.mark(), self.machine.frames.len());
            let halt = match self.act(state, self.automaton.action(state, token)) {
                None => return Halt::Act(state),
                Some(Halt::Read(next)) => match self.read(next) {
                    Halt::Act(next)
                        if next == state
                            && self.source.is_lattice()
                            && self.machine.frames.len() == depth =>
                    {
                        self.repeat(state, token, mark)
                    }
                    halt => halt,
                },
                Some(halt) => halt,
            };
            let Halt::Act(next) = halt else { return halt };
            state = next;
        }
    }

    /// A fast path without a scanner, for when `token` has led from `state` back to `state`. If that wrote one subtree
    /// since `mark`, each further such token gets a copy of it. Most of a text is such runs, in names, strings and
    /// comments.
    fn repeat(&mut self, state: u32, token: TokenKind, mark: u32) -> Halt {
        let (source, machine) = (&self.source, &mut self.machine);
        let subtree = mark as usize..machine.mark() as usize;
        let is_whole = machine.tree.entries[subtree.end - 1].descendants() as usize + 1 == subtree.len();
        while is_whole && machine.token() == token && !machine.is_full() {
            let Machine { lexer, tree, .. } = machine;
            tree.repeat(subtree.clone(), lexer.current);
            let Some(next) = source.sole_character(lexer, state, lexer.current.end) else {
                return Halt::Verify(state);
            };
            lexer.current = next;
        }
        Halt::Act(state)
    }

    /// Takes a shift or a reduction. Gives `None` for any other action, or if the tree is full.
    #[inline(always)]
    pub(super) fn act(&mut self, state: u32, action: Action) -> Option<Halt> {
        let machine = &mut self.machine;
        match action.operation() {
            _ if machine.is_full() => None,
            Action::STEP => {
                match action.pops() {
                    0 => machine.push(state, machine.mark()),
                    pops => machine.pop(pops - 1),
                }
                machine.leaf(self.automaton.label(action.operand()).0);
                Some(Halt::Read(action.operand()))
            }
            Action::REDUCE => Some(Halt::Act(self.reduce(action))),
            Action::EMPTY => {
                machine.push(state, machine.mark());
                Some(Halt::Act(self.reduce(action)))
            }
            Action::NARROW => Some(Halt::Act(self.go(action))),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn reduce(&mut self, action: Action) -> u32 {
        self.machine.pop(action.pops());
        let ((origin, mark), alternative) = (self.machine.top(), self.nodes[action.operand() as usize]);
        self.machine.tree.label(mark + 1, self.automaton.first_label(action.operand()));
        if alternative != NONE {
            self.machine.close(mark, alternative);
        }
        self.go(self.automaton.goto(origin, self.automaton.rule(action.operand())))
    }

    #[inline(always)]
    fn go(&mut self, step: Action) -> u32 {
        self.machine.pop(step.pops());
        self.machine.label(self.machine.mark(), self.automaton.label(step.operand()).0);
        step.operand()
    }
}
