//! Writes the product's paths as right sides. What is recursive, deep, or large and shared, becomes a helper rule.

use super::paths::{Node, Path};
use super::product::Product;
use crate::import::convert::names::Names;
use crate::import::rules::{self, EMPTY};
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, File, Rule, Times};
use crate::{graph, limits};

/// A shared path of more items than this is not copied.
const LARGEST_COPY: usize = 12;

/// What the alternatives of a rule become, if it changes.
type Bodies = Option<Vec<Option<Expr>>>;

#[derive(Clone)]
struct Piece {
    expr: Expr,
    size: usize,
    depth: usize,
}

struct Writer<'p, 'r> {
    product: &'p Product<'r>,
    pieces: Vec<Option<Piece>>,
    /// For each path, how many of its uses are still to be written.
    uses: Vec<usize>,
    names: Names,
    helpers: Vec<Rule>,
    /// The rule that is being written. It lends its name and its span to all that is new.
    rule: &'p Rule,
}

/// Gives the bodies of each rule, and the helpers.
pub(super) fn write(product: &Product<'_>, file: &File) -> (Vec<Bodies>, Vec<Rule>) {
    let nodes = &product.paths.nodes.values;
    let parts: Vec<Vec<Path>> = nodes.iter().map(|node| parts_of(node, product)).collect();
    let (owners, uses) = owners_and_uses(product, &parts);
    let mut names = Names::default();
    names.taken = file.rule_names();
    let Some(rule) = file.rules.first() else { return Default::default() };
    let mut writer =
        Writer { product, pieces: vec![None; nodes.len()], uses, names, helpers: Vec::new(), rule };
    for mut component in graph::components(&parts) {
        let Some(owner) = owners[component[0] as usize] else { continue };
        writer.rule = &file.rules[owner];
        component.sort_unstable();
        // Every cycle passes through a part of a rule.
        let is_cyclic = component.len() > 1 || parts[component[0] as usize].contains(&component[0]);
        let is_recursive = |path: Path| is_cyclic && matches!(*nodes[path as usize], Node::Part(..));
        let mut recursive = Vec::new();
        for &path in component.iter().filter(|&&path| is_recursive(path)) {
            recursive.push((writer.helpers.len(), path));
            writer.pieces[path as usize] = Some(writer.helper(Vec::new()));
        }
        for &path in component.iter().filter(|&&path| !is_recursive(path)) {
            writer.write(path, &nodes[path as usize], &parts[path as usize]);
        }
        for (helper, path) in recursive {
            let body = writer.take(parts[path as usize][0]).expr;
            writer.helpers[helper].alternatives.push(rules::alternative(body));
        }
    }
    let mut written =
        |paths: &Vec<Option<Path>>| paths.iter().map(|it| it.map(|it| writer.take(it).expr)).collect();
    (product.bodies.iter().map(|paths| paths.as_ref().map(&mut written)).collect(), writer.helpers)
}

fn parts_of(node: &Node, product: &Product<'_>) -> Vec<Path> {
    match node {
        Node::Empty | Node::Item(_) | Node::Characters(_) => Vec::new(),
        Node::Part(call, to) => {
            let exits = &product.exits[call];
            vec![exits[exits.partition_point(|(state, _)| state < to)].1]
        }
        Node::Sequence(parts) | Node::Choice(parts) => parts.to_vec(),
        Node::Repeat(item, _) => vec![*item],
    }
}

/// For each path, the first rule that needs it, and how often it is needed.
fn owners_and_uses(product: &Product<'_>, parts: &[Vec<Path>]) -> (Vec<Option<usize>>, Vec<usize>) {
    let (mut owners, mut uses) = (vec![None; parts.len()], vec![0; parts.len()]);
    for (rule, bodies) in product.bodies.iter().enumerate() {
        let mut pending = Vec::new();
        bodies.as_deref().unwrap_or_default().iter().for_each(|&body| pending.extend(body));
        while let Some(path) = pending.pop().map(|path| path as usize) {
            uses[path] += 1;
            if owners[path].is_none() {
                owners[path] = Some(rule);
                pending.extend(&parts[path]);
            }
        }
    }
    (owners, uses)
}

impl Writer<'_, '_> {
    fn span(&self) -> Span {
        self.rule.name.span.unwrap_or_default()
    }

    fn leaf(&self, kind: ExprKind) -> Piece {
        Piece { expr: Expr { kind, span: self.span() }, size: 1, depth: 0 }
    }

    fn take(&mut self, path: Path) -> Piece {
        let (uses, piece) = (&mut self.uses[path as usize], &mut self.pieces[path as usize]);
        *uses -= 1;
        if *uses == 0 { piece.take() } else { piece.clone() }.expect("a path is written before its users")
    }

    fn helper(&mut self, bodies: Vec<Expr>) -> Piece {
        let name = self.names.fresh(&format!("_{}", self.rule.name.text));
        self.helpers.push(Rule { span: self.rule.span, ..rules::rule(&name, self.span(), bodies) });
        self.leaf(rules::reference(&name))
    }

    fn write(&mut self, path: Path, node: &Node, parts: &[Path]) {
        let mut parts: Vec<Piece> = parts.iter().map(|&part| self.take(part)).collect();
        let piece = match node {
            Node::Empty => self.leaf(EMPTY),
            Node::Item(item) => measured(self.product.items[*item].clone()),
            Node::Characters(set) => self.leaf(set.to_item()),
            Node::Part(..) => parts.remove(0),
            Node::Sequence(_) => self.sequence(parts),
            Node::Choice(_) => self.choice(parts),
            Node::Repeat(_, times) => self.repeat(parts.remove(0), *times),
        };
        let is_named =
            piece.depth > limits::NESTING / 2 || piece.size > LARGEST_COPY && self.uses[path as usize] > 1;
        self.pieces[path as usize] = Some(if is_named { self.helper(vec![piece.expr]) } else { piece });
    }

    fn sequence(&self, mut parts: Vec<Piece>) -> Piece {
        parts.retain(|part| !part.is_empty());
        self.flattened(parts, ExprKind::Sequence)
    }

    fn choice(&self, mut parts: Vec<Piece>) -> Piece {
        let is_optional = parts.iter().any(Piece::is_empty);
        parts.retain(|part| !part.is_empty());
        match is_optional {
            true => self.repeat(self.sequence(parts), Times::OPTIONAL),
            false => self.flattened(parts, ExprKind::Choice),
        }
    }

    fn repeat(&self, item: Piece, times: Times) -> Piece {
        if item.is_empty() {
            return item;
        }
        let kind = ExprKind::Repeat(Box::new(item.expr), times);
        Piece { size: item.size + 1, depth: item.depth + 1, ..self.leaf(kind) }
    }

    /// A part that is itself `many` gives its own parts.
    fn flattened(&self, mut parts: Vec<Piece>, many: fn(Vec<Expr>) -> ExprKind) -> Piece {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let (mut items, mut size, mut depth) = (Vec::new(), 0, 0);
        for part in parts {
            size += part.size;
            match (many(Vec::new()), part.expr.kind) {
                (ExprKind::Sequence(_), ExprKind::Sequence(inner))
                | (ExprKind::Choice(_), ExprKind::Choice(inner)) => {
                    depth = depth.max(part.depth);
                    if items.is_empty() { items = inner } else { items.extend(inner) }
                }
                (_, kind) => {
                    depth = depth.max(part.depth + 1);
                    items.push(Expr { kind, span: part.expr.span });
                }
            }
        }
        Piece { size, depth, ..self.leaf(many(items)) }
    }
}

impl Piece {
    fn is_empty(&self) -> bool {
        matches!(&self.expr.kind, ExprKind::Sequence(items) if items.is_empty())
    }
}

fn measured(expr: Expr) -> Piece {
    fn depth(expr: &Expr) -> usize {
        expr.parts().map(|part| depth(part) + 1).max().unwrap_or(0)
    }
    let mut size = 0;
    expr.visit(&mut |_| size += 1);
    Piece { size, depth: depth(&expr), expr }
}
