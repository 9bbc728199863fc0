//! The shared packed forest, binarised as by Scott (SPPF-Style Parsing From Earley Recognisers, 2008).
//!
//! A rule node has a link for each alternative that ends it, to a prefix node. A prefix node stands for some
//! first children of a rule. Each of its links gives the last of them, and the prefix before that.

use super::ShortcutId;
use super::expand::Unfinished;
use crate::base::ids::{AlternativeId, EdgeId, Id, NONE, RuleId, TokenKind};
use crate::budget::commonest_rule;
use crate::tables::RuleTables;
use crate::tree::Entry;
use alloc::vec::Vec;
use core::ops::Range;

crate::__ids! {
    pub(crate) NodeId;
    pub(crate) LinkId;
}

pub(crate) const NO_NODE: NodeId = NodeId(NONE);
pub(super) const NO_LINK: LinkId = LinkId(NONE);

/// A node, nothing or, until the graph is expanded, a stand-in for empty children.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reference(u32);

impl Reference {
    pub const NOTHING: Self = Self(NONE);
    const EMPTY: u32 = 1 << 31;

    /// A stand-in. On the left of a link it means the empty children that lead to a state, and on the right an empty
    /// rule.
    #[inline]
    pub fn empty(state_or_rule: u32) -> Self {
        Self(Self::EMPTY | state_or_rule)
    }

    #[inline]
    pub fn as_empty(self) -> Option<u32> {
        (self != Self::NOTHING && self.0 & Self::EMPTY != 0).then_some(self.0 & !Self::EMPTY)
    }

    #[inline]
    pub fn get(self) -> Option<NodeId> {
        (self != Self::NOTHING).then_some(NodeId(self.0))
    }

    #[inline]
    pub fn node(self) -> NodeId {
        NodeId(self.0)
    }
}

impl From<NodeId> for Reference {
    #[inline]
    fn from(node: NodeId) -> Self {
        Self(node.0)
    }
}

/// One way to make a node.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub left: Reference,
    pub right: Reference,
    /// On a rule node the alternative, on a prefix node the edge, or `NONE`.
    pub tag: u32,
}

impl Link {
    pub fn no_children() -> Self {
        Self { left: Reference::NOTHING, right: Reference::NOTHING, tag: NONE }
    }

    #[inline]
    pub fn child(left: Reference, child: Reference, edge: EdgeId) -> Self {
        Self { left, right: child, tag: edge.0 }
    }

    #[inline]
    pub fn alternative(children: NodeId, alternative: AlternativeId) -> Self {
        Self { left: children.into(), right: Reference::NOTHING, tag: alternative.0 }
    }

    /// Stands for a chain of right recursion above the node `bottom`, until the graph is expanded.
    pub fn shortcut(first: ShortcutId, bottom: NodeId) -> Self {
        Self { left: Reference(first.0), right: bottom.into(), tag: NONE }
    }

    pub(super) fn as_shortcut(self) -> Option<(ShortcutId, NodeId)> {
        (self.tag == NONE).then_some((ShortcutId(self.left.0), self.right.node()))
    }

    #[inline]
    pub(super) fn parts(self) -> impl Iterator<Item = NodeId> {
        self.left.get().into_iter().chain(self.right.get())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Rule(RuleId),
    Prefix,
    Token,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    kind: u32,
    /// Both are indexes into `built`.
    pub start: u32,
    pub end: u32,
    pub first_link: LinkId,
}

const PREFIX: u32 = NONE;
const TOKEN: u32 = NONE - 1;

impl Node {
    #[inline]
    pub fn kind(self) -> Kind {
        match self.kind {
            PREFIX => Kind::Prefix,
            TOKEN => Kind::Token,
            rule => Kind::Rule(RuleId(rule)),
        }
    }

    pub fn rule(self) -> RuleId {
        debug_assert!(self.kind < TOKEN);
        RuleId(self.kind)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub nodes: usize,
    pub links: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    /// Each link, with the next link of the same node.
    links: Vec<(Link, LinkId)>,
    /// The tokens, as the entries of a tree.
    pub built: Vec<Entry>,
    /// With refined tokens: for each position, the token that comes next, which decides what can be empty there.
    pub next_tokens: Vec<TokenKind>,
    /// Set while the graph has stand-ins and shortcuts. Until then, the fields below are empty.
    pub(super) unfinished: Option<Unfinished>,
    /// The nodes of some reading, the root last. Unless there is a cycle, each comes after its parts.
    pub(super) order: Vec<NodeId>,
    pub(super) has_cycle: bool,
    /// Whether precedence is in use, so that one written rule can have several nodes over one span.
    pub(super) has_variants: bool,
    /// With a cycle: for each node, a link that leads to a finite tree.
    pub(super) exits: Vec<LinkId>,
    /// Without a scanner: whether one set has tokens that start before a skip and others that start after it. The
    /// nodes that start in that set then differ in their first bytes, which `first_bytes` holds.
    pub has_uneven_starts: bool,
    pub(super) first_bytes: Vec<u32>,
}

impl Graph {
    pub fn size(&self) -> Size {
        Size { nodes: self.nodes.len(), links: self.links.len() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.links[..]) + size_of_val(&self.built[..])
    }

    /// The rule with the most nodes among the latest.
    pub(super) fn busiest_rule(&self, rules: &RuleTables) -> RuleId {
        const LATEST: usize = 1 << 16;
        let rule_nodes = self.nodes.iter().rev().filter(|node| node.kind < TOKEN);
        commonest_rule(rules, &mut rule_nodes.take(LATEST).map(|node| node.rule()))
    }

    /// Drops what was added since the graph had this `size`. No older node may have got a link since.
    pub fn truncate(&mut self, size: Size) {
        self.nodes.truncate(size.nodes);
        self.links.truncate(size.links);
    }

    #[inline]
    pub fn add_rule(&mut self, rule: RuleId, span: Range<u32>) -> NodeId {
        self.add_node(rule.0, span)
    }

    #[inline]
    pub fn add_prefix(&mut self, span: Range<u32>) -> NodeId {
        self.add_node(PREFIX, span)
    }

    #[inline]
    pub fn add_token(&mut self, entry: u32) -> NodeId {
        self.add_node(TOKEN, entry..entry + 1)
    }

    #[inline]
    fn add_node(&mut self, kind: u32, Range { start, end }: Range<u32>) -> NodeId {
        self.nodes.push(Node { kind, start, end, first_link: NO_LINK });
        NodeId::new(self.nodes.len() - 1)
    }

    #[inline]
    pub fn add_link(&mut self, node: NodeId, link: Link) {
        let next =
            core::mem::replace(&mut self.nodes[node.index()].first_link, LinkId::new(self.links.len()));
        self.links.push((link, next));
    }

    pub(super) fn copy_links(&mut self, from: NodeId, to: NodeId) {
        let mut next = self.node(from).first_link;
        while let Some((_, link)) = self.advance(&mut next) {
            self.add_link(to, link);
        }
    }

    /// Leaves `node` with no links, and gives the first of those it had. They still lead to one another.
    pub(super) fn take_links(&mut self, node: NodeId) -> LinkId {
        core::mem::replace(&mut self.nodes[node.index()].first_link, NO_LINK)
    }

    pub(super) fn retain_links(&mut self, node: NodeId, keep: &mut dyn FnMut(LinkId, Link) -> bool) {
        let (mut next, mut last_kept) = (self.node(node).first_link, None);
        while let Some((id, link)) = self.advance(&mut next) {
            match last_kept {
                _ if keep(id, link) => last_kept = Some(id),
                Some(kept) => self.links[kept.index()].1 = next,
                None => self.nodes[node.index()].first_link = next,
            }
        }
    }

    pub(super) fn root(&self) -> NodeId {
        self.order[self.order.len() - 1]
    }

    #[inline]
    pub(super) fn node(&self, node: NodeId) -> Node {
        self.nodes[node.index()]
    }

    #[inline]
    pub(super) fn is_rule(&self, node: NodeId) -> bool {
        self.node(node).kind < TOKEN
    }

    #[inline]
    pub(super) fn is_token(&self, node: NodeId) -> bool {
        self.node(node).kind == TOKEN
    }

    #[inline]
    pub(super) fn link(&self, link: LinkId) -> Link {
        self.links[link.index()].0
    }

    pub(super) fn set_rule(&mut self, node: NodeId, rule: RuleId) {
        self.nodes[node.index()].kind = rule.0;
    }

    pub(super) fn set_link(&mut self, id: LinkId, link: Link) {
        self.links[id.index()].0 = link;
    }

    /// Gives the link `next`, unless there is none, and moves on to the next link of the same node. Unlike an iterator,
    /// this lets the graph change in between.
    #[inline]
    pub(super) fn advance(&self, next: &mut LinkId) -> Option<(LinkId, Link)> {
        let (link, after) = *self.links.get(next.index())?;
        Some((core::mem::replace(next, after), link))
    }

    #[inline]
    pub(super) fn links_of(&self, node: NodeId) -> impl Iterator<Item = (LinkId, Link)> {
        let mut next = self.node(node).first_link;
        core::iter::from_fn(move || self.advance(&mut next))
    }

    /// The nodes that the links of `node` lead to, each as often as it is used.
    pub(super) fn parts_of(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.links_of(node).flat_map(|(_, link)| link.parts())
    }

    /// The link of `node`, unless it has several.
    #[inline]
    pub(super) fn only_link(&self, node: NodeId) -> Option<Link> {
        let (link, next) = self.links[self.node(node).first_link.index()];
        (next == NO_LINK).then_some(link)
    }

    #[inline]
    pub(super) fn token(&self, token: NodeId) -> Entry {
        self.built[self.node(token).start as usize]
    }

    /// The rule of a node as it is written in the grammar, unless it is a prefix or a token.
    pub(super) fn written_rule(&self, rules: &RuleTables, node: NodeId) -> Option<RuleId> {
        let Kind::Rule(rule) = self.node(node).kind() else { return None };
        Some(RuleId(rules.rule_written.at(rule)))
    }
}
