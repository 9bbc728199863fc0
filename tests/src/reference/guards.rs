//! Whether a guard holds at a place in the text.

use super::lexer::{Lexer, Skip};
use super::place::{Due, Place};
use crate::model::{Flags, GENERAL, Look, SkipSet};

/// A guard, with the flags and the skips of a place where it stands.
#[derive(Clone, PartialEq)]
pub struct Check {
    pub look: Look,
    pub flags: Flags,
    pub skips: SkipSet,
}

impl Check {
    pub fn has_condition_on_own_skips(&self) -> bool {
        self.skips != GENERAL
            && self.look.parts().iter().any(|it| matches!(it, Look::Space | Look::Newline | Look::End))
    }
}

/// The indices of the checks that fail here.
pub fn failing(checks: &[Check], lexer: Lexer<'_>, place: &Place) -> Vec<usize> {
    let fails = |Check { look, flags, skips }: &Check| {
        Looker { lexer, flags: *flags, skips: *skips, host: Host::Rule }.after(look, place).is_empty()
    };
    (0..checks.len()).filter(|&check| fails(&checks[check])).collect()
}

/// For a guard that ends the definition of a token or a skip.
pub fn holds_after_token(lexer: Lexer<'_>, guard: &Look, end: usize) -> bool {
    let lexer = Lexer { heeds_guards: false, ..lexer };
    let looker = Looker { lexer, flags: 0, skips: GENERAL, host: Host::Token };
    !looker.after(guard, &Place::at(end)).is_empty()
}

/// The guard's outcome, if the flags alone decide it.
pub fn settled(look: &Look, flags: Flags) -> Option<bool> {
    // One outcome equal to `decisive` decides the whole.
    let fold = |outcomes: Vec<Option<bool>>, decisive: bool| match outcomes.contains(&Some(decisive)) {
        true => Some(decisive),
        false => (!outcomes.contains(&None)).then_some(!decisive),
    };
    match look {
        Look::Token(_) | Look::Parameter(_) | Look::Space | Look::Newline | Look::End => None,
        Look::Flag(flag) => Some(flags >> flag & 1 == 1),
        Look::Group(choices) => {
            let all =
                |looks: &Vec<Look>| fold(looks.iter().map(|look| settled(look, flags)).collect(), false);
            fold(choices.iter().map(all).collect(), true)
        }
        Look::Rule(_, look) | Look::Present(look) => settled(look, flags),
        Look::Absent(look) => settled(look, flags).map(|holds| !holds),
    }
}

/// What a guard stands in.
#[derive(PartialEq)]
enum Host {
    Rule,
    Token,
}

struct Looker<'a> {
    lexer: Lexer<'a>,
    flags: Flags,
    skips: SkipSet,
    host: Host,
}

impl Looker<'_> {
    /// The place after each way in which the text goes on with `look`.
    fn after(&self, look: &Look, place: &Place) -> Vec<Place> {
        let text = self.lexer.text;
        let skipped = || place.end..self.lexer.stops(self.skips, place.end).pop().unwrap_or(place.end);
        let holds = match look {
            Look::Token(token) | Look::Parameter(token) => return Vec::from_iter(self.take(*token, place)),
            Look::Group(choices) => return choices.iter().flat_map(|it| self.after_all(it, place)).collect(),
            Look::Rule(_, look) => return self.after(look, place),
            Look::Present(look) => !self.after(look, place).is_empty(),
            Look::Absent(look) => self.after(look, place).is_empty(),
            Look::Flag(flag) => self.flags >> flag & 1 == 1,
            Look::Space => !skipped().is_empty(),
            Look::Newline => text[skipped()].contains(['\n', '\r', '\u{2028}', '\u{2029}']),
            Look::End => skipped().end == text.len(),
        };
        Vec::from_iter(holds.then(|| place.clone()))
    }

    fn after_all(&self, looks: &[Look], place: &Place) -> Vec<Place> {
        let step =
            |places: Vec<Place>, look| places.iter().flat_map(|place| self.after(look, place)).collect();
        looks.iter().fold(vec![place.clone()], step)
    }

    fn take(&self, token: usize, place: &Place) -> Option<Place> {
        let lexer = self.lexer;
        if self.host == Host::Token {
            return lexer.token(token, place.end).map(Place::at);
        }
        if let Some(&due) = place.due.last() {
            return (due == Due::Token(token)).then(|| place.after_due());
        }
        let is_newline = lexer.grammar.context.layout.as_ref().is_some_and(|layout| layout.newline == token);
        let (mut skips, mut at) = (lexer.skips(self.skips), place.gap);
        skips.extend(place.can_end_line().then_some(Skip::LineEnd));
        while let Some((end, skip)) = lexer.longest_skip(&skips, at) {
            if skip == Skip::LineEnd && place.can_end_line() {
                return is_newline.then(|| place.next_line(lexer, end));
            }
            at = end;
        }
        if at == lexer.text.len() && place.is_line_open {
            return is_newline.then(|| place.next_line(lexer, at));
        }
        lexer.token(token, at).map(|end| place.after_token(lexer, token, end))
    }
}
