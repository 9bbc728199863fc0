//! Thompson's construction: every token as steps of a nondeterministic automaton.

use super::alphabet::{Alphabet, CharacterSet};
use crate::fault::{Fault, Faults, Stop};
use crate::grammar::{Grammar, Id, Token, TokenKind};
use crate::limits;
use crate::numbering::Numbering;
use crate::source::Span;
use crate::standalone::Mark;
use crate::syntax::{Case, Closer, Terminal};
use earley_runtime::__private::{Instruction, LexerTables, NONE};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};
use std::collections::HashMap;
use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) enum Step {
    /// A character of a set, and the next step.
    Take(u32, u32),
    /// The first is tried first.
    Split(u32, u32),
    /// The same in a lazy repetition.
    LazySplit(u32, u32),
    /// What only the rules of a standalone lexer hold, and the next step.
    Marked(Mark, u32),
    /// The start (0) or the end (1) of a group, and the next step.
    Save(u32, u32),
    Accept,
    Fail,
}

#[derive(Default)]
pub(super) struct Steps {
    pub steps: Vec<Step>,
    /// The token that each step belongs to.
    pub owners: Vec<TokenKind>,
    pub tokens: Vec<Compiled>,
    pub sets: Numbering<CharacterSet>,
    /// The length of all literals and patterns. The limits bound only what goes beyond it.
    pub written_size: usize,
    /// The set of each character class, by the class's address. A counted repetition compiles the same class many
    /// times.
    class_ids: HashMap<*const Class, u32>,
    work: usize,
}

pub(super) struct Compiled {
    pub start: Option<u32>,
    /// With a lazy repetition, it ends at its shortest match.
    pub is_lazy: bool,
    steps: Range<u32>,
}

impl Steps {
    pub fn new(grammar: &Grammar, faults: &mut Faults) -> Result<Self, Stop> {
        let mut steps = Self::default();
        for (index, token) in grammar.tokens.iter().enumerate() {
            let first = steps.steps.len() as u32;
            let start = steps.token(token);
            if steps.is_too_large() {
                return Err(faults.stop(too_large(token.span)));
            }
            steps.owners.resize(steps.steps.len(), TokenKind::new(index));
            let is_lazy = token.pattern.as_ref().is_some_and(is_lazy);
            steps.tokens.push(Compiled { start, is_lazy, steps: first..steps.steps.len() as u32 });
        }
        Ok(steps)
    }

    fn token(&mut self, token: &Token) -> Option<u32> {
        let terminal = token.terminal.as_ref()?;
        let (Terminal::Literal(text, _) | Terminal::Pattern(text)) = terminal;
        self.written_size += text.len();
        let accept = self.add(Step::Accept);
        Some(match terminal {
            Terminal::Literal(text, case) => self.literal(text, *case, accept),
            Terminal::Pattern(_) => self.pattern(token.pattern.as_ref()?, accept),
        })
    }

    pub fn is_too_large(&self) -> bool {
        self.work > limits::PATTERN_SIZE + 2 * self.written_size
    }

    pub fn add(&mut self, step: Step) -> u32 {
        self.steps.push(step);
        self.steps.len() as u32 - 1
    }

    fn set(&mut self, class: &ClassUnicode) -> u32 {
        self.sets.number(class.iter().map(|range| (range.start().into(), range.end().into())).collect())
    }

    fn literal(&mut self, text: &str, case: Case, next: u32) -> u32 {
        text.chars().rfold(next, |next, character| {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
            if case == Case::Ignored {
                class.case_fold_simple();
            }
            let set = self.set(&class);
            self.add(Step::Take(set, next))
        })
    }

    /// The first step of `hir`, which goes on to `next`.
    pub fn pattern(&mut self, hir: &Hir, next: u32) -> u32 {
        self.work += 1;
        match hir.kind() {
            _ if self.is_too_large() => next,
            HirKind::Empty | HirKind::Look(_) => next,
            HirKind::Literal(literal) => {
                self.work += literal.0.len();
                self.literal(&String::from_utf8_lossy(&literal.0), Case::Exact, next)
            }
            HirKind::Class(class) if class.is_empty() => self.add(Step::Fail),
            HirKind::Class(class) => {
                let set = match (self.class_ids.get(&std::ptr::from_ref(class)), class) {
                    (Some(&set), _) => set,
                    (None, Class::Unicode(class)) => self.set(class),
                    (None, Class::Bytes(class)) => {
                        self.set(&class.to_unicode_class().unwrap_or(ClassUnicode::empty()))
                    }
                };
                self.class_ids.insert(class, set);
                self.add(Step::Take(set, next))
            }
            HirKind::Capture(group) => {
                if let Some(mark) = Mark::of(hir) {
                    return self.add(Step::Marked(mark, next));
                }
                let end = self.add(Step::Save(1, next));
                let inside = self.pattern(&group.sub, end);
                self.add(Step::Save(0, inside))
            }
            HirKind::Concat(parts) => parts.iter().rfold(next, |next, part| self.pattern(part, next)),
            HirKind::Alternation(branches) => {
                let mut starts: Vec<u32> = branches.iter().map(|branch| self.pattern(branch, next)).collect();
                let last = starts.pop().unwrap_or(next);
                starts.iter().rfold(last, |later, &start| self.add(Step::Split(start, later)))
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next),
        }
    }

    fn repetition(&mut self, Repetition { min, max, greedy, sub }: &Repetition, end: u32) -> u32 {
        let split =
            |again, leave| if *greedy { Step::Split(again, leave) } else { Step::LazySplit(leave, again) };
        // One more copy than the limit allows is enough to pass it.
        let most = (limits::PATTERN_SIZE + 2 * self.written_size + 1) as u32;
        let capped = |copies: u32| copies.min(most);
        let (mut next, mut required) = (end, *min);
        if let Some(max) = max {
            for _ in 0..capped(max - min) {
                let copy = self.pattern(sub, next);
                next = self.add(split(copy, end));
            }
        } else {
            let choice = self.add(Step::Fail);
            let copy = self.pattern(sub, choice);
            self.steps[choice as usize] = split(copy, end);
            (next, required) = if required == 0 { (choice, 0) } else { (copy, required - 1) };
        }
        (0..capped(required)).fold(next, |next, _| self.pattern(sub, next))
    }

    /// Adds the programs that find what `$1` stands for in an opener.
    pub fn add_capture_programs(&self, tables: &mut LexerTables, grammar: &Grammar, alphabet: &Alphabet) {
        let (mut program, fail) = (Vec::new(), [Instruction::Fail as u32, 0, 0]);
        for (token, Compiled { start, steps, .. }) in grammar.tokens.iter().zip(&self.tokens) {
            let captures = matches!(&token.closer, Some(Closer::Until(closer)) if closer.contains("$1"));
            let (start, base) = (start.filter(|_| captures), program.len() as u32);
            let moved = |step: u32| step - steps.start + base;
            tables.capture_start.push(start.map_or(NONE, moved));
            let steps = if start.is_some() { steps.clone() } else { continue };
            program.resize(program.len() + steps.len(), fail);
            for step in steps {
                program[moved(step) as usize] = match self.steps[step as usize] {
                    Step::Take(set, next) => {
                        alphabet.of_set[set as usize].iter().fold(fail, |others, &class| {
                            program.extend([[Instruction::Class as u32, class, moved(next)], others]);
                            [Instruction::Split as u32, program.len() as u32 - 2, program.len() as u32 - 1]
                        })
                    }
                    Step::Split(first, second) | Step::LazySplit(first, second) => {
                        [Instruction::Split as u32, moved(first), moved(second)]
                    }
                    Step::Save(slot, next) => [Instruction::Save as u32, slot, moved(next)],
                    Step::Accept => [Instruction::Match as u32, 0, 0],
                    Step::Fail | Step::Marked(..) => fail,
                };
            }
        }
        tables.instructions = program.into_flattened().into();
    }
}

pub(super) fn too_large(span: Option<Span>) -> Fault {
    let what = "the size of the patterns, with counted repetitions written out,";
    Fault::limit(span, what, limits::PATTERN_SIZE)
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}
