//! Runs the automaton with a user's scanner, which is told of its tokens and nodes as they become certain.

use super::driver::{Cut, Driver, Onward, Outcome};
use super::probe::Probe;
use super::strides::Strides;
use super::striding::{Next, Stop};
use crate::base::bits;
use crate::base::ids::TokenKind;
use crate::error::Error;
use crate::lexer::{Host, Lexeme, Scan};
use crate::machine::{Halt, Machine};
use crate::scanner::ScannerHost;
use crate::tables::Action;

/// Strides start once the tree has grown by this many entries, since recovery runs the driver anew after each repair.
const ENTRIES_FOR_STRIDES: u32 = 512;

/// How such a driver reads its tokens.
pub(crate) const WITH_SCANNER: Scan = |lexer, allowed| {
    if let Some(host) = lexer.hosted.host {
        host.read_quickly(lexer, allowed);
    }
};

impl Driver<'_> {
    /// Goes on from `state`, whose token is yet to be read. It calls `between` there, and after each token that it takes.
    pub(crate) fn run_scanned(
        &mut self,
        host: &ScannerHost<'_>,
        state: u32,
        mut between: impl FnMut(&mut Self, u32),
    ) -> Result<Outcome, Error> {
        // The scanner knows of the watched nodes before the entry `told`.
        let (mut halt, told) = (Halt::Read(state), &mut self.machine.mark());
        let (mut strides, first_mark) = (None::<Strides<'_>>, self.machine.mark());
        let outcome = loop {
            let onward = match halt {
                Halt::Read(state) => {
                    self.tell_tokens(host);
                    self.tell_nodes(host, told);
                    between(self, state);
                    if strides.is_none() && self.machine.mark() - first_mark > ENTRIES_FOR_STRIDES {
                        strides = Some(Strides::new(self.source.tables, self.nodes, host.watched()));
                    }
                    Onward::Continue(self.read_scanned(host, state, told))
                }
                Halt::Act(state) if self.has_news(host, told) => self.read_after_node(host, state, told)?,
                Halt::Act(state) | Halt::Verify(state) => {
                    let is_checked = matches!(halt, Halt::Act(_));
                    match &mut strides {
                        Some(strides)
                            if is_checked
                                || self.machine.lexer.hosted.trusted == 0 && !self.has_news(host, told) =>
                        {
                            let next = if is_checked { Next::Checked } else { Next::Unchecked };
                            self.stride_scanned((host, strides), state, next, told, &mut between)?
                        }
                        _ if is_checked => self.step_scanned(state)?,
                        _ => self.verify_scanned(state)?,
                    }
                }
            };
            match onward {
                Onward::Continue(next) => halt = next,
                Onward::Break(outcome) => break outcome,
            }
        };
        if outcome == Outcome::Accepted {
            self.tell_tokens(host);
            self.tell_nodes(host, told);
        }
        self.check_tree().map(|()| outcome)
    }

    /// Goes on by strides until a watched node is made, or a step needs more. `told` is at the end of the tree.
    #[inline(always)]
    fn stride_scanned(
        &mut self,
        (host, strides): (&ScannerHost<'_>, &mut Strides<'_>),
        mut state: u32,
        mut next: Next,
        told: &mut u32,
        between: &mut impl FnMut(&mut Self, u32),
    ) -> Result<Onward, Error> {
        let halt = loop {
            match strides.advance(&mut self.machine, state, next) {
                Stop::Watched(state, next) => {
                    *told = self.machine.mark() - 1;
                    let halt = if next == Next::Unread { Halt::Read(state) } else { Halt::Act(state) };
                    return Ok(Onward::Continue(halt));
                }
                Stop::Halt(Halt::Read(after)) => state = after,
                Stop::Halt(halt) => break halt,
            }
            self.check_tree()?;
            self.tell_tokens(host);
            between(self, state);
            host.read_quickly(&mut self.machine.lexer, self.source.allowed_in(state));
            if self.machine.lexer.hosted.trusted != 0 {
                break Halt::Verify(state);
            }
            next = Next::Unchecked;
        };
        *told = self.machine.mark();
        match halt {
            Halt::Verify(state) => self.verify_scanned(state),
            Halt::Act(state) | Halt::Read(state) => self.step_scanned(state),
        }
    }

    /// Takes one step by the tables.
    fn step_scanned(&mut self, state: u32) -> Result<Onward, Error> {
        let action = self.automaton.action(state, self.machine.token());
        self.act(state, action).map_or_else(|| self.decide(state, action), |next| Ok(Onward::Continue(next)))
    }

    /// As [`read`](Self::read), but the scanner first learns of the nodes that need no token.
    #[inline(always)]
    fn read_scanned(&mut self, host: &ScannerHost<'_>, state: u32, told: &mut u32) -> Halt {
        let state = self.reduce_surely(state);
        self.tell_nodes(host, told);
        match self.read(state) {
            Halt::Act(state) if self.machine.lexer.hosted.trusted != 0 => Halt::Verify(state),
            halt => halt,
        }
    }

    /// Tells of a node that the next token has ended. That token may be another once the scanner knows.
    #[inline(never)]
    fn read_after_node(
        &mut self,
        host: &ScannerHost<'_>,
        state: u32,
        told: &mut u32,
    ) -> Result<Onward, Error> {
        let old = self.machine.lexer.current;
        self.machine.lexer.back_to(Lexeme { end: self.machine.tree.last_end, ..old });
        let onward = match self.read_scanned(host, state, told) {
            Halt::Verify(state) => self.verify_scanned(state)?,
            halt => Onward::Continue(halt),
        };
        let new = self.machine.lexer.current;
        if new.start != old.start {
            self.machine.tree.place_empty_nodes(new.start);
        }
        if new.token != old.token {
            host.has_wavered.set(true);
        }
        Ok(onward)
    }

    /// Moves `told` up to the next watched node, and tells whether there is one.
    #[inline(always)]
    fn has_news(&self, host: &ScannerHost<'_>, told: &mut u32) -> bool {
        while let Some(&entry) = self.machine.tree.entries.get(*told as usize) {
            if host.watches(entry) {
                return true;
            }
            *told += 1;
        }
        false
    }

    /// The tokens up to the current one are certain.
    #[inline(always)]
    fn tell_tokens(&mut self, host: &ScannerHost<'_>) {
        let stage = &mut self.machine.lexer.hosted.around[1].stage;
        if !stage.is_on_line() {
            *stage = host.history.borrow_mut().commit(*stage);
        }
    }

    /// So are the nodes in the tree.
    #[inline(always)]
    fn tell_nodes(&mut self, host: &ScannerHost<'_>, told: &mut u32) {
        while self.has_news(host, told) {
            let Machine { lexer, tree, .. } = &mut self.machine;
            lexer.hosted.around[1].stage =
                host.history.borrow_mut().add_node(&mut tree.entries, *told, tree.last_end);
            *told += 1;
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
            self.source.read_without(&mut self.machine.lexer, refused, self.machine.tree.last_end);
        }
        Ok(Onward::Continue(Halt::Act(state)))
    }

    /// A token other than the current one that the scanner took for acceptable, and that the stack refuses.
    fn refused_token(&mut self, state: u32) -> Option<TokenKind> {
        let (tables, current) = (self.source.tables, self.machine.token());
        let mut trusted = self.machine.lexer.hosted.trusted;
        while trusted != 0 {
            for token in (trusted.trailing_zeros()..tables.lexer.first_skip).step_by(64) {
                for form in tables.forms_of(TokenKind(token)).map(TokenKind) {
                    let is_open = form != current && bits::contains(&self.source.allowed, form.0);
                    if is_open && self.can_take(state, form) == Some(false) {
                        return Some(form);
                    }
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
