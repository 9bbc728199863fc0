//! Which children a node can have, and how many of each. That decides its view's accessors.

use crate::grammar::{Expr, Grammar, Id, LabelId, NO_LABEL, RuleId, Symbol, TokenKind};
use crate::graph;
use crate::syntax::Times;

/// What an accessor looks for, in the order in which they pick their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Key {
    Label(LabelId),
    Rule(RuleId),
    Token(TokenKind),
    /// Only for an AST and for actions: a separator at the end of its list.
    Trailing(TokenKind),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Node(RuleId),
    Token,
    /// Nodes of several rules.
    AnyNode,
    Mixed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Field {
    pub key: Key,
    pub content: Content,
    pub is_required: bool,
    pub can_repeat: bool,
}

/// Sorted, with one field for each key.
pub(super) type Shape = Vec<Field>;

/// The index of the key's field.
pub(super) fn find(shape: &[Field], key: Key) -> Option<usize> {
    shape.binary_search_by_key(&key, |field| field.key).ok()
}

pub(super) struct Shapes<'g> {
    grammar: &'g Grammar,
    /// The inlined rules that use one another, each group after all that it uses.
    pub inlined_groups: Vec<Vec<RuleId>>,
    /// What each inlined rule gives its parent. `None` until it is known to derive anything.
    inlined: Vec<Option<Shape>>,
}

fn inlined_groups(grammar: &Grammar) -> Vec<Vec<RuleId>> {
    let mut uses = vec![Vec::new(); grammar.rules.len()];
    for alternative in grammar.alternatives.iter().filter(|it| grammar.rule(it.rule).is_inlined) {
        let uses = &mut uses[alternative.rule.index()];
        alternative.body.for_each_symbol(&mut |symbol| uses.extend(symbol.as_rule().map(|rule| rule.0)));
    }
    let mut groups = Vec::new();
    // Any other rule uses nothing here, so it is a component by itself.
    for component in graph::components(&uses).iter().filter(|it| grammar.rule(RuleId(it[0])).is_inlined) {
        groups.push(component.iter().rev().map(|&rule| RuleId(rule)).collect());
    }
    groups
}

/// Calls `update` on the rules of each group, until it tells of no change.
pub(super) fn settle(groups: &[Vec<RuleId>], update: &mut dyn FnMut(RuleId) -> bool) {
    for group in groups {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            group.iter().for_each(|&rule| has_changed |= update(rule));
        }
    }
}

impl Key {
    pub fn of(symbol: Symbol, label: LabelId) -> Self {
        match symbol {
            _ if label != NO_LABEL => Self::Label(label),
            Symbol::Rule(rule) => Self::Rule(rule),
            Symbol::Token(token) => Self::Token(token),
        }
    }
}

impl<'g> Shapes<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let inlined_groups = inlined_groups(grammar);
        let mut shapes =
            Self { grammar, inlined_groups: Vec::new(), inlined: vec![None; grammar.rules.len()] };
        settle(&inlined_groups, &mut |rule| {
            let shape = shapes.of_any(&mut grammar.alternatives_of(rule).map(|(_, it)| &it.body));
            std::mem::replace(&mut shapes.inlined[rule.index()], shape) != shapes.inlined[rule.index()]
        });
        Self { inlined_groups, ..shapes }
    }

    pub fn of_alternatives(&self, alternatives: &[u32]) -> Shape {
        self.of_any(&mut alternatives.iter().map(|&id| &self.grammar.alternatives[id as usize].body))
            .unwrap_or_default()
    }

    fn of_any(&self, choices: &mut dyn Iterator<Item = &Expr>) -> Option<Shape> {
        let shapes: Vec<Shape> = choices.filter_map(|choice| self.of(choice)).collect();
        (!shapes.is_empty()).then(|| joined(&shapes, Join::Choice))
    }

    /// `None` if it derives nothing.
    fn of(&self, expr: &Expr) -> Option<Shape> {
        match expr {
            Expr::Symbol(Symbol::Rule(rule), _) if self.grammar.rule(*rule).is_inlined => {
                self.inlined[rule.index()].clone()
            }
            Expr::Symbol(symbol, label) => Some(self.of_child(*symbol, *label)),
            Expr::Choice(choices) if !choices.is_empty() => self.of_any(&mut choices.iter()),
            Expr::Repeat(item, times) => {
                Some(repeated(self.of(item).or((times.min == 0).then(Shape::new))?, *times))
            }
            Expr::Separated(item, separator) => {
                let items = repeated(self.of(item)?, Times { min: 1, max: None });
                let separators = repeated(self.of(separator).unwrap_or_default(), Times::ANY);
                Some(joined(&[items, separators], Join::Sequence))
            }
            _ => {
                let mut parts = Vec::new();
                for part in expr.parts() {
                    parts.push(self.of(part)?);
                }
                Some(joined(&parts, Join::Sequence))
            }
        }
    }

    /// A literal or a pattern gets an accessor only through a label.
    fn of_child(&self, symbol: Symbol, label: LabelId) -> Shape {
        let (key, content) = (Key::of(symbol, label), symbol.as_rule().map_or(Content::Token, Content::Node));
        match key {
            Key::Token(token) if !self.grammar.tokens[token.index()].is_named => Shape::new(),
            _ => vec![Field { key, content, is_required: true, can_repeat: false }],
        }
    }
}

impl Content {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Node(_) | Self::AnyNode, Self::Node(_) | Self::AnyNode) => Self::AnyNode,
            _ => Self::Mixed,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Join {
    Choice,
    Sequence,
}

fn joined(parts: &[Shape], join: Join) -> Shape {
    let (mut fields, mut shape) = (parts.concat(), Shape::new());
    fields.sort_by_key(|field| field.key);
    for alike in fields.chunk_by(|one, other| one.key == other.key) {
        let (mut all, mut required_in) = (alike[0], 0);
        for field in alike {
            all.content = all.content.or(field.content);
            all.can_repeat |= field.can_repeat || join == Join::Sequence && alike.len() > 1;
            required_in += usize::from(field.is_required);
        }
        all.is_required = if join == Join::Choice { required_in == parts.len() } else { required_in > 0 };
        shape.push(all);
    }
    shape
}

fn repeated(mut shape: Shape, times: Times) -> Shape {
    for field in &mut shape {
        field.is_required &= times.min > 0;
        field.can_repeat |= times.max.is_none_or(|max| max > 1);
    }
    shape
}
