//! Runs the automaton with a user's scanner, which is told of its tokens and nodes as they become certain.

use super::driver::{Cut, Driver, Onward, Outcome};
use super::probe::Probe;
use crate::base::bits;
use crate::base::ids::TokenKind;
use crate::error::Error;
use crate::lexer::{Lexeme, Scan};
use crate::machine::{Frame, Halt};
use crate::scanner::ScannerHost;
use crate::tables::Action;

/// How such a driver reads its tokens.
pub(crate) const WITH_SCANNER: Scan = |lexer, allowed| {
    if let Some(host) = lexer.hosted.host {
        host.read_quickly(lexer, allowed);
    }
};

impl Driver<'_> {
    /// Sets the stack up for an entry point, and gives its first state.
    pub(crate) fn enter(&mut self, entry: u32) -> u32 {
        let state = self.automaton.entry_state.at(entry);
        self.machine.frames.push(Frame { state, mark: 0 });
        state
    }

    /// Goes on from `state`, whose token is yet to be read. It calls `between` there, and after each token that it takes.
    pub(crate) fn run_scanned(
        &mut self,
        host: &ScannerHost<'_>,
        mut state: u32,
        mut between: impl FnMut(&mut Self, u32),
    ) -> Result<Outcome, Error> {
        between(self, state);
        let mut halt = self.read_scanned(host, state);
        loop {
            let mark = self.machine.mark();
            let onward = match halt {
                Halt::Verify(state) => self.verify_scanned(state)?,
                Halt::Act(state) | Halt::Read(state) => {
                    let action = self.automaton.action(state, self.machine.token());
                    self.act(state, action)
                        .map_or_else(|| self.decide(state, action), |it| Ok(Onward::Continue(it)))?
                }
            };
            match onward {
                Onward::Continue(Halt::Read(next)) => {
                    state = next;
                    self.tell_tokens(host);
                    self.tell_nodes(host, mark);
                    between(self, state);
                    halt = self.read_scanned(host, state);
                }
                Onward::Continue(Halt::Act(next)) if self.has_made_watched(host, mark) => {
                    halt = self.read_after_node(host, next, mark);
                }
                Onward::Continue(next) => halt = next,
                Onward::Break(outcome) => {
                    if outcome == Outcome::Accepted {
                        self.tell_tokens(host);
                        self.tell_nodes(host, mark);
                    }
                    return self.check_tree().map(|()| outcome);
                }
            }
        }
    }

    /// As [`read`](Self::read), but the scanner first learns of the nodes that need no token.
    #[inline(always)]
    fn read_scanned(&mut self, host: &ScannerHost<'_>, mut state: u32) -> Halt {
        let mark = self.machine.mark();
        while let Some(reduction) = self.automaton.sure_reduction(state) {
            state = self.reduce(reduction);
        }
        self.tell_nodes(host, mark);
        match self.read(state) {
            Halt::Act(state) if self.machine.lexer.hosted.trusted != 0 => Halt::Verify(state),
            halt => halt,
        }
    }

    /// Tells of a node that the next token has ended. That token may be another once the scanner knows.
    #[inline(never)]
    fn read_after_node(&mut self, host: &ScannerHost<'_>, state: u32, mark: u32) -> Halt {
        let old = self.machine.lexer.current;
        self.machine.lexer.back_to(Lexeme { end: self.machine.tree.last_end, ..old });
        self.tell_nodes(host, mark);
        let halt = self.read_scanned(host, state);
        self.note_change(host, old);
        halt
    }

    /// The nodes since the last token were made before `old`, which the current token may not be.
    fn note_change(&mut self, host: &ScannerHost<'_>, old: Lexeme) {
        let new = self.machine.lexer.current;
        if new.start != old.start {
            self.machine.tree.place_empty_nodes(new.start);
        }
        if new.token != old.token {
            host.has_wavered.set(true);
        }
    }

    #[inline(always)]
    fn has_made_watched(&self, host: &ScannerHost<'_>, mark: u32) -> bool {
        self.machine.tree.entries[mark as usize..].iter().any(|&entry| host.watches(entry))
    }

    /// The tokens up to the current one are certain.
    #[inline(always)]
    fn tell_tokens(&mut self, host: &ScannerHost<'_>) {
        let stage = &mut self.machine.lexer.hosted.around[1].stage;
        if !stage.is_on_line() {
            *stage = host.history.borrow_mut().commit(*stage);
        }
    }

    /// So are the nodes since `mark`.
    #[inline(always)]
    fn tell_nodes(&mut self, host: &ScannerHost<'_>, mark: u32) {
        for index in mark..self.machine.mark() {
            let tree = &mut self.machine.tree;
            if host.watches(tree.entries[index as usize]) {
                let stage = host.history.borrow_mut().add_node(&mut tree.entries, index, tree.last_end);
                self.machine.lexer.hosted.around[1].stage = stage;
            }
        }
    }

    /// As [`verify`](super::verify), and also for the tokens that the scanner took for acceptable.
    fn verify_scanned(&mut self, state: u32) -> Result<Onward, Error> {
        self.source.allow([state]);
        loop {
            let refused =
                match (self.refused_token(state), self.source.doubtful_token(&mut self.machine.lexer)) {
                    (Some(token), _) => token,
                    (None, None) => break,
                    (None, Some(token)) => match self.can_take(state, token) {
                        Some(true) => break,
                        Some(false) => token,
                        None => return self.settle_current(state, Cut::Doubtful),
                    },
                };
            let old = self.machine.lexer.current;
            self.source.read_without(&mut self.machine.lexer, refused, self.machine.tree.last_end);
            if self.machine.lexer.current.start != old.start {
                self.machine.tree.place_empty_nodes(self.machine.lexer.current.start);
            }
        }
        Ok(Onward::Continue(Halt::Act(state)))
    }

    /// A token other than the current one that the scanner took for acceptable, and that the stack refuses.
    fn refused_token(&mut self, state: u32) -> Option<TokenKind> {
        let (tables, current) = (self.source.tables, self.machine.token());
        let mut trusted = self.machine.lexer.hosted.trusted;
        while trusted != 0 {
            let tokens = (trusted.trailing_zeros()..tables.lexer.first_skip).step_by(64);
            for form in tokens.flat_map(|token| tables.forms_of(TokenKind(token))).map(TokenKind) {
                let is_open = form != current && bits::contains(&self.source.allowed, form.0);
                if is_open && self.can_take(state, form) == Some(false) {
                    return Some(form);
                }
            }
            trusted &= trusted - 1;
        }
        None
    }

    fn can_take(&mut self, state: u32, token: TokenKind) -> Option<bool> {
        if self.automaton.action(state, token).operation() == Action::STEP {
            return Some(true);
        }
        Probe::new(self.automaton, &self.machine.frames, &mut self.trials).can_take(state, token)
    }
}
