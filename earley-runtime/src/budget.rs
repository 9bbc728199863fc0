//! The limits on what one parse may take: those that a user sets, and those that always hold.

use crate::base::ids::RuleId;
use crate::error::Error;
use crate::observer::Observer;
use crate::tables::{NameTables, RuleTables};
use crate::tree::{Builder, Entry};
use alloc::vec;

/// The forest may hold this many links, and [`LINKS_PER_BYTE`] more for each byte of text.
const BASE_LINKS: usize = 1 << 25;
const LINKS_PER_BYTE: usize = 32;
const MOST_LINKS: usize = 1 << 30;

/// The chart with its forest, or a reader, may hold this much memory, or [`MEMORY_PER_BYTE`] for each byte of text.
const LEAST_MEMORY: usize = 3 << 29;
const MEMORY_PER_BYTE: usize = 512;
/// Up to this much memory, the ids of the forest's nodes fit in 31 bits.
const MOST_MEMORY: u64 = 1 << 35;

/// How many steps may be taken beyond those that linear time needs.
const SURPLUS_STEPS: usize = 1 << 29;

/// A tree may hold this many entries, and [`ENTRIES_PER_BYTE`] more for each byte of text.
const BASE_ENTRIES: usize = 1 << 25;
const ENTRIES_PER_BYTE: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Budget {
    pub steps: usize,
    pub bytes: usize,
    /// The [`Limits`] are halved so many times. Only tests do that, to reach them on small texts.
    pub halvings: u32,
    /// Whether the automaton treats a small text as it would a large one: with strides, and with forks in place of trials.
    /// Only tests set it.
    pub takes_detours: bool,
}

/// The grammar and the budget that the chart and the pick work with. During recovery, `rules` may be the lenient ones.
#[derive(Clone, Copy)]
pub(crate) struct Config<'a> {
    pub names: &'a NameTables,
    pub rules: &'a RuleTables,
    pub budget: Budget,
    pub observer: Option<Observer<'a>>,
}

/// The limits for one text that hold even without a budget. Only a grammar that is worse than linear reaches them.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    links: usize,
    bytes: usize,
    steps: usize,
}

/// A limit that has been passed.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Links(usize),
    Bytes(usize),
    Steps(usize),
}

/// Counts of the work that a parse did, for tests and benchmarks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// Items tried, forest links made, tree entries written, and bytes that the lexer took in long reads.
    pub steps: usize,
    /// Conflicts that trials settled, and those that the forks followed.
    pub probes: usize,
    pub forks: usize,
    /// How many nodes the forks handed back to the automaton.
    pub handed_back: usize,
    /// How often `%prefer` dropped one of two forks.
    pub merges: usize,
    /// How often a token proved unacceptable, and the lexer read again without it.
    pub rereads: usize,
    /// How many nodes the chart read, and how many whole texts.
    pub local_charts: usize,
    pub charts: usize,
}

impl Budget {
    pub const ENDLESS: Self =
        Self { steps: usize::MAX, bytes: usize::MAX, halvings: 0, takes_detours: false };

    #[inline]
    pub fn limits(self, text: &str) -> Limits {
        let links = text.len().saturating_mul(LINKS_PER_BYTE).saturating_add(BASE_LINKS).min(MOST_LINKS);
        let most_memory = usize::try_from(MOST_MEMORY).unwrap_or(LEAST_MEMORY);
        let bytes = text.len().saturating_mul(MEMORY_PER_BYTE).clamp(LEAST_MEMORY, most_memory);
        let halved = |limit: usize| limit >> self.halvings;
        Limits { links: halved(links), bytes: halved(bytes), steps: halved(SURPLUS_STEPS) }
    }

    /// Fails if `steps` or `bytes` pass the budget. The error points `at` this byte of the text.
    #[inline]
    pub fn check(self, text: &str, at: u32, steps: usize, bytes: usize) -> Result<(), Error> {
        if steps <= self.steps && bytes <= self.bytes { Ok(()) } else { Err(self.refusal(text, at, steps)) }
    }

    /// How many entries a tree may have. Each counts as a step.
    pub fn entries(self, text: &str) -> usize {
        self.steps.min(self.bytes / size_of::<Entry>()).min(most_entries(text))
    }

    /// Fails if `tree` passes the budget, or the limit on entries.
    #[inline(never)]
    pub fn check_tree(self, text: &str, tree: &Builder) -> Result<(), Error> {
        let (at, limit) = (tree.last_end as usize, most_entries(text));
        if tree.entries.len() > limit {
            return Err(Error::limit(
                text,
                at,
                format_args!("the tree passes the limit of {limit} nodes and tokens"),
            ));
        }
        self.check(text, tree.last_end, tree.entries.len(), size_of_val(&tree.entries[..]))
    }

    #[cold]
    fn refusal(self, text: &str, at: u32, steps: usize) -> Error {
        let (limit, unit) =
            if steps > self.steps { (self.steps, "steps") } else { (self.bytes, "bytes of memory") };
        Error::limit(text, at as usize, format_args!("the text passes the limit of {limit} {unit}"))
    }
}

fn most_entries(text: &str) -> usize {
    text.len().saturating_mul(ENTRIES_PER_BYTE).saturating_add(BASE_ENTRIES).min(u32::MAX as usize)
}

impl Limits {
    /// The limit that these counts pass, if any. `surplus` are the steps beyond those that linear time needs.
    #[inline]
    pub fn passed(self, links: usize, bytes: usize, surplus: usize) -> Option<Limit> {
        if links > self.links {
            Some(Limit::Links(self.links))
        } else if bytes > self.bytes {
            Some(Limit::Bytes(self.bytes))
        } else {
            (surplus > self.steps).then_some(Limit::Steps(self.steps))
        }
    }
}

impl Limit {
    /// The error that blames `rule`, and points `at` this byte of the text.
    #[cold]
    pub fn error(self, config: Config<'_>, rule: RuleId, text: &str, at: u32) -> Error {
        let (limit, unit) = match self {
            Self::Links(limit) => (limit, "links"),
            Self::Bytes(limit) => (limit, "bytes of memory"),
            Self::Steps(limit) => (limit, "steps"),
        };
        let name = config.names.rules.at(config.rules.rule_written.at(rule));
        Error::limit(
            text,
            at as usize,
            format_args!(
                "the rule `{name}` matches in so many ways that the text passes the limit of {limit} {unit}"
            ),
        )
    }
}

/// The rule that occurs most often in `among`, where the variants of a written rule count as one.
#[cold]
pub(crate) fn commonest_rule(rules: &RuleTables, among: &mut dyn Iterator<Item = RuleId>) -> RuleId {
    let (mut counts, mut commonest) = (vec![0_u32; rules.rule_written.len()], (0, RuleId(0)));
    for rule in among {
        let count = &mut counts[rules.rule_written.at(rule) as usize];
        *count += 1;
        if *count > commonest.0 {
            commonest = (*count, rule);
        }
    }
    commonest.1
}
