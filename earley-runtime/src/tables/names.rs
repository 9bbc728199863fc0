use super::column::table;
use crate::base::ids::{AlternativeId, LabelId, RuleId};

table! {
    /// What things are called. Rules here are the rules as written, not their precedence variants.
    NameTables {
        /// Each token and skip, spelled as in the grammar.
        tokens: Strings,
        /// One of the [`token_shapes`] for each.
        token_shapes: Column,
        /// The last is `%error`, as is the rule of the last alternative.
        rules: Strings,
        /// For each of those, the [`rule_flags`](super::rule_flags) `INLINED` and, if it has precedence, `VARIANT`.
        written_flags: Column,
        labels: Strings,
        /// The name of each alternative, as [`Strings::get`](super::Strings::get) reads it. So are the next three.
        alternatives: Strings,
        reports: Strings,
        token_displays: Strings,
        rule_displays: Strings,
        alternative_rule: Column,
        /// The place of each alternative in its rule, from zero.
        alternative_index: Column,
        /// The rule of each entry point.
        entry_rule: Column,
    }
}

/// What a token looks like, by which an error finds the bracket that is still open.
pub mod token_shapes {
    pub const OTHER: u32 = 0;
    pub const OPENER: u32 = 1;
    pub const CLOSER: u32 = 2;
    /// A literal such as `end`.
    pub const WORD: u32 = 3;
}

impl super::NameTables {
    /// What the nodes around dropped text have for an alternative.
    pub(crate) fn error_alternative(&self) -> AlternativeId {
        AlternativeId(self.alternative_rule.len() as u32 - 1)
    }

    pub(crate) fn rule_of(&self, alternative: AlternativeId) -> RuleId {
        RuleId(self.alternative_rule.at(alternative))
    }

    /// Whether the alternative's rule has one of the `written_flags`.
    pub(crate) fn is(&self, alternative: AlternativeId, flag: u32) -> bool {
        self.written_flags.at(self.rule_of(alternative)) & flag != 0
    }

    pub(crate) fn alternative(&self, alternative: AlternativeId) -> Option<&str> {
        self.alternatives.get(alternative.0)
    }

    pub(crate) fn label(&self, label: LabelId) -> Option<&str> {
        self.labels.get(label.0)
    }
}
