//! The tokens that recovery has settled on. The automaton reads them in place of the text, and then goes on in the text.

use super::ScannerHost;
use crate::base::bits;
use crate::base::ids::TokenKind;
use crate::lexer::{Layout, Lexeme, Lexer, Lines};
use alloc::vec::Vec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Read,
    Inserted,
    Dropped,
}

/// A token of the script.
#[derive(Clone, Copy)]
pub(crate) struct Cue {
    pub lexeme: Lexeme,
    /// Where the token before it ends.
    pub position: u32,
    pub role: Role,
    pub is_from_scanner: bool,
}

#[derive(Default)]
pub(crate) struct Script {
    pub cues: Vec<Cue>,
    /// The position and the layout with which the text goes on.
    pub sequel: (u32, Layout),
    /// Whether the lexer has read past the last cue, into the text.
    pub is_overrun: bool,
}

impl Script {
    /// The value of `Progress::scripted` before the cue at `index`. The step into the text counts as one more cue.
    pub fn left_at(&self, index: usize) -> u32 {
        (self.cues.len() + 1 - index) as u32
    }

    /// The inverse of [`left_at`](Self::left_at).
    pub fn index_at(&self, left: u32) -> usize {
        self.cues.len() + 1 - left as usize
    }
}

impl ScannerHost<'_> {
    /// Makes the script's next token current, or else puts the lexer where the text goes on. Tells which it did.
    #[cold]
    pub(super) fn read_script(&self, lexer: &mut Lexer<'_>, allowed: &[u32]) -> bool {
        let (mut script, after) = (self.script.borrow_mut(), &mut lexer.hosted.around[1]);
        for &Cue { mut lexeme, position, role, is_from_scanner } in
            &script.cues[script.index_at(after.scripted)..]
        {
            let base = self.tables.rules.base(lexeme.token);
            after.scripted -= 1;
            if is_from_scanner {
                after.stage =
                    self.history.borrow_mut().after(after.stage, position, Lexeme { token: base, ..lexeme });
            }
            if role == Role::Dropped {
                continue;
            } else if lexeme.token == base {
                // Recovery may insert a token that passes every gate, which the automaton does not know.
                let form = self.tables.forms_of(base).find(|&form| bits::contains(allowed, form));
                lexeme.token = form.map_or(base, TokenKind);
            }
            lexer.current = lexeme;
            return true;
        }
        (after.scripted, script.is_overrun) = (0, true);
        (lexer.current.end, lexer.lines) = (script.sequel.0, Lines::new(script.sequel.1));
        false
    }
}
