use super::column::table;
use crate::ids::{AlternativeId, LabelId, RuleId};

table! {
    /// What things are called. Rules here are the rules as written, not their precedence variants.
    NameTables {
        /// Each token and skip, spelled as in the grammar.
        tokens: Strings,
        rules: Strings,
        labels: Strings,
        /// The name of each alternative, or an empty string.
        alternatives: Strings,
        alternative_rule: Column,
        /// The place of each alternative in its rule, from zero.
        alternative_index: Column,
        /// The rule of each entry point.
        entry_rule: Column,
    }
}

impl super::NameTables {
    pub(crate) fn rule_of(&self, alternative: AlternativeId) -> RuleId {
        RuleId(self.alternative_rule.at(alternative))
    }

    pub(crate) fn alternative(&self, alternative: AlternativeId) -> Option<&str> {
        Some(self.alternatives.at(alternative)).filter(|name| !name.is_empty())
    }

    pub(crate) fn label(&self, label: LabelId) -> Option<&str> {
        Some(self.labels.at(label)).filter(|name| !name.is_empty())
    }
}
