use super::column::Column;
use super::fields::table;
use crate::base::bits;
use crate::base::ids::{AlternativeId, EdgeId, Id, LabelId, RuleId, StateId, TokenKind};
use core::ops::Range;

table! {
    /// Each rule as a deterministic transition diagram, with what the Earley engine precomputes.
    ///
    /// Every state lies on the way to some sentence.
    RuleTables {
        /// How many tokens there are. A symbol is a token, or this plus a rule.
        token_count: u32,
        /// How many words a set of tokens has.
        token_width: u32,
        /// Sets of tokens, with a bit for each token. A set is named by its offset here.
        token_sets: Column,
        /// For each entry point, the first state of its diagram, which reads its rule and the end of the text.
        entry_state: Column,

        /// For each rule, the first state of its diagram.
        rule_start: Column,
        /// For each rule, whether it is nullable (1), inlined (2), a selector of precedence variants (4),
        /// right-recursive (8), under `%prefer` (16), and a precedence variant (32). In a grammar with
        /// `%prefer first`, also whether it is under that (64), leads to a rule that is (128), and is cyclic (256).
        rule_flags: Column,
        /// For each rule, the rule as written, of which it may be a precedence variant.
        rule_written: Column,
        /// For each alternative, the one rule that makes its nodes, or `NONE`. With precedence there are several.
        alternative_owner: Column,
        /// For each alternative, its `%dprec`. Only a GLR grammar of Bison has this column.
        alternative_rank: Column,
        /// For each alternative of a probabilistic grammar, the two halves of a float: its negative logarithm, scaled.
        alternative_cost: Column,
        /// FIRST: for each rule, the set of tokens that it can start with.
        rule_first: Column,
        /// FOLLOW: for each rule, the set of tokens that can come after it.
        rule_follow: Column,
        /// How many words a set of rules has.
        rule_width: u32,
        /// Sets of rules, with a bit for each rule. A set is named by its offset here.
        rule_sets: Column,
        /// The prediction table: for each rule, the set of all rules that are predicted along with it.
        /// It is empty with refined tokens, and in a grammar of many thousands of rules.
        rule_predicts: Column,
        /// If the prediction table is empty: for each rule, where its list starts in `predicts`.
        predict_lists: Column,
        /// The rules that a rule predicts directly.
        predicts: Column,

        /// For each state, the rule whose diagram it is in.
        state_rule: Column,
        /// For each state, the set of tokens that can come next within its rule.
        state_first: Column,
        /// For each state, that set, together with the rule's FOLLOW if the rule can end without another token.
        state_lookahead: Column,
        /// For each state, 1 if its rule can take no further token.
        state_is_tail: Column,
        /// For each state, where its list starts in `accepts`.
        accept_lists: Column,
        /// The alternatives that can end in a state.
        accepts: Column,
        /// For each state, where its two lists of edges start: those on tokens, then those on rules.
        edge_lists: Column,
        /// The symbol of each edge. Each list is sorted by it.
        edge_symbol: Column,
        /// The state that each edge leads to.
        edge_target: Column,
        /// The label that each edge gives its child.
        edge_label: Column,

        /// For each symbol, where its list of left corners starts: its uses as the first non-empty child of a rule.
        corner_lists: Column,
        /// The edge of each left corner.
        corner_edge: Column,
        /// The rule of each left corner.
        corner_rule: Column,
        /// For each left corner, the state that its edge leaves if empty children can come before it, or `NONE`.
        corner_source: Column,

        /// With refined tokens: the token as written, for each member of a set. Without, these columns are empty.
        token_base: Column,
        /// For each member of a set, the first that passes the same gates of left corners.
        token_peer: Column,
        /// For each entry of `accepts`, its gate: the set of the next tokens before which it holds.
        accept_gate: Column,
        /// The gate of each edge.
        edge_gate: Column,
        /// For each edge, the gate of taking it with an empty child.
        edge_empty_gate: Column,
        /// For each left corner, the gate that the first token of its rule must pass.
        corner_gate: Column,
        /// The same for each entry of `predicts`.
        predict_gate: Column,

        /// Under `%prefer`: for each edge, where its list starts in `occurrences`.
        occurrence_lists: Column,
        /// The occurrences that an edge stands for. An occurrence is one use of a symbol in a rule's text.
        occurrences: Column,
        /// Under `%prefer`: for each occurrence, where its list starts in `successors`.
        successor_lists: Column,
        /// The occurrences that can come right after an occurrence.
        successors: Column,
        /// Under `%prefer`: the alternative that can end at each occurrence, or `NONE`.
        occurrence_ends: Column,

        /// Under `%prefer first`: for each rule, where its places start and end. A place is where a backtracking parser
        /// stands between two children.
        rule_places: Column,
        /// In order, the alternatives that are turns: those that start with their own rule, if that is `LOOPS`.
        turns: Column,
        /// For each place, where its list of steps starts. They are in the order in which they are tried.
        step_lists: Column,
        /// The occurrence that each step takes, or `NONE` if it ends the rule.
        step_occurrence: Column,
        /// The place after each step, or the alternative that it ends.
        step_target: Column,
        /// The place after each step if its child is empty.
        step_if_empty: Column,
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
    /// Falls under either `%prefer`.
    pub const PREFERRED: u32 = 16;
    /// One precedence level of its rule, which only selectors use.
    pub const VARIANT: u32 = 32;
    /// Falls under `%prefer first`. The flags below are set only if some rule does.
    pub const FIRST: u32 = 64;
    /// Falls under `%prefer first`, or leads to a rule that does.
    pub const ORDERED: u32 = 128;
    /// Can derive just itself.
    pub const CYCLIC: u32 = 256;
    /// Its left recursion is a loop, as in ANTLR: the innermost node is chosen first, and then each turn around it.
    pub const LOOPS: u32 = 512;
}

impl RuleTables {
    #[inline]
    pub fn token_set(&self, offset: u32) -> &[u32] {
        &self.token_sets[offset as usize..][..self.token_width as usize]
    }

    #[inline]
    pub fn set_has(&self, offset: u32, token: TokenKind) -> bool {
        self.token_sets[(offset + token.0 / 32) as usize] >> (token.0 % 32) & 1 != 0
    }

    #[inline]
    pub(crate) fn is_refined(&self) -> bool {
        !self.token_base.is_empty()
    }

    /// The token as written, which a refined one stands for.
    #[inline]
    pub fn base(&self, token: TokenKind) -> TokenKind {
        self.token_base.get(token.index()).map_or(token, |&base| TokenKind(base))
    }

    /// Whether `token` passes the gate at `index` of a column of gates.
    #[inline]
    pub(crate) fn passes(&self, gates: &[u32], index: impl Id, token: TokenKind) -> bool {
        gates.get(index.index()).is_none_or(|&gate| self.set_has(gate, token))
    }

    /// The alternatives that can end in `state` before `token`.
    #[inline]
    pub(crate) fn accepted_before(
        &self,
        state: StateId,
        token: TokenKind,
    ) -> impl Iterator<Item = AlternativeId> {
        let passes = move |&index: &usize| self.passes(&self.accept_gate, index as u32, token);
        self.accept_lists.range(state).filter(passes).map(|index| AlternativeId(self.accepts[index]))
    }

    /// Whether `edge`, which is on `rule`, can be taken with an empty child before `token`.
    #[inline]
    pub(crate) fn can_pass_over(&self, edge: EdgeId, rule: RuleId, token: TokenKind) -> bool {
        self.is(rule, rule_flags::NULLABLE) && self.passes(&self.edge_empty_gate, edge, token)
    }

    #[inline]
    pub fn is(&self, rule: RuleId, flag: u32) -> bool {
        self.rule_flags.at(rule) & flag != 0
    }

    /// Whether some rule has `flag`.
    pub(crate) fn has_any(&self, flag: u32) -> bool {
        self.rule_flags.iter().any(|flags| flags & flag != 0)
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
    pub fn accepted(&self, state: StateId) -> impl Iterator<Item = AlternativeId> {
        self.accepts[self.accept_lists.range(state)].iter().map(|&alternative| AlternativeId(alternative))
    }

    #[inline]
    pub(crate) fn can_accept(&self, state: StateId) -> bool {
        !self.accept_lists.range(state).is_empty()
    }

    /// The edges that leave `state`: those on tokens, and then those on rules.
    #[inline]
    pub fn edges(&self, state: StateId) -> Range<usize> {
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

    /// Of two nodes of a rule over one span, that of the higher rank wins.
    pub(crate) fn rank(&self, alternative: u32) -> u32 {
        self.alternative_rank.get(alternative as usize).copied().unwrap_or(0)
    }

    pub(crate) fn occurrences_of(&self, edge: u32) -> &[u32] {
        &self.occurrences[self.occurrence_lists.range(edge)]
    }

    /// Whether the occurrence `next` can come right after `occurrence`.
    pub(crate) fn can_follow(&self, occurrence: u32, next: u32) -> bool {
        self.successors[self.successor_lists.range(occurrence)].binary_search(&next).is_ok()
    }

    pub(crate) fn is_turn(&self, alternative: u32) -> bool {
        self.turns.binary_search(&alternative).is_ok()
    }

    /// The rule starts at the first of them.
    pub(crate) fn places(&self, rule: RuleId) -> Range<usize> {
        self.rule_places.range(rule.0 * 2)
    }

    /// Adds all the rules that waiting for `rule` predicts before `token`.
    #[inline]
    pub(crate) fn predict(&self, rule: u32, token: TokenKind, predicted: &mut [u32]) {
        match self.rule_predicts.get(rule as usize) {
            _ if bits::contains(predicted, rule) => {}
            Some(&set) => bits::unite(predicted, &self.rule_sets[set as usize..]),
            None => self.predict_by_search(rule, token, predicted),
        }
    }

    /// Whether a left corner is open in a set whose predicted rules are `predicted`. With refined tokens, the last word
    /// of those is the token that they start with.
    #[inline]
    pub(crate) fn is_corner_open(&self, corner: usize, predicted: &[u32]) -> bool {
        let token = || TokenKind(predicted[self.rule_width as usize - 1]);
        self.corner_gate.get(corner).is_none_or(|&gate| self.set_has(gate, token()))
    }

    #[cold]
    fn predict_by_search(&self, rule: u32, token: TokenKind, predicted: &mut [u32]) {
        if let Some(&peer) = self.token_peer.get(token.index()) {
            predicted[self.rule_width as usize - 1] = peer;
        }
        let mut pending = alloc::vec![rule];
        while let Some(rule) = pending.pop() {
            if !bits::contains(predicted, rule) {
                bits::insert(predicted, rule);
                for index in self.predict_lists.range(rule) {
                    if self.passes(&self.predict_gate, index as u32, token) {
                        pending.push(self.predicts[index]);
                    }
                }
            }
        }
    }
}
