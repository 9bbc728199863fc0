//! Glushkov's construction: a state for each occurrence of a symbol in a rule's text, in the order in which they are
//! written.

use super::{Accept, Diagrams, Edge, Formula, Gate, Purpose, SPLIT_HELP, StateId, check_edges};
use crate::fault::{Fault, Faults, Stop};
use crate::grammar::{AlternativeId, END, Expr, Grammar, Id, NO_LABEL, RuleId, Settings, Symbol};
use crate::limits::{self, Passed};
use crate::sets::distinct;
use crate::syntax::Times;
use earley_runtime::__private::NO_MATCH;

/// A choice with at least this many branches ends in one shared state, so that repeating it takes no quadratic space.
const WIDE_CHOICE: usize = 64;

/// A part of a rule's diagram: when it can be empty, the edges that enter it, and the states in which it can end, each
/// with the guards that come after it.
struct Piece {
    empty: Gate,
    first: Vec<Edge>,
    last: Vec<(StateId, Gate)>,
}

struct Builder {
    diagrams: Diagrams,
    mistakes: Mistakes,
    rule: RuleId,
    alternative: AlternativeId,
    /// Whether each occurrence needs a state of its own, since `%prefer` and precedence tell children apart by those.
    keeps_occurrences: bool,
    /// The flags that the groups around the current item set.
    settings: Settings,
    items: usize,
    edges: usize,
}

type Limited<T> = Result<T, Passed>;

/// What becomes of `%error`, and of alternatives with a `%report`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mistakes {
    Dropped,
    Kept,
    /// A choice without branches, which an import leaves for what it cannot read, counts as an `%error` too.
    KeptWithGaps,
}

/// The diagrams of the rules, without `%error`, `%report` and the paths that lead to no sentence.
pub fn as_written(grammar: &Grammar, faults: &mut Faults) -> Result<Diagrams, Stop> {
    untrimmed(grammar, faults).map(trimmed)
}

/// As [`as_written`], but keeps the paths that lead to no sentence.
pub fn untrimmed(grammar: &Grammar, faults: &mut Faults) -> Result<Diagrams, Stop> {
    build(grammar, Mistakes::Dropped, faults)
}

/// The diagrams that recovery uses: with each `%report`, and with `%error` as the token that no lexer gives.
pub fn with_mistakes(grammar: &Grammar, faults: &mut Faults) -> Result<Diagrams, Stop> {
    build(grammar, Mistakes::Kept, faults).map(trimmed)
}

/// For each rule, whether it derives a text if mistakes count as text, since a rule may be meant for recovery alone.
/// `None` if those diagrams would pass a limit.
pub fn productive_with_mistakes(grammar: &Grammar) -> Option<Vec<bool>> {
    let diagrams = trimmed(build(grammar, Mistakes::KeptWithGaps, &mut Faults::default()).ok()?);
    Some(grammar.rule_ids().map(|rule| diagrams.is_live(diagrams.start(rule))).collect())
}

fn trimmed(mut diagrams: Diagrams) -> Diagrams {
    diagrams.trim();
    diagrams
}

fn build(grammar: &Grammar, mistakes: Mistakes, faults: &mut Faults) -> Result<Diagrams, Stop> {
    let mut builder = Builder {
        diagrams: Diagrams::default(),
        mistakes,
        rule: RuleId(0),
        alternative: AlternativeId(0),
        keeps_occurrences: false,
        settings: Settings::default(),
        items: 0,
        edges: 0,
    };
    for rule in grammar.rule_ids() {
        builder.rule = builder.diagrams.add_rule(rule, Purpose::Rule);
        builder.keeps_occurrences = grammar.rule(rule).is_preferred || !grammar.rule(rule).levels.is_empty();
        for (id, alternative) in grammar.alternatives_of(rule) {
            if alternative.is_duplicate || alternative.report.is_some() && mistakes == Mistakes::Dropped {
                continue;
            }
            builder.alternative = id;
            if let Err(passed) = builder.alternative(&alternative.body) {
                let fault = passed.at(alternative.span).in_rule(&grammar.rule(rule).name);
                let help = (passed.limit == limits::EDGES).then(|| SPLIT_HELP.into());
                return Err(faults.stop(Fault { help, ..fault }));
            }
        }
    }
    let mut diagrams = builder.diagrams;
    for &rule in &grammar.entries {
        let entry = diagrams.add_rule(rule, Purpose::Entry);
        let (after_rule, after_end) = (diagrams.add_state(entry, None), diagrams.add_state(entry, None));
        diagrams.add_edge(diagrams.start(entry), Edge::new(Symbol::Rule(rule), NO_LABEL, after_rule));
        diagrams.add_edge(after_rule, Edge::new(Symbol::Token(END), NO_LABEL, after_end));
        // No parser gets this far, so any alternative will do.
        diagrams.add_accept(after_end, Accept::new(AlternativeId(0)));
        diagrams.entries.push(entry);
    }
    for state in &mut diagrams.states {
        state.edges.sort_by_key(|edge| edge.target);
        state.edges.dedup();
    }
    Ok(diagrams)
}

impl Piece {
    /// It matches no children where `gate` holds, and nothing else.
    fn empty(gate: Gate) -> Self {
        Self { empty: gate, first: Vec::new(), last: Vec::new() }
    }
}

impl Builder {
    fn alternative(&mut self, body: &Expr) -> Limited<()> {
        let start = self.diagrams.start(self.rule);
        let mut piece = self.piece(body)?;
        self.connect(&[(start, Gate::OPEN)], &piece.first)?;
        piece.last.push((start, piece.empty));
        for &(state, gate) in piece.last.iter().filter(|it| it.1 != Gate::SHUT) {
            self.diagrams.add_accept(state, Accept { alternative: self.alternative, gate });
        }
        Ok(())
    }

    fn piece(&mut self, expr: &Expr) -> Limited<Piece> {
        self.items += 1;
        limits::check("the number of items", self.items, limits::ITEMS)?;
        match expr {
            Expr::Symbol(symbol, label) => {
                let state = StateId::new(self.diagrams.states.len());
                self.diagrams.add_state(self.rule, Some((state, self.alternative)));
                let first = vec![Edge { settings: self.settings, ..Edge::new(*symbol, *label, state) }];
                Ok(Piece { empty: Gate::SHUT, first, last: vec![(state, Gate::OPEN)] })
            }
            Expr::Guard(guard) => {
                Ok(Piece::empty(self.diagrams.gates.add(Formula::Guard(*guard, self.settings))))
            }
            // Only guards use a rule with one of these, and they do not use its diagram.
            Expr::Condition(_) | Expr::Flag(_) => Ok(Piece::empty(Gate::OPEN)),
            Expr::Flagged(item, settings) => {
                let outer = self.settings;
                self.settings = outer.then(*settings);
                let piece = self.piece(item);
                self.settings = outer;
                piece
            }
            Expr::Sequence(items) => items.iter().try_fold(Piece::empty(Gate::OPEN), |before, item| {
                let after = self.piece(item)?;
                self.join(before, after)
            }),
            Expr::Choice(choices) if choices.is_empty() && self.mistakes == Mistakes::KeptWithGaps => {
                self.piece(&Expr::Error)
            }
            Expr::Choice(choices) => {
                let mut all = Piece::empty(Gate::SHUT);
                let mut end = None;
                for choice in choices {
                    let first_state = self.diagrams.states.len();
                    let mut piece = self.piece(choice)?;
                    if choices.len() >= WIDE_CHOICE && !self.keeps_occurrences {
                        self.share_end(&mut piece, first_state, &mut end);
                    }
                    all.empty = self.diagrams.gates.either(all.empty, piece.empty);
                    all.first.extend(piece.first);
                    all.last.extend(piece.last);
                }
                Ok(all)
            }
            Expr::Error if self.mistakes != Mistakes::Dropped => {
                self.piece(&Expr::Symbol(Symbol::Token(NO_MATCH), NO_LABEL))
            }
            Expr::Error => Ok(Piece::empty(Gate::SHUT)),
            Expr::Repeat(item, times) => self.repeat(item, *times),
            Expr::Separated(item, separator) => self.separated(item, separator),
        }
    }

    /// Merges the states in which the branch `piece` must end into `end`. Its states are those from `first_state` on.
    fn share_end(&mut self, piece: &mut Piece, first_state: usize, end: &mut Option<StateId>) {
        let states = &mut self.diagrams.states[first_state..];
        let mut targets: Vec<StateId> = (first_state..first_state + states.len()).map(StateId::new).collect();
        piece.last.retain(|&(last, gate)| {
            let index = last.index() - first_state;
            if states[index].edges.is_empty() && gate == Gate::OPEN {
                targets[index] = *end.get_or_insert(last);
            }
            targets[index] == last
        });
        let redirect = |edges: &mut [Edge]| {
            edges.iter_mut().for_each(|edge| edge.target = targets[edge.target.index() - first_state])
        };
        states.iter_mut().for_each(|state| redirect(&mut state.edges));
        redirect(&mut piece.first);
    }

    fn repeat(&mut self, item: &Expr, Times { min, max }: Times) -> Limited<Piece> {
        let copies = max.unwrap_or(min.max(1));
        let (mut all, mut early_ends) = (Piece::empty(Gate::OPEN), Vec::new());
        for copy in 0..copies {
            let piece = self.piece(item)?;
            if max.is_none() && copy + 1 == copies {
                self.connect(&piece.last, &piece.first)?;
            }
            if copy >= min {
                early_ends.extend_from_slice(&all.last);
            }
            all = self.join(all, piece)?;
        }
        all.last = distinct([all.last, early_ends].concat());
        all.empty = if min == 0 { Gate::OPEN } else { all.empty };
        Ok(all)
    }

    /// The item gets its states only once, so that nested lists do not double in size at each level.
    fn separated(&mut self, item: &Expr, separator: &Expr) -> Limited<Piece> {
        let (mut item, separator) = (self.piece(item)?, self.piece(separator)?);
        self.connect(&item.last, &separator.first)?;
        self.connect(&separator.last, &item.first)?;
        let (joined, skipped) =
            (self.ends_before(&item.last, separator.empty), self.ends_before(&separator.last, item.empty));
        self.connect(&joined, &item.first)?;
        self.connect(&skipped, &separator.first)?;
        item.first.extend(self.edges_after(item.empty, separator.first));
        item.last.extend(skipped);
        Ok(item)
    }

    fn join(&mut self, mut before: Piece, mut after: Piece) -> Limited<Piece> {
        self.connect(&before.last, &after.first)?;
        before.first.extend(self.edges_after(before.empty, after.first));
        after.last.extend(self.ends_before(&before.last, after.empty));
        let empty = self.diagrams.gates.both(before.empty, after.empty);
        Ok(Piece { empty, first: before.first, last: after.last })
    }

    /// The `edges`, where they come after something that is empty if `gate` holds.
    fn edges_after(&mut self, gate: Gate, mut edges: Vec<Edge>) -> Vec<Edge> {
        if gate == Gate::SHUT {
            return Vec::new();
        }
        edges.iter_mut().for_each(|edge| edge.gate = self.diagrams.gates.both(gate, edge.gate));
        edges
    }

    /// The `ends`, where they come before something that is empty if `gate` holds.
    fn ends_before(&mut self, ends: &[(StateId, Gate)], gate: Gate) -> Vec<(StateId, Gate)> {
        let ends = if gate == Gate::SHUT { &[] } else { ends };
        ends.iter().map(|&(state, own)| (state, self.diagrams.gates.both(own, gate))).collect()
    }

    fn connect(&mut self, from: &[(StateId, Gate)], edges: &[Edge]) -> Limited<()> {
        self.edges += from.len() * edges.len();
        check_edges(self.edges)?;
        for &(state, gate) in from {
            let edges = self.edges_after(gate, edges.to_vec());
            self.diagrams.states[state.index()].edges.extend(edges);
        }
        Ok(())
    }
}
