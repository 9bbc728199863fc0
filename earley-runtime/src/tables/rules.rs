use super::column::table;
use crate::base::bits;
use crate::base::ids::{AlternativeId, EdgeId, Id, LabelId, RuleId, StateId, TokenKind};
use core::ops::Range;

table! {
    /// Each rule as a deterministic transition diagram, with what the Earley engine precomputes.
    ///
    /// A symbol is a token, or `token_count` plus a rule. Every state lies on the way to some sentence.
    RuleTables {
        token_count: Number,
        /// Words in each token set. A set is named by its offset in `token_sets`.
        token_width: Number,
        token_sets: Column,
        /// The first state of each entry point's `rule END`.
        entry_state: Column,

        rule_start: Column,
        rule_flags: Column,
        /// The rule as written, of which this one may be a precedence variant.
        rule_written: Column,
        rule_first: Column,
        rule_follow: Column,
        /// Words in each set of rules. A set is named by its offset in `rule_sets`.
        rule_width: Number,
        rule_sets: Column,
        /// All rules that waiting for a rule predicts. Empty where that would pass its budget.
        rule_predicts: Column,
        /// Without `rule_predicts`: the rules that each rule predicts directly.
        predict_lists: Column,
        predicts: Column,

        state_rule: Column,
        /// The tokens that can come next within the rule.
        state_first: Column,
        /// Those, and the rule's FOLLOW if the rule can end without another token.
        state_lookahead: Column,
        /// 1 where the rule can take no further token.
        state_is_tail: Column,
        accept_lists: Column,
        accepts: Column,
        /// Two lists for each state, both sorted by symbol: its edges on tokens, then those on rules.
        edge_lists: Column,
        edge_symbol: Column,
        edge_target: Column,
        edge_label: Column,

        /// For each symbol, the edges by which it can be the first non-empty child of a rule.
        corner_lists: Column,
        corner_edge: Column,
        corner_rule: Column,
        /// The edge's source if empty children can stand before it, or `NONE`.
        corner_source: Column,

        /// Under `%prefer`: for each edge, the places in the grammar's text that it stands for.
        place_lists: Column,
        places: Column,
        /// Under `%prefer`: for each place, those that may come next.
        successor_lists: Column,
        successors: Column,
        /// Under `%prefer`: the alternative that each place can end, or `NONE`.
        place_ends: Column,
    }
}

pub mod rule_flags {
    pub const NULLABLE: u32 = 1;
    /// Makes no node.
    pub const INLINED: u32 = 2;
    /// Only picks one precedence variant of its rule.
    pub const SELECTOR: u32 = 4;
    /// Can end in itself, so that Leo's shortcut may apply.
    pub const RIGHT_RECURSIVE: u32 = 8;
    /// Falls under `%prefer longest`.
    pub const PREFERRED: u32 = 16;
    /// One precedence level of its rule, which only selectors use.
    pub const VARIANT: u32 = 32;
}

impl super::RuleTables {
    #[inline]
    pub(crate) fn token_set(&self, offset: u32) -> &[u32] {
        &self.token_sets[offset as usize..][..self.token_width as usize]
    }

    #[inline]
    pub(crate) fn set_has(&self, offset: u32, token: TokenKind) -> bool {
        self.token_sets[(offset + token.0 / 32) as usize] >> (token.0 % 32) & 1 != 0
    }

    #[inline]
    pub(crate) fn is(&self, rule: RuleId, flag: u32) -> bool {
        self.rule_flags.at(rule) & flag != 0
    }

    #[inline]
    pub(crate) fn rule_of(&self, state: StateId) -> RuleId {
        RuleId(self.state_rule.at(state))
    }

    #[inline]
    pub(crate) fn symbol(&self, rule: RuleId) -> u32 {
        self.token_count + rule.0
    }

    #[inline]
    pub(crate) fn accepted(&self, state: StateId) -> impl Iterator<Item = AlternativeId> {
        self.accepts[self.accept_lists.range(state)].iter().map(|&alternative| AlternativeId(alternative))
    }

    #[inline]
    pub(crate) fn can_accept(&self, state: StateId) -> bool {
        !self.accept_lists.range(state).is_empty()
    }

    /// Those on tokens, and then those on rules.
    #[inline]
    pub(crate) fn edges(&self, state: StateId) -> Range<usize> {
        self.edge_lists.at(state.0 * 2) as usize..self.edge_lists.at(state.0 * 2 + 2) as usize
    }

    /// The edges on `token`. There are several if their labels differ.
    #[inline]
    pub(crate) fn token_edges(&self, state: StateId, token: TokenKind) -> impl Iterator<Item = EdgeId> {
        let Range { start, end } = self.edge_lists.range(state.0 * 2);
        let first = start + self.edge_symbol[start..end].partition_point(|&symbol| symbol < token.0);
        (first..end).take_while(move |&edge| self.edge_symbol[edge] == token.0).map(EdgeId::new)
    }

    #[inline]
    pub(crate) fn rule_edges(&self, state: StateId) -> impl Iterator<Item = (EdgeId, RuleId)> {
        let edges = self.edge_lists.range(state.0 * 2 + 1);
        edges.map(|edge| (EdgeId::new(edge), RuleId(self.edge_symbol[edge] - self.token_count)))
    }

    #[inline]
    pub(crate) fn target(&self, edge: EdgeId) -> StateId {
        StateId(self.edge_target.at(edge))
    }

    #[inline]
    pub(crate) fn label(&self, edge: EdgeId) -> LabelId {
        LabelId(self.edge_label.at(edge))
    }
}

impl RuleTables {
    /// Adds all the rules that waiting for `rule` predicts.
    #[inline]
    pub(crate) fn predict(&self, rule: u32, predicted: &mut [u32]) {
        match self.rule_predicts.get(rule as usize) {
            _ if bits::contains(predicted, rule) => {}
            Some(&set) => bits::unite(predicted, &self.rule_sets[set as usize..]),
            None => self.predict_by_search(rule, predicted),
        }
    }

    #[cold]
    fn predict_by_search(&self, rule: u32, predicted: &mut [u32]) {
        let mut pending = alloc::vec![rule];
        while let Some(rule) = pending.pop() {
            if !bits::contains(predicted, rule) {
                bits::insert(predicted, rule);
                pending.extend_from_slice(&self.predicts[self.predict_lists.range(rule)]);
            }
        }
    }
}
