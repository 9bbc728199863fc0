//! Draws a tree from the root down. Each subtree has a vertical band of its own, so no lines cross and the tokens
//! keep their order.

use super::figure::{BOX_HEIGHT, Figure, NOTE_HEIGHT, Point};
use super::text::{Caption, Role};
use super::{Error, limits};
use earley_runtime::{Child, Node, Tree};

const GAP: i32 = 10;
const ROW: i32 = 66;

/// A node or a token in the picture. A list of them is in pre-order.
struct Vertex {
    caption: Caption,
    label: Option<Caption>,
    parent: Option<usize>,
    children: Vec<usize>,
    /// The width of its band.
    band: i32,
    /// The left edge of its band. [`measure`] counts it from its parent's, and [`figure`] makes it absolute.
    left: i32,
    /// From the start of its band.
    middle: i32,
}

/// Draws a node and all below it, as SVG.
///
/// ```
/// let grammar = earley_gen::Grammar::new(r#"list = "[" list* "]";"#)?;
/// let svg = earley_tools::draw::tree(grammar.parser().parse("[[]]")?.node())?;
/// assert_eq!(svg.matches(">list<").count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Past 100,000 nodes and tokens.
pub fn tree(root: Node<'_>) -> Result<String, Error> {
    Ok(figure(root, &mut 0)?.document("A parse tree"))
}

/// Draws trees under one another, as one SVG.
///
/// ```
/// let grammar = earley_gen::Grammar::new(r#"e = e e | "a";"#)?;
/// let svg = earley_tools::draw::trees(grammar.parser().forest("aaa")?.trees())?;
/// assert!(svg.contains("reading 2"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Past 100,000 nodes and tokens in all.
pub fn trees<'a, V>(trees: impl IntoIterator<Item = Tree<'a, V>>) -> Result<String, Error> {
    let (mut all, mut boxes) = (Figure::default(), 0);
    for (number, tree) in (1..).zip(trees) {
        all.append(&Figure::heading(&format!("reading {number}"), &format!("reading-{number}")));
        all.append(&figure(tree.node(), &mut boxes)?);
    }
    Ok(all.document("Parse trees"))
}

/// A named token has its name before its text. One without text, as those of layout are, has its name alone.
pub(super) fn token_caption(name: &str, text: &str) -> Caption {
    if text.is_empty() {
        return Caption::new(name, Role::TOKEN);
    }
    let name = if name.starts_with(['"', '/']) { String::new() } else { format!("{name} ") };
    Caption::new(&format!("{name}{text:?}"), Role::TOKEN)
}

fn figure(root: Node<'_>, boxes: &mut usize) -> Result<Figure, Error> {
    let mut vertices = measure(root, boxes)?;
    let mut figure = Figure::new(vertices[0].band, 0);
    let mut middles: Vec<Point> = Vec::new();
    for index in 0..vertices.len() {
        let parent = vertices[index].parent;
        vertices[index].left += parent.map_or(0, |parent| vertices[parent].left);
        let Vertex { caption, label, left, middle, .. } = &vertices[index];
        let y = parent.map_or(BOX_HEIGHT / 2, |parent| middles[parent].y + ROW);
        let (middle, top) = (Point { x: left + middle, y }, y - BOX_HEIGHT / 2);
        if let Some(parent) = parent {
            let from = middles[parent].moved(0, BOX_HEIGHT / 2);
            figure.line(&branch(from, Point { x: middle.x, y: top }));
        }
        if let Some(label) = label {
            figure.text(Point { x: middle.x, y: top - NOTE_HEIGHT / 2 - 4 }, label);
        }
        figure.boxed(middle, caption);
        figure.size.y = figure.size.y.max(y + BOX_HEIGHT / 2);
        middles.push(middle);
    }
    Ok(figure)
}

/// Down, across and down again, which stays clear however far apart the children are.
fn branch(from: Point, to: Point) -> String {
    let step = (to.x - from.x).clamp(-6, 6);
    let (y, radius) = (from.y + 12, step.abs());
    format!("M{from}V{y}H{}q{step} 0 {step} {radius}V{}", to.x - step, to.y)
}

fn measure(root: Node<'_>, boxes: &mut usize) -> Result<Vec<Vertex>, Error> {
    let (mut vertices, mut pending) = (Vec::<Vertex>::new(), vec![(Child::Node(root), None)]);
    while let Some((child, parent)) = pending.pop() {
        *boxes += 1;
        limits::TREE_BOXES.check(*boxes)?;
        let index = vertices.len();
        vertices.push(Vertex::new(child, parent));
        if let Some(parent) = parent {
            vertices[parent].children.push(index);
        }
        if let Child::Node(node) = child {
            pending.extend(node.children().rev().map(|child| (child, Some(index))));
        }
    }
    (0..vertices.len()).rev().for_each(|index| centre(&mut vertices, index));
    Ok(vertices)
}

/// Puts the bands of a vertex's children side by side in its own, and centres it over the outer ones.
fn centre(vertices: &mut [Vertex], index: usize) {
    let (children, own) = (std::mem::take(&mut vertices[index].children), vertices[index].band);
    let below = children.iter().map(|&child| vertices[child].band + GAP).sum::<i32>() - GAP;
    let (band, mut middles) = (own.max(below), Vec::new());
    let mut left = (band - below) / 2;
    for child in children {
        vertices[child].left = left;
        middles.push(left + vertices[child].middle);
        left += vertices[child].band + GAP;
    }
    let between = middles.first().zip(middles.last()).map_or(0, |(first, last)| (first + last) / 2);
    (vertices[index].band, vertices[index].middle) = (band, between.clamp(own / 2, band - own / 2));
}

impl Vertex {
    fn new(child: Child<'_>, parent: Option<usize>) -> Self {
        let caption = match child {
            Child::Token(token) => token_caption(token.name(), token.text()),
            Child::Node(node) => match (node.rule(), node.alternative()) {
                (rule @ "%error", _) => Caption::new(rule, Role::BROKEN),
                (rule, None) => Caption::new(rule, Role::RULE),
                (rule, Some(alternative)) => Caption::new(&format!("{rule} → {alternative}"), Role::RULE),
            },
        };
        let label = parent.and(child.label()).map(|label| Caption::new(label, Role::NOTE));
        let band = caption.box_width().max(label.as_ref().map_or(0, Caption::width));
        Self { caption, label, parent, children: Vec::new(), band, left: 0, middle: 0 }
    }
}
