//! Draws a tree from the root down. Each subtree has a vertical band of its own, so no lines cross and the tokens
//! keep their order.

use super::figure::{BOX_HEIGHT, Caption, Figure, NOTE_HEIGHT, Point, Role};
use super::{Error, limits};
use earley_runtime::{Child, Event, Node, Tree};

const GAP: i32 = 10;
const ROW: i32 = 66;

/// A node or a token in the picture. A list of them is in pre-order.
struct Vertex {
    caption: Caption,
    label: Option<Caption>,
    parent: Option<usize>,
    /// The width of its band, and of its children's bands together.
    band: i32,
    below: i32,
    /// The left edge of its band. [`measure`] counts it from its first sibling's, and [`figure`] makes it absolute.
    left: i32,
    /// Its own middle and those of its outer children, from the start of its band.
    middle: i32,
    outer_middles: Option<(i32, i32)>,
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

/// A named token has its name before its text.
pub(super) fn token_caption(name: &str, text: &str) -> Caption {
    let name = if name.starts_with(['"', '/']) { String::new() } else { format!("{name} ") };
    Caption::new(&format!("{name}{text:?}"), Role::Token)
}

fn figure(root: Node<'_>, boxes: &mut usize) -> Result<Figure, Error> {
    let mut vertices = measure(root, boxes)?;
    let mut figure = Figure::new(vertices[0].band, 0);
    let mut middles: Vec<Point> = Vec::new();
    for index in 0..vertices.len() {
        let parent = vertices[index].parent;
        vertices[index].left += parent.map_or(0, |parent| vertices[parent].left + vertices[parent].indent());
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
    let (mut vertices, mut open) = (Vec::new(), Vec::new());
    for event in root.walk() {
        let entered = match event {
            Event::Enter(node) => Some(Child::Node(node)),
            Event::Token(token) => Some(Child::Token(token)),
            Event::Leave(_) => None,
        };
        if let Some(child) = entered {
            *boxes += 1;
            limits::TREE_BOXES.check(*boxes)?;
            vertices.push(Vertex::new(child, open.last().copied()));
            open.push(vertices.len() - 1);
        }
        if !matches!(event, Event::Enter(_)) {
            close(&mut vertices, open.pop().expect("it was entered"));
        }
    }
    Ok(vertices)
}

/// Centres a finished vertex over its children, and puts it to the right of its earlier siblings.
fn close(vertices: &mut [Vertex], index: usize) {
    let vertex = &mut vertices[index];
    let own = vertex.band;
    vertex.band = own.max(vertex.below);
    let between = vertex.outer_middles.map_or(0, |(first, last)| vertex.indent() + (first + last) / 2);
    vertex.middle = between.clamp(own / 2, vertex.band - own / 2);
    let Vertex { band, middle, parent: Some(parent), .. } = *vertex else { return };
    let parent = &mut vertices[parent];
    let left = parent.outer_middles.map_or(0, |_| parent.below + GAP);
    parent.outer_middles = Some((parent.outer_middles.map_or(middle, |(first, _)| first), left + middle));
    parent.below = left + band;
    vertices[index].left = left;
}

impl Vertex {
    fn new(child: Child<'_>, parent: Option<usize>) -> Self {
        let caption = match child {
            Child::Token(token) => token_caption(token.name(), token.text()),
            Child::Node(node) => match (node.rule(), node.alternative()) {
                (rule @ "%error", _) => Caption::new(rule, Role::Broken),
                (rule, None) => Caption::new(rule, Role::Rule),
                (rule, Some(alternative)) => Caption::new(&format!("{rule} → {alternative}"), Role::Rule),
            },
        };
        let label = parent.and(child.label()).map(|label| Caption::new(label, Role::Note));
        let band = caption.box_width().max(label.as_ref().map_or(0, Caption::width));
        Self { caption, label, parent, band, below: 0, left: 0, middle: 0, outer_middles: None }
    }

    /// From the start of its band to that of its first child.
    fn indent(&self) -> i32 {
        (self.band - self.below) / 2
    }
}
