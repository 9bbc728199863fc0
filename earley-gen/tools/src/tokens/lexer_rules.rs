//! The contest in a lexer that ignores the parser, as those of ANTLR and lex do. Its automaton knows only winners, so each
//! rule is followed alone.

use super::{Cut, Kind, Outcome, Rival};
use earley_runtime::__private::{Follower, NO_MATCH, NONE, Path, StandaloneTables, bits};
use itertools::Itertools;

impl<'a> Cut<'a> {
    pub(super) fn rivals_among_lexer_rules(&mut self, piece: usize, allowed: &[u32]) -> Vec<Rival<'a>> {
        let (tables, start) = (self.tables, self.pieces[piece].span.start);
        let rules = tables.lexer.standalone.as_deref().expect("the grammar has such a lexer");
        let starts_line = start == self.inspection.text_start() || self.text[..start].ends_with('\n');
        let entry = |mode: u32| 2 * mode + u32::from(starts_line);
        let current = entry(self.inspection.mode_at(start));
        let entries = [current].into_iter().chain((0..rules.entry_state.len() as u32 / 2).map(entry));
        let paths = entries.flat_map(|entry| (0..).zip(rules.first_paths(entry)).map(move |it| (entry, it)));
        let matches: Vec<_> = paths
            .unique_by(|&(_, (_, path))| path)
            .filter_map(|(entry, (index, path))| Some((entry, index, self.longest_by(rules, path, start)?)))
            .collect();
        let own = matches.iter().filter(|(entry, ..)| *entry == current);
        let best = own.rev().max_by_key(|(_, _, (_, end))| end);
        let rival = |found @ &(entry, index, (ending, end)): &(u32, usize, (u32, usize))| {
            let token = Some(rules.ending_token.at(ending)).filter(|&it| it != NONE && it != NO_MATCH.0);
            let is_skip = token.is_some_and(|token| token >= tables.lexer.first_skip);
            let outcome = match best {
                _ if entry != current => Outcome::OtherMode,
                Some((.., (_, longest))) if end < *longest => Outcome::Shorter,
                _ if Some(found) != best => Outcome::LowerPriority,
                _ if self.pieces[piece].kind != Kind::Unread => Outcome::Won,
                _ if rules.ending_token.at(ending) == NONE => Outcome::Unclosed,
                _ if token.is_some_and(|token| !is_skip && bits::contains(allowed, token)) => Outcome::Guard,
                _ => Outcome::WonInVain,
            };
            // All skips of a lex file are one, which has no name, so their rules tell more.
            let spelling = token.map(|token| tables.names.tokens.at(token));
            let name = spelling.filter(|name| !(is_skip && name.starts_with('/')));
            let name = name.or(self.rule_name(entry, index)).or(spelling).unwrap_or_default();
            Rival { name, is_skip, end, outcome }
        };
        matches.iter().map(rival).collect()
    }

    /// The name of the rule with this index among those of an entry.
    fn rule_name(&self, entry: u32, index: usize) -> Option<&'a str> {
        let written = self.grammar.standalone.as_ref()?;
        let rules = written.modes[entry as usize / 2].iter().map(|&rule| &written.rules[rule as usize]);
        rules.filter(|rule| entry % 2 == 1 || !rule.starts_line).nth(index)?.name.lines().next()
    }

    /// The ending and the end of the longest match of the rule that starts with `path`. Every predicate holds.
    fn longest_by(&self, rules: &StandaloneTables, path: Path, start: usize) -> Option<(u32, usize)> {
        let (lexer, mut follower, mut longest) = (&self.tables.lexer, Follower::default(), None);
        let mut reached = follower.follow(rules, &[path], &mut |_| true);
        for (offset, character) in self.text[start..].char_indices() {
            if reached.paths.is_empty() || reached.paths.len() > rules.most_paths as usize {
                return longest;
            }
            let takes = |&(set, _): &(u32, Path)| {
                rules.set_classes.at(set * lexer.class_count + lexer.class(character)) == 1
            };
            let awaited = reached.paths.iter().filter_map(|&path| rules.awaited(path));
            let next = awaited.filter(takes).map(|(_, path)| path).collect_vec();
            reached = follower.follow(rules, &next, &mut |_| true);
            if reached.ending != NONE {
                longest = Some((reached.ending, start + offset + character.len_utf8()));
            }
        }
        let ending = follower.last_ending(rules, &reached, &mut |_| true);
        (ending != NONE && start < self.text.len()).then_some((ending, self.text.len())).or(longest)
    }
}
