//! Draws a packed forest from the root down, with the text along the bottom.

use super::figure::{BOX_HEIGHT, Figure, NOTE_HEIGHT, Point};
use super::layered::{Coordinates, Extent, Graph, Link};
use super::text::{Caption, Role};
use super::tree::token_caption;
use super::{Error, limits};
use earley_runtime::__private::packed::{self, Part, Production};
use earley_runtime::Forest;
use std::collections::{BTreeMap, HashMap};

const DOT: i32 = 4;

#[derive(Default)]
struct Picture<'f> {
    graph: Graph,
    /// The caption of each node of the graph. A choice is a dot, and has none.
    captions: Vec<Option<Caption>>,
    /// The label of each link.
    labels: Vec<Option<Caption>>,
    productions: HashMap<u32, usize>,
    /// The nodes of the tokens, by each token's position and name. Layout tokens can share a span.
    tokens: BTreeMap<(u32, u32, &'f str), usize>,
}

/// Draws all readings at once, as SVG.
///
/// A node with several choices has a dot for each. A dashed node is inlined, or holds the first children of another.
///
/// ```
/// let grammar = earley_gen::Grammar::new(r#"e = e "-" e | /[0-9]/;"#)?;
/// let svg = earley_tools::draw::forest(&grammar.parser().forest("8-4-1")?)?;
/// assert!(svg.contains(">e 0..5<"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Past 10,000 nodes and choices, or if its lines pass more than 200,000 rows in all.
pub fn forest<V>(forest: &Forest<'_, V>) -> Result<String, Error> {
    // There can be far more productions than nodes, so this is checked before they are listed.
    limits::FOREST_BOXES.check(forest.nodes().count())?;
    let productions = packed::productions(forest);
    let dots = productions.iter().map(|it| it.alternatives.len()).filter(|&choices| choices > 1);
    limits::FOREST_BOXES.check(productions.len() + dots.sum::<usize>())?;

    let mut picture = Picture::default();
    for production in &productions {
        let node = picture.add(Some(caption(production)));
        picture.productions.insert(production.id, node);
    }
    productions.iter().for_each(|production| picture.add_choices(production));
    picture.graph.last_row = picture.tokens.values().copied().collect();
    Ok(picture.draw()?.document("A parse forest"))
}

fn caption(production: &Production<'_>) -> Caption {
    let Production { node, tokens, is_whole_node, alternatives, .. } = production;
    let role = match alternatives.len() {
        _ if !is_whole_node || node.is_inlined() => Role::INLINED,
        1 => Role::RULE,
        _ => Role::AMBIGUOUS,
    };
    Caption::new(&format!("{} {tokens:?}", node.rule()), role)
}

impl<'f> Picture<'f> {
    fn add(&mut self, caption: Option<Caption>) -> usize {
        let (length, half) =
            caption.as_ref().map_or((2 * DOT, 6 * DOT), |it| (BOX_HEIGHT, it.box_width() / 2));
        self.graph.nodes.push(Extent { length, before: half, after: half });
        self.captions.push(caption);
        self.captions.len() - 1
    }

    fn link(&mut self, from: usize, to: usize, label: Option<&str>) {
        let label = label.map(|label| Caption::new(label, Role::NOTE));
        let extent = |half| Extent { length: NOTE_HEIGHT, before: half, after: half };
        self.graph.links.push(Link { from, to, label: label.as_ref().map(|it| extent(it.width() / 2)) });
        self.labels.push(label);
    }

    /// No link joins a node to itself: a node that is its own child has another choice too, so a dot stands
    /// between.
    fn add_choices(&mut self, production: &Production<'f>) {
        let node = self.productions[&production.id];
        for (reading, parts) in &production.alternatives {
            let mut parent = node;
            if production.alternatives.len() > 1 {
                parent = self.add(None);
                self.link(node, parent, reading.and_then(|reading| reading.alternative()));
            }
            for part in parts {
                let child = self.node_of(part);
                self.link(parent, child, part.child.and_then(|child| child.label()));
            }
        }
    }

    fn node_of(&mut self, part: &Part<'f>) -> usize {
        if let Some(id) = part.production {
            return self.productions[&id];
        }
        let token = part.child.expect("a part without a production is a token");
        let key = (part.tokens.start, part.tokens.end, token.name());
        let known = self.tokens.get(&key).copied();
        let node = known.unwrap_or_else(|| self.add(Some(token_caption(token.name(), token.text()))));
        self.tokens.insert(key, node);
        node
    }

    fn draw(&self) -> Result<Figure, Error> {
        let layout = self.graph.lay_out(&mut 0)?;
        let mut figure = Figure::new(layout.breadth, layout.length);
        let point = |at: Coordinates| Point { x: at.across, y: at.along };
        for ((link, route), label) in self.graph.links.iter().zip(&layout.routes).zip(&self.labels) {
            let (from, mut to) = (layout.nodes[link.from], layout.nodes[link.to]);
            let down = (to.along - from.along).signum();
            // The line that closes a cycle ends beside those that leave the node.
            to.across += if down < 0 { 20 } else { 0 };
            let (mut path, mut last) = (format!("M{}", point(from)), from);
            for &next in route.iter().chain([&to]) {
                let (start, end) =
                    (point(last).moved(0, down * last.half_row), point(next).moved(0, -down * next.half_row));
                if start.x != end.x {
                    let bend = (end.y - start.y) / 2;
                    path += &format!("V{}C{} {} {end}", start.y, start.moved(0, bend), end.moved(0, -bend));
                }
                last = next;
            }
            figure.line(&format!("{path}V{}", to.along));
            if down < 0 {
                let tip = point(to).moved(0, self.graph.nodes[link.to].length / 2);
                figure.arrowhead(tip.moved(0, 1), tip);
            }
            if let Some(label) = label {
                figure.text(point(route[0]), label);
            }
        }
        for (&at, caption) in layout.nodes.iter().zip(&self.captions) {
            match caption {
                Some(caption) => figure.boxed(point(at), caption),
                None => figure.circle(point(at), DOT, "solid"),
            }
        }
        Ok(figure)
    }
}
