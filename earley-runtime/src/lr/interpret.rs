//! The automaton's steps by its tables.

use super::driver::Driver;
use crate::base::ids::NONE;
use crate::machine::Halt;
use crate::tables::Action;

impl Driver<'_> {
    /// Does what generated code does.
    pub(super) fn interpret(&mut self, mut state: u32) -> Halt {
        loop {
            let action = self.automaton.action(state, self.machine.token());
            state = match self.act(state, action) {
                None => return Halt::Act(state),
                Some(Halt::Read(next)) => match self.read(next) {
                    Halt::Act(next) => next,
                    unusual => return unusual,
                },
                Some(Halt::Act(next) | Halt::Verify(next)) => next,
            };
        }
    }

    /// `None` unless the action is a step that there is room for.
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
