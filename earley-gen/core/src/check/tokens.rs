//! Warns of tokens that no rule uses, of tokens that lose their text to another token or a skip, and of a missing
//! `%word`. These are the faults that the tokens show by themselves; `losses` finds those that take a sentence.

use super::samples::{BLANKS, Samples};
use super::{Effort, Outline, is_in_word, losses, quoted, token_warning, visit_all};
use crate::diagram::{Purpose, StateId};
use crate::fault::{Fault, Faults};
use crate::grammar::{Expr, Id, Symbol, Token, TokenKind};
use crate::sets::{Set, distinct};
use crate::stages::Stages;
use crate::syntax::{Role, Terminal};
use crate::tables::lexer::{DEAD, START};
use earley_runtime::__private::NONE;
use std::collections::{HashSet, VecDeque};

/// States that the searches for all tokens together may visit. Past it they find nothing.
const STEPS: usize = 200_000;

struct Checker<'a> {
    stages: Stages<'a>,
    samples: &'a Samples<'a>,
    /// For each token and for each rule, the states that can take it.
    token_uses: Vec<Vec<StateId>>,
    rule_uses: Vec<Vec<StateId>>,
    steps: usize,
}

pub fn tokens(stages: Stages<'_>, outline: &Outline, effort: Effort, faults: &mut Faults) {
    let Stages { grammar, written, .. } = stages;
    // Such a lexer is meant to hide tokens, and its own tool warns of a rule that never matches.
    if grammar.standalone.is_some() {
        return;
    }
    let mut token_uses = vec![Vec::new(); grammar.tokens.len()];
    let mut rule_uses = vec![Vec::new(); written.rules.len()];
    let reachable = written.reachable();
    for (state, edge) in written.edges() {
        match edge.symbol {
            _ if !reachable[written.state(state).rule.index()] => {}
            Symbol::Token(token) => token_uses[token.index()].push(state),
            Symbol::Rule(rule) => rule_uses[rule.index()].push(state),
        }
    }
    let samples = &Samples::new(stages);
    let mut checker = Checker { stages, samples, token_uses, rule_uses, steps: 0 };
    checker.unused(outline, faults);
    if grammar.is_scannerless {
        return;
    }
    let mut warned = vec![None; grammar.tokens.len()];
    let mut warn = |token: TokenKind, fault| {
        if let Some(earlier) = warned[token.index()].replace(fault) {
            faults.push(earlier);
        }
    };
    let mut wants_word = grammar.tokens.iter().all(|token| token.role != Role::Word);
    for kind in (0..grammar.token_count).map(TokenKind::new) {
        if checker.token(kind).terminal.is_none() || checker.token_uses[kind.index()].is_empty() {
            continue;
        }
        if let Some(fault) = checker.shadowed(kind).or_else(|| checker.swallowed(kind)) {
            warn(kind, fault);
        } else if wants_word && let Some((name, fault)) = checker.missing_word(kind) {
            wants_word = false;
            warn(name, fault);
        }
    }
    losses::losses(samples, &mut warned, outline, effort, faults);
    warned.iter_mut().filter_map(Option::take).for_each(|fault| faults.push(fault));
}

impl<'a> Checker<'a> {
    fn token(&self, kind: TokenKind) -> &'a Token {
        self.stages.grammar.token(kind)
    }

    /// Whether `rival` takes the text of `kind` wherever the two compete and both match. A guard may make it fail, a
    /// token that stands only in guards never competes, and a skip need not apply before `kind`.
    fn is_sure_rival(&self, rival: TokenKind, kind: TokenKind) -> bool {
        let Stages { grammar, gated, .. } = self.stages;
        let Some(gated) = gated.filter(|_| self.samples.is_skip(rival) && grammar.skip_sets.len() > 1) else {
            return self.token(rival).guards.is_empty() && !self.token(rival).is_only_in_guards;
        };
        let (diagrams, sets) = (&gated.diagrams, &gated.sets);
        let is_free = |id: StateId| {
            let rule = &diagrams.rules[diagrams.state(id).rule.index()];
            (id != rule.start || rule.purpose == Purpose::Entry)
                && !grammar.skip_sets[rule.skips as usize].contains(&rival)
                && sets.has_token(sets.first[id.index()], kind)
        };
        self.token(rival).guards.is_empty() && !diagrams.state_ids().any(is_free)
    }

    fn unused(&self, outline: &Outline, faults: &mut Faults) {
        let grammar = self.stages.grammar;
        let mut is_used = vec![false; grammar.tokens.len()];
        for token in grammar.layout.as_ref().map_or(&[][..], |layout| layout.pairs.as_flattened()) {
            is_used[token.index()] = true;
        }
        visit_all(grammar, &mut |expr| {
            if let Expr::Symbol(Symbol::Token(token), _) = expr {
                is_used[token.index()] = true;
            }
        });
        for kind in (0..grammar.token_count).map(TokenKind::new) {
            let (token, in_templates) = (self.token(kind), &outline.in_templates);
            if token.is_named
                && !is_used[kind.index()]
                && !in_templates.contains(&*token.spelling)
                && token.terminal.as_ref().is_none_or(|it| !in_templates.contains(&*it.to_string()))
                && !self.reserves_keywords(kind)
            {
                let message = format!("the token `{}` is in no rule", token.spelling);
                let help = match token.role {
                    Role::Layout => {
                        "no text in which it comes is a sentence: use it, or name only the token that ends a line"
                    }
                    _ => "use it, or remove it",
                };
                faults.push(token_warning("unused-token", token, message, None).help(help));
            }
        }
    }

    fn reserves_keywords(&self, kind: TokenKind) -> bool {
        // Where a keyword ends, its word has matched and yet is not accepted.
        let Stages { lexer, program, .. } = self.stages;
        let is_keyword = |(state, &voids): (u32, &u32)| {
            voids != NONE
                && lexer.pool.contains(Set(voids), kind.0)
                && !self.samples.accepts(state).contains(&kind)
        };
        self.token(kind).role == Role::Word && (0..).zip(program.tables.lexer.voids.iter()).any(is_keyword)
    }

    /// A token competes only with those that the parser allows at the same position, so each use is looked at.
    fn shadowed(&mut self, kind: TokenKind) -> Option<Fault> {
        let (samples, token) = (self.samples, self.token(kind));
        let ends = &samples.ends[kind.index()];
        let never = |reason: &str| format!("the token {} can never win: {reason}", token.spelling);
        let Some(&nearest) = ends.first() else {
            let is_word = token.role == Role::Word;
            let message = never(if is_word { "it matches only keywords" } else { "it matches no text" });
            let fault = token_warning("shadowed-token", token, message, None);
            return Some(fault.help("widen its pattern, or remove it"));
        };
        if self.samples.accepts(nearest)[0] == kind {
            return None;
        }
        let ahead =
            |&state: &u32| samples.accepts(state).split(|&other| other == kind).next().unwrap_or_default();
        let winner = *ahead(&nearest).iter().find(|&&rival| self.is_sure_rival(rival, kind))?;
        let text = self.samples.texts.path(nearest);
        for rivals in distinct(ends.iter().map(ahead).collect()) {
            let mut rivals = rivals.to_vec();
            rivals.retain(|&rival| self.is_sure_rival(rival, kind));
            if self.can_stand_without(kind, &rivals) {
                return None;
            }
        }
        let message = never("wherever it is allowed, another takes its text");
        let winner = self.token(winner);
        let fault = token_warning("shadowed-token", token, message, Some((winner, "this one wins")));
        let note = format!("{} is read as {}", quoted(&text), winner.spelling);
        let help = "on a tie a literal beats a pattern, and then the earlier wins: declare this one first, or narrow the other";
        Some(fault.note(note).example(text).help(help))
    }

    /// Whether there may be a position at which the parser allows `kind` and none of `rivals`.
    fn can_stand_without(&mut self, kind: TokenKind, rivals: &[TokenKind]) -> bool {
        let Stages { written, sets, grammar, .. } = self.stages;
        if rivals.iter().any(|&rival| self.samples.is_skip(rival)) {
            return false;
        } else if grammar.has_context() {
            // A guard or a flag may keep the rival away.
            return true;
        }
        let (mut pending, mut seen) = (self.token_uses[kind.index()].clone(), HashSet::new());
        while let Some(state) = pending.pop() {
            self.steps += 1;
            let rule = written.state(state).rule;
            if self.steps > STEPS {
                return true;
            } else if rivals.iter().any(|rival| sets.pool.contains(sets.first[state.index()], rival.0)) {
                continue;
            } else if state != written.start(rule) || rule.index() >= grammar.rules.len() {
                return true;
            } else if seen.insert(rule) {
                pending.extend_from_slice(&self.rule_uses[rule.index()]);
            }
        }
        false
    }

    fn swallowed(&mut self, kind: TokenKind) -> Option<Fault> {
        let nearest = *self.samples.ends[kind.index()].first()?;
        let opener = self.samples.opener_before(nearest).filter(|_| self.token(kind).closer.is_none());
        let (skip, text) = match opener {
            Some(skip) => (skip, self.samples.texts.path(nearest)),
            None => self.longer_skip(kind)?,
        };
        if !self.is_sure_rival(skip, kind) {
            return None;
        }
        let help = match opener {
            Some(_) => "a skip wins as soon as its opener matches: give it another opener",
            None => "the longest match wins: leave the token's characters out of the skip",
        };
        let is_line_end = text.contains('\n') && self.stages.grammar.layout.is_none();
        let help = format!(
            "{help}\nif the token belongs to a few rules, give them skips of their own, as with `%skip none in rule;`{}",
            if is_line_end { "\nfor line ends, see also `%layout` and the guard `&%newline`" } else { "" }
        );
        let (skip, token) = (self.token(skip), self.token(kind));
        let message = format!("the skip {} swallows the token {}", skip.spelling, token.spelling);
        let fault = token_warning("swallowed-token", token, message, Some((skip, "this skip")));
        Some(fault.note(format!("in {} the token is never seen", quoted(&text))).example(text).help(help))
    }

    /// A skip that matches a whole text of the token, and a longer text around it that no token matches.
    ///
    /// A skip that merely starts as the token does, as `//` starts like `/`, is no mistake.
    fn longer_skip(&mut self, kind: TokenKind) -> Option<(TokenKind, String)> {
        let skip_at = |state: u32| {
            self.samples.accepts(state).iter().copied().find(|&other| self.samples.is_skip(other))
        };
        let tie = *self.samples.ends[kind.index()].iter().find(|&&state| skip_at(state).is_some())?;
        let (skip, text) = (skip_at(tie)?, self.samples.texts.path(tie));
        let (mut pending, mut seen) = (VecDeque::new(), HashSet::new());
        pending.push_back((tie, text.clone()));
        seen.insert(tie);
        while let Some((state, text)) = pending.pop_front().filter(|_| self.steps < STEPS) {
            if self.samples.accepts(state).first() == Some(&skip) {
                return Some((skip, text));
            }
            for (&next, character) in
                self.stages.lexer.row(state).iter().zip(&self.samples.texts.characters).rev()
            {
                self.steps += usize::from(next != DEAD);
                if next != DEAD && seen.insert(next) {
                    pending.push_back((next, format!("{text}{character}")));
                }
            }
        }
        BLANKS.iter().find_map(|blank| {
            let text = format!("{blank}{text}");
            (self.samples.matching(&text).first() == Some(&skip)).then_some((skip, text))
        })
    }

    /// The pattern that should be a `%word`, and the warning.
    fn missing_word(&self, literal: TokenKind) -> Option<(TokenKind, Fault)> {
        let Token { terminal, role, closer, spelling, .. } = self.token(literal);
        let (Some(Terminal::Literal(text, _)), Role::Token, None) = (terminal, role, closer) else {
            return None;
        };
        let is_word_like = text.starts_with(char::is_alphabetic) && text.chars().all(is_in_word);
        if !is_word_like || text.chars().count() < 2 {
            return None;
        }
        let end = self.samples.run(START, text);
        let takes =
            |name: TokenKind, more: &str| self.samples.accepts(self.samples.run(end, more)).contains(&name);
        let letters = if text.ends_with(char::is_uppercase) { "XYZ" } else { "xyz" };
        // A pattern that also takes blanks or brackets is for free text, not for names.
        let is_identifier = |&&name: &&TokenKind| {
            takes(name, letters)
                && !takes(name, " x")
                && !takes(name, "(")
                && !self.token_uses[name.index()].is_empty()
        };
        let name = *self.samples.accepts(end).iter().find(is_identifier)?;
        let Token { spelling: pattern, is_named, .. } = self.token(name);
        let message = format!("{pattern} looks like a pattern for names, but is no `%word`");
        let example = format!("{text}{letters}");
        let note = format!(
            "where only {spelling} fits, `{example}` is cut into `{text}` and `{letters}`; where only a name fits, `{text}` is one"
        );
        let fix = match is_named {
            true => "declare it with `%word` in place of `%token`".to_owned(),
            false => format!("declare `%word NAME = {pattern};`"),
        };
        let related = (self.token(literal), "it matches this literal");
        let fault = token_warning("missing-word", self.token(name), message, Some(related));
        let help = format!("{fix}, which makes such literals keywords");
        Some((name, fault.note(note).example(example).help(help)))
    }
}
