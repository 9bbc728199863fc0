use super::column::{Column, Strings};
use super::fields::table;
use crate::base::ids::{AlternativeId, LabelId, RuleId};

table! {
    /// What things are called. Rules here are the rules as written, not their precedence variants.
    NameTables {
        /// Each token and skip, spelled as in the grammar.
        tokens: Strings,
        /// For each token, whether it is an opening bracket (1), a closing one (2), a word (3), a quote (4) or none of
        /// these (0).
        token_shapes: Column,
        /// The name of each rule. The last is `%error`.
        rules: Strings,
        /// For each rule, whether it is inlined (2) and whether it has levels of precedence (32).
        written_flags: Column,
        /// The name of each label. Label 0 is the lack of one.
        labels: Strings,
        /// The name of each alternative. Here and in the next three lists, an empty or missing string means none.
        alternatives: Strings,
        /// The `%report` message of each alternative.
        reports: Strings,
        /// What `%display` calls each token.
        token_displays: Strings,
        /// What `%display` calls each rule.
        rule_displays: Strings,
        /// The rule of each alternative. The last is that of `%error` nodes.
        alternative_rule: Column,
        /// The index of each alternative within its rule.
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
    pub const QUOTE: u32 = 4;
}

impl NameTables {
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
