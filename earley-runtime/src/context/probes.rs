//! Looks at the text for guards. The generator has made decision trees of them, which ask only what the next token
//! leaves open.

use super::gap_kind;
use crate::base::characters::is_line_end;
use crate::base::ids::{END, NO_MATCH, NONE, TokenKind};
use crate::lexer::{Layout, Lexeme, Lexer, Lines, Match, Stage, phases};
use crate::tables::{ContextTables, DECISION, gap_kinds, shortcuts, subjects};
use alloc::vec;

/// A position between tokens.
#[derive(Clone, Copy)]
pub(super) struct Site {
    /// Where the token before it ends.
    pub position: u32,
    pub layout: Layout,
    /// Where the next token starts, if that is known.
    pub next: Option<u32>,
    /// With a user's own tokens, the index of the next.
    pub index: usize,
    /// The token that is being refined, until the guard has passed one. Else it is `NO_MATCH`.
    pub token: TokenKind,
    /// With a user's scanner, its stage once the guard has passed a token of its own.
    pub stage: Option<Stage>,
}

impl Site {
    pub fn after(end: usize) -> Self {
        let (position, layout) = (end as u32, Layout::default());
        Self { position, layout, next: None, index: 0, token: NO_MATCH, stage: None }
    }
}

impl Lexer<'_> {
    /// The site before the current token, which was read from `position`.
    #[inline]
    pub(super) fn site(&self, position: u32) -> Site {
        let (layout, Lexeme { token, start, .. }) = (self.lines.before(position), self.current);
        Site { layout, next: Some(start), token, ..Site::after(position as usize) }
    }

    /// Refines the current token, which comes after a gap of `class` from `position` on.
    #[inline(always)]
    pub(super) fn refine_quickly(&mut self, context: &ContextTables, class: u32, position: u32) -> u32 {
        let index = self.current.token.0 * context.class_count + class;
        let branch = if context.refinement_by_gap.is_empty() {
            context.refinement.at(index)
        } else {
            // Which kind a gap is would be hard to predict, but not whether its first byte tells.
            let (text, length) = (self.text.as_bytes(), self.current.start - position);
            let first = text.get(position as usize).copied().unwrap_or(0);
            let is_line = (length > 0) & is_line_end(first);
            let kind = match (length <= 1) | is_line {
                true => u32::from(length > 0) + u32::from(is_line),
                false => gap_kind(&text[position as usize..self.current.start as usize]).trailing_zeros(),
            };
            context.refinement_by_gap.at(index * 3 + kind)
        };
        if branch < DECISION { branch } else { self.decide_quickly(context, branch, position) }
    }

    /// The same as [`decide`](Self::decide) before the current token, and quicker in the commonest cases.
    #[inline(never)]
    fn decide_quickly(&mut self, context: &ContextTables, mut branch: u32, position: u32) -> u32 {
        let (text, start) = (self.text.as_bytes(), self.current.start as usize);
        while branch >= DECISION {
            let [probe, shortcut, fails, holds] = context.decision(branch);
            branch = match shortcut {
                shortcuts::SPACE if start > position as usize => holds,
                shortcuts::NEWLINE if gap_kind(&text[position as usize..start]) == gap_kinds::LINE => holds,
                shortcuts::SPACE | shortcuts::NEWLINE => fails,
                shortcuts::FIRST_BYTE.. if text.get(start) != Some(&(shortcut as u8)) => fails,
                shortcuts::FIRST_BYTE..
                    if !text[start..].starts_with(context.probe_prefix.at(probe).as_bytes()) =>
                {
                    fails
                }
                _ => return self.decide(branch, self.site(position)),
            };
        }
        branch
    }

    /// The result of a decision, on the text as it is.
    #[inline(never)]
    pub(super) fn decide(&mut self, mut branch: u32, site: Site) -> u32 {
        while branch >= DECISION {
            let [probe, shortcut, fails, holds] = self.context_tables().decision(branch);
            branch = if self.probe(probe, site, shortcut != shortcuts::UNKNOWN).0 { holds } else { fails };
        }
        branch
    }

    /// Whether any result is wanted that a decision can have, however an incomplete text goes on.
    pub(super) fn any_result(
        &mut self,
        root: u32,
        site: Site,
        is_wanted: &mut dyn FnMut(u32) -> bool,
    ) -> bool {
        let (mut branch, mut pending) = (root, vec![]);
        loop {
            if branch >= DECISION {
                let [probe, shortcut, fails, holds] = self.context_tables().decision(branch);
                let (value, is_final) = self.probe(probe, site, shortcut != shortcuts::UNKNOWN);
                branch = if value { holds } else { fails };
                pending.extend((!is_final).then_some(if value { fails } else { holds }));
            } else if is_wanted(branch) {
                return true;
            } else if let Some(other) = pending.pop() {
                branch = other;
            } else {
                return false;
            }
        }
    }

    /// Whether the guards of a token that ends at `end` hold. `None` if more text could change that.
    pub(crate) fn own_guards_hold(&mut self, token: TokenKind, end: usize) -> Option<bool> {
        let mut results = [false; 2];
        self.any_result(self.context_tables().token_guard.at(token), Site::after(end), &mut |result| {
            results[result as usize] = true;
            false
        });
        (results != [true; 2]).then_some(results[1])
    }

    /// Whether a probe holds, and whether it does so however the text goes on.
    #[inline]
    fn probe(&mut self, probe: u32, site: Site, is_aligned: bool) -> (bool, bool) {
        let site = Site { next: site.next.filter(|_| is_aligned), ..site };
        let Some(unfinished) = &mut self.unfinished else { return (self.pass(probe, site).is_some(), true) };
        let (saw_end, openings) = (core::mem::take(&mut unfinished.saw_end), unfinished.openings.len());
        let after = self.pass(probe, site);
        let (context, is_at_end) =
            (self.context_tables(), after.is_some_and(|it| it.position as usize == self.text.len()));
        let Some(unfinished) = &mut self.unfinished else { unreachable!("it was just there") };
        // More text cannot take skipped text back, nor a literal, unless that is the start of a longer word.
        let is_in_word =
            unfinished.openings[openings..].last().is_some_and(|it| self.tables.voids.at(it.state) != NONE);
        let is_fixed = match context.probe_subject.at(probe) {
            subjects::SPACE | subjects::NEWLINE => true,
            _ if is_at_end && is_in_word => false,
            _ => !context.probe_prefix.at(probe).is_empty(),
        };
        let is_final = !unfinished.saw_end || after.is_some() && is_fixed;
        unfinished.saw_end |= saw_end;
        unfinished.openings.truncate(openings);
        (after.is_some(), is_final)
    }

    /// The site after what the probe looks for, if that is there. The recursion is no deeper than a guard is long.
    fn pass(&mut self, probe: u32, mut site: Site) -> Option<Site> {
        let context = self.context_tables();
        if context.probe_after.at(probe) != NONE {
            site = self.pass(context.probe_after.at(probe), site)?;
        }
        let (subject, skips) = (context.probe_subject.at(probe), context.probe_skips.at(probe));
        let given = self.given().map(|tokens| tokens.get(site.index).copied()).filter(|_| skips != NONE);
        if let Some(next) = given {
            site.next = Some(next.map_or(self.text.len() as u32, |next| next.start));
        }
        if let subjects::SPACE | subjects::NEWLINE | 0 = subject {
            let end = self.next_start(site, skips);
            let holds = match (subject, gap_kind(&self.text.as_bytes()[site.position as usize..end])) {
                (subjects::SPACE, kind) => kind != gap_kinds::GLUED,
                (subjects::NEWLINE, kind) => kind == gap_kinds::LINE,
                _ => given.map_or(end == self.text.len(), |next| next.is_none()),
            };
            return holds.then_some(site);
        }
        let subject = TokenKind(subject);
        if let Some(code) = self.tables.standalone_code(&self.memo) {
            // The guards of such a grammar look only for the end of the text, and for predicates that fail.
            let gap = site.position as usize..self.next_start(site, skips);
            return (code.fails)(self.tables, self.text, subject, gap, &mut self.memo).then_some(site);
        }
        let end = match (given, site.next) {
            (Some(None), _) => return None,
            (Some(Some(next)), _) => {
                let holds = next.token == subject || self.token_end(probe, next.start as usize).is_some();
                holds.then_some(next.end as usize)?
            }
            (_, None) if skips == NONE => self.token_end(probe, site.position as usize)?,
            (_, None) if context.has_layout() => {
                let next = self.past_layout(&mut site, skips);
                if context.is_layout_token(next.token) {
                    return (next.token == subject).then_some(site);
                }
                self.token_or_extern_end(probe, &mut site, next.start as usize)?
            }
            _ => {
                let start = self.next_start(site, skips);
                self.token_or_extern_end(probe, &mut site, start)?
            }
        };
        let layout = Layout { phase: phases::IN_LINE, resume: 0, ..site.layout }
            .with_pair(context.token_roles.at(subject));
        Some(Site { layout, index: site.index + 1, stage: site.stage, ..Site::after(end) })
    }

    /// As [`token_end`](Self::token_end), but a user's scanner is asked for an `%extern` token.
    #[inline]
    fn token_or_extern_end(&mut self, probe: u32, site: &mut Site, start: usize) -> Option<usize> {
        let end = self.token_end(probe, start);
        let Some(host) = self.hosted.host.filter(|_| end.is_none()) else { return end };
        let token = TokenKind(self.context_tables().probe_subject.at(probe));
        let (end, stage) = if site.index == 0 && self.hosted.has_given() && self.current.token == token {
            (self.position(), self.hosted.stage())
        } else {
            let stage = site.stage.unwrap_or(self.hosted.around[0].stage);
            host.probe(self, stage, [token, site.token], [site.position, start as u32])?
        };
        site.stage = Some(stage);
        Some(end)
    }

    /// Where the token of a probe ends, if it matches at `start`.
    fn token_end(&mut self, probe: u32, start: usize) -> Option<usize> {
        let context = self.context_tables();
        let (prefix, rest) = (context.probe_prefix.at(probe).as_bytes(), &self.text.as_bytes()[start..]);
        if !prefix.iter().zip(rest).all(|(one, other)| one == other) || !context.may_find(probe, rest.first())
        {
            return None;
        }
        // The first token of a guard is mostly the one that the lexer has just matched.
        let (subject, Lexeme { token, start: current, end }) =
            (context.probe_subject.at(probe), self.current);
        let is_lexed = self.unfinished.is_none() && self.hosted.host.is_none() && !self.has_given_tokens();
        if is_lexed
            && token.0 == subject
            && (current as usize, end as usize) == (start, start + prefix.len())
            && current < end
        {
            return Some(end as usize);
        }
        let allowed = self.tables.set(context.probe_set.at(probe));
        // The guard of a token looks at characters, so the guards of other tokens have no say in it.
        let is_own = context.probe_skips.at(probe) == NONE;
        match if is_own { self.match_unguarded(start, allowed) } else { self.match_at(start, allowed) } {
            Match::Whole(_, end) => Some(end),
            Match::Unclosed(..) | Match::Nothing => None,
        }
    }

    /// Where the token after `site` starts, past a set of skips. In the guard of a token, which has none, the general
    /// ones apply.
    fn next_start(&mut self, site: Site, skips: u32) -> usize {
        if let Some(next) = site.next {
            return next as usize;
        }
        let mut at = site.position as usize;
        let allowed =
            self.tables.set(self.context_tables().skip_sets.at(if skips == NONE { 0 } else { skips }));
        while (self.unfinished.is_some() || self.context_tables().may_skip(self.text.as_bytes().get(at)))
            && let Match::Whole(_, end) =
                if skips == NONE { self.match_unguarded(at, allowed) } else { self.match_at(at, allowed) }
        {
            at = end;
        }
        at
    }

    /// Takes `site` past the layout token that is due there. If none is, the lexeme tells where the skips end.
    fn past_layout(&mut self, site: &mut Site, skips: u32) -> Lexeme {
        let (current, lines) = (self.current, self.lines);
        (self.current.end, self.current.token, self.lines) = (site.position, END, Lines::new(site.layout));
        self.read_unrefined_among(self.tables.set(self.context_tables().skip_sets.at(skips)));
        site.layout = core::mem::replace(&mut self.lines, lines).now;
        core::mem::replace(&mut self.current, current)
    }
}
