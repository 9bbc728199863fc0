//! Which children a node can have, and how many of each. That decides its view's accessors.

use crate::grammar::{Expr, Grammar, Id, LabelId, NO_LABEL, RuleId, Symbol, TokenKind};
use crate::graph;
use std::collections::BTreeMap;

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
    pub content: Content,
    pub is_required: bool,
    pub can_repeat: bool,
}

pub(super) type Shape = BTreeMap<Key, Field>;

pub(super) struct Shapes<'g> {
    grammar: &'g Grammar,
    /// What each inlined rule gives its parent. `None` until it is known to derive anything.
    inlined: Vec<Option<Shape>>,
}

/// The inlined rules that use one another, each group after all that it uses.
pub(super) fn inlined_components(grammar: &Grammar) -> Vec<Vec<RuleId>> {
    let mut uses = vec![Vec::new(); grammar.rules.len()];
    for alternative in
        grammar.alternatives.iter().filter(|alternative| grammar.rule(alternative.rule).is_inlined)
    {
        let uses = &mut uses[alternative.rule.index()];
        alternative.body.for_each_symbol(&mut |symbol| uses.extend(symbol.as_rule().map(|rule| rule.0)));
    }
    let inlined = |component: Vec<u32>| {
        component.into_iter().rev().map(RuleId).filter(|&rule| grammar.rule(rule).is_inlined).collect()
    };
    graph::components(&uses).into_iter().map(inlined).collect()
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
        let mut shapes = Self { grammar, inlined: vec![None; grammar.rules.len()] };
        for component in inlined_components(grammar) {
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for &rule in &component {
                    let shape = shapes
                        .of_any(grammar.alternatives_of(rule).map(|(_, alternative)| &alternative.body));
                    has_changed |= shape != shapes.inlined[rule.index()];
                    shapes.inlined[rule.index()] = shape;
                }
            }
        }
        shapes
    }

    pub fn of_alternatives(&self, alternatives: &[u32]) -> Shape {
        self.of_any(alternatives.iter().map(|&id| &self.grammar.alternatives[id as usize].body))
            .unwrap_or_default()
    }

    fn of_any<'e>(&self, choices: impl Iterator<Item = &'e Expr>) -> Option<Shape> {
        let shapes: Vec<Shape> = choices.filter_map(|choice| self.of(choice)).collect();
        let mut counted: BTreeMap<Key, (Field, usize)> = BTreeMap::new();
        for (&key, &field) in shapes.iter().flatten() {
            let (all, required_in) = counted.entry(key).or_insert((field, 0));
            all.content = all.content.or(field.content);
            all.can_repeat |= field.can_repeat;
            *required_in += usize::from(field.is_required);
        }
        let fields = counted.into_iter().map(|(key, (field, required_in))| {
            (key, Field { is_required: required_in == shapes.len(), ..field })
        });
        (!shapes.is_empty()).then(|| fields.collect())
    }

    fn of(&self, expr: &Expr) -> Option<Shape> {
        match expr {
            Expr::Symbol(Symbol::Rule(rule), _) if self.grammar.rule(*rule).is_inlined => {
                self.inlined[rule.index()].clone()
            }
            Expr::Symbol(symbol, label) => Some(self.field(*symbol, *label).into_iter().collect()),
            Expr::Sequence(items) => {
                items.iter().try_fold(Shape::new(), |before, item| Some(then(before, self.of(item)?)))
            }
            Expr::Choice(choices) if choices.is_empty() => Some(Shape::new()),
            Expr::Error | Expr::Guard(_) | Expr::Condition(_) | Expr::Flag(_) => Some(Shape::new()),
            Expr::Flagged(item, _) => self.of(item),
            Expr::Choice(choices) => self.of_any(choices.iter()),
            Expr::Repeat(item, times) => {
                let item = self.of(item).or((times.min == 0).then(Shape::new))?;
                Some(adjusted(item, |field| {
                    field.is_required &= times.min > 0;
                    field.can_repeat |= times.max.is_none_or(|max| max > 1);
                }))
            }
            Expr::Separated(item, separator) => {
                let items = adjusted(self.of(item)?, |field| field.can_repeat = true);
                let separators = self.of(separator).unwrap_or_default();
                Some(then(
                    items,
                    adjusted(separators, |field| (field.is_required, field.can_repeat) = (false, true)),
                ))
            }
        }
    }

    /// A literal or a pattern gets an accessor only through a label.
    fn field(&self, symbol: Symbol, label: LabelId) -> Option<(Key, Field)> {
        let key = Key::of(symbol, label);
        if matches!(key, Key::Token(token) if !self.grammar.tokens[token.index()].is_named) {
            return None;
        }
        Some((
            key,
            Field {
                content: symbol.as_rule().map_or(Content::Token, Content::Node),
                is_required: true,
                can_repeat: false,
            },
        ))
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

fn then(mut before: Shape, after: Shape) -> Shape {
    for (key, mut field) in after {
        if let Some(known) = before.get(&key) {
            let is_required = known.is_required || field.is_required;
            field = Field { content: known.content.or(field.content), is_required, can_repeat: true };
        }
        before.insert(key, field);
    }
    before
}

fn adjusted(mut shape: Shape, adjust: impl Fn(&mut Field)) -> Shape {
    shape.values_mut().for_each(adjust);
    shape
}
