//! Prefixes that a later guard dooms, as in `"a" &"b" "c"`.
//!
//! The reference takes later guards to hold, while a parser may see that one never can, and stop earlier. Both are
//! right. So an error is held against a parser only if each prefix that it rests on is known to go on.

use super::chart::{Chart, Lattice, MOST_POSITIONS, Terminal};
use super::cut::Found;
use super::lexer::Lexer;
use super::place::{Due, Place};
use super::{Reference, Verdict, guards};
use crate::model::Token;

/// A terminal, and the checks that fail before it in some text.
pub type Sighting = (Terminal, Vec<usize>);

impl Reference<'_> {
    /// Whether the text's error rests on a prefix that may lead to no sentence.
    pub fn may_be_dead_end(&self, text: &str) -> bool {
        let Verdict::Rejected(Some(rejection)) = self.judge(text) else { return false };
        !self.roles.checks.is_empty() && !rejection.prefixes.iter().all(|prefix| self.goes_on(prefix))
    }

    /// Whether there is a sentence, even if each guard is held against the token after it.
    pub fn has_sentence_past_guards(&self) -> bool {
        self.goes_on(&Lattice::new(0))
    }

    /// The prefix's last position is replaced by one for each sighting, and each leads to all of them.
    fn goes_on(&self, prefix: &Lattice) -> bool {
        let (mut lattice, last) = (prefix.clone(), prefix.offsets.len() - 1);
        let sightings = self
            .sightings
            .get_or_init(|| self.roles.terminals.iter().flat_map(|&it| self.sight(it)).collect());
        let future = last..MOST_POSITIONS.min(last + sightings.len());
        future.clone().skip(1).for_each(|_| _ = lattice.add_position(0));
        for (at, (terminal, failing)) in future.clone().zip(sightings) {
            lattice.failing[at] = failing.clone();
            match terminal.token {
                Some(_) => lattice.edges[at].push((*terminal, 0..0, last)),
                None => lattice.finals.push(at),
            }
        }
        for edges in &mut lattice.edges[last.saturating_sub(1)..] {
            *edges = edges.iter().flat_map(|edge| future.clone().map(|to| (edge.0, 0..0, to))).collect();
        }
        let chart = Chart::with_cycles(&self.roles, &lattice);
        let mut starts = if last == 0 { future } else { 0..1 };
        starts.any(|start| lattice.finals.iter().any(|&end| chart.derives(0, start, end)))
    }

    /// The best outcomes among a few short texts.
    fn sight(&self, terminal: Terminal) -> Vec<Sighting> {
        let mut place = Place::at(0);
        let heads = match terminal.token.map(|token| (token, &self.grammar.tokens[token])) {
            None => vec![""],
            Some((token, Token::Layout(_))) => {
                place.is_line_open = self.grammar.context.layout.iter().any(|it| it.newline == token);
                place.due.extend((!place.is_line_open).then_some(Due::Token(token)));
                vec!["\n"]
            }
            Some((token, _)) => self.texts_of(token),
        };
        let mut outcomes: Vec<Vec<usize>> = Vec::new();
        for (head, gap) in heads.iter().flat_map(|head| ["", " ", "\n"].map(|gap| (head, gap))) {
            for text in ["", "→", " →"].map(|tail| format!("{gap}{head}{tail}")) {
                let lexer = Lexer::new(self.grammar, &text);
                let found = match self.next(lexer, &place, &[terminal]).found {
                    Found::Token(token, _) | Found::Layout(token, _) => Some(token),
                    Found::End => None,
                    Found::Misfit | Found::Nothing => continue,
                };
                outcomes.extend(
                    (found == terminal.token).then(|| guards::failing(&self.roles.checks, lexer, &place)),
                );
            }
        }
        outcomes.sort_by_key(Vec::len);
        let is_worse =
            |at: usize| outcomes[..at].iter().any(|it| it.iter().all(|check| outcomes[at].contains(check)));
        (0..outcomes.len())
            .filter(|&at| !is_worse(at))
            .take(3)
            .map(|at| (terminal, outcomes[at].clone()))
            .collect()
    }
}
